//! The grids and the number of harmonics that some directions need.

use super::series::TAIL;
use crate::error::{Error, Limit};
use crate::model::problem::{Problem, Solver, momentum_space};
use crate::numerics::level::Level;
use crate::resolution::grid::Shape;
use crate::resolution::plan::{Azimuth, Plan, halvings_to};
use crate::resolution::position::VACUUM_FALL;

/// Twice this is the number of harmonics, and each of them costs in proportion to it.
const PHASE: Limit =
    Limit::new("for a pattern, x·Rc² times the angle to the farther leg over δn", 0.0..=150.0);
/// The angles at which the ripples are bounded, evenly up to the widest.
const PROBES: u32 = 32;
/// The chirp is followed up to 1.5 times the antiquark's momentum, whose square this is.
const RESONANCE: f64 = 2.25;
/// From this many times the phase on, the vacuum's harmonics fall at their final pace.
const VACUUM_START: f64 = 1.5;
/// Their number is a multiple of this, so that nearby angles need the same.
const HARMONICS_RUNG: u32 = 4;

/// A plan for directions that are from `closest` to `widest` away from the legs, in θ/δn.
/// `averages` are the angles at which the averaged spectrum is wanted beside the harmonics of C.
pub fn plan_between(
    problem: &Problem,
    [closest, widest]: [f64; 2],
    averages: Option<&[f64]>,
    tolerance: f64,
) -> Result<Plan, Error> {
    let is_singular = problem.solver() == Solver::Momentum
        && momentum_space(&problem.rate, &problem.medium)?.is_singular();
    let phase = PHASE.check(problem.antenna.phase() * widest.max(1.0))?;
    let count = f64::from(PROBES);
    // Rounding keeps the probes from being all but on the cone's edge.
    let probes =
        (1..=PROBES).map(|probe| (count * widest * f64::from(probe)).ceil() / (count * count));
    let mut plan = Plan::new(
        problem,
        &Vec::from_iter(probes.chain(averages.into_iter().flatten().copied())),
        tolerance,
    )?;
    // Near the antiquark the source resonates with the chirp. Harmonics turn where ripples would.
    plan.follow(RESONANCE * problem.antenna.phase(), 2.0 * phase);
    let [_, c, ab] = &mut plan.coarse;
    c.leg_halvings = is_singular.then(|| halvings_to(closest));
    if let (Shape::Ab { halvings, .. }, None) = (&mut ab.shape, averages) {
        (*halvings, ab.leg_halvings) = (None, c.leg_halvings);
    }
    // Jₙ(bK) dies out soon after n = bK, which is twice the phase.
    let harmonics = TAIL as f64
        + (2.0 * (phase + phase.cbrt()))
            .max(VACUUM_START * phase + Level::starting(tolerance).finer().e_folds() / VACUUM_FALL);
    plan.azimuth = Some(Azimuth {
        harmonics: (harmonics as u32).next_multiple_of(HARMONICS_RUNG),
        with_averages: averages.is_some(),
    });
    Ok(plan)
}
