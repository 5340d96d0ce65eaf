//! The quark-assigned spectrum and its error, from the three terms at two resolutions.

use std::f64::consts::PI;

use crate::error::Error;
use crate::model::colour::C_F;
use crate::model::problem::{Problem, Solver, Term};
use crate::numerics::estimate::Estimate;
use crate::refinement::work::Work;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::grid::{Grid, Shape};
use crate::resolution::ripples::{lost_chirp, lost_source};
use crate::solver::momentum::term::{MomentumTerm, estimate};

/// x d²I/(dx d(θ/δn)) at one angle.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// θ/δn.
    pub theta_over_dn: f64,
    /// What the quark would emit alone.
    pub independent: f64,
    /// The interference with a modified emission kernel.
    pub c_term: f64,
    /// The interference with vacuum-like emission. At θ/δn = 1 it is the mean of the two sides.
    pub ab_term: f64,
    /// The estimated absolute error of each term and of [`Point::quark`].
    pub error: f64,
    /// The part of `error` that a finer grid for each term would reduce.
    pub(crate) mesh_errors: [f64; 3],
}

impl Point {
    /// The quark-assigned spectrum.
    pub fn quark(&self) -> f64 {
        self.independent - self.c_term - self.ab_term
    }

    /// The largest of the three terms, which a tolerance refers to.
    pub fn scale(&self) -> f64 {
        self.independent.abs().max(self.c_term.abs()).max(self.ab_term.abs())
    }

    /// Whether the error is within `tolerance` of the largest term.
    pub fn holds(&self, tolerance: f64) -> bool {
        self.accuracy().holds(tolerance)
    }

    #[doc(hidden)]
    pub fn accuracy(&self) -> Accuracy {
        Accuracy {
            error: self.error,
            scale: self.scale(),
            mesh_errors: self.mesh_errors,
            truncation: 0.0,
        }
    }
}

/// The spectrum at some angles.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// One for each angle, in the order given.
    pub points: Vec<Point>,
    /// Whether every point holds the tolerance. If not, the errors say how far it was missed.
    pub converged: bool,
    /// What it took.
    pub work: Work,
}

/// Adds the measure and the colour factor to R, C and δn²(A + B), which came from `grids`.
pub fn point(
    problem: &Problem,
    alpha_s: f64,
    angle: f64,
    grids: [&Grid; 3],
    terms: [Estimate; 3],
) -> Result<Point, Error> {
    let antenna = &problem.antenna;
    let measure = alpha_s * C_F * angle / (2.0 * PI);
    let factor = |term: Term| measure * if term == Term::Ab { 1.0 } else { antenna.size().powi(2) };
    let [independent, c_term, ab_term] =
        Term::ALL.map(|term| factor(term) * terms[term as usize].value + 0.0);
    let mut point = Point {
        theta_over_dn: angle,
        independent,
        c_term,
        ab_term,
        error: 0.0,
        mesh_errors: [0.0; 3],
    };

    let (k, scale) = (angle * antenna.momentum(), point.scale());
    for (term, grid) in Term::ALL.into_iter().zip(grids) {
        let lost = match grid.shape {
            Shape::Independent { chirp_phase, .. } => lost_chirp(problem, k, chirp_phase),
            _ if problem.solver() == Solver::Position => 0.0,
            Shape::C { source_phase, .. } | Shape::Ab { source_phase, .. } => {
                lost_source(problem, k, source_phase)
            }
        };
        let mesh = factor(term) * terms[term as usize].error + grid.level.shared_error() * scale;
        point.mesh_errors[term as usize] = mesh;
        point.error += mesh + lost * scale;
    }
    if (point.quark() + point.error).is_finite() { Ok(point) } else { Err(Error::Diverged) }
}

/// The spectrum at `angles`, from the coarse and the fine curve of each term.
pub fn points(
    problem: &Problem,
    alpha_s: f64,
    angles: &[f64],
    curves: &[[MomentumTerm; 2]; 3],
) -> Result<Vec<Point>, Error> {
    let at = |&angle: &f64| {
        let terms =
            curves.each_ref().map(|pair| estimate(pair, angle * problem.antenna.momentum()));
        point(problem, alpha_s, angle, curves.each_ref().map(|pair| &pair[1].grid), terms)
    };
    angles.iter().map(at).collect()
}
