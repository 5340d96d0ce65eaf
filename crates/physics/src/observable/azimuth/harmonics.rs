//! The solver grids and the number of harmonics that a set of directions needs.

use super::series::TAIL;
use crate::error::{Error, Limit};
use crate::model::problem::{Problem, Solver, momentum_space};
use crate::numerics::level::Level;
use crate::resolution::grid::Shape;
use crate::resolution::plan::{Azimuth, Plan, halvings_to};
use crate::resolution::position::VACUUM_FALL;

/// The limit on the phase. About twice this many harmonics are needed, and each has a cost proportional to
/// the phase.
const PHASE: Limit =
    Limit::new("for a pattern, x·Rc² times the angle to the farther leg over δn", 0.0..=150.0);
/// The number of evenly spaced angles, up to the widest, at which the ripples are bounded.
const PROBES: u32 = 32;
/// The chirp is resolved up to 1.5 times the antiquark's momentum. This is 1.5².
const RESONANCE: f64 = 2.25;
/// Beyond this multiple of the phase, the vacuum's harmonics fall at their asymptotic rate.
const VACUUM_START: f64 = 1.5;
/// The number of harmonics is rounded up to a multiple of this, so that nearby angles share their solves.
const HARMONICS_RUNG: u32 = 4;

/// Returns a plan for directions whose distance from the legs, in θ/δn, is from `closest` to `widest`.
/// `averages` are the angles at which the averaged spectrum is wanted in addition to the harmonics of C.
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
    // Rounding keeps a probe from lying very close to θ/δn = 1 without being on it.
    let probes =
        (1..=PROBES).map(|probe| (count * widest * f64::from(probe)).ceil() / (count * count));
    let mut plan = Plan::new(
        problem,
        &Vec::from_iter(probes.chain(averages.into_iter().flatten().copied())),
        tolerance,
    )?;
    // Near the antiquark the source resonates with the chirp. The harmonics oscillate as fast as the ripples,
    // so the grids must resolve both ripples.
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
