//! The soft-gluon spectrum of a quark–antiquark antenna in a quark–gluon plasma, with all
//! scatterings resummed.
//!
//! The formalism is that of C. Andrés, L. Apolinário, N. Armesto, A. Cordeiro, F. Domínguez,
//! P. Guerrero-Rodríguez and J. G. Milhano, *Gluon radiation from a QCD antenna with realistic
//! parton-medium interactions*. Variables are the paper's scaled ones, with μ = L = 1.
//!
//! ```
//! use qcd_antenna::{Antenna, Medium, Method, Problem, Rate, spectrum};
//!
//! let (n0l, rc, x) = (5.0, 1.0, 0.5);
//! let problem = Problem::new(Rate::Yukawa, Method::Full, Medium::brick(n0l)?, Antenna::new(rc, x)?);
//! let (alpha_s, angles, tolerance) = (0.3, [0.5, 2.0], 1e-4);
//! let result = spectrum(&problem, alpha_s, &angles, tolerance)?;
//!
//! assert!(result.converged);
//! for point in &result.points {
//!     println!("{}: {} ± {:.0e}", point.theta_over_dn, point.quark(), point.error);
//! }
//! # Ok::<(), qcd_antenna::Error>(())
//! ```

#![warn(missing_docs)]

mod cli;
mod config;
mod kinds;
mod publish;
mod study;

/// The entry point of the `antenna` program. It is not part of the library's interface.
#[doc(hidden)]
pub use cli::main as program;
#[doc(inline)]
pub use physics::{
    Antenna, DensityTable, Energy, Error, Estimate, HtlMatching, Medium, Method, Pattern, Point,
    Problem, Profile, Radiation, Rate, RateTable, Shares, Solver, Spectrum, Work, h_function,
    out_of_cone, paper_order, partition, pattern, single_emitter, smed, spectrum,
};
