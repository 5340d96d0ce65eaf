//! What a jet loses. All of it follows from the three [terms](terms) outside its cone.

pub mod emission;
pub mod spectrum;
pub mod terms;
