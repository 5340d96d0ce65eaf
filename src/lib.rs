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
mod numerics;
mod physics;
mod pipeline;
mod publish;
mod stages;
mod store;

/// The entry point of the `antenna` program. It is not part of the library's interface.
#[doc(hidden)]
pub use cli::main as program;
pub use physics::decoherence::smed;
pub use physics::density_table::DensityTable;
pub use physics::error::Error;
pub use physics::medium::Medium;
pub use physics::paper_order;
pub use physics::pattern::cone::{Energy, out_of_cone};
pub use physics::pattern::{Pattern, Radiation, pattern};
pub use physics::position::single_emitter::single_emitter;
pub use physics::problem::{Antenna, Method, Problem, Solver};
pub use physics::profile::Profile;
pub use physics::rate::{HtlMatching, Rate};
pub use physics::rate_table::RateTable;
pub use physics::solve::{h_function, spectrum};
pub use physics::spectrum::{Estimate, Point, Spectrum, Work};
