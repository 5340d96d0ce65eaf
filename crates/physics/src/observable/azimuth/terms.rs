//! The three terms around the quark, and their errors.

use std::f64::consts::PI;

use super::directions::Direction;
use super::series::{Series, Sum};
use crate::error::Error;
use crate::model::colour::{C_A, C_F};
use crate::model::problem::{Problem, Term};
use crate::numerics::level::Level;
use crate::refinement::step::Inputs;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::grid::{Grid, Shape};
use crate::resolution::ripples::lost_chirp;
use crate::solver::position::expansion::Expanded;
use crate::solver::position::unbroadened::Unbroadened;
use crate::solver::vacuum::vacuum_terms;

/// The three terms around the quark, with the factors that they share.
pub struct Terms<'a> {
    pub problem: &'a Problem,
    /// The series around the quark, and those around the antiquark if they differ.
    series: Vec<[Series<'a>; 3]>,
    /// The factor that turns each term into its contribution to the pattern, including C_F.
    pub factors: [f64; 3],
    /// In position space, the weight of the part of A + B that its series leaves out.
    unbroadened: Option<Box<dyn Fn(f64) -> f64>>,
}

pub fn factor(problem: &Problem, alpha_s: f64, term: Term) -> f64 {
    alpha_s * C_F / (4.0 * PI * PI)
        * if term == Term::Ab { 1.0 } else { problem.antenna.size().powi(2) }
}

/// Bounds the error that both levels have in common at `angle`, relative to the largest term.
pub fn unseen_error(problem: &Problem, grid: &Grid, angle: f64) -> f64 {
    match grid.shape {
        Shape::Independent { chirp_phase, .. } | Shape::C { chirp_phase, .. } => {
            lost_chirp(problem, angle * problem.antenna.momentum(), chirp_phase)
        }
        Shape::Ab { .. } => 0.0,
    }
}

/// The parts of R, C and A + B, each from the quark and from the antiquark.
pub type Legs = [[Sum; 2]; 3];

/// Returns the singlet, C_F (R + R̄ − 2J) with the J of the paper's `eq:J-results`, and the octet.
pub fn totals(legs: &Legs) -> [f64; 2] {
    let [independent, c, ab] = legs.map(|[own, mirrored]| own.value + mirrored.value);
    let singlet = independent - c - 2.0 * ab;
    [singlet, singlet + C_A / C_F * (ab + 0.5 * c)]
}

impl<'a> Terms<'a> {
    pub fn new(problem: &'a Problem, alpha_s: f64, parts: &Inputs<'a>) -> Self {
        let Problem { antenna, method, medium, .. } = problem;
        let unbroadened = |last: &Expanded| {
            let breaks = medium.breaks(Level::FINEST, 0.0);
            let rest = Unbroadened::new(antenna, parts.one(), *method, &breaks, last.lifetime);
            Box::new(rest.weights(last.grid.top)) as Box<dyn Fn(f64) -> f64>
        };
        Self {
            problem,
            series: antenna
                .distinct_legs()
                .map(|leg| Term::ALL.map(|term| Series::new(problem, term, leg, parts)))
                .collect(),
            factors: Term::ALL.map(|term| factor(problem, alpha_s, term)),
            unbroadened: parts.all().last().map(unbroadened),
        }
    }

    /// Returns the terms in one direction, which is given as seen from each leg.
    pub fn at(&self, directions: [Direction; 2]) -> Legs {
        /// The step in θ/δn for the finite difference of the pole's weight.
        const STEP: f64 = 1e-5;
        let d = self.problem.antenna.momentum();
        let mut legs: Legs = [0, 1, 2].map(|term| {
            [0, 1].map(|leg| {
                let Direction { angle, cosine } = directions[leg];
                self.series[leg % self.series.len()][term]
                    .at(angle * d, cosine)
                    .sum(self.factors[term])
            })
        });
        if let Some(rest) = &self.unbroadened {
            let [own, other] = directions.map(|direction| direction.angle.powi(2));
            let weight = |along: f64| rest(along * d);
            let [own_mass, other_mass] = self.problem.antenna.masses.map(|mass| (mass / d).powi(2));
            // On a massless antiquark J_vac has a pole, whose mean over all directions of approach comes from
            // the slope of the other factors.
            let value = match other + other_mass {
                0.0 => {
                    let slope = (weight(1.0 + STEP) - weight(1.0 - STEP)) / STEP;
                    (slope + 4.0 * weight(1.0) * own_mass / (1.0 + own_mass)) / (1.0 + own_mass)
                }
                _ => {
                    vacuum_terms(&self.problem.antenna, [own, other])[2]
                        * weight(directions[0].angle * directions[0].cosine)
                }
            };
            legs[Term::Ab as usize][0].value += self.factors[Term::Ab as usize] * value;
        }
        legs
    }

    /// Returns the singlet's accuracy. The singlet has every term with the largest weight, so its error
    /// bounds those of all other columns.
    pub fn accuracy(&self, legs: &Legs, angles: [f64; 2]) -> Result<Accuracy, Error> {
        let [independent, c, [own, mirrored]] = legs.map(|pair| pair.map(|sum| sum.value));
        let scale = independent
            .into_iter()
            .chain(c)
            .chain([own + mirrored])
            .map(f64::abs)
            .fold(0.0, f64::max);
        let mut accuracy = Accuracy { scale, ..Accuracy::default() };
        for (term, (Series { grid, .. }, [own, mirrored])) in
            self.series[0].iter().zip(legs).enumerate()
        {
            let weight = if term == Term::Ab as usize { 2.0 } else { 1.0 };
            accuracy.mesh_errors[term] = weight * (own.mesh_error + mirrored.mesh_error)
                + (grid.level.shared_error() + self.problem.medium.shared_error(grid.level))
                    * scale;
            accuracy.truncation += weight * (own.truncation + mirrored.truncation);
            accuracy.error += accuracy.mesh_errors[term]
                + scale
                    * angles
                        .map(|angle| unseen_error(self.problem, grid, angle))
                        .into_iter()
                        .fold(0.0, f64::max);
        }
        accuracy.error += accuracy.truncation;
        Some(accuracy)
            .filter(|accuracy| (accuracy.error + totals(legs)[1]).is_finite())
            .ok_or(Error::Diverged)
    }
}
