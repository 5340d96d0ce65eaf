//! Whole calculations in memory, for users of the library.

use super::position;
use super::spectrum::{Point, Spectrum, points};
use crate::error::{Error, Limit};
use crate::model::problem::{Problem, Solver, Term};
use crate::refinement::work::Work;
use crate::resolution::grid::Grid;
use crate::resolution::plan::Plan;
use crate::solver::decoherence::Decoherence;
use crate::solver::momentum::broadening::ab_term;
use crate::solver::momentum::h_initial::HInitial;
use crate::solver::momentum::kernel::Kernel;
use crate::solver::momentum::operators::Operators;
use crate::solver::momentum::term::MomentumTerm;

/// The quark-assigned spectrum at `angles` = θ/δn.
///
/// The grids are refined until each term and their sum are within `tolerance` of the largest
/// term, at every angle. Check [`Spectrum::converged`] to learn whether that was reached.
pub fn spectrum(
    problem: &Problem,
    alpha_s: f64,
    angles: &[f64],
    tolerance: f64,
) -> Result<Spectrum, Error> {
    Limit::COUPLING.check(alpha_s)?;
    if problem.solver() == Solver::Position {
        let solve = |grid: &Grid, work: &mut Work| position::solve(problem, grid, work);
        return refine(problem, angles, tolerance, solve, |terms| {
            position::points(problem, alpha_s, angles, terms)
        });
    }
    refine(
        problem,
        angles,
        tolerance,
        |grid, work| curve(problem, grid, work),
        |curves| points(problem, alpha_s, angles, curves),
    )
}

/// Solves each term on a coarse and a fine grid, and on finer ones until the points hold.
pub(crate) fn refine<T>(
    problem: &Problem,
    angles: &[f64],
    tolerance: f64,
    solve: impl Fn(&Grid, &mut Work) -> Result<T, Error>,
    combine: impl Fn(&[[T; 2]; 3]) -> Result<Vec<Point>, Error>,
) -> Result<Spectrum, Error> {
    let mut plan = Plan::new(problem, angles, tolerance)?;
    let mut work = Work::default();
    let mut pair = |term: Term| -> Result<[T; 2], Error> {
        let [coarse, fine] = plan.grids(term);
        Ok([solve(&coarse, &mut work)?, solve(&fine, &mut work)?])
    };
    let mut solutions = [pair(Term::Independent)?, pair(Term::C)?, pair(Term::Ab)?];
    loop {
        let points = combine(&solutions)?;
        let Some(next) = plan.refined(&Vec::from_iter(points.iter().map(Point::accuracy))) else {
            let converged = points.iter().all(|point| point.holds(tolerance));
            return Ok(Spectrum { points, converged, work });
        };
        for (term, pair) in Term::ALL.into_iter().zip(&mut solutions) {
            if next.grids(term) != plan.grids(term) {
                pair.swap(0, 1);
                pair[1] = solve(&next.grids(term)[1], &mut work)?;
            }
        }
        plan = next;
    }
}

/// The term that `grid` is for.
pub(crate) fn curve(
    problem: &Problem,
    grid: &Grid,
    work: &mut Work,
) -> Result<MomentumTerm, Error> {
    curve_with(Operators::new(problem.rate.closed_form()?, grid.panels()), problem, grid, work)
}

/// The same, or its azimuthal harmonic, by what `operators` are for.
pub(crate) fn curve_with(
    operators: Operators,
    problem: &Problem,
    grid: &Grid,
    work: &mut Work,
) -> Result<MomentumTerm, Error> {
    let Problem { rate, method, medium, antenna, .. } = problem;
    let window = grid.window();
    let decoherence = (window.is_some() && method.decoheres())
        .then(|| Decoherence::new(rate, medium, antenna.rc));
    let (decoherence, resummed) = (decoherence.as_ref(), method.resums());
    let values = if let (Term::Ab, Some(window)) = (grid.term(), window) {
        let h = HInitial::new(
            &operators,
            &window,
            HInitial::times(antenna, grid.level, &medium.profile().breaks(grid.level)),
        );
        work.nodes += h.initial.len();
        ab_term(&operators, &h, medium, decoherence, resummed, grid.level)
    } else {
        let (pulses, done) =
            Kernel { grid, operators: &operators, medium, decoherence, resummed }.evolve()?;
        work.add(done);
        pulses.kernel_term(&operators)
    };
    Ok(MomentumTerm { grid: *grid, harmonic: operators.harmonic, panels: operators.panels, values })
}
