//! Adds the error from a tabulated rate's limited resolution and range to a result's error.

use std::sync::Arc;

use physics::error::Error;
use physics::refinement::observable::{AnyObservable, Observable, Part};
use physics::refinement::step::Inputs;
use physics::resolution::accuracy::ERROR;
use serde::Serialize;
use table::{BadColumn, Table};

use super::kind::Kind;

/// The share of `error` that comes from the table.
pub const TABLE_ERROR: &str = "table_error";
/// The columns of the two contributions to [`TABLE_ERROR`], in the order of [`crate::RateTable::degraded`].
pub const PARTS: [&str; 2] = ["coarse_table_error", "short_table_error"];

/// A result with its table error. If a solve with a degraded table fails, the result lacks [`TABLE_ERROR`].
#[derive(Serialize)]
#[serde(tag = "adds", rename = "table_error")]
pub struct WithTableError {
    #[serde(skip)]
    pub kind: &'static Kind,
    /// The result for the whole table.
    #[serde(skip)]
    pub whole: Arc<dyn AnyObservable>,
    #[serde(skip)]
    pub degraded: [Arc<dyn AnyObservable>; 2],
}

impl WithTableError {
    /// Returns each row's largest change among the values whose error is in the column `error`.
    fn differences(
        &self,
        whole: &Table,
        degraded: &Table,
        error: &str,
    ) -> Result<Vec<f64>, BadColumn> {
        let mut largest = vec![0.0_f64; whole.rows()];
        let is_own = |name: &&&str| self.kind.error_of(name) == error;
        let values = || self.kind.values.iter();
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

    fn added(&self, [whole, thinned, shortened]: [&Table; 3]) -> Result<Table, BadColumn> {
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

impl Observable for WithTableError {
    const NAME: &str = TABLE_ERROR;
    type Output = Table;

    fn name(&self) -> &'static str {
        self.kind.name
    }

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        let checks = self.degraded.iter().cloned().map(Part::Check);
        [Part::Observable(self.whole.clone())].into_iter().chain(checks).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Table, Error> {
        let Ok(tables) = Vec::from_iter(parts.tables()).try_into() else {
            return Ok(parts.one::<Table>().clone());
        };
        self.added(tables).map_err(|_| Error::Unsupported("the tables differ in their rows"))
    }

    fn cost(&self) -> f64 {
        self.whole.cost() * (1 + self.degraded.len()) as f64
    }
}
