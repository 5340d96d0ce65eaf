//! Scattering rates, their azimuthal harmonics and their dipole cross-sections.

use serde::Serialize;

use super::potential::{DEBYE_SQUARED, Potential};
use super::rate_table::RateTable;
use crate::error::{Error, Limit};
use crate::numerics::special::EULER_GAMMA;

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
    /// The harmonic oscillator, σ = `qhat` z²/2.
    Oscillator {
        /// The squared momentum gained per unit of opacity, so that q̂L/μ² = `qhat` × n₀L.
        qhat: f64,
    },
    /// Tabulated values of V or of σ.
    Table(RateTable),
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
    /// From the Yukawa n₀L, R_c and x, by the paper's `eq:HTL-Yukawa-matching`.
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

impl Rate {
    /// V(q). It fails for a table and for the oscillator, which are known by σ alone.
    pub fn potential(&self, q: f64) -> Result<f64, Error> {
        Ok(self.closed_form()?.at(q))
    }

    /// Mₙ(k, q), the average of V(**k** − **q**) cos(nφ)/4π. For HTL it is infinite at k = q. It
    /// fails where [`Rate::potential`] does.
    pub fn harmonic(&self, n: u32, k: f64, q: f64) -> Result<f64, Error> {
        Ok(self.closed_form()?.harmonic(n, k, q))
    }

    pub(crate) fn closed_form(&self) -> Result<Potential, Error> {
        match self {
            Self::Yukawa => Ok(Potential::Yukawa),
            Self::Htl => Ok(Potential::Htl),
            _ => Err(Error::Unsupported(
                "this needs momentum space, which serves only the rates yukawa and htl",
            )),
        }
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        match self {
            Self::Oscillator { qhat } => Limit::TRANSPORT.check(*qhat).map(drop),
            _ => Ok(()),
        }
    }

    /// It adds to the revision of every step that evaluates this rate, so that a change to tables
    /// leaves the results of the other rates in use.
    #[doc(hidden)]
    pub fn revision(&self) -> u32 {
        if matches!(self, Self::Table(_)) { RateTable::REVISION } else { 0 }
    }

    /// σ(z), the cross-section of a dipole of size z (the paper's `eq:dipole`).
    pub fn dipole_cross_section(&self, z: f64) -> f64 {
        2.0 * self.dipole(z.abs())
    }

    /// v(z) = σ(z)/2.
    pub(crate) fn dipole(&self, z: f64) -> f64 {
        match self {
            Self::Yukawa => yukawa_dipole(z),
            Self::Htl => 2.0 / DEBYE_SQUARED * htl_dipole(z * DEBYE_SQUARED.sqrt()),
            Self::Oscillator { qhat } => 0.25 * qhat * z * z,
            Self::Table(table) => table.dipole(z),
        }
    }

    /// v′(z)/z, which says how strongly a scattering responds to a ripple exp(izq).
    pub(crate) fn dipole_slope(&self, z: f64) -> f64 {
        match self {
            Self::Yukawa => xsf::bessel_k0(z),
            Self::Htl => 2.0 * yukawa_dipole(z * DEBYE_SQUARED.sqrt()) / (DEBYE_SQUARED * z * z),
            _ => (self.dipole(1.001 * z) - self.dipole(0.999 * z)) / (0.002 * z * z),
        }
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
    fn the_slope_is_the_derivative_of_the_dipole() {
        for rate in [Rate::Yukawa, Rate::Htl] {
            for z in [0.01, 0.6, 1.0, 4.0] {
                let slope = (rate.dipole(z * 1.0001) - rate.dipole(z * 0.9999)) / (2e-4 * z * z);
                assert!((slope / rate.dipole_slope(z) - 1.0).abs() < 1e-6);
            }
        }
    }
}
