//! What a parton meets before a plasma's first time.

/// What a parton meets before the first time τ₀, about which hydrodynamics says nothing.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Early {
    /// The parton is produced at τ₀.
    Skip,
    /// The parton is produced at τ = 0, and meets no medium until τ₀.
    Vacuum,
    /// The parton is produced at τ = 0, and until τ₀ meets the temperature that its position has at τ₀.
    Constant,
    /// The parton is produced at τ = 0, and the temperature rises linearly from 0 to its value at τ₀, as in JEWEL.
    Linear,
}

impl Early {
    /// Returns the τ at which the parton is produced, if the plasma begins at `first_time`.
    pub fn birth(self, first_time: f64) -> f64 {
        if self == Self::Skip { first_time } else { 0.0 }
    }

    /// Returns the factor on the temperature at `tau`, which before `first_time` is that at `first_time`.
    pub(super) fn factor(self, tau: f64, first_time: f64) -> f64 {
        match self {
            Self::Vacuum if tau < first_time => 0.0,
            Self::Linear if tau < first_time => tau / first_time,
            _ => 1.0,
        }
    }
}
