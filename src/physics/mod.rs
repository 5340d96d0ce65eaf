//! The paper's objects as plain typed functions, in units μ = L = 1. No files, YAML or Arrow.
//!
//! `docs/physics.md` derives the equations that the comments here refer to.

pub mod broadening;
pub mod coherence;
pub mod decoherence;
pub mod density_table;
pub mod error;
pub mod grid;
pub mod h_initial;
pub mod harmonics;
pub mod kernel;
pub mod level;
pub mod medium;
pub mod paper_order;
pub mod pattern;
pub mod plan;
pub mod position;
pub mod potential;
pub mod problem;
pub mod profile;
pub mod rate;
pub mod rate_table;
pub mod ripples;
mod rows;
pub mod solve;
pub mod spectrum;
