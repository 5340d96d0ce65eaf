//! `smed`: the antenna's survival probability at the user's times.

use std::sync::Arc;

use physics::error::{Error, Limit};
use physics::numerics::estimate::Estimate;
use physics::observable::survival::smed;
use physics::refinement::observable::{AnyObservable, Observable, erased};
use physics::refinement::step::{Inputs, Step};
use physics::solver::decoherence::Survival;
use serde::Serialize;
use table::{column_name, row};

use super::kind::{Kind, PlotDefaults};
use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name};

const TIME: Name =
    Name(&About::along(4, Limit::TIME, "$t/L$", "The times at which S_med is tabulated."));

/// The number of equal time steps through the medium if the user gives no times.
const USUAL_STEPS: u32 = 100;

/// This kind also serves as a solver stage, which computes S_med at the solver's own nodes.
pub static KIND: Kind = Kind {
    reads: &[Name::RC, TIME],
    row_factor: |space| {
        if space.settings.contains_key(&TIME) { 1.0 } else { f64::from(USUAL_STEPS + 1) }
    },
    glossary: &[("smed", "S_med, which falls from 1 as the legs lose their colour coherence.")],
    plot: PlotDefaults {
        labels: &[(column_name!(SmedRow, smed), r"$\mathcal{S}_\mathrm{med}$")],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<Smed>("The survival probability S_med of the antenna's colour coherence.", observe)
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let survival = Survival {
        rate: setup.rate.clone(),
        medium: setup.medium.clone(),
        rc: setup.number(Name::RC)?,
    };
    let usual = || (0..=USUAL_STEPS).map(|step| f64::from(step) / f64::from(USUAL_STEPS)).collect();
    Ok(erased(Smed { survival, times: setup.along(TIME).unwrap_or_else(|_| usual()) }))
}

row! {
    pub struct SmedRow {
        places: [t_over_L],
        values: [smed],
        others: [error],
    }
}

#[derive(Serialize)]
pub struct Smed {
    #[serde(flatten)]
    survival: Survival,
    #[serde(rename = "t_over_L")]
    times: Arc<[f64]>,
}

impl Observable for Smed {
    const NAME: &str = Survival::NAME;
    type Output = Vec<SmedRow>;

    fn revision(&self) -> u32 {
        self.survival.revision()
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<SmedRow>, Error> {
        let Survival { rate, medium, rc } = &self.survival;
        let row = |(&time, smed): (&f64, Estimate)| SmedRow {
            t_over_L: time,
            smed: smed.value,
            error: smed.error,
        };
        Ok(self.times.iter().zip(smed(rate, medium, *rc, &self.times)?).map(row).collect())
    }

    fn cost(&self) -> f64 {
        0.05
    }
}
