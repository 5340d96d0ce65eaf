//! Scattering rates, their azimuthal harmonics and their dipole cross-sections.

use std::f64::consts::{E, PI};

use serde::Serialize;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
/// m_D²/μ² of the matched HTL rate.
const DEBYE_SQUARED: f64 = E;

/// A model of the parton–medium interaction.
///
/// Momenta are in units of μ and distances in units of 1/μ. Every function is per unit of the
/// Yukawa density, so those of [`Rate::Htl`] are the paper's at m_D² = e, divided by e.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rate {
    /// V = 8π/(q² + 1)².
    Yukawa,
    /// Hard thermal loops, matched to Yukawa: V = 8π/(q²(q² + e)).
    Htl,
}

/// The HTL medium that matches a Yukawa one at large momenta and for small dipoles.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct HtlMatching {
    /// m_D/μ. The HTL critical angle is the Yukawa one divided by this.
    pub debye_mass: f64,
    /// α_s N_c T L.
    pub opacity: f64,
    /// The gluon's energy over m_D² L/2.
    pub x: f64,
    /// The opening angle over 2/(m_D L).
    pub rc: f64,
}

impl HtlMatching {
    /// From the Yukawa n₀L, R_c and x.
    pub fn from_yukawa(opacity: f64, rc: f64, x: f64) -> Self {
        let debye_mass = DEBYE_SQUARED.sqrt();
        Self {
            debye_mass,
            opacity: opacity / DEBYE_SQUARED,
            x: x / DEBYE_SQUARED,
            rc: rc * debye_mass,
        }
    }
}

/// a = k² + q² + m² and √(a² − 4k²q²), the latter in a form that does not cancel.
#[inline(always)]
fn invariants(k: f64, q: f64, mass_squared: f64) -> (f64, f64) {
    let root = (((k - q).powi(2) + mass_squared) * ((k + q).powi(2) + mass_squared)).sqrt();
    (k * k + q * q + mass_squared, root)
}

impl Rate {
    /// V(q).
    pub fn potential(&self, q: f64) -> f64 {
        match self {
            Self::Yukawa => 8.0 * PI / (q * q + 1.0).powi(2),
            Self::Htl => 8.0 * PI / (q * q * (q * q + DEBYE_SQUARED)),
        }
    }

    /// Mₙ(k, q), the average of V(**k** − **q**) cos(nφ)/4π. For HTL it is infinite at k = q.
    pub fn harmonic(&self, n: u32, k: f64, q: f64) -> f64 {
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

    /// M₀ and G₀ = M₀ − (q/k) M₁, the two kernels of the evolution.
    #[inline(always)]
    pub(crate) fn m0_g0(&self, k: f64, q: f64) -> (f64, f64) {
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

    /// σ(z), the cross-section of a dipole of size z.
    pub fn dipole_cross_section(&self, z: f64) -> f64 {
        2.0 * self.dipole(z.abs())
    }

    /// v(z) = σ(z)/2.
    pub(crate) fn dipole(&self, z: f64) -> f64 {
        match self {
            Self::Yukawa => yukawa_dipole(z),
            Self::Htl => 2.0 / DEBYE_SQUARED * htl_dipole(z * DEBYE_SQUARED.sqrt()),
        }
    }

    /// v′(z)/z, which says how strongly a scattering responds to a ripple exp(izq).
    pub(crate) fn dipole_slope(&self, z: f64) -> f64 {
        match self {
            Self::Yukawa => xsf::bessel_k0(z),
            Self::Htl => 2.0 * yukawa_dipole(z * DEBYE_SQUARED.sqrt()) / (DEBYE_SQUARED * z * z),
        }
    }

    /// Whether V diverges at q = 0, so that scattering turns a jump into a logarithm.
    pub(crate) fn is_singular(&self) -> bool {
        *self == Self::Htl
    }
}

/// Σₖ₌₁ (z/2)²ᵏ/(k!)² · term(k, Hₖ − γ − ln(z/2)), for z < 1, where the closed forms cancel.
fn small_dipole_series(z: f64, term: impl Fn(f64, f64) -> f64) -> f64 {
    if z == 0.0 {
        return 0.0;
    }
    let (mut power, mut logarithm, mut sum) = (1.0, -EULER_GAMMA - (0.5 * z).ln(), 0.0);
    for k in (1..=10).map(f64::from) {
        power *= 0.25 * z * z / (k * k);
        logarithm += 1.0 / k;
        sum += power * term(k, logarithm);
    }
    sum
}

/// 1 − z K₁(z)
fn yukawa_dipole(z: f64) -> f64 {
    if z < 1.0 {
        small_dipole_series(z, |k, logarithm| 2.0 * k * logarithm - 1.0)
    } else {
        1.0 - z * xsf::bessel_k1(z)
    }
}

/// K₀(z) + ln(z/2) + γ
fn htl_dipole(z: f64) -> f64 {
    if z < 1.0 {
        small_dipole_series(z, |_, logarithm| logarithm)
    } else {
        xsf::bessel_k0(z) + (0.5 * z).ln() + EULER_GAMMA
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn g0_is_its_combination_of_harmonics() {
        for rate in [Rate::Yukawa, Rate::Htl] {
            for (k, q) in [(0.3, 0.2), (0.2, 0.3), (5.0, 1.0), (1.0, 5.0), (2.0, 1.9)] {
                let (m0, g0) = rate.m0_g0(k, q);
                assert!((m0 / rate.harmonic(0, k, q) - 1.0).abs() < 1e-14);
                assert!((m0 - q / k * rate.harmonic(1, k, q) - g0).abs() < 1e-13 * m0);
            }
        }
    }

    #[test]
    fn the_slope_is_the_derivative_of_the_dipole() {
        for rate in [Rate::Yukawa, Rate::Htl] {
            for z in [0.01, 0.6, 1.0, 4.0] {
                let slope = (rate.dipole(z * 1.0001) - rate.dipole(z * 0.9999)) / (2e-4 * z * z);
                assert!((slope / rate.dipole_slope(z) - 1.0).abs() < 1e-6);
            }
        }
    }
}
