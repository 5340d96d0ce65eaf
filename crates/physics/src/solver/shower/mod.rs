//! The quenching of a parton together with its vacuum shower, after Mehtar-Tani, Pablos and Tywoniuk
//! (arXiv:2101.01742). Momenta are in GeV, and angles in radians.

pub mod evolution;
pub mod mesh;
pub mod phase_space;
pub mod vacuum;
