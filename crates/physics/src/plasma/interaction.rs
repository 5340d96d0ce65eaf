//! How a parton scatters in a plasma.

use crate::model::rate::Rate;
use crate::model::rate_table::{Function, RateTable};

/// The default number of quark flavours in the Debye mass.
const USUAL_FLAVOURS: f64 = 3.0;

/// How a parton scatters in a plasma, and how strongly.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Interaction {
    /// The distribution of the momenta that scatterings give.
    pub scattering: Scattering,
    /// The strong coupling, from which the density and the Debye mass follow at leading order.
    pub alpha_s: f64,
    /// The number of quark flavours in the Debye mass. The default is 3.
    pub flavours: f64,
    /// The screening mass at the mean temperature. If it is `None`, it is computed from the temperature.
    pub screening_mass: Option<ScreeningMass>,
}

impl Interaction {
    /// `scattering` may be a [`Rate`], or the [`Transport`] coefficient of an oscillator.
    pub fn new(scattering: impl Into<Scattering>, alpha_s: f64) -> Self {
        Self {
            scattering: scattering.into(),
            alpha_s,
            flavours: USUAL_FLAVOURS,
            screening_mass: None,
        }
    }
}

/// The distribution of the momenta that scatterings give.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Scattering {
    /// A rate in units of μ. The density is n = e α_s N_c T, so a table must be normalised as HTL is.
    Rate(Rate),
    /// The harmonic oscillator.
    Oscillator(Transport),
    /// The harmonic oscillator with the same saturation scale Q_s as this rate has in the same plasma.
    Matched(Rate),
    #[doc(hidden)]
    Table(TableInUnits),
}

impl From<Rate> for Scattering {
    fn from(rate: Rate) -> Self {
        Self::Rate(rate)
    }
}

impl From<Transport> for Scattering {
    fn from(transport: Transport) -> Self {
        Self::Oscillator(transport)
    }
}

/// The gluon's q̂ at the mean temperature. A quark's is 4/9 of it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Transport {
    /// q̂L/μ².
    Scaled(f64),
    /// q̂ in GeV²/fm.
    GeV2PerFm(f64),
    /// q̂/T³.
    OverT3(f64),
}

/// A screening mass in GeV.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum ScreeningMass {
    /// The μ of the Yukawa rate.
    Yukawa(f64),
    /// The Debye mass m_D = √e μ.
    Debye(f64),
}

/// A unit of momentum, or the inverse of a unit of distance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Momentum {
    Mu,
    InGeV(f64),
    /// T times this power of g.
    Thermal(i32),
}

/// What a table's values are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Normalisation {
    /// V or σ, per unit of n₀L. `is_matched` means that the user has declared it to be normalised as HTL is.
    PerOpacity { is_matched: bool },
    /// A collision kernel C(q) or C(b) in this unit, for a parton with this Casimir.
    Kernel { function: Function, unit: Momentum, casimir: f64 },
}

/// A tabulated rate as its file has it.
#[derive(Debug, Clone, PartialEq)]
#[doc(hidden)]
pub struct TableInUnits {
    pub table: RateTable,
    /// The unit of the table's first column.
    pub unit: Momentum,
    pub normalisation: Normalisation,
}
