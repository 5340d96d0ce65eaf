//! An average over a few costly paths, corrected by a cheap estimate on many (a control variate).
//!
//! If f is known on n paths, and its estimate c on those and more, N in all, then ⟨f⟩ = ⟨f − c⟩_n + ⟨c⟩_N.
//! This is unbiased whatever c is, and the sampling error is small if f − c varies little between paths.

use std::sync::Arc;

use serde::Serialize;
use table::{BadColumn, Table};

use super::average::{Average, NAME, SAMPLING_ERROR, sampling_error_of};
use crate::error::Error;
use crate::refinement::observable::{AnyObservable, Observable, Part};
use crate::refinement::step::Inputs;

#[derive(Serialize)]
pub struct Controlled {
    /// The plain average of f. It has no sectors.
    pub few: Average,
    /// The estimate on each of those paths.
    #[serde(skip)]
    pub estimates: Vec<Arc<dyn AnyObservable>>,
    /// The average of the estimate over all its paths.
    #[serde(skip)]
    pub many: Arc<dyn AnyObservable>,
    /// The largest possible correlation between the sampling errors of the two means.
    pub overlap: f64,
}

impl Controlled {
    /// Returns each path's table with f − c + ⟨c⟩_N in place of f. A value that some path lacks stays as it is.
    fn shifted(
        &self,
        exact: &[&Table],
        estimates: &[&Table],
        many: &Table,
    ) -> Result<Vec<Table>, BadColumn> {
        let (mut shifted, rows) = (Vec::from_iter(exact.iter().copied().cloned()), many.rows());
        for name in self.few.columns.values {
            let on_paths = |tables: &[&Table]| -> Result<Vec<Vec<f64>>, BadColumn> {
                tables.iter().map(|table| Ok(table.exactly(name, rows)?.to_vec())).collect()
            };
            let (mut values, estimates) = (on_paths(exact)?, on_paths(estimates)?);
            for (row, mean) in many.numbers(name)?.iter().enumerate() {
                if values.iter().chain(&estimates).all(|path| path[row].is_finite()) {
                    for (value, estimate) in values.iter_mut().zip(&estimates) {
                        value[row] += mean - estimate[row];
                    }
                }
            }
            let replace = |(table, values): (Table, _)| table.with_numbers(name, values);
            shifted = shifted.into_iter().zip(values).map(replace).collect();
        }
        Ok(shifted)
    }

    fn of(&self, tables: &[&Table]) -> Result<Table, BadColumn> {
        let (exact, rest) = tables.split_at(self.estimates.len());
        let (estimates, many) = (&rest[..exact.len()], rest[exact.len()]);
        let shifted = self.shifted(exact, estimates, many)?;
        let mut mean = self.few.of(&Vec::from_iter(&shifted))?;
        // An estimate that no path has shifts nothing, and its error is NaN.
        let together = |(&few, &many): (&f64, &f64)| match many.is_nan() {
            true => few,
            false => (few * few + many * many + 2.0 * self.overlap * few * many).sqrt(),
        };
        let names = self.few.columns.values.iter().map(|name| sampling_error_of(name));
        for name in names.chain([SAMPLING_ERROR.to_owned()]) {
            let errors = mean.numbers(&name)?.iter().zip(many.numbers(&name)?).map(together);
            let errors = Vec::from_iter(errors);
            mean = mean.with_numbers(&name, errors);
        }
        Ok(mean)
    }
}

impl Observable for Controlled {
    const NAME: &str = NAME;
    type Output = Table;

    fn revision(&self) -> u32 {
        self.few.revision()
    }

    fn parts(&self) -> Vec<Part> {
        let all = self.few.paths.iter().chain(&self.estimates).chain([&self.many]);
        all.cloned().map(Part::Observable).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Table, Error> {
        self.of(&Vec::from_iter(parts.tables()))
            .map_err(|_| Error::Unsupported("the tables of the two inputs differ in their rows"))
    }

    fn cost(&self) -> f64 {
        0.0
    }
}
