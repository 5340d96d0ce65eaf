//! The physics of qcd-antenna: the medium-induced radiation of one or two partons in a quark–gluon plasma,
//! with all scatterings resummed. It needs no command line, no files, no network and no renderer.
//!
//! The functions here take the scaled variables of the paper by Andrés, Apolinário, Armesto, Cordeiro,
//! Domínguez, Guerrero-Rodríguez and Milhano, *Gluon radiation from a QCD antenna with realistic
//! parton-medium interactions*, in which μ = L = 1. The module [`plasma`] leads to those from temperatures
//! in GeV and lengths in fm, and starts with an example.
//!
//! Names such as `eq:C-term` are the labels of the paper's equations in its LaTeX source. The
//! manual's page on the physics lists them, and derives the forms that are solved here.

// Without this feature only the interface is visible, so only that must be documented.
#![cfg_attr(not(feature = "internals"), deny(missing_docs), allow(dead_code))]

pub mod plasma;

macro_rules! internal_modules {
    ($($name:ident),*) => {$(
        #[cfg(feature = "internals")]
        #[doc(hidden)]
        pub mod $name;
        #[cfg(not(feature = "internals"))]
        mod $name;
    )*};
}

internal_modules!(error, model, numerics, observable, refinement, resolution, solver);

pub use error::Error;
pub use model::colour::Emitter;
pub use model::history::DensityTable;
pub use model::jet::Jet;
pub use model::jet_spectra::{JetSpectra, SpectraAt};
pub use model::masses::EmitterMasses;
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
pub use observable::correlator::{Correlation, Correlator, PairLoss, energy_correlator};
pub use observable::h_function::h_function;
pub use observable::jet::loss::{Loss, energy_loss};
pub use observable::jet::quenching::quenching_factor;
pub use observable::jet::spectrum::{ConeSpectrum, cone_spectrum};
pub use observable::jet::weight::{QuenchingWeight, quenching_weight};
pub use observable::out_of_cone::{Energy, out_of_cone};
pub use observable::paper_order;
pub use observable::partition::{Shares, partition};
pub use observable::pattern::{Pattern, Radiation, pattern};
pub use observable::shower::binning::Binning;
pub use observable::shower::groomed::{Groomed, groomed_radius};
pub use observable::shower::raa::{Suppression, raa};
pub use observable::shower::settings::{Coherence, Shower};
pub use observable::single_emitter::single_emitter;
pub use observable::spectrum::{Point, Spectrum, spectrum};
pub use observable::splitting::{Splittings, splitting, stationary_rate};
pub use observable::splitting_spectrum::{SplittingsAt, splitting_spectrum};
pub use observable::survival::smed;
pub use refinement::work::Work;
pub use solver::elastic::elastic_loss;
pub use solver::scales::{DecoherenceScales, decoherence};
