//! `paper_g`: the paper's broadening function G(K,τ;Q,s).

use std::sync::Arc;

use physics::error::{Error, Limit};
use physics::model::medium::Medium;
use physics::model::problem::momentum_space;
use physics::model::rate::Rate;
use physics::numerics::estimate::Estimate;
use physics::observable::paper_order::{self, FINAL_MOMENTUM, INITIAL_MOMENTUM, check_times};
use physics::refinement::observable::{AnyObservable, Observable, erased};
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::{column_name, row};

use super::kind::{Kind, PlotDefaults};
use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name};

pub const K: Name =
    Name(&About::own(2, FINAL_MOMENTUM, "$K$", "The final momentum in G and f_x, over μ."));
const TAU: Name = Name(
    &About::own(3, Limit::TIME.named("tau"), r"$\tau$", "The final time in G, over L.")
        .by_default(1.0),
);
pub const S: Name = Name(&About::own(
    4,
    Limit::TIME.named("s"),
    "$s$",
    "The time of the last scattering in G and f_x, over L.",
));
const Q: Name =
    Name(&About::along(5, INITIAL_MOMENTUM, "$Q$", "The momenta at which G is tabulated, over μ."));

pub static KIND: Kind = Kind {
    reads: &[K, TAU, S, Q, Name::TOLERANCE],
    glossary: &[("G", "The broadening function.")],
    plot: PlotDefaults {
        labels: &[(column_name!(BroadeningRow, G), r"$G(K,\tau;Q,s)$")],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<PaperG>("The broadening function G(K,tau;Q,s).", observe)
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (last, tau) = (LastScattering::new(setup)?, setup.number(TAU)?);
    check_times(&(last.s..tau), [S.spelling(), TAU.spelling()])?;
    Ok(erased(PaperG { last, tau, q: setup.along(Q)? }))
}

row! {
    pub struct BroadeningRow {
        places: [Q],
        values: [G],
        others: [error],
    }
}

/// The parameters that the paper's functions G and f_x share.
#[derive(Serialize)]
pub struct LastScattering {
    pub rate: Rate,
    pub medium: Medium,
    #[serde(rename = "K")]
    pub k: f64,
    pub s: f64,
    pub tolerance: f64,
}

impl LastScattering {
    pub fn new(setup: &Setup<'_>) -> Result<Self, Refusal> {
        let (rate, medium) = (setup.rate.clone(), setup.medium.clone());
        momentum_space(&rate, &medium)?;
        Ok(Self {
            rate,
            medium,
            k: setup.number(K)?,
            s: setup.number(S)?,
            tolerance: setup.tolerance,
        })
    }
}

/// The relative cost of G and f_x, whose operators are dense matrices.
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
    type Output = Vec<BroadeningRow>;

    fn revision(&self) -> u32 {
        1 + self.last.medium.revision()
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
