//! Turns lines into rows, one after another.

use super::line::{TextLine, number};
use super::row::{DataRow, Gap};
use super::shape::RowShape;
use crate::yaml::text::shortened;

pub struct RowReader {
    pub shape: RowShape,
    pub tabs_separate: bool,
    /// The decimal separator, point or comma, that the table has used so far.
    pub decimal_mark: Option<char>,
    has_rows: bool,
    gap: Gap,
    /// The fields of the lines above the first row. Such header lines may be repeated between rows.
    headers: Vec<Vec<String>>,
    /// The numbers of the skipped lines that might have been meant as rows.
    pub skipped: Vec<usize>,
}

impl RowReader {
    pub fn new(shape: RowShape, tabs_separate: bool) -> Self {
        let (gap, headers, skipped) = Default::default();
        Self { shape, tabs_separate, decimal_mark: None, has_rows: false, gap, headers, skipped }
    }

    /// Parses the next line as a row. Returns `None` for a title, a comment or a blank line.
    pub fn take(&mut self, line: &TextLine<'_>) -> Result<Option<DataRow>, String> {
        let is_title = !self.shape.is_row(line)
            && (line.fields.is_empty()
                || line.number < self.shape.model
                || !self.has_rows
                || self.gap.blank_lines > 0
                || self.headers.iter().any(|header| *header == line.fields));
        if !is_title {
            self.shape.check(line).and_then(|()| self.check_decimal_marks(line))?;
            let fields = (0..self.shape.columns)
                .map(|column| line.fields.get(column).copied().unwrap_or_default());
            let cells = fields.map(|field| number(field).ok_or_else(|| field.to_owned()));
            return Ok(Some(DataRow {
                line: line.number,
                cells: cells.collect(),
                gap: self.close_gap(),
            }));
        }
        match if line.fields.is_empty() { line.comment } else { line.text.trim() } {
            "" => self.gap.blank_lines += 1,
            title => drop(self.gap.title.get_or_insert_with(|| shortened(title, 40))),
        }
        // A line without numbers above the table is clearly not a row, so it is not reported.
        if !line.fields.is_empty() && (self.has_rows || !line.numeric().is_empty()) {
            self.skipped.push(line.number);
        }
        self.headers.extend(
            (!self.has_rows).then(|| line.fields.iter().map(ToString::to_string).collect()),
        );
        Ok(None)
    }

    /// Records that a row was read, and returns the gap before that row.
    pub fn close_gap(&mut self) -> Gap {
        self.has_rows = true;
        std::mem::take(&mut self.gap)
    }

    fn check_decimal_marks(&mut self, line: &TextLine<'_>) -> Result<(), String> {
        for field in line.numeric().into_iter().map(|column| line.fields[column]) {
            let mark = field.chars().find(|mark| ".,".contains(*mark));
            if mark.is_some_and(|mark| *self.decimal_mark.get_or_insert(mark) != mark) {
                return Err(format!(
                    "`{}` is ambiguous: the table has both decimal points and decimal commas",
                    shortened(field, 40)
                ));
            }
        }
        Ok(())
    }
}
