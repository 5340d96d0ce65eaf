//! The soft-gluon spectrum of a quark–antiquark antenna in a quark–gluon plasma, with all
//! scatterings resummed.
//!
//! The formalism is that of C. Andrés, L. Apolinário, N. Armesto, A. Cordeiro, F. Domínguez,
//! P. Guerrero-Rodríguez and J. G. Milhano, *Gluon radiation from a QCD antenna with realistic
//! parton-medium interactions*. Variables are the paper's scaled ones, with μ = L = 1.
//!
//! ```
//! use qcd_antenna::{Antenna, Convergence, Medium, Method, Problem, Rate, spectrum};
//!
//! let (n0l, rc, x) = (5.0, 1.0, 0.5);
//! let problem = Problem::new(Rate::Yukawa, Method::Full, Medium::brick(n0l)?, Antenna::new(rc, x)?);
//! let (alpha_s, angles, tolerance) = (0.3, [0.5, 2.0], 1e-4);
//! let result = spectrum(&problem, alpha_s, &angles, tolerance)?;
//!
//! assert!(result.meets(tolerance));
//! for point in &result.points {
//!     println!("{}: {} ± {:.0e}", point.theta_over_dn, point.quark(), point.error);
//! }
//! # Ok::<(), qcd_antenna::Error>(())
//! ```
//!
//! A [`Jet`] says what radiates and which gluons are lost. [`Scales`] takes GeV and radians to the
//! scaled variables, and back.
//!
//! ```
//! use qcd_antenna::{Emitter, Jet, Medium, Method, Rate, Scales, energy_loss};
//!
//! let (mu_gev, length_fm, n0l) = (0.43, 4.0, 15.0);
//! let Scales { omega_c, theta_c, .. } = Scales::new(mu_gev, length_fm);
//! let medium = Medium::brick(n0l)?;
//! let mut jet = Jet::new(Rate::Htl, Method::Full, medium, Emitter::GToGg, 0.4 / theta_c);
//! jet.opening = Some(0.1 / theta_c);
//!
//! let loss = energy_loss(&jet, 0.5 / omega_c..100.0 / omega_c, 0.3, 1e-3)?;
//! println!("{} ± {} GeV", loss.energy.value * omega_c, loss.energy.error * omega_c);
//! # Ok::<(), qcd_antenna::Error>(())
//! ```

#![warn(missing_docs)]

mod cli;
#[doc(hidden)]
pub mod embed;
mod kinds;
mod output;
mod parameters;
mod pipeline;
mod plot;
mod publish;
mod readers;
mod run;
mod yaml;

/// The entry point of the `antenna` program. It is not part of the library's interface.
#[doc(hidden)]
pub use cli::main as program;
#[doc(inline)]
pub use physics::{
    Antenna, ConeSpectrum, Convergence, DecoherenceScales, DensityTable, Emitter, Energy, Error,
    Estimate, HtlMatching, Jet, Loss, Masses, Medium, Method, Pattern, Point, Problem, Process,
    Profile, QuenchingWeight, Radiation, Rate, RateTable, Scales, Shares, Solver, Spectrum,
    Splitting, Splittings, Work, cone_spectrum, decoherence, energy_loss, h_function, out_of_cone,
    paper_order, partition, pattern, quenching_factor, quenching_weight, single_emitter, smed,
    spectrum, splitting, stationary_rate,
};
