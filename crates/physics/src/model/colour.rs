//! The Casimirs of SU(3).

pub const C_F: f64 = 4.0 / 3.0;
pub const C_A: f64 = 3.0;
