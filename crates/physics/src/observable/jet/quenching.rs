//! The factor by which independent emissions quench a steep spectrum of jets:
//!
//! ```text
//! Q(ν) = exp[−∫dx (dI/dx)(1 − exp(−νx))],      ν = n ω̄_c/p_T for a spectrum ∝ p_T⁻ⁿ
//! ```

use std::ops::RangeBounds;

use serde::Serialize;
use table::row;

use super::emission::{Demand, Emission, NodeRow, ends, of_emission};
use super::spectrum::{Charge, share_beyond};
use crate::error::{Error, Limit};
use crate::model::jet::Jet;
use crate::numerics::estimate::Estimate;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::solver::elastic::Elastic;

const STEEPNESS: Limit = Limit::new("spectral_index·ω̄_c/pT", 0.0..=1e9);

row! {
    /// `beyond_1_rad` is a fraction of −ln Q. `above_jet` is roughly the part of −ln Q that comes from gluons
    /// harder than the jet.
    pub struct FactorRow {
        places: [],
        values: [Q],
        others: [error, scale, beyond_1_rad, above_jet],
    }
}

#[derive(Clone, Serialize)]
pub struct QuenchingFactor {
    #[serde(flatten)]
    charge: Charge,
    #[serde(flatten)]
    emission: Emission,
    nu: f64,
    /// The jet's p_T/ω̄_c, if the range of gluon energies extends above it.
    x_jet: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    elastic: Option<Elastic>,
}

impl QuenchingFactor {
    pub fn new(
        jet: &Jet,
        ends: [Option<f64>; 2],
        nu: f64,
        alpha_s: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let softest = Demand::USUAL.softest.min(STEEPNESS.check(nu)?.recip());
        let demand = Demand { softest, hardest: Some(nu.recip()), ..Demand::USUAL };
        let emission = Emission::new(jet, ends, demand, tolerance)?;
        Ok(Self {
            charge: Charge::new(jet.emitter, alpha_s)?,
            emission,
            nu,
            x_jet: None,
            elastic: None,
        })
    }

    /// Makes the result also report the contribution of gluons above `x_jet` = p_T/ω̄_c.
    pub fn of_jet_at(self, x_jet: f64) -> Self {
        Self { x_jet: self.emission.reaches_above(x_jet).then_some(x_jet), ..self }
    }

    /// Adds the collisional loss, if `elastic` is given.
    pub fn with_elastic(self, elastic: Option<Elastic>) -> Self {
        Self { elastic, ..self }
    }
}

impl Observable for QuenchingFactor {
    const NAME: &str = "quenching_factor";
    type Output = Vec<FactorRow>;

    of_emission!();

    fn revision(&self) -> u32 {
        2
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<FactorRow>, Error> {
        let nodes = &parts.rows::<NodeRow>(0);
        let above = |lowest: f64| {
            let factor = |x: f64| if x > lowest { -(-self.nu * x).exp_m1() } else { 0.0 };
            self.emission.integral(nodes, self.charge, factor)
        };
        let elastic = self.elastic.map(|own| own.loss(self.emission.cone(), self.charge.emitter));
        let exponent = above(0.0).plus(elastic.map(|loss| loss.times(self.nu)));
        let factor = (-exponent.value).exp();
        Ok(vec![FactorRow {
            Q: factor,
            error: factor * exponent.error.exp_m1(),
            scale: factor * exponent.scale.max(1.0),
            beyond_1_rad: share_beyond(self.emission.cone(), exponent.far, exponent.value),
            above_jet: self.x_jet.map_or(0.0, |x_jet| above(x_jet).value),
        }])
    }
}

/// Computes the quenching factor Q of jets whose spectrum falls as p_T⁻ⁿ, where `nu` is n ω̄_c/p_T. It counts
/// the gluons with x in `energies`, which may be unbounded at either end.
///
/// `tolerance` refers to ln Q. [`Convergence`](crate::Convergence) says whether it was met.
pub fn quenching_factor(
    jet: &Jet,
    energies: impl RangeBounds<f64>,
    nu: f64,
    alpha_s: f64,
    tolerance: f64,
) -> Result<Estimate, Error> {
    let factor = QuenchingFactor::new(jet, ends(&energies), nu, alpha_s, tolerance)?;
    let row = evaluate(factor, tolerance)?.0[0];
    Ok(Estimate::new(row.Q, row.error).with_scale(row.scale))
}
