//! `single_emitter`: x dI/dx of a quark alone, over all angles.

use physics::model::medium::Medium;
use physics::model::problem::Method;
use physics::model::rate::Rate;
use physics::observable::single_emitter::single_emitter;
use serde::Serialize;
use table::Table;

use super::kind::Kind;
use super::{Inputs, StageError, Task};

#[derive(Clone, Serialize)]
pub struct SingleEmitter {
    pub rate: Rate,
    pub method: Method,
    pub medium: Medium,
    pub x: f64,
    pub alpha_s: f64,
    pub tolerance: f64,
}

impl Task for SingleEmitter {
    fn kind(&self) -> Kind {
        Kind::SingleEmitter
    }

    fn rate(&self) -> Option<&Rate> {
        Some(&self.rate)
    }

    fn run(&self, _: &Inputs<'_>) -> Result<Table, StageError> {
        let result = single_emitter(
            &self.rate,
            self.method,
            &self.medium,
            self.x,
            self.alpha_s,
            self.tolerance,
        )?;
        Ok(Table::default()
            .with_numbers("x_dI_dx", [result.value])
            .with_numbers("error", [result.error]))
    }
}
