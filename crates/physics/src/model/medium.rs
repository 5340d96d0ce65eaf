//! The density of scattering centres along the path.

use serde::Serialize;

use super::profile::Profile;
use super::rate::Rate;
use crate::error::{Error, Limit};

/// A medium of length L: its opacity n₀L = ∫n dt and the shape of its density.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Medium {
    #[serde(rename = "n0L")]
    opacity: f64,
    profile: Profile,
    #[serde(rename = "thermal_screening", skip_serializing_if = "std::ops::Not::not")]
    is_thermal: bool,
}

impl Medium {
    /// Fails outside the served range.
    pub fn new(opacity: f64, profile: Profile) -> Result<Self, Error> {
        profile.check()?;
        Ok(Self { opacity: Limit::OPACITY.check(opacity)?.abs(), profile, is_thermal: false })
    }

    /// A medium of constant density.
    pub fn brick(opacity: f64) -> Result<Self, Error> {
        Self::new(opacity, Profile::Brick)
    }

    /// This medium with a screening mass that follows the temperature, and so the density. It is μ
    /// where the density has its mean, taken over the times at which it is not zero.
    pub fn with_thermal_screening(self) -> Self {
        Self { is_thermal: true, ..self }
    }

    /// Whether the screening mass follows the temperature.
    pub fn has_thermal_screening(&self) -> bool {
        self.is_thermal
    }

    /// n₀L.
    pub fn opacity(&self) -> f64 {
        self.opacity
    }

    /// The shape of the density.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// n(t) L, with t in units of L. It is zero outside the medium.
    pub fn density(&self, t: f64) -> f64 {
        if (0.0..=1.0).contains(&t) { self.opacity * self.profile.relative(t) } else { 0.0 }
    }

    /// μ(t)/μ.
    pub(crate) fn screening(&self, t: f64) -> f64 {
        self.screening_at(self.profile.relative(t))
    }

    /// The same, where the density is `height` times n₀.
    pub(crate) fn screening_at(&self, height: f64) -> f64 {
        if self.is_thermal { height * self.profile.filled() } else { 1.0 }
    }

    /// n(t) v(z, t), the rate at which a dipole of size `z` scatters.
    pub(crate) fn loss(&self, rate: &Rate, z: f64, t: f64) -> f64 {
        self.density(t) * rate.dipole(self.screening(t) * z)
    }
}
