//! The equations in momentum space, for the rates whose harmonics have closed forms.

pub mod broadening;
pub mod chirp;
pub mod coherence;
pub mod h_initial;
pub mod kernel;
pub mod operators;
pub mod sources;
pub mod steps;
pub mod term;
mod waves;
