//! `paper_f`: the paper's kernel function f_x(K;s;ν,t).

use std::sync::Arc;

use physics::error::Error;
use physics::numerics::estimate::Estimate;
use physics::observable::paper_order;
use physics::refinement::observable::Observable;
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::row;

use super::paper_g::{DENSE_COST, LastScattering};

row! {
    pub struct KernelRow {
        places: [nu],
        values: [f_re, f_im],
        others: [error],
    }
}

#[derive(Serialize)]
pub struct PaperF {
    #[serde(flatten)]
    pub last: LastScattering,
    pub x: f64,
    pub t: f64,
    pub nu: Arc<[f64]>,
}

impl Observable for PaperF {
    const NAME: &str = "paper_f";
    type Row = KernelRow;

    fn revision(&self) -> u32 {
        1
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<KernelRow>, Error> {
        let LastScattering { rate, medium, k, s, tolerance } = &self.last;
        let values =
            paper_order::kernel(rate, medium, self.x, *k, self.t..*s, &self.nu, *tolerance)?;
        let row = |(&nu, [re, im]): (&f64, [Estimate; 2])| KernelRow {
            nu,
            f_re: re.value,
            f_im: im.value,
            error: re.error.max(im.error),
        };
        Ok(self.nu.iter().zip(values).map(row).collect())
    }

    fn cost(&self) -> f64 {
        DENSE_COST
    }
}
