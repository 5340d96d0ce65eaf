//! One row of a table.

#[derive(Clone)]
pub struct DataRow {
    /// The line number, counted from 1.
    pub line: usize,
    /// Each cell is a number, or else its text. Text is an error only in a column that is used.
    pub(super) cells: Vec<Result<f64, String>>,
    pub gap: Gap,
}

/// The blank lines and the text between a row and the previous row.
#[derive(Clone, Default)]
pub struct Gap {
    pub(super) blank_lines: usize,
    /// The first comment or line of text in the gap.
    pub title: Option<String>,
}

impl DataRow {
    pub fn is_empty(&self, column: usize) -> bool {
        self.cells[column].as_ref().is_err_and(String::is_empty)
    }
}
