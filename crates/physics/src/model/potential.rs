//! The rates whose V(q) has azimuthal harmonics in closed form, as momentum space needs.

use std::f64::consts::{E, PI};

use serde::Serialize;

/// m_D²/μ² of the matched HTL rate.
pub const DEBYE_SQUARED: f64 = E;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Potential {
    Yukawa,
    Htl,
}

/// Returns a = k² + q² + m² and √(a² − 4k²q²), the latter in a form that does not cancel.
#[inline(always)]
fn invariants(k: f64, q: f64, mass_squared: f64) -> (f64, f64) {
    let root = (((k - q).powi(2) + mass_squared) * ((k + q).powi(2) + mass_squared)).sqrt();
    (k * k + q * q + mass_squared, root)
}

/// The highest order that [`Potential::harmonics`] serves.
pub const MAX_ORDER: u32 = (1 << POWER_BITS) - 1;
const POWER_BITS: u32 = 10;
/// Smaller powers are flushed to zero, so that products of a few of them are never subnormal.
const NEGLIGIBLE: f64 = 1e-60;

/// Computes `powi` with a loop of fixed length, so that it vectorises. It returns zero in place of numbers
/// that are small enough to slow the processor.
#[inline(always)]
fn power(base: f64, exponent: u32) -> f64 {
    let mut result = 1.0;
    for bit in (0..POWER_BITS).rev() {
        let next = result * result * if exponent >> bit & 1 == 1 { base } else { 1.0 };
        result = if next < NEGLIGIBLE { 0.0 } else { next };
    }
    result
}

impl Potential {
    /// Returns V(q).
    pub fn at(self, q: f64) -> f64 {
        match self {
            Self::Yukawa => 8.0 * PI / (q * q + 1.0).powi(2),
            Self::Htl => 8.0 * PI / (q * q * (q * q + DEBYE_SQUARED)),
        }
    }

    /// Returns Mₙ(k, q) of the paper's `eq:rate-harmonics`, to full relative accuracy.
    pub fn harmonic(self, n: u32, k: f64, q: f64) -> f64 {
        let n = f64::from(n);
        match self {
            Self::Yukawa => {
                let (a, root) = invariants(k, q, 1.0);
                2.0 * (2.0 * k * q / (a + root)).powf(n) * (a + n * root) / root.powi(3)
            }
            Self::Htl if k == q => f64::INFINITY,
            Self::Htl => {
                let (a, root) = invariants(k, q, DEBYE_SQUARED);
                let gap = ((k - q) * (k + q)).abs();
                // 1 − z(m_D)/z(0), by which the screened term falls faster with n.
                let lag =
                    DEBYE_SQUARED * (1.0 + (2.0 * a - DEBYE_SQUARED) / (root + gap)) / (a + root);
                let excess = -(n * (-lag.min(1f64.next_down())).ln_1p()).exp_m1();
                (k.min(q) / k.max(q)).powf(n)
                    * (self.m0_g0(k, q).0 + 2.0 * excess / (DEBYE_SQUARED * root))
            }
        }
    }

    /// Returns M₀ and G₀ = M₀ − (q/k) M₁, the two kernels of the evolution. G₀ is the initial condition of
    /// the paper's G, in `eq:broadening-evol-dimensionless`.
    #[inline(always)]
    pub fn m0_g0(self, k: f64, q: f64) -> (f64, f64) {
        let gap = (k - q) * (k + q);
        match self {
            Self::Yukawa => {
                let (a, root) = invariants(k, q, 1.0);
                let common = 2.0 / root.powi(3);
                (common * a, common * (gap + 1.0))
            }
            Self::Htl => {
                let (a, root) = invariants(k, q, DEBYE_SQUARED);
                let m0 = 2.0 * (2.0 * a - DEBYE_SQUARED) / (gap.abs() * root * (root + gap.abs()));
                let sum = root + (gap - DEBYE_SQUARED).abs();
                let g0 = if gap > 0.0 && gap < DEBYE_SQUARED {
                    sum / (DEBYE_SQUARED * root * k * k)
                } else {
                    (4.0 / (root * sum)).copysign(gap)
                };
                (m0, g0)
            }
        }
    }

    /// Returns Mₙ for two neighbouring orders. It is faster than [`Self::harmonic`], but its error is
    /// relative to the terms that cancel in HTL's M₀.
    #[inline(always)]
    pub fn harmonics(self, [n, m]: [u32; 2], k: f64, q: f64) -> [f64; 2] {
        let (a, root) = invariants(k, q, if self == Self::Htl { DEBYE_SQUARED } else { 1.0 });

        let powers = |base: f64| {
            let lower = power(base, n.min(m));
            if n < m { [lower, lower * base] } else { [lower * base, lower] }
        };
        let screened = powers(2.0 * k * q / (a + root));
        match self {
            Self::Yukawa => {
                let common = 2.0 / root.powi(3);
                [
                    common * screened[0] * (a + f64::from(n) * root),
                    common * screened[1] * (a + f64::from(m) * root),
                ]
            }
            Self::Htl => {
                let bare = powers(if k < q { k / q } else { q / k });
                let weights =
                    [((k - q) * (k + q)).abs(), root].map(|size| 2.0 / (DEBYE_SQUARED * size));
                [
                    bare[0] * weights[0] - screened[0] * weights[1],
                    bare[1] * weights[0] - screened[1] * weights[1],
                ]
            }
        }
    }

    /// Returns whether V diverges at q = 0, so that scattering turns a jump into a logarithm.
    pub fn is_singular(self) -> bool {
        self == Self::Htl
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_harmonics_are_the_careful_ones() {
        for (rate, orders) in [
            (Potential::Yukawa, [0, 1]),
            (Potential::Yukawa, [300, 299]),
            (Potential::Htl, [1, 0]),
            (Potential::Htl, [40, 41]),
        ] {
            for (k, q) in [(0.3, 0.2), (1.0, 5.0), (200.0, 201.0)] {
                for (found, n) in rate.harmonics(orders, k, q).into_iter().zip(orders) {
                    assert!(
                        (found - rate.harmonic(n, k, q)).abs() < 1e-11 * rate.harmonic(0, k, q)
                    );
                }
            }
        }
    }

    #[test]
    fn g0_is_its_combination_of_harmonics() {
        for rate in [Potential::Yukawa, Potential::Htl] {
            for (k, q) in [(0.3, 0.2), (0.2, 0.3), (5.0, 1.0), (1.0, 5.0), (2.0, 1.9)] {
                let (m0, g0) = rate.m0_g0(k, q);
                assert!((m0 / rate.harmonic(0, k, q) - 1.0).abs() < 1e-14);
                assert!((m0 - q / k * rate.harmonic(1, k, q) - g0).abs() < 1e-13 * m0);
            }
        }
    }
}
