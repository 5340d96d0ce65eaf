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
}

impl Early {
    /// Returns the τ at which the parton is produced, if the plasma begins at `first_time`.
    pub fn birth(self, first_time: f64) -> f64 {
        if self == Self::Skip { first_time } else { 0.0 }
    }
}
