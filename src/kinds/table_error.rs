//! A result for a tabulated rate, with what the table's own faults cost added to its error.

use std::sync::Arc;

use flow::store::key::Key;
use flow::task::{Task, TaskError};
use physics::observable::average::HARMONICS;
use physics::resolution::accuracy::ERROR;
use table::{BadColumn, Table};

use super::kind::Kind;

/// The share of `error` that comes from the table.
pub const TABLE_ERROR: &str = "table_error";
/// Its parts, in the order of [`crate::RateTable::degraded`].
pub const PARTS: [&str; 2] = ["coarse_table_error", "short_table_error"];

/// Its inputs are the result for the whole table, and then those for the degraded ones.
pub struct WithTableError {
    pub kind: &'static Kind,
}

impl WithTableError {
    /// For each row, the most that any value differs whose error is in the column `error`.
    fn differences(
        &self,
        whole: &Table,
        degraded: &Table,
        error: &str,
    ) -> Result<Vec<f64>, BadColumn> {
        let mut largest = vec![0.0_f64; whole.rows()];
        let is_own = |name: &&&str| self.kind.error_of(name) == error;
        // An average's harmonics are ratios, which have no numerical error of their own.
        let values = || self.kind.values.iter().filter(|name| !HARMONICS.contains(name));
        // If each value has an error of its own, the common one covers them all.
        let covers_all = !values().any(|name| is_own(&name));
        for name in values().filter(|name| covers_all || is_own(name)) {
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
        let parts = |error: &str| {
            Ok::<_, BadColumn>([
                self.differences(whole, thinned, error)?,
                self.differences(whole, shortened, error)?,
            ])
        };
        let sums = |a: &[f64], b: &[f64]| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a + b));
        let mut table = Table::clone(whole);
        for (name, _) in whole.columns() {
            if self.kind.is_error(name) {
                let [coarse, short] = parts(name)?;
                table =
                    table.with_numbers(name, sums(whole.numbers(name)?, &sums(&coarse, &short)));
            }
        }
        let [coarse, short] = parts(ERROR)?;
        Ok(table
            .with_numbers(TABLE_ERROR, sums(&coarse, &short))
            .with_numbers(PARTS[0], coarse)
            .with_numbers(PARTS[1], short))
    }
}
