//! The quark-assigned spectrum and its error, from the three terms at two resolutions.

use std::f64::consts::PI;
use std::sync::Arc;

use serde::Serialize;
use table::row;

use super::planned::{Planned, as_planned};
use crate::error::{Error, Limit};
use crate::model::colour::C_F;
use crate::model::problem::{Problem, Solver, Term};
use crate::numerics::estimate::Estimate;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::refinement::work::Work;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::asymptote::{lost_beside_asymptote, missed_by_asymptote};
use crate::resolution::grid::{Grid, Shape};
use crate::resolution::plan::Plan;
use crate::resolution::ripples::{lost_chirp, lost_source};
use crate::solver::momentum::chirp::asymptote;
use crate::solver::momentum::term::{MomentumTerm, estimate};
use crate::solver::position::formation;
use crate::solver::position::interference;
use crate::solver::position::setup::Dipoles;
use crate::solver::vacuum::vacuum_terms;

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
}

impl Point {
    /// Returns the quark-assigned spectrum.
    pub fn quark(&self) -> f64 {
        self.independent - self.c_term - self.ab_term
    }

    /// Returns the size of the largest of the three terms, which a tolerance refers to.
    pub fn scale(&self) -> f64 {
        self.independent.abs().max(self.c_term.abs()).max(self.ab_term.abs())
    }

    /// Returns whether the error is within `tolerance` of the largest term.
    pub fn holds(&self, tolerance: f64) -> bool {
        self.error <= tolerance * self.scale()
    }
}

/// The spectrum at some angles.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// One point for each angle, in the order given.
    pub points: Vec<Point>,
    /// Whether every point meets the tolerance. If not, the errors say by how much it was missed.
    pub converged: bool,
    /// The work that the calculation took.
    pub work: Work,
}

row! {
    /// A [`Point`] as it is stored.
    pub struct SpectrumRow {
        places: [theta_over_dn],
        values: [independent, c_term, ab_term, quark, vacuum, with_vacuum],
        rest: accuracy: Accuracy,
    }
}

/// The spectrum that is assigned to the quark (the paper's `eq:spectrum`), summed over the azimuth
/// (`eq:azimuthal-sum-spectrum`).
#[derive(Clone, Serialize)]
pub struct AveragedSpectrum {
    #[serde(flatten)]
    pub planned: Planned,
    pub alpha_s: f64,
    #[serde(rename = "theta_over_dn")]
    pub angles: Arc<[f64]>,
}

impl AveragedSpectrum {
    pub fn new(
        problem: &Problem,
        alpha_s: f64,
        angles: Arc<[f64]>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let alpha_s = Limit::COUPLING.check(alpha_s)?;
        let plan = Plan::for_averages(problem, &angles, tolerance)?;
        Ok(Self { planned: Planned::new(problem, plan), alpha_s, angles })
    }
}

impl Observable for AveragedSpectrum {
    const NAME: &str = "spectrum";
    type Output = Vec<SpectrumRow>;

    as_planned!();

    fn revision(&self) -> u32 {
        2
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<SpectrumRow>, Error> {
        averages(&self.planned, self.alpha_s, &self.angles, parts)
    }
}

/// Computes the spectrum from the first six `parts`, which are each term's azimuthal average at two levels.
pub fn averages(
    planned: &Planned,
    alpha_s: f64,
    angles: &[f64],
    parts: &Inputs<'_>,
) -> Result<Vec<SpectrumRow>, Error> {
    let Problem { medium, antenna, .. } = &planned.problem;
    let momenta = || angles.iter().map(|angle| angle * antenna.momentum());
    if planned.problem.solver() == Solver::Position {
        let transform = |dipoles: &Dipoles| match dipoles.grid.term() {
            Term::Ab => interference::transform(dipoles, medium, angles),
            Term::Independent | Term::C => formation::transform(dipoles, momenta()),
        };
        return of_samples(planned, alpha_s, angles, &Vec::from_iter(parts.all().map(transform)));
    }
    let terms: Vec<&MomentumTerm> = parts.all().collect();
    let Planned { problem, plan } = planned;
    let smooth = terms.iter().take(4).filter(|_| plan.adds_chirp).map(|term| term.without_chirp());
    let smooth = Vec::from_iter(smooth);
    let of_term = |term: Term, k: f64| {
        let coarse = 2 * term as usize;
        let phase = plan.coarse[term as usize].chirp_phase();
        if !plan.adds_chirp || missed_by_asymptote(problem, k, phase).is_none() {
            return estimate([terms[coarse], terms[coarse + 1]], k);
        }
        let Estimate { value, error, .. } = estimate([&smooth[coarse], &smooth[coarse + 1]], k);
        Estimate::new(value + asymptote(problem, term, k), error)
    };
    let at = |(&angle, k): (&f64, f64)| {
        row_at(planned, alpha_s, angle, Term::ALL.map(|term| of_term(term, k)))
    };
    angles.iter().zip(momenta()).map(at).collect()
}

/// Computes the spectrum from `samples`, which hold each term's values at `angles`, coarse and then fine.
pub fn of_samples(
    planned: &Planned,
    alpha_s: f64,
    angles: &[f64],
    samples: &[Vec<f64>],
) -> Result<Vec<SpectrumRow>, Error> {
    let at = |(i, &angle): (usize, &f64)| {
        let estimates =
            [0, 2, 4].map(|coarse| Estimate::between(samples[coarse][i], samples[coarse + 1][i]));
        row_at(planned, alpha_s, angle, estimates)
    };
    angles.iter().enumerate().map(at).collect()
}

/// Multiplies R, C and δn²(A + B) by the measure and the colour factor, and adds the omitted ripples to the
/// error.
fn row_at(
    Planned { problem, plan }: &Planned,
    alpha_s: f64,
    angle: f64,
    terms: [Estimate; 3],
) -> Result<SpectrumRow, Error> {
    let antenna = &problem.antenna;
    let measure = alpha_s * C_F * angle / (2.0 * PI);
    let factor = |term: Term| measure * if term == Term::Ab { 1.0 } else { antenna.size().powi(2) };
    let [independent, c_term, ab_term] =
        Term::ALL.map(|term| factor(term) * terms[term as usize].value + 0.0);
    let point = Point { theta_over_dn: angle, independent, c_term, ab_term, error: 0.0 };

    let (k, scale) = (angle * antenna.momentum(), point.scale());
    let mut accuracy = Accuracy { scale, ..Accuracy::default() };
    for (term, grid) in Term::ALL.into_iter().zip(plan.coarse.map(Grid::finer)) {
        let lost = match grid.shape {
            Shape::Independent { chirp_phase, .. } if plan.adds_chirp => {
                lost_beside_asymptote(problem, k, chirp_phase)
            }
            Shape::Independent { chirp_phase, .. } => lost_chirp(problem, k, chirp_phase),
            _ if problem.solver() == Solver::Position => 0.0,
            Shape::C { source_phase, .. } | Shape::Ab { source_phase, .. } => {
                lost_source(problem, k, source_phase)
            }
        };
        let mesh = factor(term) * terms[term as usize].error
            + (grid.level.shared_error() + problem.medium.shared_error(grid.level)) * scale;
        accuracy.mesh_errors[term as usize] = mesh;
        accuracy.error += mesh + lost * scale;
    }
    let vacuum = measure * vacuum_terms(antenna, [angle * angle, 1.0])[0];
    let row = SpectrumRow {
        theta_over_dn: angle,
        independent,
        c_term,
        ab_term,
        quark: point.quark(),
        vacuum,
        with_vacuum: vacuum + independent,
        accuracy,
    };
    if (row.quark + accuracy.error).is_finite() { Ok(row) } else { Err(Error::Diverged) }
}

impl Spectrum {
    pub(crate) fn of(
        observable: impl Observable<Output = Vec<SpectrumRow>>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let (rows, work) = evaluate(observable, tolerance)?;
        let point = |SpectrumRow {
                         theta_over_dn, independent, c_term, ab_term, accuracy, ..
                     }| {
            Point { theta_over_dn, independent, c_term, ab_term, error: accuracy.error }
        };
        let points = Vec::from_iter(rows.into_iter().map(point));
        Ok(Self { converged: points.iter().all(|point| point.holds(tolerance)), points, work })
    }
}

/// Computes the quark-assigned spectrum at `angles` = θ/δn.
///
/// The grids are refined until each term and their sum are within `tolerance` of the largest
/// term, at every angle. [`Convergence`](crate::Convergence) says whether it was met.
pub fn spectrum(
    problem: &Problem,
    alpha_s: f64,
    angles: &[f64],
    tolerance: f64,
) -> Result<Spectrum, Error> {
    Spectrum::of(AveragedSpectrum::new(problem, alpha_s, angles.into(), tolerance)?, tolerance)
}
