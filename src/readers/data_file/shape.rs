//! Distinguishes a table's rows from its titles, by the layout that most lines have.

use super::line::{TextLine, number};
use crate::yaml::text::shortened;

const NO_ROW: &str = "if the line is no row of the table, start it with #";

pub struct RowShape {
    /// The line number of the first line with the usual layout. `length` and `separator` are that line's
    /// number of fields and field separator.
    pub model: usize,
    length: usize,
    pub separator: char,
    pub columns: usize,
    /// The columns that hold numbers, counted from 0. There are at least two.
    pub numeric: Vec<usize>,
    /// The number of cells in the longest row, including trailing empty cells.
    cells: usize,
    /// Whether rows only ever get shorter, as they do where some columns end before the others.
    tapers: bool,
}

pub fn not_a_number(field: &str) -> String {
    format!("`{}` is not a number; {NO_ROW}", shortened(field, 40))
}

impl RowShape {
    /// Infers the usual layout of `lines`. Returns `None` if no line holds two numbers.
    pub fn of(lines: &[TextLine<'_>]) -> Option<Self> {
        let shape = |line: &TextLine<'_>| (line.fields.len(), line.numeric());
        let mut shapes: Vec<_> =
            lines.iter().map(shape).filter(|shape| shape.1.len() > 1).collect();
        shapes.sort();
        let usual = shapes.chunk_by(PartialEq::eq).max_by_key(|alike| {
            (alike.len(), alike[0].1.len() == alike[0].0, std::cmp::Reverse(alike[0].0))
        })?;
        let model = lines.iter().find(|line| shape(line) == usual[0])?;
        let (columns, numeric) = usual[0].clone();
        let mut shape = Self {
            model: model.number,
            length: columns,
            separator: model.separator,
            columns,
            numeric,
            cells: 0,
            tapers: false,
        };
        if model.separator != ' ' {
            shape.admit_short_columns(lines);
        }
        Some(shape)
    }

    /// Accepts columns that end early: a plot digitiser writes curves of different lengths side by side.
    fn admit_short_columns(&mut self, lines: &[TextLine<'_>]) {
        let rows: Vec<&TextLine<'_>> = lines.iter().filter(|line| self.is_row(line)).collect();
        let lengths: Vec<usize> = rows.iter().map(|row| row.fields.len()).collect();
        for column in 0..lengths.iter().copied().max().unwrap_or(0) {
            let filled = rows
                .iter()
                .filter_map(|row| row.fields.get(column))
                .filter(|field| !field.is_empty());
            if filled.clone().count() > 1 && filled.clone().all(|field| number(field).is_some()) {
                self.numeric.push(column);
                self.columns = self.columns.max(column + 1);
            }
        }
        self.numeric.sort_unstable();
        self.numeric.dedup();
        self.cells = rows.iter().map(|row| row.cells()).max().unwrap_or(0);
        // A single short row at the very end is more likely a truncated file.
        self.tapers =
            lengths.is_sorted_by(|a, b| a >= b) && matches!(lengths[..], [.., a, b] if a == b);
    }

    pub fn is_row(&self, line: &TextLine<'_>) -> bool {
        let numeric = line.numeric();
        !line.fields.is_empty()
            && (line.resembles(self.length, self.separator)
                || numeric == self.numeric
                || numeric.len()
                    == line.fields.iter().filter(|field| !field.is_empty()).count().max(2))
    }

    /// Rejects a row whose cells cannot be assigned to the columns unambiguously.
    pub fn check(&self, line: &TextLine<'_>) -> Result<(), String> {
        let length = line.fields.len();
        let is_short = length < self.columns && (self.tapers || line.cells() == self.cells);
        // A note at the end of a row may be missing or longer.
        if length != self.columns && !is_short && line.numeric() != self.numeric {
            let mut fields = self.numeric.iter().filter_map(|&column| line.fields.get(column));
            return Err(fields.find(|field| number(field).is_none()).map_or_else(
                || {
                    format!(
                        "this line has {length} columns, and the table has {}; {NO_ROW}",
                        self.columns
                    )
                },
                |field| not_a_number(field),
            ));
        }
        if line.separator != self.separator {
            return Err(format!(
                "this line is ambiguous: its columns are not separated as those of line {} are",
                self.model
            ));
        }
        Ok(())
    }
}
