//! The two columns of a file that hold a function.

use super::pair;
use crate::Error;
use crate::pipeline::data_file::DataFile;
use crate::pipeline::diagnostic::Diagnostic;
use crate::pipeline::node::{Fields, Node};
use crate::pipeline::source;

/// A file's numbers, and the two columns that hold the function.
pub struct File {
    pub numbers: DataFile,
    pub columns: [usize; 2],
}

impl File {
    pub fn open(fields: Fields<'_>) -> Result<Self, Diagnostic> {
        let node = fields.required("table")?;
        let mut file = Self {
            numbers: DataFile::parse(source::open(&node.place, &node.text()?)?)?,
            columns: [0, 1],
        };
        let is_abscissa = |column: usize| {
            let name = file
                .numbers
                .header
                .get(column)
                .and_then(|name| name.split(|letter: char| !letter.is_alphabetic()).next());
            name.is_some_and(|name| ["q", "r", "tau", "τ", "time"].contains(&name))
        };
        let choose = |cause: String| {
            Err(file
                .numbers
                .fault(0, format!("{cause}; say which two are meant, as in `columns: [1, 2]`")))
        };
        file.columns = match (fields.get("columns"), &file.numbers.numeric[..]) {
            (Some(node), _) => file.two_columns(node)?,
            (None, &[first, second]) if is_abscissa(second) && !is_abscissa(first) => {
                return choose("the header has the abscissa in the second column".to_owned());
            }
            (None, &[first, second]) => [first, second],
            (None, more) => {
                return choose(format!("the table has {} columns of numbers", more.len()));
            }
        };
        Ok(file)
    }

    pub fn two_columns(&self, node: &Node) -> Result<[usize; 2], Diagnostic> {
        let numeric = || self.numbers.numeric.iter().copied();
        let column = |node: &Node| {
            let (number, known) =
                (node.number()?, Vec::from_iter(numeric().map(|column| column + 1)));
            numeric()
                .find(|&column| (column + 1) as f64 == number)
                .ok_or_else(|| node.expected(&format!("one of the columns {known:?}")))
        };
        Some(pair(node, column)?)
            .filter(|[first, second]| first != second)
            .ok_or_else(|| node.error("the two columns are the same"))
    }

    pub fn locate(&self, error: Error) -> Diagnostic {
        match error {
            Error::BadTable { row, cause } => self.numbers.fault(row, cause),
            other => self.numbers.fault(0, other),
        }
    }
}
