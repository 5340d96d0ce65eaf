//! `paper_g` and `paper_f`: the paper's G(K,τ;Q,s) and f_x(K;s;ν,t), as tables.

use std::sync::Arc;

use physics::model::medium::Medium;
use physics::model::rate::Rate;
use physics::observable::paper_order;
use serde::Serialize;
use table::Table;

use super::kind::Kind;
use super::{Inputs, StageError, Task};

/// What both functions depend on.
#[derive(Clone, Serialize)]
pub struct Shared {
    pub rate: Rate,
    pub medium: Medium,
    #[serde(rename = "K")]
    pub k: f64,
    pub s: f64,
    pub tolerance: f64,
}

#[derive(Clone, Serialize)]
pub struct PaperG {
    #[serde(flatten)]
    pub shared: Shared,
    pub tau: f64,
    #[serde(rename = "Q")]
    pub q: Arc<[f64]>,
}

impl Task for PaperG {
    fn kind(&self) -> Kind {
        Kind::PaperG
    }

    fn run(&self, _: &Inputs<'_>) -> Result<Table, StageError> {
        let Shared { rate, medium, k, s, tolerance } = &self.shared;
        let g = paper_order::broadening(rate, medium, *k, *s..self.tau, &self.q, *tolerance)?;
        Ok(Table::default()
            .with_numbers("Q", self.q.to_vec())
            .with_numbers("G", g.iter().map(|g| g.value))
            .with_numbers("error", g.iter().map(|g| g.error)))
    }
}

#[derive(Clone, Serialize)]
pub struct PaperF {
    #[serde(flatten)]
    pub shared: Shared,
    pub x: f64,
    pub t: f64,
    pub nu: Arc<[f64]>,
}

impl Task for PaperF {
    fn kind(&self) -> Kind {
        Kind::PaperF
    }

    fn run(&self, _: &Inputs<'_>) -> Result<Table, StageError> {
        let Shared { rate, medium, k, s, tolerance } = &self.shared;
        let f = paper_order::kernel(rate, medium, self.x, *k, self.t..*s, &self.nu, *tolerance)?;
        Ok(Table::default()
            .with_numbers("nu", self.nu.to_vec())
            .with_numbers("f_re", f.iter().map(|[re, _]| re.value))
            .with_numbers("f_im", f.iter().map(|[_, im]| im.value))
            .with_numbers("error", f.iter().map(|[re, im]| re.error.max(im.error))))
    }
}
