//! `paper_g`: the paper's broadening function G(K,τ;Q,s).

use std::sync::Arc;

use physics::error::Error;
use physics::model::medium::Medium;
use physics::model::rate::Rate;
use physics::numerics::estimate::Estimate;
use physics::observable::paper_order;
use physics::refinement::observable::Observable;
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::row;

row! {
    pub struct BroadeningRow {
        places: [Q],
        values: [G],
        others: [error],
    }
}

/// What both of the paper's functions depend on.
#[derive(Serialize)]
pub struct LastScattering {
    pub rate: Rate,
    pub medium: Medium,
    #[serde(rename = "K")]
    pub k: f64,
    pub s: f64,
    pub tolerance: f64,
}

/// Their operators are dense.
pub const DENSE_COST: f64 = 5.0;

#[derive(Serialize)]
pub struct PaperG {
    #[serde(flatten)]
    pub last: LastScattering,
    pub tau: f64,
    #[serde(rename = "Q")]
    pub q: Arc<[f64]>,
}

impl Observable for PaperG {
    const NAME: &str = "paper_g";
    type Row = BroadeningRow;

    fn revision(&self) -> u32 {
        1
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<BroadeningRow>, Error> {
        let LastScattering { rate, medium, k, s, tolerance } = &self.last;
        let values = paper_order::broadening(rate, medium, *k, *s..self.tau, &self.q, *tolerance)?;
        let row = |(&q, g): (&f64, Estimate)| BroadeningRow { Q: q, G: g.value, error: g.error };
        Ok(self.q.iter().zip(values).map(row).collect())
    }

    fn cost(&self) -> f64 {
        DENSE_COST
    }
}
