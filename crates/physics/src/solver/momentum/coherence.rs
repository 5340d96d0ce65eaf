//! The interference factor Σ_coh(λ, bq), sampled finely enough to integrate it over time.

use std::ops::Range;

use faer::{Mat, MatRef, c64, unzip, zip};

use super::sources::{self, Source};
use crate::model::problem::Antenna;
use crate::numerics::dense::product;
use crate::numerics::gauss::{Gauss, legendre_table_on};
use crate::numerics::level::Level;
use crate::numerics::panels::split;
use crate::numerics::special::{bessel_pair, smooth_step};
use crate::resolution::grid::taper;

/// Switches the interference off, smoothly, once it only oscillates.
///
/// At momentum q the source turns at the rates b|q ± d/2|, and resonates with the gluon at q = d.
/// Away from 0, d/2 and d its time integral is therefore smooth, apart from a ripple left by the
/// end of the medium. The window removes that ripple and, to the level's accuracy, nothing else.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub antenna: Antenna,
    /// The phase at which the window is half closed.
    centre: f64,
    width: f64,
    /// Beyond this many widths from the centre it is fully open or closed.
    reach: f64,
    /// What it lets through, if that is not Σ_coh.
    pub source: Option<Source>,
}

/// About b(1) times the distance from q to the nearest of 0, d/2 and d, but smooth between them.
pub fn final_phase(antenna: &Antenna, q: f64) -> f64 {
    let half = 0.5 * antenna.momentum();
    let offset = q - half;
    antenna.size() * (q * offset * (offset - half)).abs() / (offset * offset + half * half)
}

impl Window {
    /// A window that is open for all phases up to `open`.
    pub fn new(antenna: Antenna, open: f64, level: Level) -> Self {
        // An error function of this width leaks exp(−width²/4) of an oscillation.
        let depth = level.e_folds().sqrt();
        let width = 2.0 * depth;
        Self {
            antenna,
            centre: open + 0.8 * depth * width,
            width,
            reach: depth + 1.0,
            source: None,
        }
    }

    /// The phase beyond which nothing passes.
    pub fn closed(&self) -> f64 {
        self.centre + self.reach * self.width
    }

    /// Whether it is fully open at `q` until the medium ends.
    pub fn stays_open(&self, q: f64) -> bool {
        self.transmission(final_phase(&self.antenna, q)) == 1.0
    }

    #[inline(always)]
    fn transmission(&self, phase: f64) -> f64 {
        match (phase - self.centre) / self.width {
            distance if distance < -self.reach => 1.0,
            distance if distance > self.reach => 0.0,
            distance => smooth_step(distance),
        }
    }

    /// The wavenumber of the ripple that is left at `q`.
    pub fn wavenumber(&self, q: f64) -> f64 {
        self.antenna.size() * taper(final_phase(&self.antenna, q) / (self.centre + self.width))
    }

    /// The length over which the smooth part changes near q = d/2 and q = d.
    pub fn smooth_length(&self, q: f64) -> f64 {
        let d = self.antenna.momentum();
        (q - d).abs().min((q - 0.5 * d).abs()) + self.width / self.antenna.size()
    }

    /// Samples of `span`, at the momenta of one panel, for projecting onto `modes` polynomials.
    /// They stop where the window has closed.
    pub fn pieces(
        &self,
        momenta: &[f64],
        span: &Range<f64>,
        modes: usize,
    ) -> impl Iterator<Item = Piece> {
        const PHASE_PER_PIECE: f64 = 40.0;
        let phases: Vec<f64> = momenta.iter().map(|&q| final_phase(&self.antenna, q)).collect();
        let slowest = phases.iter().copied().fold(f64::INFINITY, f64::min);
        let open = span.start..span.end.min(self.closed() / slowest);
        let fastest = self.antenna.phase() + self.antenna.size() * momenta[momenta.len() - 1];
        let phase = fastest * (open.end - open.start).max(0.0);
        let count = (phase / PHASE_PER_PIECE).ceil();
        let weights = self
            .source
            .filter(|_| count > 0.0)
            .map(|source| source.weights(momenta, self.antenna.momentum()));
        split(&open, count as usize).map(move |span| {
            let phase = phase / count;
            let nodes = modes + (0.5 * phase + 2.0 * phase.cbrt()) as usize;
            let rule = Gauss::with(nodes);
            let (times, rule_weights): (Vec<f64>, Vec<f64>) = rule.on(&span).unzip();
            let mut transmission = Mat::zeros(momenta.len(), times.len());
            for (column, s) in times.iter().enumerate() {
                for (passed, phase) in transmission.col_as_slice_mut(column).iter_mut().zip(&phases)
                {
                    *passed = self.transmission(phase * s);
                }
            }
            let coherence = match &weights {
                Some(weights) => sources::sample(weights, &self.antenna, momenta, &times),
                None => self.average(momenta, &times),
            };
            Piece { transmission, span, rule, times, weights: rule_weights, coherence }
        })
    }

    fn average(&self, momenta: &[f64], times: &[f64]) -> Mat<f64> {
        let (mut coherence, mut imaginary) =
            (Mat::zeros(momenta.len(), 2 * times.len()), vec![0.0; momenta.len()]);
        for (column, &s) in times.iter().enumerate() {
            let (lambda, size) = (self.antenna.phase() * s, self.antenna.size() * s);
            let carrier = c64::cis(lambda);
            for ((re, im), &q) in
                coherence.col_as_slice_mut(column).iter_mut().zip(&mut imaginary).zip(momenta)
            {
                let [j0, j1_over_rho] = bessel_pair(size * q);
                c64 { re: *re, im: *im } = carrier * c64::new(j0, 2.0 * lambda * j1_over_rho);
            }
            coherence.col_as_slice_mut(times.len() + column).copy_from_slice(&imaginary);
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
    pub coherence: Mat<f64>,
    transmission: Mat<f64>,
}

impl Piece {
    /// Takes samples to this piece's share of their Legendre coefficients on `whole`, after
    /// multiplying them by `factor`.
    pub fn projector(
        &self,
        whole: &Range<f64>,
        modes: usize,
        factor: impl Fn(f64) -> f64,
    ) -> Mat<f64> {
        let mut table = legendre_table_on(whole, &self.times, modes);
        for (row, (&time, weight)) in self.times.iter().zip(&self.weights).enumerate() {
            let weight = weight * factor(time) / (whole.end - whole.start);
            for mode in 0..modes {
                table[(row, mode)] *= weight * (2 * mode + 1) as f64;
            }
        }
        table
    }

    /// The coefficients of what the window lets through of `samples`.
    pub fn project(&self, samples: MatRef<'_, f64>, projector: &Mat<f64>) -> Mat<f64> {
        let passed = zip!(samples, &self.transmission).map(|unzip!(sample, share)| sample * share);
        product(passed.as_ref(), projector.as_ref())
    }
}
