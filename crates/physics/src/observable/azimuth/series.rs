//! A term across the transverse plane, as a cosine series around the quark.

use faer::Mat;

use crate::model::problem::Term;
use crate::numerics::gauss::{Gauss, to_unit};
use crate::numerics::panels::Panels;
use crate::refinement::step::Inputs;
use crate::resolution::grid::Grid;
use crate::solver::momentum::term::MomentumTerm;

/// The last so many harmonics stand for all that are missing. They fall by more than half each.
pub const TAIL: usize = 3;

struct Resolution {
    panels: Panels,
    /// A row for each harmonic and a column for each node. The first harmonic has a pole on the
    /// leg, and is held times the momentum.
    coefficients: Mat<f64>,
}

impl Resolution {
    fn at(&self, k: f64) -> Vec<f64> {
        let panel = self.panels.locate(k);
        let shares =
            Gauss::with(self.panels.order()).lagrange(to_unit(&self.panels.span(panel), k));
        let mut sums = vec![0.0; self.coefficients.nrows()];
        for (node, share) in self.panels.indices(panel).zip(shares) {
            sums.iter_mut()
                .zip(self.coefficients.col_as_slice(node))
                .for_each(|(sum, value)| *sum += share * value);
        }
        // On the leg itself, only the mean over all directions is defined.
        sums.iter_mut()
            .enumerate()
            .skip(1)
            .filter(|(n, _)| *n == 1 || k == 0.0)
            .for_each(|(_, sum)| *sum = if k == 0.0 { 0.0 } else { *sum / k });
        sums
    }
}

/// R, C, or the quark's part of δn²(A + B), on a coarse and a fine grid.
pub struct Series {
    /// The fine one.
    pub grid: Grid,
    resolutions: [Resolution; 2],
}

/// A number with its two errors.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sum {
    pub value: f64,
    pub mesh_error: f64,
    pub truncation: f64,
}

/// A linear functional of each harmonic of a [`Series`], at its two resolutions.
pub struct HarmonicTerms([Vec<f64>; 2]);

impl Series {
    /// From the harmonics of `term` among `parts`, or its average if it has none.
    pub fn new(term: Term, parts: &Inputs<'_>) -> Self {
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
                // C has a solve for each sign of a harmonic, and A + B one for both.
                let copies = if term == Term::Ab && n > 0 { 2.0 } else { 1.0 };
                for (node, (value, q)) in values.iter().zip(panels.nodes()).enumerate() {
                    coefficients[(n, node)] +=
                        copies * if harmonic.is_none() || n == 1 { *value } else { value / q };
                }
            }
            Resolution { panels, coefficients }
        });
        Self { grid: own().nth(1).expect("each term is among the parts").grid, resolutions }
    }

    pub fn count(&self) -> usize {
        self.resolutions[0].coefficients.nrows()
    }

    /// Those of the coarse grid.
    pub fn edges(&self) -> &[f64] {
        self.resolutions[0].panels.edges()
    }

    /// At the momentum `k`, in the direction that has this `cosine`.
    pub fn at(&self, k: f64, cosine: f64) -> HarmonicTerms {
        HarmonicTerms(self.resolutions.each_ref().map(|resolution| {
            let (mut terms, mut cosines) = (resolution.at(k), [1.0, cosine]);
            for term in &mut terms {
                *term *= cosines[0];
                cosines = [cosines[1], 2.0 * cosine * cosines[1] - cosines[0]];
            }
            terms
        }))
    }

    /// Each harmonic n at the momentum `k`, times `weight(n)`.
    pub fn weighted(&self, k: f64, weight: impl Fn(usize) -> f64) -> HarmonicTerms {
        HarmonicTerms(self.resolutions.each_ref().map(|resolution| {
            resolution.at(k).iter().enumerate().map(|(n, term)| term * weight(n)).collect()
        }))
    }

    /// ∫ d²k from `k` to the end of each grid.
    pub fn beyond(&self, k: f64) -> HarmonicTerms {
        HarmonicTerms(self.resolutions.each_ref().map(|resolution| {
            let spans = resolution
                .panels
                .spans()
                .map(|span| span.start.max(k)..span.end)
                .filter(|span| !span.is_empty());
            let rule = Gauss::with(resolution.panels.order());
            let mut terms = vec![0.0; self.count()];
            terms[0] = spans
                .map(|span| {
                    rule.integrate(&span, |k| std::f64::consts::TAU * k * resolution.at(k)[0])
                })
                .sum();
            terms
        }))
    }
}

impl HarmonicTerms {
    pub fn add(mut self, other: &Self, weight: f64) -> Self {
        self.0
            .iter_mut()
            .flatten()
            .zip(other.0.iter().flatten())
            .for_each(|(sum, term)| *sum += weight * term);
        self
    }

    /// Their sum, times `factor`.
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
