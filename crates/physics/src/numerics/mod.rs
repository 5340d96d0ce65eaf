//! Panels, quadrature, fast operators and time stepping. Knows no physics.

pub mod cubics;
pub mod dense;
pub mod elementary;
pub mod elements;
pub mod estimate;
pub mod exponential;
pub mod gauss;
pub mod hankel;
pub mod hierarchical;
pub mod interpolant;
pub mod interrupt;
pub mod lattice;
pub mod level;
pub mod matrix;
pub mod panels;
pub mod power_curve;
pub mod precision;
pub mod radial;
pub mod root;
pub mod rounding;
pub mod sample;
pub mod schrodinger;
pub mod simd;
pub mod special;
pub mod stages;
pub mod stepper;
