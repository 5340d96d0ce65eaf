//! Which grids a problem needs, and what they leave out.

pub mod accuracy;
pub mod asymptote;
pub mod cancellation;
pub mod cone;
pub mod cone_ripples;
pub mod energies;
pub mod grid;
pub mod ladder;
pub mod lifetime;
pub mod plan;
pub mod position;
pub mod ripples;
pub mod splitting;
pub mod stepping;
pub mod time_steps;
pub mod window;
