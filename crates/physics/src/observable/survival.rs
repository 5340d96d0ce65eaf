//! S_med at the times that the user asks for.

use crate::error::{Error, Limit};
use crate::model::medium::Medium;
use crate::model::rate::Rate;
use crate::numerics::estimate::Estimate;
use crate::solver::decoherence::Decoherence;

/// Computes S_med of an antenna of opening `rc`, at `times` in units of L.
pub fn smed(rate: &Rate, medium: &Medium, rc: f64, times: &[f64]) -> Result<Vec<Estimate>, Error> {
    rate.check()?;
    Limit::OPENING.check(rc)?;
    Limit::TIME.check_all(times)?;
    let (coarse, fine) = (
        Decoherence::with_order(rate, medium, rc, Decoherence::COARSE_ORDER),
        Decoherence::new(rate, medium, rc),
    );
    Ok(times.iter().map(|&t| Estimate::between(coarse.at(t), fine.at(t))).collect())
}
