//! The azimuthal harmonics of the two sources. Both are exp(iλ) Σₗ wₗ(q) (−i)ˡ Jₗ(bq), because
//! the phase between the legs is λ − bq cos φ.

use num_complex::Complex64 as c64;

use crate::model::problem::Antenna;
use crate::numerics::matrix::Mat;
use crate::numerics::simd::vectorised;
use crate::numerics::special::last_order;

/// The vacuum's harmonics fall at least as (√2 − 1)ˡ, so this many reach 1e-12.
const VACUUM_ORDERS: u32 = 32;

#[derive(Debug, Clone, Copy)]
pub enum HarmonicSource {
    /// Harmonic h + 1 of (q̄ₓ + iq̄ᵧ) exp(iΔs), which gives the harmonic h of C.
    Kernel(i32),
    /// Harmonic n of q times the quark's part of δn² J_vac, times exp(iΔs).
    Vacuum(u32),
}

/// The quark's part of J_vac is the share q̄²/(q² + q̄²) of it. That has no pole at the antiquark,
/// so its harmonics converge everywhere, and its mirror image is the rest.
pub fn vacuum_harmonic(n: u32, q: f64, d: f64) -> f64 {
    let root = (2.0 * q * q).hypot(d * d);
    let ratio = 2.0 * q * d / (2.0 * q * q + d * d + root);
    let cosine =
        if n == 0 { ratio } else { 0.5 * (1.0 + ratio * ratio) * ratio.powi(n as i32 - 1) };
    4.0 * d * d / root * (q * ratio.powi(n as i32) - d * cosine)
}

impl HarmonicSource {
    /// The lowest order l that it has, and from there on wₗ at `momenta`.
    pub fn weights(self, momenta: &[f64], d: f64) -> (usize, Vec<Vec<f64>>) {
        match self {
            Self::Kernel(harmonic) => {
                let mut pair = vec![momenta.to_vec(), vec![-d; momenta.len()]];
                pair.rotate_left(usize::from(harmonic < 0));
                (harmonic.unsigned_abs().min((harmonic + 1).unsigned_abs()) as usize, pair)
            }
            Self::Vacuum(n) => {
                let of_order = |l: u32| {
                    momenta
                        .iter()
                        .map(|&q| {
                            vacuum_harmonic(n.abs_diff(l), q, d)
                                + if l > 0 { vacuum_harmonic(n + l, q, d) } else { 0.0 }
                        })
                        .collect()
                };
                let first = n.saturating_sub(VACUUM_ORDERS);
                (first as usize, (first..=n + VACUUM_ORDERS).map(of_order).collect())
            }
        }
    }
}

/// A source with these `weights` at `momenta` (rows) and `times`: real parts, then imaginary parts.
///
/// Miller's backward recurrence gives all orders of J, for all samples side by side.
pub fn sample(
    (first, weights): &(usize, Vec<Vec<f64>>),
    antenna: &Antenna,
    momenta: &[f64],
    times: &[f64],
) -> Mat {
    let (rows, mut samples) = (momenta.len(), Mat::zeros(momenta.len(), 2 * times.len()));
    let last = last_order(antenna.size() * momenta[rows - 1] * times[times.len() - 1]);
    if last < *first {
        return samples;
    }
    let inverses: Vec<f64> = times
        .iter()
        .flat_map(|s| momenta.iter().map(move |q| 2.0 / (antenna.size() * s * q).max(1e-30)))
        .collect();
    let [mut current, mut above, mut norm, mut re, mut im] =
        [1e-250, 0.0, 0.0, 0.0, 0.0].map(|start| vec![start; inverses.len()]);
    vectorised(
        #[inline(always)]
        || {
            for order in (0..=last).rev() {
                if let Some(weights) =
                    order.checked_sub(*first).and_then(|index| weights.get(index))
                {
                    let (sums, sign) = (
                        if order % 2 == 0 { &mut re } else { &mut im },
                        [1.0, -1.0, -1.0, 1.0][order % 4],
                    );
                    for (sums, values) in
                        sums.chunks_exact_mut(rows).zip(current.chunks_exact(rows))
                    {
                        for ((sum, value), weight) in sums.iter_mut().zip(values).zip(weights) {
                            *sum += sign * weight * value;
                        }
                    }
                }
                let share = if order == 0 { 1.0 } else { [2.0, 0.0][order % 2] };
                for (((above, current), norm), inverse) in
                    above.iter_mut().zip(&current).zip(&mut norm).zip(&inverses)
                {
                    *norm += share * current;
                    *above = order as f64 * inverse * current - *above;
                }
                std::mem::swap(&mut current, &mut above);
            }
        },
    );
    for (column, s) in times.iter().enumerate() {
        let carrier = c64::cis(antenna.phase() * s);
        for (row, i) in (column * rows..(column + 1) * rows).enumerate() {
            let value = carrier * c64::new(re[i] / norm[i], im[i] / norm[i]);
            (samples[(row, column)], samples[(row, times.len() + column)]) = (value.re, value.im);
        }
    }
    samples
}
