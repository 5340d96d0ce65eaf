//! Finds the columns that a pipeline names, and checks their units.

use super::DataFile;
use super::role::{Role, first_word};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::hints::unknown;
use crate::yaml::node::Node;

const MATRIX: &str = "this seems to be a matrix of values without their coordinates";

impl DataFile {
    pub fn known_columns(&self) -> String {
        let known = |&column: &usize| match self.header.names(column).next() {
            Some(name) if !name.is_empty() => format!("{} ({name})", column + 1),
            _ => (column + 1).to_string(),
        };
        format!("[{}]", Vec::from_iter(self.numeric.iter().map(known)).join(", "))
    }

    /// Returns the column that `node` gives by number or by header name.
    pub fn chosen_column(&self, node: &Node) -> Result<usize, Diagnostic> {
        let Self { numeric, header, .. } = self;
        let found = match node.number() {
            Ok(number) => {
                numeric.iter().copied().filter(|&column| (column + 1) as f64 == number).collect()
            }
            Err(_) => header.find(&node.text()?, numeric),
        };
        let names = Vec::from_iter(numeric.iter().flat_map(|&column| header.names(column)));
        match found[..] {
            [column] => Ok(column),
            [] if node.number().is_err() && !names.is_empty() => {
                Err(node.error(unknown("column", &node.text()?, names)))
            }
            _ => Err(node
                .expected(&format!("one of the columns {}, by its number", self.known_columns()))),
        }
    }

    /// Returns whether the header names `column` with one of `symbols`, perhaps followed by a unit.
    pub fn is_called(&self, column: usize, symbols: &[&str]) -> bool {
        self.header.names(column).any(|name| symbols.contains(&first_word(name)))
    }

    /// Returns the column that the header names with one of `symbols`, if there is exactly one.
    pub fn only_called(&self, symbols: &[&str]) -> Option<usize> {
        let mut columns =
            self.numeric.iter().copied().filter(|&column| self.is_called(column, symbols));
        columns.next().filter(|_| columns.next().is_none())
    }

    /// Returns whether the file may be a matrix of values without coordinates, like TRENTo's output, instead
    /// of rows of `needed` numbers. Such a matrix is non-negative and roughly square.
    pub fn may_be_matrix(&self, needed: usize) -> bool {
        /// The beginning of a long table has more rows per column than this, unless its rows are long.
        const MOST_ROWS_PER_COLUMN: usize = 4;
        let columns = self.numeric.len();
        let mut numbers = self.rows.iter().flat_map(|row| row.cells.iter().flatten());
        columns > needed.max(3)
            && (1..=MOST_ROWS_PER_COLUMN * columns).contains(&self.rows.len())
            && !self.has_usual_names()
            && numbers.all(|&number| number >= 0.0)
    }

    /// Returns the column of each of `roles`: as `chosen` lists them, or else as the header names them, or
    /// else the numeric columns in order.
    pub fn columns_for<const N: usize>(
        &self,
        roles: [Role; N],
        chosen: Option<&Node>,
    ) -> Result<[usize; N], Diagnostic> {
        let listed = roles.map(|role| role.symbols[0]).join(", ");
        let called = roles.map(|Role { symbols, .. }| self.only_called(symbols));
        let by_header =
            called.iter().all(Option::is_some).then(|| called.map(Option::unwrap_or_default));
        let columns: [usize; N] = match (chosen, by_header) {
            (Some(node), _) => {
                let columns = node.each(|node| self.chosen_column(node))?;
                let are_different =
                    (1..columns.len()).all(|index| !columns[..index].contains(&columns[index]));
                let columns = columns.try_into().ok().filter(|_| are_different);
                columns.ok_or_else(|| {
                    node.error(format!("expected {N} different columns: [{listed}]"))
                })?
            }
            (None, Some(columns)) => {
                if columns[..] != self.numeric {
                    let numbers = columns.map(|column| (column + 1).to_string()).join(", ");
                    self.source
                        .note(None, format!("by the header, {listed} are the columns {numbers}"));
                }
                columns
            }
            (None, None) if self.may_be_matrix(N) => {
                let cause = format!(
                    "{MATRIX}; write it with a row for each node, which has {listed}, or else add a header that names those among its columns"
                );
                return Err(self.fault(0, cause));
            }
            (None, None) => self.numeric.clone().try_into().map_err(|_| {
                let hint =
                    if self.numeric.len() > N { "say which with `columns`" } else { "too few" };
                self.fault(
                    0,
                    format!(
                        "the table has the columns {}, and [{listed}] are needed: {hint}",
                        self.known_columns()
                    ),
                )
            })?,
        };
        if chosen.is_some() && self.may_be_matrix(N) {
            self.source.warn(None, format!("{MATRIX}, and then no choice of `columns` is right; a header that names the columns ends this doubt"));
        }
        self.check_names(&columns, &roles, chosen);
        Ok(columns)
    }

    /// Warns if the header states a unit other than `declared` for `column`.
    pub fn check_unit<T: PartialEq>(&self, column: usize, units: &[(&str, T)], declared: &T) {
        let read_as = units.iter().find(|(_, unit)| unit == declared);
        let other = match self.header.unit(column, units) {
            Some((own, unit)) => (unit != declared).then_some(*own),
            None => self.header.bracketed(column),
        };
        if let Some((own, (read_as, _))) = other.zip(read_as) {
            self.source.warn(
                None,
                format!(
                    "the header has column {} in {own}, but it is read in {read_as}",
                    column + 1
                ),
            );
        }
    }
}
