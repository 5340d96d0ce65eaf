//! The paper's H at the user's angles.

use crate::error::{Error, Limit};
use crate::model::medium::Medium;
use crate::model::problem::{Antenna, Method, Problem, Solver, Term};
use crate::model::rate::Rate;
use crate::numerics::estimate::Estimate;
use crate::numerics::level::Level;
use crate::numerics::panels::Panels;
use crate::refinement::levels::refine_levels;
use crate::resolution::grid::Grid;
use crate::resolution::plan::Plan;
use crate::solver::momentum::h_initial::HInitial;
use crate::solver::momentum::operators::Operators;
use crate::solver::momentum::term::{MomentumTerm, estimate};

/// The time used in place of s = 0, because an antenna must have a size. H there equals H(0) up to rounding.
const EARLIEST: f64 = 1e-9;
/// The last time panel spans one radian of the source. The phase of the carrier exp(iλ) counts this many
/// times.
const CARRIER_MARGIN: f64 = 3.0;

/// Computes the paper's H(θ/δn, x; s), the initial condition of the A + B term, at time `s` in units of L.
///
/// `tolerance` refers to the largest of the values. [`Convergence`](crate::Convergence) says whether it was met.
pub fn h_function(
    rate: &Rate,
    antenna: &Antenna,
    s: f64,
    angles: &[f64],
    tolerance: f64,
) -> Result<Vec<Estimate>, Error> {
    Limit::TIME.named("s").check(s)?;
    // H depends on time only through b and λ, so it equals the H of a narrower antenna at s = 1.
    let (narrower, potential) = (antenna.until(s.max(EARLIEST)), rate.as_potential()?);
    let problem = Problem::new(rate.clone(), Method::GlvStrict, Medium::brick(1.0)?, *antenna)
        .with_solver(Solver::Momentum);
    let grid = Plan::new(&problem, angles, tolerance)?.coarse[Term::Ab as usize];
    let widest = angles.iter().copied().fold(1.0, f64::max);
    let grid = grid.keeping_ripples(narrower, 2.0 * narrower.phase() * widest);
    let at_level = move |level: Level| {
        let grid = Grid { level, ..grid };
        let operators = Operators::new(potential, grid.panels());
        let window = grid.window().expect("the A + B grid has a window");
        let last = 1.0 / (window.closed() + CARRIER_MARGIN * narrower.phase());
        let times = Panels::new(vec![0.0, 1.0 - last, 1.0], level.order());
        let h = HInitial::new(&operators, &window, times);
        let at_end = |(row, initial): (usize, &f64)| {
            initial + h.times.interpolate(&Vec::from_iter(h.change.row(row)), 1.0)
        };
        MomentumTerm {
            grid,
            harmonic: None,
            end_term: None,
            values: h.initial.iter().enumerate().map(at_end).collect(),
            panels: operators.panels,
        }
    };
    let angles = angles.to_vec();
    refine_levels(tolerance, move |coarse| {
        let curves = [coarse, coarse.finer()].map(at_level);
        Ok(angles
            .iter()
            .map(|angle| estimate(curves.each_ref(), angle * narrower.momentum()))
            .collect())
    })
}
