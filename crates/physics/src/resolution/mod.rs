//! Which solver grids a problem needs, and bounds on what those grids omit.
//!
//! A *ripple* is an oscillation of the spectrum in the momentum K, caused by the sudden start of the antenna
//! and by abrupt changes of the density. There are two:
//!
//! - The *chirp* goes as cos(K²/x).
//! - The *source's ripple* goes as J₀(2R_c K). The *source* is the inhomogeneous term of the gluon's
//!   evolution equation, which describes emission by the antenna.
//!
//! A solve *follows* a ripple, that is, resolves it, only up to some phase. A bound on the rest is added to
//! the error.

pub mod accuracy;
pub mod asymptote;
pub mod cancellation;
pub mod cone;
pub mod cone_ripples;
pub mod energies;
pub mod grid;
pub mod ladder;
pub mod lifetime;
pub mod opening;
pub mod oscillator;
pub mod plan;
pub mod position;
pub mod ripples;
pub mod splitting;
pub mod stepping;
pub mod time_steps;
pub mod window;
