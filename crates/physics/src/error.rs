//! What the solver refuses, and the limits that it names when it does.

use std::ops::RangeInclusive;

use table::digits::{round, short};

use crate::numerics::stepper::Diverged;

/// Why a calculation gave no result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value lies outside the range that the solver serves.
    #[error("{name} = {} is outside the served range, {} to {}", short(round(*value, 14)), short(*min), short(*max))]
    OutOfRange {
        /// The quantity, as a pipeline spells it.
        name: &'static str,
        /// The value that was given.
        value: f64,
        /// The smallest value served.
        min: f64,
        /// The largest value served.
        max: f64,
    },
    /// The parts of a problem do not go together.
    #[error("{0}")]
    Unsupported(&'static str),
    /// A result diverges without something that was not given.
    #[error("{cause}, so it needs {remedy}")]
    #[non_exhaustive]
    Unbounded {
        /// What diverges, and where.
        cause: &'static str,
        /// What would make the result finite, in words, such as "a lower limit on their energy".
        remedy: &'static str,
        /// The parameters that would do so, as a pipeline spells them.
        needs: &'static str,
    },
    /// A table does not describe a rate or a density.
    #[error("row {}: {cause}", row + 1)]
    BadTable {
        /// The row at fault, counted from 0.
        row: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// The evolution did not settle, or left the floating-point range.
    #[error("the evolution did not converge")]
    Diverged,
}

impl From<Diverged> for Error {
    fn from(_: Diverged) -> Self {
        Self::Diverged
    }
}

/// The range of one quantity.
#[derive(Debug, Clone, PartialEq)]
pub struct Limit {
    pub name: &'static str,
    pub range: RangeInclusive<f64>,
}

impl Limit {
    pub const OPACITY: Self = Self::new("n0L", 0.0..=500.0);
    /// What is resolved in angle has narrower ranges than what is summed over a cone.
    pub const RESOLVED_OPACITY: Self = Self::new("n0L", 0.0..=50.0);
    pub const RESOLVED_TRANSPORT: Self = Self::new("qhat", 1e-6..=1e3);
    pub const SUMMED_ENERGY: Self = Self::new("x", 1e-6..=1e6);
    pub const OPENING: Self = Self::new("Rc", 1e-4..=50.0);
    pub const ENERGY: Self = Self::new("x", 1e-6..=100.0);
    pub const ANGLE: Self = Self::new("theta_over_dn", 1e-4..=1e4);
    pub const AZIMUTH: Self = Self::new("phi", -7.0..=7.0);
    pub const PHASE: Self = Self::new("x·Rc²·max(1, theta_over_dn)", 0.0..=1e4);
    pub const MOMENTUM: Self = Self::new("K = x·Rc·theta_over_dn", 0.0..=2e4);
    /// Closer to its singular point than this, the nodes of a grid would run together.
    pub const SINGULAR_GAP: Self =
        Self::new("with htl or in position space, a nonzero |theta_over_dn − 1|", 1e-8..=1e4);
    pub const COUPLING: Self = Self::new("alpha_s", 1e-6..=10.0);
    pub const TOLERANCE: Self = Self::new("tolerance", 1e-16..=0.5);
    pub const TIME: Self = Self::new("t_over_L", 0.0..=1.0);
    pub const TRANSPORT: Self = Self::new("qhat", 1e-6..=1e4);
    pub const ONSET: Self = Self::new("t0", 0.01..=100.0);
    pub const EXPONENT: Self = Self::new("exponent", 0.0..=3.0);

    pub const fn new(name: &'static str, range: RangeInclusive<f64>) -> Self {
        Self { name, range }
    }

    /// The same range for a quantity of another name.
    pub const fn named(&self, name: &'static str) -> Self {
        Self::new(name, *self.range.start()..=*self.range.end())
    }

    pub fn check(&self, value: f64) -> Result<f64, Error> {
        if self.range.contains(&value) {
            return Ok(value);
        }
        let (min, max) = self.range.clone().into_inner();
        Err(Error::OutOfRange { name: self.name, value, min, max })
    }

    pub fn check_all(&self, values: &[f64]) -> Result<(), Error> {
        values.iter().try_for_each(|&value| self.check(value).map(drop))
    }
}
