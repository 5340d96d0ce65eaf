//! What is to be computed: the antenna, the medium and the method.

use serde::Serialize;

use super::error::{Error, Limit};
use super::medium::Medium;
use super::rate::Rate;

/// How many scatterings are kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// All of them.
    Full,
    /// First order in opacity, but with the full S_med, as in the paper.
    Glv,
    /// First order in opacity throughout, so S_med = 1.
    GlvStrict,
}

impl Method {
    /// Whether the gluon scatters more than once.
    pub(crate) fn resums(self) -> bool {
        self == Self::Full
    }

    /// Whether S_med is kept.
    pub(crate) fn decoheres(self) -> bool {
        self != Self::GlvStrict
    }
}

/// An antenna and the energy of the gluon that it emits.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Antenna {
    #[serde(rename = "Rc")]
    pub(crate) rc: f64,
    pub(crate) x: f64,
}

impl Antenna {
    /// From the opening R_c = δn/θ̄_c and the energy x = ω/ω̄_c. Fails outside the served range.
    pub fn new(rc: f64, x: f64) -> Result<Self, Error> {
        let antenna = Self { rc: Limit::OPENING.check(rc)?, x: Limit::ENERGY.check(x)? };
        antenna.check_angle(1.0)?;
        Ok(antenna)
    }

    /// R_c.
    pub fn rc(&self) -> f64 {
        self.rc
    }

    /// x.
    pub fn x(&self) -> f64 {
        self.x
    }

    /// d = ωδn/μ, the momentum of a gluon that follows the antiquark.
    pub(crate) fn momentum(&self) -> f64 {
        self.x * self.rc
    }

    /// b(1) = δn μL, the antenna's size when it leaves the medium.
    pub(crate) fn size(&self) -> f64 {
        2.0 * self.rc
    }

    /// λ(1) = x R_c², the phase between the legs when they leave the medium.
    pub(crate) fn phase(&self) -> f64 {
        self.x * self.rc * self.rc
    }

    pub(crate) fn check_angle(&self, angle: f64) -> Result<(), Error> {
        Limit::ANGLE.check(angle)?;
        // A product that is on the limit must not be refused for its last digit.
        let rounded = |product: f64| f64::from(product as f32);
        for (limit, product) in [
            (Limit::PHASE, self.phase() * angle.max(1.0)),
            (Limit::MOMENTUM, self.momentum() * angle),
        ] {
            limit.check(rounded(product)).or_else(|_| limit.check(product))?;
        }
        Ok(())
    }
}

/// Everything that fixes a spectrum, apart from α_s.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// The parton–medium interaction.
    pub rate: Rate,
    /// How many scatterings are kept.
    pub method: Method,
    /// The medium.
    pub medium: Medium,
    /// The antenna and the gluon's energy.
    pub antenna: Antenna,
}

impl Problem {
    /// Collects the parts.
    pub fn new(rate: Rate, method: Method, medium: Medium, antenna: Antenna) -> Self {
        Self { rate, method, medium, antenna }
    }
}

/// The three terms of the spectrum. Each is solved on its own grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Term {
    Independent,
    C,
    Ab,
}

impl Term {
    pub const ALL: [Self; 3] = [Self::Independent, Self::C, Self::Ab];
}
