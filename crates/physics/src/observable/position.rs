//! The spectrum from position space.

use faer::c64;

use super::spectrum::{Point, point};
use crate::error::Error;
use crate::model::problem::{Problem, Term};
use crate::numerics::estimate::Estimate;
use crate::refinement::work::Work;
use crate::resolution::grid::Grid;
use crate::solver::decoherence::Decoherence;
use crate::solver::position::setup::{Dipoles, Setup};
use crate::solver::position::{formation, interference};

/// The term that `grid` is for.
pub fn solve(problem: &Problem, grid: &Grid, work: &mut Work) -> Result<Dipoles, Error> {
    let Problem { rate, method, medium, antenna, .. } = problem;
    let decoherence = (grid.term() != Term::Independent && method.decoheres())
        .then(|| Decoherence::new(rate, medium, antenna.rc));
    let setup =
        Setup { grid, rate, medium, decoherence: decoherence.as_ref(), resummed: method.resums() };
    if grid.term() == Term::Ab {
        return Ok(interference::solve(&setup));
    }
    let (values, done) = formation::solve(&setup)?;
    work.add(done);
    Ok(Dipoles {
        grid: *grid,
        values: values.into_iter().map(c64::from).collect(),
        vacuum_weight: 0.0,
    })
}

/// The spectrum at `angles`, from each term on its coarse and its fine mesh.
pub fn points(
    problem: &Problem,
    alpha_s: f64,
    angles: &[f64],
    terms: &[[Dipoles; 2]; 3],
) -> Result<Vec<Point>, Error> {
    let transform = |dipoles: &Dipoles| match dipoles.grid.term() {
        Term::Ab => interference::transform(dipoles, &problem.medium, angles),
        _ => formation::transform(
            dipoles,
            angles.iter().map(|angle| angle * problem.antenna.momentum()),
        ),
    };
    let values = terms.each_ref().map(|pair| pair.each_ref().map(transform));
    let at = |(i, &angle): (usize, &f64)| {
        let estimates =
            values.each_ref().map(|[coarse, fine]| Estimate::between(coarse[i], fine[i]));
        point(problem, alpha_s, angle, terms.each_ref().map(|[_, fine]| &fine.grid), estimates)
    };
    angles.iter().enumerate().map(at).collect()
}
