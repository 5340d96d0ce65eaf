//! How many gluons a jet loses, and how much energy.

use std::ops::RangeBounds;

use serde::Serialize;
use table::row;

use super::emission::{Demand, Emission, NodeRow, ends, of_emission};
use super::spectrum::{Charge, if_any, share_beyond};
use crate::error::Error;
use crate::model::jet::Jet;
use crate::model::units::Scales;
use crate::numerics::estimate::Estimate;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::solver::elastic::Elastic;
use crate::solver::scales::decoherence_opening;

/// The medium-induced gluons outside a jet's cone.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Loss {
    /// The mean number of gluons.
    pub gluons: Estimate,
    /// The mean energy that the gluons carry in total, in units of ω̄_c.
    pub energy: Estimate,
    /// The energy in the largest term, times the largest Casimir. A tolerance refers to it.
    pub scale: f64,
    /// The share of the energy that lies beyond 1 rad, for a jet with scales and no largest angle.
    pub beyond_one_radian: Option<f64>,
}

row! {
    /// A [`Loss`] as it is stored, with the opening above which the legs lose energy as two separate partons.
    pub struct LossRow {
        places: [],
        values: [gluons, energy, energy_GeV],
        others: [error, scale, gluons_error, energy_GeV_error, beyond_1_rad, Rc_decoherence, dn_decoherence_rad],
    }
}

#[derive(Serialize)]
pub struct EnergyLoss {
    #[serde(flatten)]
    charge: Charge,
    #[serde(flatten)]
    emission: Emission,
    scales: Option<Scales>,
    #[serde(skip_serializing_if = "Option::is_none")]
    elastic: Option<Elastic>,
}

impl EnergyLoss {
    pub fn new(
        jet: &Jet,
        ends: [Option<f64>; 2],
        alpha_s: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let emission = Emission::new(jet, ends, Demand::USUAL, tolerance)?;
        emission.check_number().and(emission.check_energy())?;
        Ok(Self {
            charge: Charge::new(jet.emitter, alpha_s)?,
            emission,
            scales: jet.scales,
            elastic: None,
        })
    }

    /// Adds the collisional loss, if `elastic` is given.
    pub fn with_elastic(self, elastic: Option<Elastic>) -> Self {
        Self { elastic, ..self }
    }
}

impl Observable for EnergyLoss {
    const NAME: &str = "energy_loss";
    type Output = Vec<LossRow>;

    of_emission!();

    fn revision(&self) -> u32 {
        2
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<LossRow>, Error> {
        let (nodes, cone) = (&parts.rows::<NodeRow>(0), self.emission.cone());
        let gluons = self.emission.integral(nodes, self.charge, |_| 1.0);
        let elastic = self.elastic.map(|elastic| elastic.loss(cone, self.charge.emitter));
        let energy = self.emission.integral(nodes, self.charge, |x| x).plus(elastic);
        let [omega_c, theta_c] =
            self.scales.map_or([f64::NAN; 2], |scales| [scales.omega_c, scales.theta_c]);
        let opening = cone.legs.and_then(|_| decoherence_opening(&cone.rate, &cone.medium));
        let opening = opening.map_or(f64::NAN, |opening| opening.value);
        Ok(vec![LossRow {
            gluons: gluons.value,
            energy: energy.value,
            energy_GeV: omega_c * energy.value,
            error: energy.error,
            scale: energy.scale,
            gluons_error: gluons.error,
            energy_GeV_error: omega_c * energy.error,
            beyond_1_rad: share_beyond(cone, energy.far, energy.value),
            Rc_decoherence: opening,
            dn_decoherence_rad: theta_c * opening,
        }])
    }
}

/// Computes what a jet loses to gluons with x in `energies`. The range may be unbounded at an end where the
/// integrals converge.
///
/// `tolerance` refers to [`Loss::scale`]. [`Convergence`](crate::Convergence) says whether it was met.
pub fn energy_loss(
    jet: &Jet,
    energies: impl RangeBounds<f64>,
    alpha_s: f64,
    tolerance: f64,
) -> Result<Loss, Error> {
    let row = evaluate(EnergyLoss::new(jet, ends(&energies), alpha_s, tolerance)?, tolerance)?.0[0];
    Ok(Loss {
        gluons: Estimate::new(row.gluons, row.gluons_error),
        energy: Estimate::new(row.energy, row.error).with_scale(row.scale),
        scale: row.scale,
        beyond_one_radian: if_any(row.beyond_1_rad),
    })
}
