//! Tables as CSV that is safe to open in a spreadsheet.

use crate::columns::{Cell, Column};
use crate::table::Table;

impl Table {
    /// Formats the table as CSV. Numbers keep every digit, and NaN becomes an empty field.
    pub fn to_csv(&self, with_header: bool) -> Vec<u8> {
        let (names, columns): (Vec<&str>, Vec<Column<'_>>) = self.columns().unzip();
        let mut writer = csv::Writer::from_writer(Vec::new());
        let in_memory = "writing to memory cannot fail";
        if with_header {
            writer.write_record(names).expect(in_memory);
        }
        // Parameters repeat down a column, so a repeated value is formatted only once.
        let mut fields = vec![String::new(); columns.len()];
        for row in 0..self.rows() {
            for (field, &column) in fields.iter_mut().zip(&columns) {
                if row == 0 || !is_repeated(column, row) {
                    *field = csv_field(&column.cell(row));
                }
            }
            writer.write_record(&fields).expect(in_memory);
        }
        writer.into_inner().expect(in_memory)
    }
}

/// Returns whether `row` has the same value as the row before it.
fn is_repeated(column: Column<'_>, row: usize) -> bool {
    match column {
        Column::Numbers(values) => values[row] == values[row - 1],
        Column::Texts(values) => values.value(row) == values.value(row - 1),
        Column::Files(_) => false,
    }
}

fn csv_field(cell: &Cell) -> String {
    match cell {
        Cell::Number(number) if number.is_nan() => String::new(),
        // A spreadsheet would run such text as a formula. The apostrophe is its mark for text.
        Cell::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => {
            format!("'{text}")
        }
        _ => cell.to_string(),
    }
}
