//! One row of a table.

#[derive(Clone)]
pub struct DataRow {
    /// Counted from 1.
    pub line: usize,
    /// Each is a number, or else its text. That is a fault only in a column that is used.
    pub(super) cells: Vec<Result<f64, String>>,
    pub gap: Gap,
}

/// What stands between a row and the one before it.
#[derive(Clone, Default)]
pub struct Gap {
    pub(super) blank_lines: usize,
    /// A comment or a line of text.
    pub title: Option<String>,
}

impl DataRow {
    pub fn is_empty(&self, column: usize) -> bool {
        self.cells[column].as_ref().is_err_and(String::is_empty)
    }
}
