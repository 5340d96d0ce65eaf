//! What is to be computed: rates, media and the antenna.

pub mod colour;
pub mod history;
pub mod jet;
pub mod jet_spectra;
pub mod masses;
pub mod medium;
pub mod potential;
pub mod problem;
pub mod profile;
pub mod rate;
pub mod rate_table;
pub mod rows;
pub mod splitting;
pub mod units;
