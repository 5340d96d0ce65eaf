//! The paper's objects as typed functions, in units μ = L = 1. No files, YAML or Arrow.
//!
//! Names such as `eq:C-term` are the labels of the paper's equations in its LaTeX source. The
//! manual's page on the physics lists them, and derives the forms that are solved here.

pub mod error;
pub mod model;
pub mod numerics;
pub mod observable;
pub mod plasma;
pub mod refinement;
pub mod resolution;
pub mod solver;

// What `qcd_antenna` offers its users.
pub use error::Error;
pub use model::colour::Emitter;
pub use model::history::DensityTable;
pub use model::jet::Jet;
pub use model::medium::Medium;
pub use model::problem::{Antenna, Method, Problem, Solver};
pub use model::profile::Profile;
pub use model::rate::Rate;
pub use model::rate::htl::HtlMatching;
pub use model::rate_table::RateTable;
pub use model::splitting::{Masses, Process, Splitting};
pub use model::units::Scales;
pub use numerics::estimate::Estimate;
pub use observable::convergence::Convergence;
pub use observable::decoherence::{DecoherenceScales, decoherence};
pub use observable::h_function::h_function;
pub use observable::jet::loss::{Loss, energy_loss};
pub use observable::jet::quenching::quenching_factor;
pub use observable::jet::spectrum::{ConeSpectrum, cone_spectrum};
pub use observable::jet::weight::{QuenchingWeight, quenching_weight};
pub use observable::out_of_cone::{Energy, out_of_cone};
pub use observable::paper_order;
pub use observable::partition::{Shares, partition};
pub use observable::pattern::{Pattern, Radiation, pattern};
pub use observable::single_emitter::single_emitter;
pub use observable::spectrum::{Point, Spectrum, spectrum};
pub use observable::splitting::{Splittings, splitting, stationary_rate};
pub use observable::survival::smed;
pub use refinement::work::Work;
