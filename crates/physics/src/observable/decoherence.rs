//! The scales of colour decoherence as a table, in physical units too.

use serde::Serialize;
use table::row;

use crate::error::Error;
use crate::model::colour::{C_A, C_F};
use crate::model::medium::Medium;
use crate::model::rate::Rate;
use crate::model::units::{HBAR_C, Scales};
use crate::numerics::estimate::Estimate;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::solver::scales::decoherence;

row! {
    /// The scales of [`decoherence`] as they are stored. `error` is the largest error of any value.
    pub struct ScalesRow {
        places: [],
        values: [t_d_over_L, Rc_decoherence, qhat_matched, Qs_over_mu, t_d_fm, dn_decoherence_rad, qhat_matched_GeV2_per_fm, Qs_GeV,
            qhat_at_mean_T, qhat_at_mean_T_GeV2_per_fm, gluon_qhat_over_T3, quark_qhat_over_T3],
        others: [error],
    }
}

/// [`decoherence`] as an observable, in physical units too where those are known.
#[derive(Serialize)]
pub struct ScalesInUnits {
    pub rate: Rate,
    pub medium: Medium,
    #[serde(rename = "Rc")]
    pub rc: Option<f64>,
    pub scales: Option<Scales>,
    #[serde(rename = "T_GeV")]
    pub temperature: Option<f64>,
}

impl Observable for ScalesInUnits {
    const NAME: &str = "decoherence";
    type Output = Vec<ScalesRow>;

    fn revision(&self) -> u32 {
        2 + self.rate.revision() + self.medium.revision()
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<ScalesRow>, Error> {
        let found = decoherence(&self.rate, &self.medium, self.rc)?;
        let [length, theta_c, transport, mu] = self.scales.map_or([f64::NAN; 4], |scales| {
            let mu = scales.omega_c * scales.theta_c;
            [2.0 * HBAR_C / (mu * scales.theta_c), scales.theta_c, scales.transport(), mu]
        });
        let mut error = 0.0_f64;
        let mut both = |estimate: Option<Estimate>, unit: f64| {
            error = error.max(estimate.map_or(0.0, |estimate| estimate.error * unit.max(1.0)));
            [1.0, unit].map(|unit| estimate.map_or(f64::NAN, |estimate| estimate.value * unit))
        };
        let (time, opening) = (both(found.time, length), both(found.opening, theta_c));
        let (qhat, saturation) = (both(found.qhat, transport), both(found.saturation, mu));
        let at_mean = both(found.qhat_at_mean_temperature, transport);
        let cubed = self.temperature.map_or(f64::NAN, |temperature| temperature.powi(3) / HBAR_C);
        let [_, over_cubed] = both(found.qhat_at_mean_temperature, transport / cubed);
        Ok(vec![ScalesRow {
            t_d_over_L: time[0],
            Rc_decoherence: opening[0],
            qhat_matched: qhat[0],
            Qs_over_mu: saturation[0],
            t_d_fm: time[1],
            dn_decoherence_rad: opening[1],
            qhat_matched_GeV2_per_fm: qhat[1],
            Qs_GeV: saturation[1],
            qhat_at_mean_T: at_mean[0],
            qhat_at_mean_T_GeV2_per_fm: at_mean[1],
            gluon_qhat_over_T3: over_cubed,
            quark_qhat_over_T3: over_cubed * C_F / C_A,
            error,
        }])
    }

    fn cost(&self) -> f64 {
        0.1
    }
}
