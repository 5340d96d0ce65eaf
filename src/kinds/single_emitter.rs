//! `single_emitter`: x dI/dx of a quark alone, over all angles.

use physics::error::Error;
use physics::model::medium::Medium;
use physics::model::problem::Method;
use physics::model::rate::Rate;
use physics::observable::single_emitter::single_emitter;
use physics::refinement::observable::Observable;
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::row;

row! {
    pub struct EmitterRow {
        places: [],
        values: [x_dI_dx],
        others: [error],
    }
}

#[derive(Serialize)]
pub struct SingleEmitter {
    pub rate: Rate,
    pub method: Method,
    pub medium: Medium,
    pub x: f64,
    pub alpha_s: f64,
    pub tolerance: f64,
}

impl Observable for SingleEmitter {
    const NAME: &str = "single_emitter";
    type Row = EmitterRow;

    fn revision(&self) -> u32 {
        1 + self.rate.revision()
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<EmitterRow>, Error> {
        let Self { rate, method, medium, x, alpha_s, tolerance } = self;
        let result = single_emitter(rate, *method, medium, *x, *alpha_s, *tolerance)?;
        Ok(vec![EmitterRow { x_dI_dx: result.value, error: result.error }])
    }
}
