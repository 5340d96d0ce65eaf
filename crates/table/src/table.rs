//! Named columns of one length: what stages compute, the store keeps and figures draw.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::Schema;
use arrow_select::concat::concat_batches;

use crate::columns::{Column, numbers};

/// A table does not have the shape that its reader expects.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("the column `{0}` is missing or has the wrong shape")]
pub struct BadColumn(pub String);

/// A record batch in which each column has one of the types of [`Column`]. Clones share their buffers.
#[derive(Debug, Clone, PartialEq)]
pub struct Table(RecordBatch);

impl Default for Table {
    fn default() -> Self {
        Self(RecordBatch::new_empty(Arc::new(Schema::empty())))
    }
}

/// Refuses unsupported column types, and puts NaN under each null, where a foreign batch may have any number.
impl TryFrom<RecordBatch> for Table {
    type Error = BadColumn;

    fn try_from(batch: RecordBatch) -> Result<Self, BadColumn> {
        let (schema, mut arrays, _) = batch.into_parts();
        for (field, array) in schema.fields().iter().zip(&mut arrays) {
            Column::of(array).ok_or_else(|| BadColumn(field.name().clone()))?;
            if let Some(values) = array.as_primitive_opt::<Float64Type>()
                && array.null_count() > 0
            {
                *array = numbers(values.iter().map(|value| value.unwrap_or(f64::NAN)));
            }
        }
        Ok(RecordBatch::try_new(schema, arrays).map_or_else(|_| Self::default(), Self))
    }
}

impl Table {
    /// Creates a table from columns made by [`numbers`], [`texts`](crate::texts) or [`files`](crate::files).
    pub fn new<'n>(
        columns: impl IntoIterator<Item = (&'n str, ArrayRef)>,
    ) -> Result<Self, BadColumn> {
        let columns = Vec::from_iter(columns.into_iter().map(|(name, array)| (name, array, true)));
        let is_ragged = |(_, array, _): &&(&str, ArrayRef, bool)| array.len() != columns[0].1.len();
        if let Some((name, ..)) = columns.iter().find(is_ragged) {
            return Err(BadColumn((*name).to_owned()));
        }
        // After that check, Arrow refuses only a batch without columns.
        Ok(RecordBatch::try_from_iter_with_nullable(columns).map_or_else(|_| Self::default(), Self))
    }

    /// Replaces the column `name` by `array`, or appends it if there is no such column.
    ///
    /// # Panics
    /// If the length of `array` differs from that of the other columns.
    pub fn with(self, name: &str, array: ArrayRef) -> Self {
        let mut columns = Vec::from_iter(self.arrays().map(|(name, array)| (name, array.clone())));
        match columns.iter_mut().find(|(own, _)| *own == name) {
            Some(column) => column.1 = array,
            None => columns.push((name, array)),
        }
        Self::new(columns).expect("the columns of a table have one length")
    }

    pub fn with_numbers(self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(name, numbers(values))
    }

    pub fn without(&self, name: &str) -> Self {
        let others = self.arrays().filter(|(own, _)| *own != name);
        Self::new(others.map(|(name, array)| (name, array.clone()))).expect("they have one length")
    }

    /// Concatenates the rows of `tables`, which must have the same columns.
    pub fn stacked<'t>(tables: impl IntoIterator<Item = &'t Self>) -> Result<Self, BadColumn> {
        let batches = Vec::from_iter(tables.into_iter().map(Self::batch));
        let Some(schema) = batches.first().map(|batch| batch.schema()) else {
            return Ok(Self::default());
        };
        let first = || {
            BadColumn(schema.fields().first().map(|field| field.name().clone()).unwrap_or_default())
        };
        if batches.iter().any(|batch| batch.schema().fields() != schema.fields()) {
            return Err(first());
        }
        concat_batches(&schema, batches).map_err(|_| first())?.try_into()
    }

    pub fn batch(&self) -> &RecordBatch {
        &self.0
    }

    pub fn rows(&self) -> usize {
        self.0.num_rows()
    }

    pub fn arrays(&self) -> impl Iterator<Item = (&str, &ArrayRef)> + Clone {
        let names = self.0.schema_ref().fields().iter().map(|field| field.name().as_str());
        names.zip(self.0.columns())
    }

    pub fn columns(&self) -> impl Iterator<Item = (&str, Column<'_>)> + Clone {
        self.arrays().filter_map(|(name, array)| Some((name, Column::of(array)?)))
    }

    pub fn column(&self, name: &str) -> Result<Column<'_>, BadColumn> {
        self.0.column_by_name(name).and_then(Column::of).ok_or_else(|| BadColumn(name.to_owned()))
    }

    pub fn numbers(&self, name: &str) -> Result<&[f64], BadColumn> {
        match self.column(name)? {
            Column::Numbers(values) => Ok(values),
            _ => Err(BadColumn(name.to_owned())),
        }
    }

    /// Like [`Self::numbers`], but fails unless the column has `rows` values.
    pub fn exactly(&self, name: &str, rows: usize) -> Result<&[f64], BadColumn> {
        Some(self.numbers(name)?)
            .filter(|values| values.len() == rows)
            .ok_or_else(|| BadColumn(name.to_owned()))
    }

    /// Returns a range of rows without copying them.
    pub fn slice(&self, rows: Range<usize>) -> Self {
        Self(self.0.slice(rows.start, rows.len()))
    }

    /// Returns whether every number is finite, apart from those that `is_allowed` accepts.
    pub fn is_finite(&self, is_allowed: impl Fn(&str, f64) -> bool) -> bool {
        self.columns().all(|(name, column)| match column {
            Column::Numbers(values) => {
                values.iter().all(|&value| value.is_finite() || is_allowed(name, value))
            }
            _ => true,
        })
    }
}
