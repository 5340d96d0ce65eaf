//! Which grids a problem needs, and what they leave out.

pub mod grid;
pub mod plan;
pub mod ripples;
