//! Named columns in memory: what stages compute, the store keeps and figures draw.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use crate::digits::short;

/// One value of a table.
#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    Number(f64),
    Text(Arc<str>),
}

/// JSON has no number for infinity, and its `null` would say that the value is missing.
impl Serialize for Cell {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(f64::INFINITY) => serializer.serialize_str("infinite"),
            Self::Number(number) => serializer.serialize_f64(*number),
            Self::Text(text) => serializer.serialize_str(text),
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => out.write_str(&short(*number)),
            Self::Text(text) => out.write_str(text),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Column {
    /// NaN stands for a value that does not apply. It is written as null, or as an empty field.
    Numbers(Vec<f64>),
    Texts(Vec<Arc<str>>),
    Files(Vec<Vec<u8>>),
}

impl Column {
    pub fn rows(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Texts(values) => values.len(),
            Self::Files(values) => values.len(),
        }
    }

    pub fn cell(&self, row: usize) -> Cell {
        match self {
            Self::Numbers(values) => Cell::Number(values[row]),
            Self::Texts(values) => Cell::Text(values[row].clone()),
            Self::Files(values) => Cell::Text(format!("{} bytes", values[row].len()).into()),
        }
    }
}

/// A table does not have the shape that its reader expects.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("the column `{0}` is missing or has the wrong shape")]
pub struct BadColumn(pub String);

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Table {
    pub columns: Vec<(String, Column)>,
}

impl Table {
    pub fn with(mut self, name: &str, column: Column) -> Self {
        self.columns.push((name.to_owned(), column));
        self
    }

    pub fn with_numbers(self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(name, Column::Numbers(values.into_iter().collect()))
    }

    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, column)| column.rows())
    }

    pub fn column(&self, name: &str) -> Result<&Column, BadColumn> {
        let found = self.columns.iter().find(|(known, _)| known == name);
        found.map(|(_, column)| column).ok_or_else(|| BadColumn(name.to_owned()))
    }

    pub fn numbers(&self, name: &str) -> Result<&[f64], BadColumn> {
        match self.column(name)? {
            Column::Numbers(values) => Ok(values),
            _ => Err(BadColumn(name.to_owned())),
        }
    }

    /// As [`Self::numbers`], for a column that must have `rows` values.
    pub fn exactly(&self, name: &str, rows: usize) -> Result<&[f64], BadColumn> {
        Some(self.numbers(name)?)
            .filter(|values| values.len() == rows)
            .ok_or_else(|| BadColumn(name.to_owned()))
    }

    /// A copy of some of its rows.
    pub fn slice(&self, rows: Range<usize>) -> Self {
        let part = |column: &Column| match column {
            Column::Numbers(values) => Column::Numbers(values[rows.clone()].to_vec()),
            Column::Texts(values) => Column::Texts(values[rows.clone()].to_vec()),
            Column::Files(values) => Column::Files(values[rows.clone()].to_vec()),
        };
        Self {
            columns: self
                .columns
                .iter()
                .map(|(name, column)| (name.clone(), part(column)))
                .collect(),
        }
    }

    /// Whether every number is finite, or else `is_allowed` in its column.
    pub fn is_finite(&self, is_allowed: impl Fn(&str, f64) -> bool) -> bool {
        self.columns.iter().all(|(name, column)| match column {
            Column::Numbers(values) => {
                values.iter().all(|&value| value.is_finite() || is_allowed(name, value))
            }
            _ => true,
        })
    }

    /// The table as CSV. Numbers keep every digit.
    pub fn to_csv(&self, with_header: bool) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let in_memory = "writing to memory cannot fail";
        if with_header {
            writer.write_record(self.columns.iter().map(|(name, _)| name)).expect(in_memory);
        }
        // Parameters repeat down a column, and are spelt only once.
        let mut fields = vec![String::new(); self.columns.len()];
        for row in 0..self.rows() {
            for (field, (_, column)) in fields.iter_mut().zip(&self.columns) {
                let cell = column.cell(row);
                if row == 0 || cell != column.cell(row - 1) {
                    *field = csv_field(&cell);
                }
            }
            writer.write_record(&fields).expect(in_memory);
        }
        writer.into_inner().expect(in_memory)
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
