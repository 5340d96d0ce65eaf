//! The plasma of a collision, in fm and GeV, and the histories of the partons that cross it.

pub mod bjorken;
pub mod fireball;
pub mod starts;

/// What a parton meets before the plasma's first time τ₀.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Early {
    /// It is made at τ₀.
    Skip,
    /// It is made at τ = 0, and meets nothing until τ₀.
    Vacuum,
    /// It is made at τ = 0, in the temperature that its place has at τ₀.
    Constant,
}

impl Early {
    /// The τ at which the parton is made.
    pub fn birth(self, first_time: f64) -> f64 {
        if self == Self::Skip { first_time } else { 0.0 }
    }
}
