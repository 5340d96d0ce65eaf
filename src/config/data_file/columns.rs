//! Finds the columns that a pipeline names, and checks their units.

use super::DataFile;
use crate::config::diagnostic::Diagnostic;
use crate::config::hints::unknown;
use crate::config::node::Node;

impl DataFile {
    pub fn known_columns(&self) -> String {
        let known = |&column: &usize| match self.header.names(column).next() {
            Some(name) if !name.is_empty() => format!("{} ({name})", column + 1),
            _ => (column + 1).to_string(),
        };
        format!("[{}]", Vec::from_iter(self.numeric.iter().map(known)).join(", "))
    }

    /// By its number, or by its name in the header.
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

    /// Whether the header calls `column` by one of `symbols`, perhaps with a unit.
    pub fn is_called(&self, column: usize, symbols: &[&str]) -> bool {
        let mut words = self
            .header
            .names(column)
            .filter_map(|name| name.split(|letter: char| !letter.is_alphabetic()).next());
        words.any(|word| symbols.contains(&word))
    }

    /// Warns if the header has another of `units` for `column`.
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
