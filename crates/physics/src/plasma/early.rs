//! What a parton meets before a plasma's first time.

/// What a parton meets before the first time τ₀, about which hydrodynamics says nothing.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Early {
    /// It is made at τ₀.
    Skip,
    /// It is made at τ = 0, and meets nothing until τ₀.
    Vacuum,
    /// It is made at τ = 0, in the temperature that its place has at τ₀.
    Constant,
}

impl Early {
    /// The τ at which the parton is made, if the plasma begins at `first_time`.
    pub fn birth(self, first_time: f64) -> f64 {
        if self == Self::Skip { first_time } else { 0.0 }
    }
}
