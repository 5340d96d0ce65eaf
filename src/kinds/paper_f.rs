//! `paper_f`: the paper's kernel function f_x(K;s;ν,t).

use std::sync::Arc;

use physics::error::{Error, Limit};
use physics::numerics::estimate::Estimate;
use physics::observable::paper_order::{self, SCALED_MOMENTUM, check_kernel, check_times};
use physics::refinement::observable::{AnyObservable, Observable, erased};
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::{column_name, row};

use super::kind::{Kind, PlotDefaults};
use super::paper_g::{DENSE_COST, K, LastScattering, S};
use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name};

const T: Name =
    Name(&About::own(5, Limit::TIME.named("t"), "$t$", "The emission time in f_x, over L."));
const NU: Name = Name(&About::along(
    6,
    SCALED_MOMENTUM,
    r"$\nu$",
    "The scaled momenta at which f_x is tabulated.",
));

pub static KIND: Kind = Kind {
    reads: &[Name::X, K, S, T, NU, Name::TOLERANCE],
    glossary: &[("f_re", "The real part of the kernel function."), ("f_im", "Its imaginary part.")],
    plot: PlotDefaults {
        labels: &[
            (column_name!(KernelRow, f_re), "Re $f_x$"),
            (column_name!(KernelRow, f_im), "Im $f_x$"),
        ],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<PaperF>("The kernel function f_x(K;s;nu,t).", observe)
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (last, x, t) = (LastScattering::new(setup)?, setup.number(Name::X)?, setup.number(T)?);
    check_kernel(x, last.k)?;
    check_times(&(t..last.s), [T.spelling(), S.spelling()])?;
    Ok(erased(PaperF { last, x, t, nu: setup.along(NU)? }))
}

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
    last: LastScattering,
    x: f64,
    t: f64,
    nu: Arc<[f64]>,
}

impl Observable for PaperF {
    const NAME: &str = "paper_f";
    type Output = Vec<KernelRow>;

    fn revision(&self) -> u32 {
        2 + self.last.medium.revision()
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
