//! Σ_coh as one or two waves with slow envelopes. Filon's rule integrates those at a cost that does
//! not grow with their frequency.

use std::f64::consts::FRAC_1_PI;
use std::ops::Range;

use num_complex::Complex64 as c64;

use crate::model::problem::Antenna;
use crate::numerics::gauss::Gauss;
use crate::numerics::matrix::Mat;
use crate::numerics::special::{HANKEL_SERIES, bessel_pair, hankel_pair, plane_wave};
use crate::numerics::stepper::{complex_entry, complex_matrix, in_each_half};

/// From this bq on, a Bessel function is two waves.
const TWO_WAVES: f64 = 32.0;

/// It is `envelope` times exp(iωs), for some momenta (rows) at the nodes of a rule (columns).
pub struct Wave {
    /// ω at each momentum.
    pub frequencies: Vec<f64>,
    pub envelope: Mat,
    /// The polynomial that has the moments of exp(iωs).
    carrier: Mat,
}

impl Wave {
    fn new(frequencies: Vec<f64>, envelope: Mat, span: &Range<f64>) -> Self {
        let (middle, half) = (0.5 * (span.start + span.end), 0.5 * (span.end - span.start));
        let (nodes, mut series) =
            (envelope.ncols() / 2, Mat::zeros(envelope.nrows(), envelope.ncols()));
        for (row, frequency) in frequencies.iter().enumerate() {
            let turn = c64::cis(frequency * middle);
            for (mode, term) in plane_wave(frequency * half, nodes).enumerate() {
                c64 { re: series[(row, mode)], im: series[(row, nodes + mode)] } = turn * term;
            }
        }
        Self {
            frequencies,
            envelope,
            carrier: in_each_half(&series, &Gauss::with(nodes).to_values),
        }
    }

    /// Σ_coh at the `times` of `span`. If that is two waves, the faster comes first.
    pub fn all(antenna: &Antenna, momenta: &[f64], span: &Range<f64>, times: &[f64]) -> Vec<Self> {
        let (size, d) = (antenna.size(), antenna.momentum());
        let wave = |side: f64, envelope: &dyn Fn(f64, f64) -> c64| {
            let frequencies = momenta.iter().map(|q| antenna.phase() + side * size * q).collect();
            let at = |row: usize, node: usize| {
                envelope(size * momenta[row] * times[node], d / momenta[row])
            };
            Self::new(frequencies, complex_matrix(momenta.len(), times.len(), at), span)
        };
        if span.start < two_waves_from(antenna, momenta) {
            return vec![wave(0.0, &|rho, ratio| {
                let [j0, j1_over_rho] = bessel_pair(rho);
                c64::new(j0, ratio * rho * j1_over_rho)
            })];
        }
        let of_pair = |[h0, h1]: [c64; 2], ratio: f64| 0.5 * (h0 + c64::I * ratio * h1);
        vec![
            wave(1.0, &|rho, ratio| of_pair(hankel_pair(rho), ratio)),
            wave(-1.0, &|rho, ratio| of_pair(hankel_pair(rho).map(|h| h.conj()), ratio)),
        ]
    }
}

/// The time from which Σ_coh is two waves at all `momenta`.
pub fn two_waves_from(antenna: &Antenna, momenta: &[f64]) -> f64 {
    TWO_WAVES / (antenna.size() * momenta[0])
}

/// Samples that have the moments of the sum of `waves`, each with the envelope that comes with it.
pub fn superposed<'a>(waves: impl IntoIterator<Item = (&'a Wave, &'a Mat)>) -> Mat {
    let waves = Vec::from_iter(waves);
    let (rows, nodes) = (waves[0].1.nrows(), waves[0].1.ncols() / 2);
    complex_matrix(rows, nodes, |row, node| {
        let term = |(wave, envelope): &(&Wave, &Mat)| {
            complex_entry(&wave.carrier, row, node) * complex_entry(envelope, row, node)
        };
        waves.iter().map(term).sum()
    })
}

/// At the time `s`, the envelope that the faster of two waves has in y, where ∂ₛy = −i(q²/x)(y − Σ_coh).
/// That equation gives each term of its series in 1/bq from the one before.
pub fn faster_response(antenna: &Antenna, q: f64, s: f64) -> c64 {
    let (rho, r) = (antenna.size() * q * s, q / antenna.momentum());
    let (mut term, mut power, mut sum) = (0.0, c64::ONE, c64::ZERO);
    for (k, [zeroth, first]) in (0..).zip(HANKEL_SERIES) {
        term = r * (r * zeroth + first - (2.0 * f64::from(k) - 1.0) * term) / (1.0 + r).powi(2);
        sum += term * power;
        power *= c64::new(0.0, rho.recip());
    }
    0.5 * sum * c64::new(1.0, -1.0) * (FRAC_1_PI / rho).sqrt()
}
