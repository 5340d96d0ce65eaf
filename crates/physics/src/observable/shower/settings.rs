//! Which jets are measured, and how their showers lose energy.

use serde::Serialize;

use crate::model::jet_spectra::JetSpectra;
use crate::model::problem::Method;

/// How much of the colour charge that a splitting adds to a jet loses energy.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Coherence {
    /// All of it above the decoherence angle, and none below.
    Sharp,
    /// The share 1 − ⟨J⟩/⟨R⟩ that the antenna with the splitting's opening gives.
    Antenna,
    /// None: the jet is one charge.
    Total,
}

/// The jets of a measurement, and the model of their loss.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Shower {
    /// The spectra of quark and gluon jets.
    pub spectra: JetSpectra,
    /// The jets' radius R, in radians.
    pub radius: f64,
    /// The default is [`Coherence::Sharp`].
    pub coherence: Coherence,
    /// Whether the partons also lose energy in elastic collisions. By default they do not.
    pub is_elastic: bool,
    /// Whether the medium-induced gluons have their thermal mass. By default they do not.
    pub has_thermal_mass: bool,
    /// The lowest and the highest energy in GeV of the gluons that count. By default all do.
    pub energies: [Option<f64>; 2],
    /// How many scatterings are kept. The default is all.
    pub method: Method,
}

impl Shower {
    /// Creates jets of this `radius` in radians, with the defaults for all else.
    pub fn new(spectra: JetSpectra, radius: f64) -> Self {
        let (coherence, method) = (Coherence::Sharp, Method::Full);
        Self {
            spectra,
            radius,
            coherence,
            is_elastic: false,
            has_thermal_mass: false,
            energies: [None; 2],
            method,
        }
    }
}
