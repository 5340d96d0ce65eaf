//! From GeV and fm to the paper's scaled variables.

use std::f64::consts::PI;

use serde::Serialize;

use super::colour::C_A;
use super::potential::DEBYE_SQUARED;

/// ħc in GeV fm.
pub const HBAR_C: f64 = 0.197_326_980_4;

/// The units of x and of R_c.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scales {
    /// ω̄_c = μ²L/2, in GeV.
    pub omega_c: f64,
    /// θ̄_c = 2/(μL), in radians.
    pub theta_c: f64,
}

impl Scales {
    /// Computes the scales from the Yukawa screening mass μ and the length L.
    pub fn new(mu_gev: f64, length_fm: f64) -> Self {
        let length = length_fm / HBAR_C;
        Self { omega_c: 0.5 * mu_gev * mu_gev * length, theta_c: 2.0 / (mu_gev * length) }
    }

    /// Returns μ²/L, the unit of q̂, in GeV²/fm.
    pub fn transport(self) -> f64 {
        0.5 * self.omega_c.powi(3) * self.theta_c.powi(4) / HBAR_C
    }
}

/// Returns the coupling g.
pub fn coupling(alpha_s: f64) -> f64 {
    (4.0 * PI * alpha_s).sqrt()
}

/// Returns m_D/T at leading order, for this number of quark flavours.
pub fn debye_mass(alpha_s: f64, flavours: f64) -> f64 {
    coupling(alpha_s) * (1.0 + flavours / 6.0).sqrt()
}

/// Returns μ, by m_D² = eμ² of the paper's `eq:HTL-Yukawa-matching`.
pub fn matched_mu(debye_mass: f64) -> f64 {
    debye_mass / DEBYE_SQUARED.sqrt()
}

/// Returns n/T, by α_s N_c T m_D² = nμ² of the same matching.
pub fn matched_density(alpha_s: f64) -> f64 {
    DEBYE_SQUARED * alpha_s * C_A
}

/// Returns the factor that turns a collision kernel for a parton of this `casimir` into the gluon's nV or nσ,
/// by nV/2 = C_A C(q)/C_R and nσ/2 = C_A C(b)/C_R.
pub fn kernel_factor(casimir: f64) -> f64 {
    2.0 * C_A / casimir
}
