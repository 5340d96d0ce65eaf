//! The interference factor Σ_coh(λ, bq), sampled finely enough to integrate it over time.

use std::ops::Range;

use num_complex::Complex64 as c64;

use super::sources::{self, HarmonicSource};
use crate::numerics::dense::add_product;
use crate::numerics::gauss::{Gauss, legendre_table_on};
use crate::numerics::matrix::{Mat, MatMut, MatRef};
use crate::numerics::panels::split;
use crate::numerics::special::bessel_pair;
use crate::resolution::window::{Window, final_phase};

/// The radians that one Gauss rule integrates. Longer ones would take fewer nodes, but could not
/// stop where the window closes.
const PHASE_PER_PIECE: f64 = 40.0;

/// What a window lets through: Σ_coh, or else an azimuthal harmonic of a source.
pub struct Windowed {
    pub window: Window,
    pub source: Option<HarmonicSource>,
}

impl Windowed {
    /// Samples of `span`, at the momenta of one panel, for projecting onto `modes` polynomials.
    /// They stop where the window has closed.
    pub fn pieces(
        &self,
        momenta: &[f64],
        span: &Range<f64>,
        modes: usize,
    ) -> impl Iterator<Item = Piece> {
        let phases: Vec<f64> =
            momenta.iter().map(|&q| final_phase(&self.window.antenna, q)).collect();
        let slowest = phases.iter().copied().fold(f64::INFINITY, f64::min);
        let open = span.start..span.end.min(self.window.closed() / slowest);
        let fastest =
            self.window.antenna.phase() + self.window.antenna.size() * momenta[momenta.len() - 1];
        let phase = fastest * (open.end - open.start).max(0.0);
        let count = (phase / PHASE_PER_PIECE).ceil();
        let weights = self
            .source
            .filter(|_| count > 0.0)
            .map(|source| source.weights(momenta, self.window.antenna.momentum()));
        split(&open, count as usize).map(move |span| {
            let phase = phase / count;
            // The Legendre series of a wave dies out beyond this order.
            let nodes = modes + (0.5 * phase + 2.0 * phase.cbrt()) as usize;
            let rule = Gauss::with(nodes);
            let (times, rule_weights): (Vec<f64>, Vec<f64>) = rule.on(&span).unzip();
            let mut transmission = Mat::zeros(momenta.len(), times.len());
            for (column, s) in times.iter().enumerate() {
                for (passed, phase) in transmission.column_mut(column).iter_mut().zip(&phases) {
                    *passed = self.window.transmission(phase * s);
                }
            }
            let coherence = match &weights {
                Some(weights) => sources::sample(weights, &self.window.antenna, momenta, &times),
                None => self.average(momenta, &times),
            };
            Piece { transmission, span, rule, times, weights: rule_weights, coherence }
        })
    }

    /// Σ_coh = exp(iλ) [J₀(bq) + 2iλ J₁(bq)/(bq)], as in `eq:averaged-IC`.
    fn average(&self, momenta: &[f64], times: &[f64]) -> Mat {
        let (mut coherence, mut imaginary) =
            (Mat::zeros(momenta.len(), 2 * times.len()), vec![0.0; momenta.len()]);
        for (column, &s) in times.iter().enumerate() {
            let (lambda, size) = (self.window.antenna.phase() * s, self.window.antenna.size() * s);
            let carrier = c64::cis(lambda);
            for ((re, im), &q) in
                coherence.column_mut(column).iter_mut().zip(&mut imaginary).zip(momenta)
            {
                let [j0, j1_over_rho] = bessel_pair(size * q);
                c64 { re: *re, im: *im } = carrier * c64::new(j0, 2.0 * lambda * j1_over_rho);
            }
            coherence.column_mut(times.len() + column).copy_from_slice(&imaginary);
        }
        coherence
    }
}

/// Σ_coh at the Gauss nodes of a stretch of time (columns), for some momenta (rows).
pub struct Piece {
    pub span: Range<f64>,
    pub rule: &'static Gauss,
    pub times: Vec<f64>,
    weights: Vec<f64>,
    /// Real parts, then imaginary parts.
    pub coherence: Mat,
    transmission: Mat,
}

impl Piece {
    /// Takes samples to this piece's share of their Legendre coefficients on `whole`, after
    /// multiplying them by `factor`.
    pub fn projector(&self, whole: &Range<f64>, modes: usize, factor: impl Fn(f64) -> f64) -> Mat {
        let mut table = legendre_table_on(whole, &self.times, modes);
        for (row, (&time, weight)) in self.times.iter().zip(&self.weights).enumerate() {
            let weight = weight * factor(time) / (whole.end - whole.start);
            for mode in 0..modes {
                table[(row, mode)] *= weight * (2 * mode + 1) as f64;
            }
        }
        table
    }

    /// Adds to `sum` the coefficients of what the window lets through of `samples`.
    pub fn project(&self, sum: MatMut<'_>, samples: MatRef<'_>, projector: &Mat) {
        let passed =
            Mat::zip([samples, self.transmission.as_ref()], |[sample, share]| sample * share);
        add_product(sum, passed.as_ref(), projector.as_ref());
    }
}
