//! Refinement of values that need no separate solves: they are computed at two levels and compared.

use std::sync::Arc;

use serde::Serialize;
use table::row;

use super::memory::evaluate;
use super::observable::Observable;
use super::step::Inputs;
use crate::error::{Error, Limit};
use crate::numerics::estimate::Estimate;
use crate::numerics::level::Level;

row! {
    /// A value with its error.
    pub struct Compared {
        places: [],
        values: [value],
        others: [error],
    }
}

/// An observable made from a closure. It is never stored, so the closure need not be in its key.
#[derive(Serialize)]
#[serde(bound = "")]
struct TwoLevels<F> {
    coarse: Level,
    #[serde(skip)]
    estimates: Arc<F>,
}

impl<F: Fn(Level) -> Result<Vec<Estimate>, Error> + Send + Sync + 'static> Observable
    for TwoLevels<F>
{
    const NAME: &str = "two_levels";
    type Output = Vec<Compared>;

    fn revision(&self) -> u32 {
        1
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<Compared>, Error> {
        let row = |Estimate { value, error, .. }: Estimate| {
            (value + error).is_finite().then_some(Compared { value, error }).ok_or(Error::Diverged)
        };
        (self.estimates)(self.coarse)?.into_iter().map(row).collect()
    }

    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        let (scale, coarse) =
            (rows.iter().map(|row| row.value.abs()).fold(0.0, f64::max), self.coarse.finer());
        (coarse < Level::FINEST && rows.iter().any(|row| row.error > tolerance * scale))
            .then(|| Self { coarse, estimates: self.estimates.clone() })
    }
}

/// Raises the level until the errors are within `tolerance` of the largest value, or the finest level is
/// reached. `estimates` compares the level that it is given with the next.
pub fn refine_levels(
    tolerance: f64,
    estimates: impl Fn(Level) -> Result<Vec<Estimate>, Error> + Send + Sync + 'static,
) -> Result<Vec<Estimate>, Error> {
    let coarse = Level::starting(Limit::TOLERANCE.check(tolerance)?);
    let (rows, _) = evaluate(TwoLevels { coarse, estimates: Arc::new(estimates) }, tolerance)?;
    Ok(rows.into_iter().map(|Compared { value, error }| Estimate::new(value, error)).collect())
}

/// Refines one value, which `at` computes at a given level. Given the level and the value, `unseen` bounds
/// the error that this level has in common with the level below.
pub fn refine_value(
    tolerance: f64,
    unseen: impl Fn(Level, f64) -> f64 + Send + Sync + 'static,
    at: impl Fn(Level) -> Result<f64, Error> + Send + Sync + 'static,
) -> Result<Estimate, Error> {
    let estimates = refine_levels(tolerance, move |coarse| {
        let Estimate { value, error, .. } = Estimate::between(at(coarse)?, at(coarse.finer())?);
        // The two levels may agree by accident.
        Ok(vec![Estimate::new(
            value,
            error + coarse.shared_error() * value.abs() + unseen(coarse.finer(), value),
        )])
    });
    Ok(estimates?[0])
}
