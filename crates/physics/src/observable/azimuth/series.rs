//! A term across the transverse plane, as a cosine series around the quark.

use super::directions::ON_LEG;
use crate::model::problem::{Antenna, Problem, Solver, Term};
use crate::numerics::hankel::{Harmonics, OnDemand};
use crate::numerics::matrix::Mat;
use crate::numerics::panels::{Panels, edges_by_density};
use crate::refinement::step::Inputs;
use crate::resolution::grid::{Grid, PER_E_FOLD};
use crate::solver::momentum::term::MomentumTerm;
use crate::solver::position::expansion::Expanded;

/// The truncation error is the summed size of this many last harmonics. Each is less than half the one
/// before.
pub const TAIL: usize = 3;

/// A function from a momentum to all harmonics. Harmonic 1 has a pole on the leg, so it is multiplied by the
/// momentum.
type Resolution<'a> = Box<dyn Fn(f64) -> Vec<f64> + 'a>;

/// R, C, or the quark's part of δn²(A + B), on a coarse and a fine grid.
pub struct Series<'a> {
    /// The fine grid.
    pub grid: Grid,
    resolutions: [Resolution<'a>; 2],
}

/// A value with its discretisation error and its truncation error.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sum {
    pub value: f64,
    pub mesh_error: f64,
    pub truncation: f64,
}

/// A linear functional of each harmonic of a [`Series`], at its two resolutions.
pub struct HarmonicTerms([Vec<f64>; 2]);

/// Builds the series from the harmonics of `term` among `parts`. The independent term has only its average.
fn of_momentum_space(term: Term, parts: &Inputs<'_>) -> Series<'static> {
    let own = || {
        let all = parts.all::<MomentumTerm>().filter(|part| part.grid.term() == term);
        all.filter(|part| part.harmonic.is_some() || term == Term::Independent)
    };
    let count = own().filter_map(|part| part.harmonic).max().unwrap_or(0) as usize + 1;
    let resolutions = [0, 1].map(|level| {
        let panels = own().nth(level).expect("each term is among the parts").panels.clone();
        let mut coefficients = Mat::zeros(count, panels.nodes().len());
        for MomentumTerm { harmonic, values, .. } in own().skip(level).step_by(2) {
            let n = harmonic.map_or(0, i32::unsigned_abs) as usize;
            // C has a solve for each sign of a harmonic, whereas A + B has one solve for both signs.
            let copies = if term == Term::Ab && n > 0 { 2.0 } else { 1.0 };
            for (node, (value, q)) in values.iter().zip(panels.nodes()).enumerate() {
                coefficients[(n, node)] +=
                    copies * if harmonic.is_none() || n == 1 { *value } else { value / q };
            }
        }
        let harmonics = Harmonics { panels, values: coefficients };
        Box::new(move |k| harmonics.at(k)) as Resolution<'_>
    });
    Series { grid: own().nth(1).expect("each term is among the parts").grid, resolutions }
}

/// Returns the Hankel transform of a term from position space, tabulated on demand.
fn transformed<'a>(term: &'a Expanded, antenna: &Antenna) -> Resolution<'a> {
    let (Grid { level, top, .. }, lowest) = (term.grid, ON_LEG * antenna.momentum());
    let factor = if term.grid.term() == Term::Ab { antenna.size().powi(2) } else { 1.0 };
    let followed = |k: f64| term.last_size().max(term.chirp_size(k, k));
    let edges = edges_by_density(&(lowest..top), |k| {
        (PER_E_FOLD / k).max(2.0 * followed(k) / level.panel_phase())
    });
    let table = OnDemand::new(Panels::new(edges, level.order()));
    Box::new(move |k| {
        table.at(k.max(lowest), |own| {
            let size = followed(own.edges()[0]).max(followed(own.end()));
            Harmonics::sampled(own, term.series.count(), |k, values| {
                for (n, value) in term.series.transform(k, size).into_iter().enumerate() {
                    values[n] = factor * if n == 1 { k * value } else { value };
                }
            })
        })
    })
}

impl<'a> Series<'a> {
    /// Returns the series of `term` around the first leg of `leg`, which is the antenna or its mirror image.
    pub fn new(problem: &Problem, term: Term, leg: Antenna, parts: &Inputs<'a>) -> Self {
        if problem.solver() == Solver::Momentum {
            return of_momentum_space(term, parts);
        }
        let is_own =
            |part: &&Expanded| part.grid.term() == term && part.grid.for_leg(leg) == part.grid;
        let own = Vec::from_iter(parts.all::<Expanded>().filter(is_own));
        let resolutions = [0, 1].map(|level| transformed(own[level], &problem.antenna));
        Self { grid: own[1].grid, resolutions }
    }

    /// Returns each harmonic's contribution at the momentum `k` and the azimuth with this `cosine`.
    pub fn at(&self, k: f64, cosine: f64) -> HarmonicTerms {
        HarmonicTerms(self.resolutions.each_ref().map(|resolution| {
            let (mut terms, mut cosines) = (resolution(k), [1.0, cosine]);
            for (n, term) in terms.iter_mut().enumerate() {
                *term *= match n {
                    // On the leg itself, only the mean over all directions is defined.
                    1.. if k == 0.0 => 0.0,
                    1 => cosines[0] / k,
                    _ => cosines[0],
                };
                cosines = [cosines[1], 2.0 * cosine * cosines[1] - cosines[0]];
            }
            terms
        }))
    }
}

impl HarmonicTerms {
    pub fn zero(count: usize) -> Self {
        Self([vec![0.0; count], vec![0.0; count]])
    }

    pub fn add(mut self, other: &Self, weight: f64) -> Self {
        self.0
            .iter_mut()
            .flatten()
            .zip(other.0.iter().flatten())
            .for_each(|(sum, term)| *sum += weight * term);
        self
    }

    /// Returns the sum over the harmonics, times `factor`.
    pub fn sum(&self, factor: f64) -> Sum {
        let [coarse, fine] = &self.0;
        let differences = || fine.iter().zip(coarse).map(|(fine, coarse)| fine - coarse);
        // The differences may cancel by accident.
        let mesh_error = differences()
            .sum::<f64>()
            .abs()
            .max(differences().map(|difference| difference * difference).sum::<f64>().sqrt());
        let truncation: f64 = fine[1..].iter().rev().take(TAIL).map(|term| term.abs()).sum();
        Sum {
            value: factor * fine.iter().sum::<f64>(),
            mesh_error: factor * mesh_error,
            truncation: factor * truncation,
        }
    }
}
