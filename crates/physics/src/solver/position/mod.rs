//! The same spectrum in position space, where scattering and broadening multiply by functions of
//! the dipole's size z. It needs v(z, t) alone, and shares no operator with momentum space.

pub mod formation;
pub mod interference;

use faer::c64;

use super::decoherence::Decoherence;
use crate::error::{Error, Limit};
use crate::model::medium::Medium;
use crate::model::problem::{Antenna, Problem, Term};
use crate::model::rate::Rate;
use crate::observable::spectrum::{Estimate, Point, Work, point};
use crate::resolution::grid::Grid;

/// The meshes resolve the largest momentum everywhere, so their cost grows with these.
const PHASE: Limit = Limit::new("in position space, x·Rc²", 0.0..=500.0);
const SOURCE: Limit = Limit::new("in position space, x·Rc²·theta_over_dn", 0.0..=5000.0);
const CHIRP: Limit = Limit::new("in position space, x·(Rc·theta_over_dn)²", 0.0..=1e6);

/// The momentum that a mesh resolves, for angles up to `widest`: a power of two.
pub fn top(antenna: &Antenna, widest: f64) -> Result<f64, Error> {
    PHASE.check(antenna.phase())?;
    SOURCE.check(antenna.phase() * widest)?;
    CHIRP.check(antenna.phase() * widest * widest)?;
    // The gluon's formation needs the second in any case.
    let needed = (antenna.momentum() * widest.max(10.0)).max(8.0 * antenna.x.sqrt());
    Ok((-20..)
        .map(|rung| 2f64.powi(rung))
        .find(|&rung| rung >= needed)
        .expect("the ladder has no end"))
}

/// What one term depends on.
pub struct Setup<'a> {
    pub grid: &'a Grid,
    pub rate: &'a Rate,
    pub medium: &'a Medium,
    /// `None` stands for S_med = 1, and for A + B means strict first order.
    pub decoherence: Option<&'a Decoherence>,
    pub resummed: bool,
}

impl Setup<'_> {
    /// v(z, t) at each of `times`, as a function of z.
    fn dipoles(&self, times: &[f64]) -> impl Fn(f64, &mut [f64]) {
        let masses: Vec<f64> = times.iter().map(|&t| self.medium.screening(t)).collect();
        move |z, values| {
            if self.medium.has_thermal_screening() {
                values
                    .iter_mut()
                    .zip(&masses)
                    .for_each(|(value, mass)| *value = self.rate.dipole(mass * z));
            } else {
                values.fill(self.rate.dipole(z));
            }
        }
    }
}

/// The smallest dipole that a mesh resolves. What it misses goes as the square of that.
fn smallest_size(grid: &Grid) -> f64 {
    let size = grid.antenna().map_or(1.0, |antenna| antenna.size());
    0.3 * grid.level.accuracy().sqrt() * size.min(grid.top.recip()).min(1.0)
}

/// A term at the nodes of its mesh in z.
pub struct Dipoles {
    pub grid: Grid,
    /// Only those of A + B have imaginary parts.
    pub values: Vec<c64>,
    /// For A + B, the weight S_med(1) − 1 of the vacuum's interference.
    pub vacuum_weight: f64,
}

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
