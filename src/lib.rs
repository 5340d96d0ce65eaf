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
//! The module [`plasma`] leads to those variables from temperatures in GeV and lengths in fm, and averages
//! over the paths through a collision. A [`Jet`] says what radiates and which gluons are lost.
//!
//! ```
//! use qcd_antenna::plasma::{Interaction, Plasma};
//! use qcd_antenna::{Emitter, Rate, energy_loss};
//!
//! let (temperature, length, alpha_s) = (0.3, 4.0, 0.3);
//! let plasma = Plasma::brick(temperature, length)?.scaled(&Interaction::new(Rate::Htl, alpha_s))?;
//! let mut jet = plasma.jet(Emitter::GToGg, 0.4);
//! jet.opening = Some(plasma.angle(0.1));
//!
//! let loss = energy_loss(&jet, plasma.x(0.5)..plasma.x(100.0), alpha_s, 1e-3)?;
//! let energy = loss.energy.times(plasma.scales.omega_c);
//! println!("{} ± {} GeV", energy.value, energy.error);
//! # Ok::<(), qcd_antenna::Error>(())
//! ```
//!
//! The crate `qcd-antenna-physics` has the same interface, and builds without the program.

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
    Antenna, Binning, Coherence, ConeSpectrum, Convergence, Correlation, Correlator,
    DecoherenceScales, DensityTable, Emitter, EmitterMasses, Energy, Error, Estimate, Groomed,
    HtlMatching, Jet, JetSpectra, Loss, Masses, Medium, Method, PairLoss, Pattern, Point, Problem,
    Process, Profile, QuenchingWeight, Radiation, Rate, RateTable, Scales, Shares, Shower, Solver,
    SpectraAt, Spectrum, Splitting, Splittings, SplittingsAt, Suppression, Work, cone_spectrum,
    decoherence, elastic_loss, energy_correlator, energy_loss, groomed_radius, h_function,
    out_of_cone, paper_order, partition, pattern, plasma, quenching_factor, quenching_weight, raa,
    single_emitter, smed, spectrum, splitting, splitting_spectrum, stationary_rate,
};
