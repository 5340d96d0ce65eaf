//! The three terms of the spectrum, each on one grid.

pub mod decoherence;
pub mod elastic;
pub mod momentum;
pub mod oscillator;
pub mod position;
pub mod scales;
pub mod shower;
pub mod vacuum;
pub mod wiring;
