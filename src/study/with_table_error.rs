//! A result for a tabulated rate, with what the table's own faults cost added to its error.

use std::sync::Arc;

use flow::store::key::Key;
use flow::task::{Task, TaskError};
use table::{BadColumn, Column, Table};

use crate::kinds::kind::Kind;

/// The share of `error` that comes from the table.
pub const TABLE_ERROR: &str = "table_error";
/// Its parts, in the order of [`crate::RateTable::degraded`].
pub const PARTS: [&str; 2] = ["coarse_table_error", "short_table_error"];

/// Its inputs are the result for the whole table, and then those for the degraded ones.
pub struct WithTableError {
    pub kind: &'static Kind,
}

impl WithTableError {
    /// For each row, the most that any of its values differs.
    fn differences(&self, whole: &Table, degraded: &Table) -> Result<Vec<f64>, BadColumn> {
        let mut largest = vec![0.0_f64; whole.rows()];
        for name in self.kind.values {
            let pairs = whole.numbers(name)?.iter().zip(degraded.exactly(name, whole.rows())?);
            for (largest, (own, other)) in largest.iter_mut().zip(pairs) {
                *largest = largest.max((own - other).abs());
            }
        }
        Ok(largest)
    }
}

impl Task for WithTableError {
    fn kind(&self) -> &'static str {
        self.kind.name
    }

    fn revision(&self) -> u32 {
        1
    }

    fn parameters(&self) -> serde_json::Value {
        serde_json::json!({"adds": TABLE_ERROR})
    }

    fn run(&self, _: Key, inputs: &[Arc<Table>]) -> Result<Table, TaskError> {
        let [whole, thinned, shortened] = inputs else {
            return Err(TaskError("a table's error needs three results".to_owned()));
        };
        let (coarse, short) =
            (self.differences(whole, thinned)?, self.differences(whole, shortened)?);
        let sums = |a: &[f64], b: &[f64]| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a + b));
        let (own, mut table) = (sums(&coarse, &short), Table::clone(whole));
        for (_, column) in table.columns.iter_mut().filter(|(name, _)| name == "error") {
            *column = Column::Numbers(sums(whole.numbers("error")?, &own));
        }
        Ok(table
            .with_numbers(TABLE_ERROR, own)
            .with_numbers(PARTS[0], coarse)
            .with_numbers(PARTS[1], short))
    }
}
