//! What users ask for: values with errors.

pub mod paper_order;
pub mod pattern;
pub mod position;
pub mod single_emitter;
pub mod solve;
pub mod spectrum;
pub mod survival;
