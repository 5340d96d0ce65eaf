//! `smed`: the antenna's survival probability at the user's times.

use std::sync::Arc;

use physics::error::Error;
use physics::numerics::estimate::Estimate;
use physics::observable::survival::smed;
use physics::refinement::observable::Observable;
use physics::refinement::step::Inputs;
use physics::solver::decoherence::Survival;
use serde::Serialize;
use table::row;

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
    pub survival: Survival,
    #[serde(rename = "t_over_L")]
    pub times: Arc<[f64]>,
}

impl Observable for Smed {
    const NAME: &str = Survival::NAME;
    type Row = SmedRow;

    fn revision(&self) -> u32 {
        1 + self.survival.rate.revision()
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
