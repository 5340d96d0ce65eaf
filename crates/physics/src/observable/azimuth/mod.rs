//! The terms in every direction.
//!
//! Each azimuthal harmonic evolves independently, with the solver of the average but its own kernels and
//! sources. The antiquark's terms are the mirror images of the quark's, with the masses exchanged.

pub mod directions;
pub mod harmonics;
pub mod series;
pub mod terms;
