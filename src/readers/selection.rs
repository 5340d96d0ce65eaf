//! Selects a tabulated function from a data file: chooses a block and two columns, and sorts the rows.

use std::ops::Range;
use std::sync::Arc;

use physics::error::Error;

use super::data_file::role::Role;
use super::data_file::{DataFile, DataRow};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node};
use crate::yaml::source::Source;

/// A table counts as transposed only with at least this many columns. Shorter lines may well be rows.
const FEWEST_IN_A_ROW: usize = 4;
/// Two ascending runs of this many rows suggest separate curves, not points that a digitiser added later.
const FEWEST_IN_A_CURVE: usize = 4;

pub struct Selection {
    /// The file, with its rows in ascending order of the abscissa.
    pub file: DataFile,
    /// The columns of the abscissa and of the values.
    pub columns: [usize; 2],
}

fn is_monotone(values: &[f64]) -> bool {
    values.is_sorted() || values.iter().rev().is_sorted()
}

impl Selection {
    /// Selects the function, and warns if the header contradicts the `roles` of the abscissa and the values.
    pub fn new(
        source: Arc<Source>,
        fields: Fields<'_>,
        roles: [Role; 2],
    ) -> Result<Self, Diagnostic> {
        let selection = Self::beside(source, fields, roles[0].symbols, &[])?;
        selection.file.check_names(
            &selection.columns,
            &roles,
            fields.get("columns").or(fields.get("rows")),
        );
        Ok(selection)
    }

    /// Selects the function from a table whose columns `others` hold something else, such as errors.
    /// `symbols` are the names that a header may give the abscissa.
    pub fn beside(
        source: Arc<Source>,
        fields: Fields<'_>,
        symbols: &[&str],
        others: &[&Node],
    ) -> Result<Self, Diagnostic> {
        let (file, chosen) = (block(source, fields)?, fields.get("columns").or(fields.get("rows")));
        let mut selection = Self { columns: [0, 1], file };
        let mut free = selection.file.numeric.clone();
        for other in others {
            let taken = selection.file.chosen_column(other)?;
            free.retain(|&column| column != taken);
        }
        selection.columns = match (chosen, &free[..]) {
            (Some(node), _) => selection.two_columns(node)?,
            (None, &[first, second]) => [first, second],
            (None, _) => {
                return Err(selection.file.fault(0, format!(
                    "the table has {} columns of numbers; say which two are meant with `columns: [ABSCISSA, VALUES]`, of {}",
                    selection.file.numeric.len(),
                    selection.file.known_columns()
                )));
            }
        };
        selection.follow_header(symbols, chosen.is_some());
        selection.tidied()
    }

    /// Leaves out the rows that are empty in both columns, and sorts the others.
    pub fn tidied(mut self) -> Result<Self, Diagnostic> {
        let columns = self.columns;
        self.leave_out("left out, being empty in these columns", |_, row| {
            columns.iter().all(|&column| row.is_empty(column))
        });
        if let [first, second, third, ..] = &self.file.rows[..]
            && second.gap.title.is_some()
            && third.gap.title.is_none()
        {
            let doubt = "this line is read as a row, although a header seems to follow it; if it is none, start it with #";
            self.file.source.warn(Some(first.line), doubt);
        }
        self.sort()?;
        Ok(self)
    }

    /// Returns the two different columns that `node` gives by number or by header name.
    pub fn two_columns(&self, node: &Node) -> Result<[usize; 2], Diagnostic> {
        Some(node.pair(|node| self.file.chosen_column(node))?)
            .filter(|[first, second]| first != second)
            .ok_or_else(|| node.error("the two columns are the same"))
    }

    /// Swaps the columns if the header has the abscissa second. It only warns if the user chose the columns,
    /// or if the header is a comment, which may not be meant as a header.
    fn follow_header(&mut self, symbols: &[&str], is_chosen: bool) {
        let DataFile { header, source, .. } = &self.file;
        if self.columns.map(|column| self.file.is_called(column, symbols)) != [false, true] {
            return;
        }
        let [first, second] = self.columns.map(|column| match header.names(column).next() {
            Some(name) if !name.is_empty() && name.chars().all(char::is_alphabetic) => {
                name.to_owned()
            }
            _ => (column + 1).to_string(),
        });
        let (found, key) = (
            "the header has the abscissa in the second column",
            format!("`columns: [{second}, {first}]`"),
        );
        if is_chosen || !header.is_plain {
            source.warn(None, format!("{found}; {key} would read it so"));
        } else {
            source.note(None, format!("{found}, so it is read as with {key}"));
            self.columns.reverse();
        }
    }

    /// Warns if the header states a unit other than `declared` for the abscissa (`side` 0) or the values (1).
    pub fn check_unit<T: PartialEq>(&self, side: usize, units: &[(&str, T)], declared: &T) {
        self.file.check_unit(self.columns[side], units, declared);
    }

    /// Drops the rows for which `is_left_out(index, row)` holds, and reports them in a note that says `why`.
    pub fn leave_out(&mut self, why: &str, is_left_out: impl Fn(usize, &DataRow) -> bool) {
        let rows = std::mem::take(&mut self.file.rows).into_iter().enumerate();
        let (left_out, kept): (Vec<_>, Vec<_>) =
            rows.partition(|(index, row)| is_left_out(*index, row));
        self.file.rows = kept.into_iter().map(|(_, row)| row).collect();
        self.file.note_lines(&Vec::from_iter(left_out.iter().map(|(_, row)| row.line)), why);
    }

    fn sort(&mut self) -> Result<(), Diagnostic> {
        let (at, file) = (self.file.column(self.columns[0])?, &mut self.file);
        if !at.is_sorted() && at.iter().all(|at| at.is_finite()) {
            let blocks = file.blocks();
            let is_curve =
                |block: &Range<usize>| block.len() > 1 && is_monotone(&at[block.clone()]);
            let runs = at.chunk_by(|a, b| a < b).filter(|run| run.len() >= FEWEST_IN_A_CURVE);
            if is_monotone(&at) {
                file.source.note(None, "the rows descend, and are read in reverse");
            } else if blocks.iter().all(is_curve) {
                let cause = format!(
                    "the file holds {} blocks; choose one with the key `block`: {}",
                    blocks.len(),
                    listing(file, &blocks)
                );
                return Err(file.fault(blocks[1].start, cause));
            } else if runs.count() > 1 {
                file.source.warn(None, "the rows were sorted, but may be several curves; if so, part them with blank lines and choose a `block`");
            } else {
                file.source.note(None, "the rows are out of order, and were sorted");
            }
            let mut rows: Vec<(f64, DataRow)> = at.into_iter().zip(file.rows.drain(..)).collect();
            rows.sort_by(|a, b| a.0.total_cmp(&b.0));
            file.rows = rows.into_iter().map(|(_, row)| row).collect();
        }
        let pairs = self.pairs(self.columns[1])?;
        self.leave_out("left out, for repeating a row", |index, _| {
            index > 0 && pairs[index] == pairs[index - 1]
        });
        Ok(())
    }

    /// Returns the abscissa and the value in `column` for each row.
    pub fn pairs(&self, column: usize) -> Result<Vec<[f64; 2]>, Diagnostic> {
        let (at, values) = (self.file.column(self.columns[0])?, self.file.column(column)?);
        Ok(at.into_iter().zip(values).map(Into::into).collect())
    }

    pub fn locate(&self, error: Error) -> Diagnostic {
        match error {
            Error::BadTable { row, cause } => self.file.fault(row, cause),
            other => self.file.fault(0, other),
        }
    }
}

/// Reads the block of a file that `fields` choose, with its functions in columns.
pub fn block(source: Arc<Source>, fields: Fields<'_>) -> Result<DataFile, Diagnostic> {
    let mut file = DataFile::parse(source)?;
    if let Some(node) = fields.get("block") {
        let (blocks, number) = (file.blocks(), node.number()?);
        let block = (1..).zip(&blocks).find(|(index, _)| f64::from(*index) == number);
        let (_, block) = block.ok_or_else(|| {
            node.expected(&format!("one of the blocks {}", listing(&file, &blocks)))
        })?;
        file.rows = file.rows[block.clone()].to_vec();
    }
    if fields.get("columns").or(fields.get("rows")).is_none() {
        file.check_abscissa()?;
    }
    oriented(file, fields)
}

/// Transposes the file if the function lies along its rows instead of its columns.
fn oriented(file: DataFile, fields: Fields<'_>) -> Result<DataFile, Diagnostic> {
    let (rows, columns) = (file.rows.len(), file.numeric.len());
    let first_row = file.numeric.iter().map(|&column| Some(*file.column(column).ok()?.first()?));
    // An ordinary row (x, y and errors) may be monotone too, but then its errors are usually equal.
    let is_abscissa = |row: Vec<f64>| {
        is_monotone(&row) && (rows == 2 || row.windows(2).all(|pair| pair[0] != pair[1]))
    };
    let lies_in_rows = columns >= FEWEST_IN_A_ROW.max(2 * rows)
        && first_row.collect::<Option<Vec<f64>>>().is_some_and(is_abscissa);
    let hint = "the table seems to lie in rows; if so, choose two with `rows: [ABSCISSA, VALUES]`";
    match (fields.get("rows"), fields.get("columns")) {
        (Some(node), Some(_)) => Err(node.error("give `rows` or `columns`, not both")),
        (Some(_), None) => Ok(file.transposed()),
        (None, None) if lies_in_rows && rows == 2 => {
            file.source.note(None, "the table lies in two rows, which are read as its columns");
            Ok(file.transposed())
        }
        (None, None) if lies_in_rows => Err(file.fault(0, hint)),
        (None, Some(_)) if lies_in_rows => {
            file.source.warn(None, hint);
            Ok(file)
        }
        _ => Ok(file),
    }
}

fn listing(file: &DataFile, blocks: &[Range<usize>]) -> String {
    let block = |(number, block): (usize, &Range<usize>)| {
        let (first, last) = (&file.rows[block.start], &file.rows[block.end - 1]);
        let title = first.gap.title.as_ref().map(|title| format!(", {title}")).unwrap_or_default();
        format!("{number} (lines {} to {}{title})", first.line, last.line)
    };
    Vec::from_iter((1..).zip(blocks).map(block)).join(", ")
}
