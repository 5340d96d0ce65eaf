//! `single_emitter`: x dI/dx of a quark alone, over all angles.

use std::sync::Arc;

use physics::error::{Error, Limit};
use physics::model::medium::Medium;
use physics::model::problem::{Method, check_method};
use physics::model::rate::Rate;
use physics::observable::single_emitter::single_emitter;
use physics::refinement::observable::{AnyObservable, Observable, erased};
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::{column_name, row};

use super::kind::{Kind, PlotDefaults};
use super::setup::{Refusal, Setup};
use crate::parameters::name::Name;

pub static KIND: Kind = Kind {
    reads: &[Name::X, Name::METHOD, Name::ALPHA_S, Name::TOLERANCE],
    glossary: &[("x_dI_dx", "ω dI/dω of a quark.")],
    plot: PlotDefaults {
        labels: &[(column_name!(EmitterRow, x_dI_dx), r"$\omega\,\mathrm{d}I/\mathrm{d}\omega$")],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<SingleEmitter>(
        "The medium-induced gluon spectrum x dI/dx of one quark, over all angles.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let Setup { method, alpha_s, tolerance, .. } = *setup;
    let (rate, medium) = (setup.rate.clone(), setup.medium.clone());
    check_method(&rate, method)?;
    Ok(erased(SingleEmitter {
        rate,
        method,
        medium,
        x: Limit::ENERGY.check(setup.number(Name::X)?)?,
        alpha_s,
        tolerance,
    }))
}

row! {
    pub struct EmitterRow {
        places: [],
        values: [x_dI_dx],
        others: [error],
    }
}

#[derive(Serialize)]
pub struct SingleEmitter {
    rate: Rate,
    method: Method,
    medium: Medium,
    x: f64,
    alpha_s: f64,
    tolerance: f64,
}

impl Observable for SingleEmitter {
    const NAME: &str = "single_emitter";
    type Output = Vec<EmitterRow>;

    fn revision(&self) -> u32 {
        3 + self.rate.revision() + self.medium.revision()
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<EmitterRow>, Error> {
        let Self { rate, method, medium, x, alpha_s, tolerance } = self;
        let result = single_emitter(rate, *method, medium, *x, *alpha_s, *tolerance)?;
        Ok(vec![EmitterRow { x_dI_dx: result.value, error: result.error }])
    }
}
