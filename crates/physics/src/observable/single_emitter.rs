//! The spectrum of one emitter over all angles, which is F at z = 0.

use std::f64::consts::PI;

use crate::error::{Error, Limit};
use crate::model::colour::C_F;
use crate::model::medium::Medium;
use crate::model::problem::{Method, check_method};
use crate::model::rate::Rate;
use crate::numerics::estimate::Estimate;
use crate::numerics::level::Level;
use crate::refinement::levels::refine_value;
use crate::resolution::cancellation::left_in_total;
use crate::resolution::grid::{Grid, Shape};
use crate::resolution::lifetime::Lifetime;
use crate::resolution::position::FORMATION_REACH;
use crate::solver::position::formation;
use crate::solver::position::setup::Setup;

/// The chirp averages out over the angles, so few time steps are enough.
const CHIRP_PHASE: u32 = 40;

/// Computes x dI/dx of a single quark, integrated over all angles.
///
/// `tolerance` is relative. [`Convergence`](crate::Convergence) says whether it was met.
pub fn single_emitter(
    rate: &Rate,
    method: Method,
    medium: &Medium,
    x: f64,
    alpha_s: f64,
    tolerance: f64,
) -> Result<Estimate, Error> {
    check_method(rate, method)?;
    let charge = Limit::COUPLING.check(alpha_s)? * C_F;
    let factor = 2.0 / (PI * Limit::ENERGY.check(x)?.powi(2));
    let unseen = {
        let (rate, medium) = (rate.clone(), medium.clone());
        move |level: Level, value: f64| {
            medium.shared_error(level) * value.abs()
                + left_in_total(&rate, &medium, x, value, level)
        }
    };
    let (rate, medium) = (rate.clone(), medium.clone());
    let at = move |level: Level| {
        let grid = Grid::new(
            Shape::Independent { x, chirp_phase: CHIRP_PHASE, mass: 0.0 },
            level,
            FORMATION_REACH * x.sqrt(),
        );
        let (emitted, _) = formation::solve(&Setup {
            grid: &grid,
            rate: &rate,
            medium: &medium,
            decoherence: None,
            resummed: method.resums(),
            lifetime: Lifetime::WHOLE,
            daughters: None,
        })?;
        Ok(factor * emitted[0] + 0.0)
    };
    Ok(refine_value(tolerance, unseen, at)?.times(charge))
}
