//! What users ask for: values with errors.

pub mod average;
pub mod azimuth;
pub mod controlled;
pub mod convergence;
pub mod correlator;
pub mod decoherence;
pub mod h_function;
pub mod jet;
pub mod out_of_cone;
pub mod paper_order;
pub mod partition;
pub mod pattern;
pub mod planned;
pub mod shower;
pub mod single_emitter;
pub mod spectrum;
pub mod splitting;
pub mod splitting_spectrum;
pub mod survival;
