//! The physics' steps as tasks of the graph, which pass tables to each other.

use std::sync::Arc;

use flow::store::key::Key;
use flow::task::{Task, TaskError};
use physics::refinement::step::{AnyStep, Inputs};
use table::Table;

use crate::kinds::kind_named;

pub struct StepTask {
    pub step: Arc<dyn AnyStep>,
    /// Each knows how to read its own table.
    pub inputs: Vec<Arc<dyn AnyStep>>,
}

impl Task for StepTask {
    fn kind(&self) -> &'static str {
        self.step.name()
    }

    fn revision(&self) -> u32 {
        self.step.revision()
    }

    fn parameters(&self) -> serde_json::Value {
        self.step.parameters()
    }

    fn run(&self, _: Key, tables: &[Arc<Table>]) -> Result<Table, TaskError> {
        let outputs = self.inputs.iter().zip(tables).map(|(step, table)| step.read(table));
        let inputs =
            Inputs { outputs: &outputs.collect::<Result<Vec<_>, _>>()?, work: &Default::default() };
        let table =
            self.step.store(&self.step.run(&inputs).map_err(|error| TaskError(error.to_string()))?);
        let is_allowed = |column: &str, value: f64| {
            kind_named(self.kind()).is_some_and(|kind| kind.allows(column, value))
        };
        if table.is_finite(is_allowed) {
            Ok(table)
        } else {
            Err(TaskError("a result is not a finite number".to_owned()))
        }
    }
}
