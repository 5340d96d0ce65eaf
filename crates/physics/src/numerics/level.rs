//! The levels of resolution. Every discretisation error falls about tenfold with each.
//!
//! Each size below is a start and a growth with the level, chosen to give that tenfold fall.

use std::f64::consts::LN_10;

use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Level(pub u8);

impl Level {
    pub const FINEST: Self = Self(7);

    /// The coarser of the two levels that a solve starts with. The finer one meets `tolerance`.
    pub fn starting(tolerance: f64) -> Self {
        let meets = |level: &Self| level.finer().accuracy() <= tolerance;
        (0..Self::FINEST.0).map(Self).find(meets).unwrap_or(Self(Self::FINEST.0 - 1))
    }

    /// What two levels may both miss, relative to the result, as they stop an iteration alike.
    pub fn shared_error(self) -> f64 {
        0.01 * self.accuracy()
    }

    /// Where the iteration within a time step stops: at a tenth of [`Self::shared_error`].
    pub fn iteration_tolerance(self) -> f64 {
        1e-3 * self.accuracy()
    }

    /// How finely the large inner tables are kept, relative to what follows from them. It is a tenth
    /// of where the iteration stops, and `verify` would not notice one last digit.
    pub fn precision(self) -> f64 {
        1e-4 * self.accuracy()
    }

    pub fn finer(self) -> Self {
        Self(self.0 + 1)
    }

    /// The relative error that this level is built for.
    pub fn accuracy(self) -> f64 {
        [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9][usize::from(self.0)]
    }

    /// −ln of a tenth of the accuracy: the aim for errors that are cheap to make small.
    pub fn e_folds(self) -> f64 {
        (3.0 + f64::from(self.0)) * LN_10
    }

    /// Nodes in a momentum panel.
    pub fn order(self) -> usize {
        8 + 2 * usize::from(self.0)
    }

    /// The phase, in radians, that a momentum panel may span.
    pub fn panel_phase(self) -> f64 {
        8.0 + 1.5 * f64::from(self.0)
    }

    /// Nodes in a time panel of H.
    pub fn time_order(self) -> usize {
        8 + usize::from(self.0)
    }

    /// How far the grid reaches beyond the largest momentum wanted. The error is its power −4.
    pub fn tail(self) -> f64 {
        (0..self.0).fold(8.0, |tail, _| 1.8 * tail)
    }
}
