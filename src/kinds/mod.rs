//! The kinds of stage.

pub mod kind;
pub mod paper_f;
pub mod paper_g;
pub mod single_emitter;
pub mod smed;
