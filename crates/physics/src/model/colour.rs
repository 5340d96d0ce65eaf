//! The Casimirs of SU(3), and the colour states that radiate.

use serde::Serialize;

pub const C_F: f64 = 4.0 / 3.0;
pub const C_A: f64 = 3.0;

/// What radiates: one parton, or the two legs that a parent has split into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Emitter {
    /// One quark, on the cone's axis.
    Quark,
    /// One gluon, on the cone's axis.
    Gluon,
    /// A quark and an antiquark without net colour, as from a photon.
    Singlet,
    /// A quark and an antiquark from a gluon.
    Octet,
    /// A quark, which is the first leg, and a gluon from a quark.
    QToQg,
    /// Two gluons from a gluon.
    GToGg,
}

impl Emitter {
    /// Returns whether the emitter has two legs.
    pub fn is_antenna(self) -> bool {
        !matches!(self, Self::Quark | Self::Gluon)
    }

    /// Returns which of the two legs are quarks.
    pub fn quark_legs(self) -> [bool; 2] {
        match self {
            Self::Gluon | Self::GToGg => [false; 2],
            Self::Quark | Self::QToQg => [true, false],
            Self::Singlet | Self::Octet => [true; 2],
        }
    }

    /// Returns the weights of R, R̄ and J: C₁, C₂ and C_parent − C₁ − C₂.
    pub(crate) fn weights(self) -> [f64; 3] {
        let [parent, first, second] = match self {
            Self::Quark => [C_F, C_F, 0.0],
            Self::Gluon => [C_A, C_A, 0.0],
            Self::Singlet => [0.0, C_F, C_F],
            Self::Octet => [C_A, C_F, C_F],
            Self::QToQg => [C_F, C_F, C_A],
            Self::GToGg => [C_A, C_A, C_A],
        };
        [first, second, parent - first - second]
    }

    /// Returns the larger Casimir of the legs. It bounds the weights of R and R̄, and half the weight of J.
    pub(crate) fn casimir(self) -> f64 {
        self.weights()[0].max(self.weights()[1])
    }
}
