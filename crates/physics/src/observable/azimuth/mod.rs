//! The terms in every direction.
//!
//! Each azimuthal harmonic evolves alone, under the solver of the average with other kernels and
//! sources. The antiquark's terms are the mirror images of the quark's.

pub mod directions;
pub mod harmonics;
pub mod series;
pub mod terms;
