//! The interference factor Σ_coh(λ, bq), sampled finely enough to integrate it over time.

use std::ops::Range;

use num_complex::Complex64 as c64;

use super::sources::{self, HarmonicSource};
use super::waves::{Wave, superposed, two_waves_from};
use crate::numerics::dense::add_product;
use crate::numerics::gauss::{Gauss, legendre_table_on};
use crate::numerics::matrix::{Mat, MatMut, MatRef};
use crate::numerics::special::bessel_pairs;
use crate::resolution::window::{Window, final_phase};

/// The radians that one Gauss rule integrates. Longer ones would take fewer nodes, but could not
/// stop where the window closes.
const PHASE_PER_PIECE: f64 = 40.0;
/// Filon's rule is taken where it spans so many of those, as it costs about as much as they do.
const FILON_COST: f64 = 3.0;
/// Its piece ends at most so many times as late as it starts. A power of the time then needs so many more nodes.
const LONGEST_RATIO: f64 = 2.0;
const POWER_NODES: usize = 10;
/// A window that closes is as hard to follow as a wave of so many times its own phase.
const WINDOW_BANDWIDTH: f64 = 1.5;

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
        let (antenna, quickest) = (self.window.antenna, phases.iter().copied().fold(0.0, f64::max));
        let (mut start, end) = (span.start, span.end.min(self.window.closed() / slowest));
        let fastest = antenna.turning(momenta[momenta.len() - 1]);
        let weights = self
            .source
            .filter(|_| start < end)
            .map(|source| source.weights(momenta, antenna.momentum()));
        // How far Filon's rule can go, and how fast the envelopes turn there.
        let smooth = move |start: f64| {
            let (mut end, closing) =
                (end.min(LONGEST_RATIO * start), self.window.closing() / quickest);
            let mut turning = if start < two_waves_from(&antenna, momenta) {
                fastest - antenna.phase()
            } else {
                0.0
            };
            match (closing - start) * fastest > FILON_COST * PHASE_PER_PIECE {
                true => end = end.min(closing),
                false if closing < end => turning += WINDOW_BANDWIDTH * quickest,
                false => {}
            }
            (end.min(start + PHASE_PER_PIECE / turning), turning)
        };
        std::iter::from_fn(move || {
            let left =
                Some((end - start) * fastest / PHASE_PER_PIECE).filter(|&left| left > 0.0)?;
            let (reach, turning) = smooth(start);
            let has_waves =
                weights.is_none() && (reach - start) * fastest > FILON_COST * PHASE_PER_PIECE;
            let (reach, turning, more) = match has_waves {
                true => (reach, turning, POWER_NODES),
                false if left <= 1.0 => (end, fastest, 0),
                false => (start + (end - start) / left.ceil(), fastest, 0),
            };
            let span = std::mem::replace(&mut start, reach)..reach;
            // The Legendre series of a wave dies out beyond this order.
            let phase = turning * (span.end - span.start);
            let rule = Gauss::with(modes + more + (0.5 * phase + 2.0 * phase.cbrt()) as usize);
            let (times, rule_weights): (Vec<f64>, Vec<f64>) = rule.on(&span).unzip();
            let passed =
                |row: usize, node: usize| self.window.transmission(phases[row] * times[node]);
            let transmission = (quickest * reach > self.window.closing())
                .then(|| Mat::from_fn(momenta.len(), times.len(), passed));
            let waves =
                if has_waves { Wave::all(&antenna, momenta, &span, &times) } else { Vec::new() };
            let coherence = match &weights {
                Some(weights) => sources::sample(weights, &antenna, momenta, &times),
                None if has_waves => superposed(waves.iter().map(|wave| (wave, &wave.envelope))),
                None => self.average(momenta, &times),
            };
            Some(Piece { transmission, span, rule, times, weights: rule_weights, coherence, waves })
        })
    }

    /// Σ_coh = exp(iλ) [J₀(bq) + 2iλ J₁(bq)/(bq)], as in `eq:averaged-IC`.
    fn average(&self, momenta: &[f64], times: &[f64]) -> Mat {
        let (antenna, rows) = (&self.window.antenna, momenta.len());
        let mut arguments = Vec::with_capacity(rows * times.len());
        times.iter().for_each(|s| arguments.extend(momenta.iter().map(|q| antenna.size() * s * q)));
        let ([j0, j1_over_rho], mut coherence) =
            (bessel_pairs(&arguments), Mat::zeros(rows, 2 * times.len()));
        let mut columns = Vec::from_iter(coherence.columns_mut());
        let (re, im) = columns.split_at_mut(times.len());
        for (node, s) in times.iter().enumerate() {
            let (lambda, carrier) = (antenna.phase() * s, c64::cis(antenna.phase() * s));
            let pairs = j0[node * rows..].iter().zip(&j1_over_rho[node * rows..]);
            for ((re, im), (&j0, j1_over_rho)) in re[node].iter_mut().zip(&mut *im[node]).zip(pairs)
            {
                c64 { re: *re, im: *im } = carrier * c64::new(j0, 2.0 * lambda * j1_over_rho);
            }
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
    /// If it has any, the nodes do not resolve them, and `coherence` only has their moments.
    pub waves: Vec<Wave>,
    /// Unless the window is open throughout.
    transmission: Option<Mat>,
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
            |shares: &Mat| Mat::zip([samples, shares.as_ref()], |[sample, share]| sample * share);
        let passed = self.transmission.as_ref().map(passed);
        add_product(sum, passed.as_ref().map_or(samples, Mat::as_ref), projector.as_ref());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::problem::Antenna;
    use crate::numerics::level::Level;
    use crate::numerics::panels::split;

    #[test]
    fn a_fast_source_has_its_moments_from_few_samples() {
        let antenna = Antenna::new(10.0, 90.0).unwrap();
        let windowed = Windowed { window: Window::new(antenna, 64.0, Level(1)), source: None };
        for centre in [0.3, 450.0, 900.0] {
            let (momenta, whole) = ([centre, centre + 0.2], 0.0..1.0);
            let (mut found, mut samples) = (Mat::zeros(2, 6), 0);
            for piece in windowed.pieces(&momenta, &whole, 6) {
                let projector = piece.projector(&whole, 6, |_| 1.0);
                piece.project(
                    found.as_mut(),
                    piece.coherence.as_ref().subcols(0, piece.times.len()),
                    &projector,
                );
                samples += piece.times.len();
            }
            let rule = split(&whole, 3000).flat_map(|span| Gauss::with(12).on(&span));
            let (times, weights): (Vec<f64>, Vec<f64>) = rule.unzip();
            let sampled = windowed.average(&momenta, &times);
            let mean: f64 = sampled.row(1).zip(weights).map(|(value, weight)| value * weight).sum();
            assert!(
                (found[(1, 0)] - mean).abs() < 1e-11,
                "{centre}: {} is not {mean}",
                found[(1, 0)]
            );
            assert!(samples < 400, "{centre}: {samples}");
        }
    }
}
