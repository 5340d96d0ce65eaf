//! What a jet loses. All of it follows from the three [terms](terms) outside its cone.

pub mod emission;
pub mod loss;
pub mod quenching;
pub mod spectrum;
pub mod terms;
pub mod weight;
