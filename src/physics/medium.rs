//! The density of scattering centres along the path.

use serde::Serialize;

use super::error::{Error, Limit};

/// The shape of n(t) on 0 ≤ t/L ≤ 1.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Profile {
    /// A constant density.
    Brick,
    /// n ∝ (`t0` + t/L)^(−`exponent`).
    PowerLaw {
        /// The medium's age when the antenna forms, in units of L.
        t0: f64,
        /// 1 for Bjorken expansion.
        exponent: f64,
    },
}

impl Profile {
    fn shape(&self, t: f64) -> f64 {
        match *self {
            Self::Brick => 1.0,
            Self::PowerLaw { t0, exponent } => (1.0 + t / t0).powf(-exponent),
        }
    }

    /// The integral of the shape from 0 to `t`.
    fn area(&self, t: f64) -> f64 {
        match *self {
            Self::Brick => t,
            Self::PowerLaw { t0, exponent } => {
                let (logarithm, power) = ((t / t0).ln_1p(), 1.0 - exponent);
                t0 * if power == 0.0 { logarithm } else { (power * logarithm).exp_m1() / power }
            }
        }
    }

    /// The share of the opacity that lies after `t`.
    pub(crate) fn share_left(&self, t: f64) -> f64 {
        1.0 - self.area(t) / self.area(1.0)
    }

    /// The time over which the density changes at the start.
    pub(crate) fn time_scale(&self) -> f64 {
        match *self {
            Self::Brick => f64::INFINITY,
            Self::PowerLaw { t0, .. } => t0,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if let Self::PowerLaw { t0, exponent } = *self {
            Limit::ONSET.check(t0)?;
            Limit::EXPONENT.check(exponent)?;
        }
        Ok(())
    }
}

/// A medium of length L: its opacity n₀L = ∫n dt and the shape of its density.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Medium {
    #[serde(rename = "n0L")]
    opacity: f64,
    profile: Profile,
}

impl Medium {
    /// Fails outside the served range.
    pub fn new(opacity: f64, profile: Profile) -> Result<Self, Error> {
        profile.check()?;
        Ok(Self { opacity: Limit::OPACITY.check(opacity)?.abs(), profile })
    }

    /// A medium of constant density.
    pub fn brick(opacity: f64) -> Result<Self, Error> {
        Self::new(opacity, Profile::Brick)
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
        if (0.0..=1.0).contains(&t) {
            self.opacity * self.profile.shape(t) / self.profile.area(1.0)
        } else {
            0.0
        }
    }
}
