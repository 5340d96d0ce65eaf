//! Jets in one plasma: the radiation that their partons need, and their showers at one p_T.

use serde::Serialize;

use super::binning::{Bin, Binning};
use super::coherence::{Antennas, Radiator};
use super::settings::{Coherence, Shower};
use crate::error::{Error, Limit};
use crate::model::colour::{C_A, C_F, Emitter};
use crate::model::jet::Jet;
use crate::model::jet_spectra::{JetSpectra, MOMENTUM};
use crate::model::units::Scales;
use crate::numerics::estimate::Estimate;
use crate::observable::jet::emission::{Demand, Emission, Integral, NodeRow};
use crate::observable::jet::spectrum::Charge;
use crate::plasma::ScaledPlasma;
use crate::refinement::observable::{Observable, Part};
use crate::refinement::step::Inputs;
use crate::solver::elastic::Elastic;
use crate::solver::shower::evolution::{Evolution, Partons, Passing, Showers};
use crate::solver::shower::mesh::Mesh;
use crate::solver::shower::phase_space::{PhaseSpace, lifetime, narrowest};

pub const RADIUS: Limit = Limit::new("cone_rad", 0.01..=2.0);
/// The antennas reach down to the narrowest splitting of a jet with this p_T in GeV, the most that the LHC's
/// ions can make. So they do not depend on the momenta that are asked for.
const HARDEST_JET: f64 = 2500.0;
/// More antennas are solved if f is too rough for jets with this p_T/n in GeV, which is typical.
const TYPICAL_SCALE: f64 = 30.0;
/// An error in f changes ln Q by less than this share of it, relative to the tolerance's scale.
const SHARE_SENSITIVITY: f64 = 0.4;
/// The smallest share of the tolerance that the antennas are solved to.
const SMALLEST_SHARE: f64 = 0.25;
/// An exponent beyond this would make Q⁰ underflow.
const LARGEST_EXPONENT: f64 = 200.0;

/// A [`Shower`] in a plasma, for jets of given momenta.
#[derive(Clone, Serialize)]
pub struct QuenchedJets {
    #[serde(rename = "jets")]
    pub spectra: JetSpectra,
    #[serde(rename = "pT_GeV")]
    pub momenta: Vec<Bin>,
    #[serde(rename = "cone_rad")]
    pub radius: f64,
    coherence: Coherence,
    #[serde(flatten)]
    charge: Charge,
    elastic: Option<Elastic>,
    scales: Scales,
    pub tolerance: f64,
    antennas: Option<Antennas>,
    /// The radiation of one parton. It enters the key as a part.
    #[serde(skip)]
    parton: Emission,
    #[serde(skip)]
    radiator: Radiator,
}

/// The plasma of [`QuenchedJets`], in the scaled variables.
pub struct Surroundings {
    /// One parton with the jets' radius, and with its scales.
    pub jet: Jet,
    /// The limits on the gluons' x.
    pub ends: [Option<f64>; 2],
    pub elastic: Option<Elastic>,
    pub alpha_s: f64,
}

impl Surroundings {
    pub fn new(plasma: &ScaledPlasma, shower: &Shower, alpha_s: f64) -> Result<Self, Error> {
        let mut jet = Jet { method: shower.method, ..plasma.jet(Emitter::Gluon, shower.radius) };
        jet.masses.gluon = if shower.has_thermal_mass { plasma.thermal_masses.gluon } else { 0.0 };
        let elastic =
            shower.is_elastic.then(|| Elastic::new(&jet, plasma.temperature)).transpose()?;
        let ends = shower.energies.map(|end| end.map(|energy| plasma.x(energy)));
        Ok(Self { jet, ends, elastic, alpha_s })
    }
}

impl QuenchedJets {
    /// Only the spectra, the radius and the coherence of `shower` are read here.
    pub fn new(
        Surroundings { jet, ends, elastic, alpha_s }: Surroundings,
        shower: &Shower,
        momenta: Binning<'_>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let scales = jet.scales.ok_or(Error::Unsupported("a shower needs the scales"))?;
        let (radius, momenta) = (RADIUS.check(shower.radius)?, momenta.bins(&MOMENTUM)?);
        let mut demand = Demand::USUAL;
        for momentum in momenta.iter().flat_map(|bin| [bin.low, bin.high]) {
            let [quark, gluon] = shower.spectra.at(momentum)?.index;
            demand.softest = demand.softest.min(momentum / quark.max(gluon) / scales.omega_c);
            let hardest = momentum / quark.min(gluon) / scales.omega_c;
            demand.hardest = Some(demand.hardest.map_or(hardest, |own| own.max(hardest)));
        }
        let openings = narrowest(HARDEST_JET, lifetime(&jet.medium, scales))..libm::log(radius);
        let has_antennas = shower.coherence == Coherence::Antenna && jet.medium.opacity() > 0.0;
        // On a very short path only harder jets can split, and one e-fold serves them.
        let openings = openings.start.min(openings.end - 1.0)..openings.end;
        let radiator = Radiator { jet, theta_c: scales.theta_c, ends, demand, tolerance };
        Ok(Self {
            spectra: shower.spectra.clone(),
            coherence: shower.coherence,
            charge: Charge::new(Emitter::Gluon, alpha_s)?,
            parton: radiator.emission(None)?,
            antennas: has_antennas.then(|| Antennas::new(&radiator, openings)).transpose()?,
            momenta,
            radius,
            elastic,
            scales,
            tolerance,
            radiator,
        })
    }

    fn emissions(&self) -> impl Iterator<Item = &Emission> {
        [&self.parton].into_iter().chain(self.antennas.iter().flat_map(|own| &own.emissions))
    }

    pub fn parts(&self) -> Vec<Part> {
        self.emissions().cloned().map(Part::of).collect()
    }

    pub fn cost(&self) -> f64 {
        self.emissions().map(Emission::cost).sum()
    }

    /// Returns these jets with more antennas, if the `roughness` of f asks for that. If a result `is_missed`
    /// otherwise, the antennas' own errors have added up, and they are also solved more finely.
    pub fn refined(&self, roughness: f64, is_missed: bool) -> Option<Self> {
        let (antennas, mut radiator) = (self.antennas.as_ref()?, self.radiator.clone());
        let is_rough = SHARE_SENSITIVITY * roughness > self.tolerance;
        if !is_rough {
            radiator.demand.share *= 0.5;
        }
        let is_wanted = is_rough || (is_missed && radiator.demand.share >= SMALLEST_SHARE);
        let antennas = Some(is_wanted.then(|| antennas.denser(&radiator))??);
        Some(Self { antennas, radiator, ..self.clone() })
    }

    pub fn with<'a>(&'a self, parts: &Inputs<'_>) -> Radiating<'a> {
        let cone = self.parton.cone();
        Radiating {
            jets: self,
            nodes: (0..self.emissions().count()).map(|part| parts.rows(part)).collect(),
            elastic: self.elastic.map(|elastic| elastic.loss(cone, Emitter::Gluon)),
            space: PhaseSpace::new(&cone.rate, &cone.medium, self.scales, self.radius),
        }
    }
}

/// [`QuenchedJets`] whose radiation is solved.
pub struct Radiating<'a> {
    pub jets: &'a QuenchedJets,
    /// The nodes of the parton's emission, and then of each antenna's.
    nodes: Vec<Vec<NodeRow>>,
    /// A gluon's collisional loss.
    elastic: Option<Estimate>,
    space: PhaseSpace<'a>,
}

/// The four [`Showers`] are those of a quark jet and a gluon jet, and the same two with every error of their
/// inputs added so that it quenches more. This picks the parton that begins each.
pub fn of_jets(partons: Partons) -> Showers {
    std::array::from_fn(|shower| partons[shower % 2][shower])
}

impl Radiating<'_> {
    /// Returns ν = n ω̄_c/p_T for quark and gluon jets.
    fn steepness(&self, momentum: f64) -> [f64; 2] {
        self.jets
            .spectra
            .within_range(momentum)
            .index
            .map(|index| index / momentum * self.jets.scales.omega_c)
    }

    /// Returns the part of a gluon's −ln Q⁰ that is radiated above `lowest` in x.
    fn radiated(&self, nu: f64, lowest: f64) -> Integral {
        let factor = |x: f64| if x > lowest { -(-nu * x).exp_m1() } else { 0.0 };
        self.jets.parton.integral(&self.nodes[0], self.jets.charge, factor)
    }

    /// Returns the part of a gluon's −ln Q⁰ that comes from gluons harder than the jet.
    pub fn above_jet(&self, momentum: f64) -> f64 {
        self.radiated(self.steepness(momentum)[1], momentum / self.jets.scales.omega_c).value
    }

    /// Returns the error of f from the interpolation between the antennas.
    pub fn roughness(&self) -> f64 {
        let nu = self.jets.scales.omega_c / TYPICAL_SCALE;
        self.jets.antennas.as_ref().map_or(0.0, |own| own.share(&self.nodes[1..], nu).roughness)
    }

    /// Returns Q at this `momentum`, and what passes `z_cut` at each of `angles`, which are given as ln θ.
    pub fn shower(
        &self,
        momentum: f64,
        z_cut: Option<f64>,
        angles: &[f64],
        mesh: Mesh,
    ) -> (Partons, Vec<Passing>) {
        let nus = self.steepness(momentum);
        let [quark, gluon] =
            nus.map(|nu| self.radiated(nu, 0.0).plus(self.elastic.map(|loss| loss.times(nu))));
        let with_error = |own: Integral| own.value + own.error.copysign(own.value);
        let exponents = [quark.value, gluon.value, with_error(quark), with_error(gluon)];
        let bare = [C_F / C_A, 1.0]
            .map(|charge| exponents.map(|own| (-charge * own.min(LARGEST_EXPONENT)).exp()));
        let shares =
            self.jets.antennas.as_ref().map(|own| nus.map(|nu| own.share(&self.nodes[1..], nu)));
        let share = |angle: f64| {
            shares.as_ref().map_or([1.0; 4], |shares| {
                let [quark, gluon] = shares.each_ref().map(|share| share.at(angle));
                [quark[0], gluon[0], quark[0] + quark[1], gluon[0] + gluon[1]]
            })
        };
        let start = match self.jets.coherence {
            Coherence::Sharp => self.space.resolved,
            Coherence::Antenna => f64::NEG_INFINITY,
            Coherence::Total => self.space.radius,
        };
        Evolution { space: &self.space, momentum, bare, start, share: &share, z_cut, mesh }
            .solve(angles)
    }
}
