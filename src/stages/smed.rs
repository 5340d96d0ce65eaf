//! `smed`: the antenna's survival probability, for the solver or at the user's times.

use std::sync::Arc;

use physics::model::medium::Medium;
use physics::model::rate::Rate;
use physics::observable::survival::smed;
use physics::solver::decoherence::Decoherence;
use serde::Serialize;
use table::{BadColumn, Table};

use super::kind::Kind;
use super::{Inputs, StageError, Task};

#[derive(Clone, Serialize)]
pub struct Smed {
    pub rate: Rate,
    pub medium: Medium,
    #[serde(rename = "Rc")]
    pub rc: f64,
    /// Without times, the table is on the nodes that the solver interpolates from.
    #[serde(rename = "t_over_L")]
    pub times: Option<Arc<[f64]>>,
}

impl Task for Smed {
    fn kind(&self) -> Kind {
        Kind::Smed
    }

    fn rate(&self) -> Option<&Rate> {
        Some(&self.rate)
    }

    fn run(&self, _: &Inputs<'_>) -> Result<Table, StageError> {
        let Some(times) = &self.times else {
            let decoherence = Decoherence::new(&self.rate, &self.medium, self.rc);
            return Ok(Table::default()
                .with_numbers("t_over_L", decoherence.nodes().to_vec())
                .with_numbers("minus_ln_smed", decoherence.exponent));
        };
        let estimates = smed(&self.rate, &self.medium, self.rc, times)?;
        Ok(Table::default()
            .with_numbers("t_over_L", times.to_vec())
            .with_numbers("smed", estimates.iter().map(|estimate| estimate.value))
            .with_numbers("error", estimates.iter().map(|estimate| estimate.error)))
    }
}

/// S_med, for a task that has it as an input. For any other it is 1.
pub fn read(inputs: &Inputs<'_>, medium: &Medium) -> Result<Option<Decoherence>, BadColumn> {
    let read = |table: &Table| {
        Decoherence::from_exponent(medium, table.numbers("minus_ln_smed")?.to_vec())
            .ok_or_else(|| BadColumn("minus_ln_smed".into()))
    };
    inputs.all(Kind::Smed).next().map(read).transpose()
}
