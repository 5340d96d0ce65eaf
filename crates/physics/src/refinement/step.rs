//! A *step* is one calculation that is worth keeping, and a *solve* is a step with its inputs.
//!
//! A step is a value that is serialised whole into its cache key. It runs only on that value and on the
//! outputs of its inputs, so its result cannot depend on anything that the key lacks.

use std::any::Any;
use std::cell::Cell;
use std::sync::Arc;

use serde::Serialize;
use table::{BadColumn, Row, Table};

use super::work::Work;
use crate::error::Error;

pub trait Step: Serialize + Send + Sync + 'static {
    type Output: Send + Sync + 'static;

    /// Returns the name of the kind of stage that runs this step.
    fn name(&self) -> &'static str;
    /// Returns the revision. Raise it whenever the same value and inputs would give a different table.
    fn revision(&self) -> u32;
    fn run(&self, inputs: &Inputs<'_>) -> Result<Self::Output, Error>;

    /// Converts an output to the table that is stored. `read` is the inverse.
    fn store(&self, output: &Self::Output) -> Table;
    fn read(&self, table: &Table) -> Result<Self::Output, BadColumn>;
}

/// The output of some step.
pub type AnyOutput = Arc<dyn Any + Send + Sync>;

/// The outputs of a step's inputs, in order. They are looked up by type.
pub struct Inputs<'a> {
    pub outputs: &'a [AnyOutput],
    pub work: &'a Cell<Work>,
}

impl<'a> Inputs<'a> {
    pub fn all<T: Any>(&self) -> impl Iterator<Item = &'a T> + use<'a, T> {
        self.outputs.iter().filter_map(|output| output.downcast_ref())
    }

    pub fn optional<T: Any>(&self) -> Option<&'a T> {
        self.all().next()
    }

    pub fn one<T: Any>(&self) -> &'a T {
        self.optional().expect("a step is given the inputs that it reads")
    }

    /// Returns the outputs of the inputs that are observables.
    pub fn tables(&self) -> impl Iterator<Item = &'a Table> + use<'a> {
        self.all()
    }

    /// Returns the rows of the table at `index` in [`Self::tables`].
    pub fn rows<R: Row>(&self, index: usize) -> Vec<R> {
        let rows = self.tables().nth(index).and_then(|table| R::read(table).ok());
        rows.expect("an observable reads each part as the rows that it has")
    }

    pub fn count(&self, more: Work) {
        let mut work = self.work.get();
        work.add(more);
        self.work.set(work);
    }
}

/// A [`Step`] of any type.
pub trait AnyStep: Send + Sync {
    fn name(&self) -> &'static str;
    fn revision(&self) -> u32;
    fn parameters(&self) -> serde_json::Value;
    fn run(&self, inputs: &Inputs<'_>) -> Result<AnyOutput, Error>;
    fn store(&self, output: &AnyOutput) -> Table;
    fn read(&self, table: &Table) -> Result<AnyOutput, BadColumn>;
}

impl<S: Step> AnyStep for S {
    fn name(&self) -> &'static str {
        Step::name(self)
    }

    fn revision(&self) -> u32 {
        Step::revision(self)
    }

    fn parameters(&self) -> serde_json::Value {
        serde_json::to_value(self).expect("a step is plain data")
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<AnyOutput, Error> {
        Ok(Arc::new(Step::run(self, inputs)?))
    }

    fn store(&self, output: &AnyOutput) -> Table {
        Step::store(self, output.downcast_ref().expect("it is this step's output"))
    }

    fn read(&self, table: &Table) -> Result<AnyOutput, BadColumn> {
        Ok(Arc::new(Step::read(self, table)?))
    }
}

#[derive(Clone)]
pub struct Solve {
    pub step: Arc<dyn AnyStep>,
    pub inputs: Vec<Solve>,
}

impl Solve {
    pub fn new(step: impl Step, inputs: impl IntoIterator<Item = Self>) -> Self {
        Self { step: Arc::new(step), inputs: inputs.into_iter().collect() }
    }
}
