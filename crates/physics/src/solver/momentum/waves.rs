//! Σ_coh as one or two waves with slow envelopes. Filon's rule integrates those at a cost that does
//! not grow with their frequency.

use std::f64::consts::FRAC_1_PI;
use std::ops::Range;

use num_complex::Complex64 as c64;

use crate::model::problem::Antenna;
use crate::numerics::gauss::Gauss;
use crate::numerics::matrix::Mat;
use crate::numerics::special::{HANKEL_SERIES, bessel_pair, hankel_pair, plane_wave};
use crate::numerics::stepper::{complex_matrix, in_each_half};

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
        let (size, d, rows) = (antenna.size(), antenna.momentum(), momenta.len());
        let wave = |side: f64, envelope: Mat| {
            let frequencies = momenta.iter().map(|q| antenna.phase() + side * size * q);
            Self::new(frequencies.collect(), envelope, span)
        };
        if span.start < two_waves_from(antenna, momenta) {
            let whole = complex_matrix(rows, times.len(), |row, node| {
                let [j0, j1_over_rho] = bessel_pair(size * momenta[row] * times[node]);
                c64::new(j0, d * size * times[node] * j1_over_rho)
            });
            return vec![wave(0.0, whole)];
        }
        let arguments = times.iter().flat_map(|s| momenta.iter().map(move |q| size * q * s));
        let pairs = Vec::from_iter(arguments.map(hankel_pair));
        let of_side = |side: f64| {
            let envelope = complex_matrix(rows, times.len(), |row, node| {
                let [h0, h1] = pairs[node * rows + row].map(|h| c64::new(h.re, side * h.im));
                0.5 * (h0 + h1 * c64::new(0.0, d / momenta[row]))
            });
            wave(side, envelope)
        };
        vec![of_side(1.0), of_side(-1.0)]
    }
}

/// The time from which Σ_coh is two waves at all `momenta`.
pub fn two_waves_from(antenna: &Antenna, momenta: &[f64]) -> f64 {
    TWO_WAVES / (antenna.size() * momenta[0])
}

/// Samples that have the moments of the sum of `waves`, each with the envelope that comes with it.
pub fn superposed<'a>(waves: impl IntoIterator<Item = (&'a Wave, &'a Mat)>) -> Mat {
    let mut waves = waves.into_iter().peekable();
    let mut sum = waves
        .peek()
        .map_or(Mat::zeros(0, 0), |(_, first)| Mat::zeros(first.nrows(), first.ncols()));
    let nodes = sum.ncols() / 2;
    for (Wave { carrier, .. }, envelope) in waves {
        for (index, column) in sum.columns_mut().enumerate() {
            // The real part is ac − bd and the imaginary part ad + bc.
            let (node, other) = (index % nodes, (index + nodes) % (2 * nodes));
            let sign = if index < nodes { -1.0 } else { 1.0 };
            let first = carrier.column(node).iter().zip(envelope.column(index));
            let second = carrier.column(nodes + node).iter().zip(envelope.column(other));
            for ((sum, (a, own)), (b, other)) in column.iter_mut().zip(first).zip(second) {
                *sum += a * own + sign * b * other;
            }
        }
    }
    sum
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
