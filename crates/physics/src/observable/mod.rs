//! What users ask for: values with errors.

pub mod azimuth;
pub mod cone;
pub mod h_function;
pub mod paper_order;
pub mod partition;
pub mod pattern;
pub mod position;
pub mod single_emitter;
pub mod solve;
pub mod spectrum;
pub mod survival;
