//! What experiments measure of jets, which are partons with their showers.

pub mod binning;
pub mod coherence;
pub mod groomed;
pub mod quenched;
pub mod raa;
pub mod settings;
mod yields;
