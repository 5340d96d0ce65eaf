//! The grids and the number of harmonics that some directions need.

use crate::error::{Error, Limit};
use crate::model::problem::{Problem, Solver, momentum_space};
use crate::numerics::level::Level;
use crate::resolution::grid::Shape;
use crate::resolution::plan::{Azimuth, Plan, halvings_to};

/// Twice this is the number of harmonics, and each of them costs in proportion to it.
const PHASE: Limit =
    Limit::new("for a pattern, x·Rc² times the angle to the farther leg over δn", 0.0..=150.0);
/// A plan for directions that are from `closest` to `widest` away from the legs, in θ/δn.
/// `averages` are the angles at which the averaged spectrum is wanted beside the harmonics of C.
pub fn plan_between(
    problem: &Problem,
    [closest, widest]: [f64; 2],
    averages: Option<&[f64]>,
    tolerance: f64,
) -> Result<Plan, Error> {
    let is_singular = momentum_space(&problem.rate, &problem.medium)?.is_singular();
    if problem.solver() == Solver::Position {
        return Err(Error::Unsupported("only momentum space resolves the azimuth"));
    }
    let phase = PHASE.check(problem.antenna.phase() * widest.max(1.0))?;
    // Rounding keeps the probes from being all but on the cone's edge.
    let probes = (1..=32).map(|probe| (32.0 * widest * f64::from(probe)).ceil() / 1024.0);
    let mut plan = Plan::new(
        problem,
        &Vec::from_iter(probes.chain(averages.into_iter().flatten().copied())),
        tolerance,
    )?;
    // Near the antiquark the source resonates with the chirp. Harmonics turn where ripples would.
    plan.follow(2.25 * problem.antenna.phase(), 2.0 * phase);
    let [_, c, ab] = &mut plan.coarse;
    c.leg_halvings = is_singular.then(|| halvings_to(closest));
    if let (Shape::Ab { halvings, .. }, None) = (&mut ab.shape, averages) {
        (*halvings, ab.leg_halvings) = (None, c.leg_halvings);
    }
    // Jₙ(bK) dies out soon after n = bK, and the vacuum's harmonics fall by 0.88 e-folds each.
    let harmonics = 3.0
        + (2.0 * (phase + phase.cbrt()))
            .max(1.5 * phase + Level::starting(tolerance).finer().e_folds() / 0.88);
    plan.azimuth = Some(Azimuth {
        harmonics: (harmonics as u32).next_multiple_of(4),
        with_averages: averages.is_some(),
    });
    Ok(plan)
}
