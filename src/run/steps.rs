//! Wraps the steps of the physics library as tasks of the graph, which pass tables to each other.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use flow::store::key::Key;
use flow::task::{Task, TaskError};
use physics::refinement::step::{AnyOutput, AnyStep, Inputs};
use table::{BadColumn, Table};

use crate::kinds::kind_named;

/// A few are enough: the steps that use one operator run soon after each other, and few run at once.
const READINGS_KEPT: usize = 8;

/// The outputs most recently decoded from tables. An operator is completed on its first use, so sharing it
/// saves later steps that work.
#[derive(Default)]
pub struct Readings(Mutex<VecDeque<(Weak<Table>, AnyOutput)>>);

impl Readings {
    fn read(&self, step: &dyn AnyStep, table: &Arc<Table>) -> Result<AnyOutput, BadColumn> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept().iter().find(|(own, _)| own.as_ptr() == Arc::as_ptr(table)).cloned();
        let (own, output) = known
            .map_or_else(|| step.read(table).map(|output| (Arc::downgrade(table), output)), Ok)?;
        let mut kept = kept();
        kept.retain(|(other, _)| !other.ptr_eq(&own));
        kept.truncate(READINGS_KEPT - 1);
        kept.push_front((own, output.clone()));
        Ok(output)
    }
}

pub struct StepTask {
    pub step: Arc<dyn AnyStep>,
    /// The steps of the inputs, each of which decodes its own table.
    pub inputs: Vec<Arc<dyn AnyStep>>,
    pub readings: Arc<Readings>,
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
        let outputs =
            self.inputs.iter().zip(tables).map(|(step, table)| self.readings.read(&**step, table));
        let inputs =
            Inputs { outputs: &outputs.collect::<Result<Vec<_>, _>>()?, work: &Default::default() };
        let output = self.step.run(&inputs).map_err(|error| TaskError(error.to_string()))?;
        finite(self.kind(), self.step.store(&output))
    }
}

/// Returns `table`, or an error if it has a NaN or an infinity that its `kind` does not allow.
pub fn finite(kind: &str, table: Table) -> Result<Table, TaskError> {
    let is_allowed =
        |column: &str, value: f64| kind_named(kind).is_some_and(|kind| kind.allows(column, value));
    if table.is_finite(is_allowed) {
        Ok(table)
    } else {
        Err(TaskError("a result is not a finite number".to_owned()))
    }
}
