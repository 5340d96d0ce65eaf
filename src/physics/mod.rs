//! The paper's objects as plain typed functions, in units μ = L = 1. No files, YAML or Arrow.
//!
//! `docs/physics.md` derives the equations that the comments here refer to.

pub mod broadening;
pub mod coherence;
pub mod decoherence;
pub mod error;
pub mod grid;
pub mod h_initial;
pub mod harmonics;
pub mod kernel;
pub mod level;
pub mod medium;
pub mod paper_order;
pub mod plan;
pub mod problem;
pub mod rate;
pub mod ripples;
pub mod solve;
pub mod spectrum;
