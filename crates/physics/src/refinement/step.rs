//! A *step* is one calculation that is worth keeping, and a *solve* is a step with its inputs.
//!
//! A step is a value that is serialised, whole, into its key. It runs on that value and on what its
//! inputs gave, so it cannot read what its key does not hold.

use std::any::Any;
use std::cell::Cell;
use std::sync::Arc;

use serde::Serialize;
use table::{BadColumn, Row, Table};

use super::work::Work;
use crate::error::Error;

pub trait Step: Serialize + Send + Sync + 'static {
    type Output: Send + Sync + 'static;

    /// That of the kind of stage which runs it.
    fn name(&self) -> &'static str;
    /// Raise it whenever the same value and inputs would give another table.
    fn revision(&self) -> u32;
    fn run(&self, inputs: &Inputs<'_>) -> Result<Self::Output, Error>;

    /// How an output is stored, and read back.
    fn store(&self, output: &Self::Output) -> Table;
    fn read(&self, table: &Table) -> Result<Self::Output, BadColumn>;
}

/// The output of some step.
pub type AnyOutput = Arc<dyn Any + Send + Sync>;

/// What a step's inputs gave, in their order. They are told apart by their types.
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

    /// Those that the observables among the inputs gave.
    pub fn tables(&self) -> impl Iterator<Item = &'a Table> + use<'a> {
        self.all()
    }

    /// The rows of the observable that has this `index` among them.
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
