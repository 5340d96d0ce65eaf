//! The shape of the density along the path.

use serde::Serialize;

use super::history::DensityTable;
use super::history::edges::Edge;
use crate::error::{Error, Limit};

/// In the bounds on ripples, the end of an analytic profile counts as a drop of at least this fraction of the
/// mean density. That leaves a margin where a small final drop is the only abrupt change.
const FAINTEST_END: f64 = 0.25;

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
    /// n ∝ exp(−t/(`t0` L)).
    Exponential {
        /// The time in which the density falls by e, in units of L.
        t0: f64,
    },
    /// Tabulated values.
    Table(DensityTable),
}

impl Profile {
    fn shape(&self, t: f64) -> f64 {
        match *self {
            Self::Brick => 1.0,
            Self::PowerLaw { t0, exponent } => (1.0 + t / t0).powf(-exponent),
            Self::Exponential { t0 } => (-t / t0).exp(),
            Self::Table(ref table) => table.at(t),
        }
    }

    /// Returns the integral of the shape from 0 to `t`.
    fn area(&self, t: f64) -> f64 {
        match *self {
            Self::Brick => t,
            Self::PowerLaw { t0, exponent } => {
                let (logarithm, power) = ((t / t0).ln_1p(), 1.0 - exponent);
                t0 * if power == 0.0 { logarithm } else { (power * logarithm).exp_m1() / power }
            }
            Self::Exponential { t0 } => -t0 * (-t / t0).exp_m1(),
            Self::Table(ref table) => table.area(t),
        }
    }

    /// Returns the integral of the shape from 0 to 1. A table is already normalised.
    fn whole(&self) -> f64 {
        if let Self::Table(_) = self { 1.0 } else { self.area(1.0) }
    }

    /// Returns n(t) over its mean.
    pub(crate) fn relative(&self, t: f64) -> f64 {
        self.shape(t) / self.whole()
    }

    /// Returns the fraction of the opacity that lies after `t`.
    pub(crate) fn share_left(&self, t: f64) -> f64 {
        1.0 - self.area(t) / self.whole()
    }

    /// Returns the time scale on which the density changes at the start.
    pub(crate) fn time_scale(&self) -> f64 {
        match *self {
            Self::Brick | Self::Table(_) => f64::INFINITY,
            Self::PowerLaw { t0, exponent } => t0 / exponent.max(1.0),
            Self::Exponential { t0 } => t0,
        }
    }

    /// Returns the fraction of L in which there is a medium.
    #[doc(hidden)]
    pub fn filled(&self) -> f64 {
        match self {
            Self::Table(table) => table.filled(),
            _ => 1.0,
        }
    }

    /// Returns the factor by which the plasma's flow changes the opacity.
    pub(crate) fn boost(&self) -> f64 {
        if let Self::Table(table) = self { table.boost() } else { 1.0 }
    }

    /// Returns the time after which there is no medium.
    pub(crate) fn end(&self) -> f64 {
        match self {
            Self::Table(table) => table.end(),
            _ => 1.0,
        }
    }

    /// Sums `effect` over the changes of the density that are abrupt at this `frequency`.
    pub(crate) fn sum_over_edges(&self, frequency: f64, effect: impl Fn(&Edge) -> f64) -> f64 {
        if let Self::Table(table) = self {
            return table.edges(frequency).map(effect).sum();
        }
        let height = self.relative(1.0).max(FAINTEST_END);
        effect(&Edge { time: 1.0, height, share: height })
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        match *self {
            Self::PowerLaw { t0, exponent } => {
                Limit::ONSET.check(t0).and(Limit::EXPONENT.check(exponent)).map(drop)
            }
            Self::Exponential { t0 } => Limit::ONSET.check(t0).map(drop),
            _ => Ok(()),
        }
    }
}
