//! The three types of column that tables have, as Arrow arrays.

use std::fmt;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{Array, ArrayRef, BinaryArray, Float64Array, StringArray};
use arrow_buffer::{BooleanBuffer, NullBuffer};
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

/// Creates a column of numbers, in which NaN means "not applicable". Arrow sees a null there, but the buffer
/// keeps the NaN, so that arithmetic needs no mask.
pub fn numbers(values: impl IntoIterator<Item = f64>) -> ArrayRef {
    let values = Vec::from_iter(values);
    let present = || BooleanBuffer::collect_bool(values.len(), |row| !values[row].is_nan());
    let nulls = values.iter().any(|value| value.is_nan()).then(|| NullBuffer::new(present()));
    Arc::new(Float64Array::new(values.into(), nulls))
}

/// Creates a column of strings. Their total size must be below 2 GiB.
pub fn texts(values: impl IntoIterator<Item = impl AsRef<str>>) -> ArrayRef {
    Arc::new(StringArray::from_iter(values.into_iter().map(Some)))
}

/// Creates a column that holds the bytes of a file in each row.
pub fn files(values: impl IntoIterator<Item = impl AsRef<[u8]>>) -> ArrayRef {
    Arc::new(BinaryArray::from_iter(values.into_iter().map(Some)))
}

/// A view of a column by its type.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Column<'a> {
    Numbers(&'a [f64]),
    Texts(&'a StringArray),
    Files(&'a BinaryArray),
}

impl<'a> Column<'a> {
    /// Returns `None` if tables do not support the array's type.
    pub(crate) fn of(array: &'a ArrayRef) -> Option<Self> {
        let numbers = array.as_primitive_opt::<Float64Type>();
        (numbers.map(|numbers| Self::Numbers(numbers.values())))
            .or_else(|| array.as_string_opt().map(Self::Texts))
            .or_else(|| array.as_binary_opt().map(Self::Files))
    }

    pub fn rows(self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Texts(values) => values.len(),
            Self::Files(values) => values.len(),
        }
    }

    pub fn cell(self, row: usize) -> Cell {
        match self {
            Self::Numbers(values) => Cell::Number(values[row]),
            Self::Texts(values) => values.value(row).into(),
            Self::Files(values) => Cell::Text(format!("{} bytes", values.value(row).len()).into()),
        }
    }
}
