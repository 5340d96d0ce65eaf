//! The two-point energy correlator of one parton at leading order, summed over its processes:
//!
//! ```text
//! dΣ/dln θ = ∫dz [z(1 − z)]ⁿ dI/(dz dln θ)
//! ```

mod channel;

use std::sync::Arc;

use serde::Serialize;
use table::row;

use super::jet::quenching::{FactorRow, QuenchingFactor};
use crate::error::{Error, Limit};
use crate::model::colour::Emitter;
use crate::model::jet::Jet;
use crate::model::masses::EmitterMasses;
use crate::model::medium::Medium;
use crate::model::problem::Method;
use crate::model::rate::Rate;
use crate::model::splitting::{Masses, Process, Splitting};
use crate::numerics::estimate::Estimate;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::{Observable, Part};
use crate::refinement::step::Inputs;
use channel::{Channel, FractionRow};

pub const WEIGHT: Limit = Limit::new("weight", 0.1..=20.0);
/// The flavours of quark that a gluon splits into.
const LIGHT_FLAVOURS: f64 = 3.0;

/// A parton whose energy correlator is wanted.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Correlator {
    /// The parton–medium interaction.
    pub rate: Rate,
    /// How many scatterings are kept.
    pub method: Method,
    /// The medium.
    pub medium: Medium,
    /// A quark or a gluon.
    pub emitter: Emitter,
    /// Its energy, in units of ω̄_c.
    pub energy: f64,
    /// The partons' masses. Only a quark may be heavy. The default is zero.
    pub masses: Masses,
    /// The power n of the daughters' energies. The default is 1.
    pub weight: f64,
    /// The largest fraction z that a heavy quark's gluon takes, which is 1 − m/E. By default there is none.
    pub largest_fraction: Option<f64>,
    /// How each pair is quenched. By default it is not.
    pub loss: Option<PairLoss>,
}

/// The jet from which the quenching factor of a pair follows, as in [`quenching_factor`](crate::quenching_factor).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PairLoss {
    /// The radius of its cone, in units of θ̄_c.
    pub cone: f64,
    /// The n of a spectrum that falls as the power −n of the parton's energy.
    pub spectral_index: f64,
    /// The lowest and the highest x of the soft gluons. By default there are no limits.
    pub energies: [Option<f64>; 2],
}

impl PairLoss {
    /// Creates the loss to gluons of all energies.
    pub fn new(cone: f64, spectral_index: f64) -> Self {
        Self { cone, spectral_index, energies: [None; 2] }
    }
}

/// The correlator at one opening angle θ, as dΣ/dln θ.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Correlation {
    /// What the medium adds.
    pub medium: Estimate,
    /// The vacuum's correlator.
    pub vacuum: f64,
    /// With a `loss`, the sum of the two with each pair's quenching factor, and the factor of the parton alone.
    pub quenched: Option<[Estimate; 2]>,
}

impl Correlator {
    /// Creates the correlator of a massless parton, with the weight 1.
    pub fn new(rate: Rate, method: Method, medium: Medium, emitter: Emitter, energy: f64) -> Self {
        let masses = Masses::default();
        Self {
            rate,
            method,
            medium,
            emitter,
            energy,
            masses,
            weight: 1.0,
            largest_fraction: None,
            loss: None,
        }
    }

    /// Returns each process with the antenna that it makes, and how often its integral counts.
    fn processes(&self) -> Result<&'static [(Process, Emitter, f64)], Error> {
        match self.emitter {
            Emitter::Quark => Ok(&[(Process::QToGq, Emitter::QToQg, 1.0)]),
            Emitter::Gluon if self.masses.heavy > 0.0 => Err(Error::Unsupported(
                "a gluon's correlator has only light quarks, and so takes no quark's mass",
            )),
            // Both integrals end at z = 1/2. That of two gluons then counts each pair once.
            Emitter::Gluon => Ok(&[
                (Process::GToGg, Emitter::GToGg, 1.0),
                (Process::GToQq, Emitter::Octet, 2.0 * LIGHT_FLAVOURS),
            ]),
            _ => Err(Error::Unsupported("a correlator's `emitter` is a quark or a gluon")),
        }
    }

    /// Returns the quenching factor of the parton, or of a pair with this `opening` that shares its energy equally.
    fn factor(
        &self,
        loss: PairLoss,
        (emitter, opening): (Emitter, Option<f64>),
        alpha_s: f64,
        tolerance: f64,
    ) -> Result<QuenchingFactor, Error> {
        let mut jet =
            Jet::new(self.rate.clone(), self.method, self.medium.clone(), emitter, loss.cone);
        let energy = if opening.is_some() { 0.5 * self.energy } else { self.energy };
        jet.masses = EmitterMasses::new(self.masses.gluon, [self.masses.heavy / energy, 0.0]);
        jet.opening = opening;
        QuenchingFactor::new(
            &jet,
            loss.energies,
            loss.spectral_index / self.energy,
            alpha_s,
            tolerance,
        )
    }
}

row! {
    /// [`Correlation`]. Without a loss, `quenched` and `Q` are zero.
    pub struct CorrelationRow {
        places: [opening],
        values: [medium, vacuum, quenched, Q],
        others: [error, scale, quenched_error, quenched_scale, Q_error, Q_scale],
    }
}

impl CorrelationRow {
    pub fn correlation(&self, is_quenched: bool) -> Correlation {
        let estimate = |value, error, scale| Estimate { value, error, scale };
        Correlation {
            medium: estimate(self.medium, self.error, self.scale),
            vacuum: self.vacuum,
            quenched: is_quenched.then(|| {
                [
                    estimate(self.quenched, self.quenched_error, self.quenched_scale),
                    estimate(self.Q, self.Q_error, self.Q_scale),
                ]
            }),
        }
    }
}

#[derive(Clone, Serialize)]
pub struct Correlations {
    weight: f64,
    alpha_s: f64,
    openings: Arc<[f64]>,
    /// Each process, and how often it counts.
    channels: Vec<(Channel, f64)>,
    /// Nothing, or the parton's factor and then those of each process at each opening.
    #[serde(skip)]
    factors: Vec<QuenchingFactor>,
}

impl Correlations {
    pub fn new(
        parton: &Correlator,
        openings: Arc<[f64]>,
        alpha_s: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let (weight, alpha_s) = (WEIGHT.check(parton.weight)?, Limit::COUPLING.check(alpha_s)?);
        let Correlator { ref rate, method, ref medium, energy, masses, .. } = *parton;
        let largest = parton
            .largest_fraction
            .map(|z| Limit::new("the largest fraction", 0.0..=1.0).check(z))
            .transpose()?;
        let (mut channels, mut jets) = (Vec::new(), vec![(parton.emitter, None)]);
        for &(process, antenna, count) in parton.processes()? {
            let splitting = Splitting {
                masses,
                ..Splitting::new(rate.clone(), method, medium.clone(), process, energy)
            };
            channels.push((Channel::new(splitting, largest, openings.clone(), tolerance)?, count));
            jets.extend(openings.iter().map(|&opening| (antenna, Some(opening))));
        }
        let factors = parton.loss.into_iter().flat_map(|loss| {
            jets.iter().map(move |&jet| parton.factor(loss, jet, alpha_s, tolerance))
        });
        Ok(Self {
            weight,
            alpha_s,
            openings,
            channels,
            factors: factors.collect::<Result<_, _>>()?,
        })
    }
}

impl Observable for Correlations {
    const NAME: &str = "correlations";
    type Output = Vec<CorrelationRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        let channels = self.channels.iter().map(|(channel, _)| Part::of(channel.clone()));
        channels.chain(self.factors.iter().cloned().map(Part::of)).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<CorrelationRow>, Error> {
        let factor = |index: usize| match self.factors.is_empty() {
            true => FactorRow::default(),
            false => parts.rows::<FactorRow>(self.channels.len() + index)[0],
        };
        let alone = factor(0);
        let start = |&opening: &f64| CorrelationRow {
            opening,
            Q: alone.Q,
            Q_error: alone.error,
            Q_scale: alone.scale,
            ..CorrelationRow::default()
        };
        let mut rows = Vec::from_iter(self.openings.iter().map(start));
        for (own, (channel, count)) in self.channels.iter().enumerate() {
            let (nodes, coupling) = (parts.rows::<FractionRow>(own), count * self.alpha_s);
            for (index, row) in rows.iter_mut().enumerate() {
                let medium = channel.medium(&nodes, index, self.weight).times(coupling);
                let vacuum = coupling * channel.vacuum(row.opening, self.weight);
                let (pair, total) =
                    (factor(1 + own * self.openings.len() + index), medium.value + vacuum);
                row.medium += medium.value;
                row.error += medium.error;
                row.scale += medium.scale;
                row.vacuum += vacuum;
                row.quenched += pair.Q * total;
                row.quenched_error += pair.Q * medium.error + pair.error * total.abs();
                row.quenched_scale += pair.Q * medium.scale + pair.scale * total.abs();
            }
        }
        Ok(rows)
    }

    fn cost(&self) -> f64 {
        let channels = self.channels.iter().map(|(channel, _)| channel.cost());
        channels.chain(self.factors.iter().map(Observable::cost)).sum()
    }
}

/// Computes the energy correlator at each of `openings`, which are in units of θ̄_c.
///
/// `tolerance` refers to the same integral over z of the largest value that the medium adds at any angle.
/// [`Convergence`](crate::Convergence) says whether it was met.
pub fn energy_correlator(
    parton: &Correlator,
    openings: &[f64],
    alpha_s: f64,
    tolerance: f64,
) -> Result<Vec<Correlation>, Error> {
    if openings.is_empty() {
        return Ok(Vec::new());
    }
    let (rows, _) =
        evaluate(Correlations::new(parton, openings.into(), alpha_s, tolerance)?, tolerance)?;
    Ok(rows.iter().map(|row| row.correlation(parton.loss.is_some())).collect())
}
