//! The kinds of stage, and the tasks that are not the physics' own.

pub mod accuracies;
pub mod kind;
pub mod layout;
pub mod paper_f;
pub mod paper_g;
pub mod plot;
pub mod single_emitter;
pub mod smed;
pub mod table_error;
