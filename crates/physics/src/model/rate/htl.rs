//! Hard thermal loops, matched to Yukawa.

use super::closed_form::{ClosedForm, small_dipole_series};
use super::yukawa;
use crate::model::potential::{DEBYE_SQUARED, Potential};
use crate::numerics::special::{EULER_GAMMA, modified_pair};

pub static RATE: ClosedForm = ClosedForm {
    name: "htl",
    label: "HTL",
    dipole: |z| 2.0 / DEBYE_SQUARED * unmatched(z * DEBYE_SQUARED.sqrt()),
    slope: |z| 2.0 * yukawa::dipole(z * DEBYE_SQUARED.sqrt()) / (DEBYE_SQUARED * z * z),
    potential: Some(Potential::Htl),
};

/// K₀(z) + ln(z/2) + γ
fn unmatched(z: f64) -> f64 {
    if z < 1.0 {
        small_dipole_series(z, |_, logarithm| logarithm)
    } else {
        modified_pair(z)[0] + (0.5 * z).ln() + EULER_GAMMA
    }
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
    /// Converts the Yukawa n₀L, R_c and x by the paper's `eq:HTL-Yukawa-matching`.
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
