//! An *observable* says which solves it needs, combines them into values with errors, and says what
//! to refine. It may also be made of other observables, as an integral is.

use std::sync::Arc;

use serde::Serialize;
use table::{BadColumn, Row, Table};

use super::step::{AnyStep, Inputs, Solve, Step};
use crate::error::Error;

/// Like a [`Step`], it is serialised whole into its key. The tolerance is no part of it, and only
/// decides whether a finer one takes its place.
pub trait Observable: Serialize + Sized + Send + Sync + 'static {
    const NAME: &str;
    type Row: Row + Send + Sync + 'static;

    /// Raise it whenever the same value and parts would give other rows.
    fn revision(&self) -> u32;

    fn parts(&self) -> Vec<Part> {
        Vec::new()
    }

    /// An observable among the `parts` has given a `Vec` of its rows.
    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<Self::Row>, Error>;

    /// The one to try next, unless `rows` hold the tolerance or nothing would help them.
    fn refined(&self, _rows: &[Self::Row], _tolerance: f64) -> Option<Self> {
        None
    }

    /// Its only part, if that is where the work is. Many observables may have the same.
    fn core(&self) -> Option<Core> {
        None
    }

    /// A rough guess of the work, in units of a typical curve. It only has to balance shards.
    fn cost(&self) -> f64 {
        1.0
    }
}

pub struct Core {
    pub observable: Arc<dyn AnyObservable>,
    /// What decides how it is refined, besides the tolerance and its own value.
    pub steering: serde_json::Value,
    /// Cores of one family share most of their solves.
    pub family: serde_json::Value,
}

pub enum Part {
    Solve(Solve),
    /// It is refined to the same tolerance before it is used.
    Observable(Arc<dyn AnyObservable>),
}

/// An [`Observable`] of any type. As a step, it combines its parts.
pub trait AnyObservable: AnyStep {
    fn parts(&self) -> Vec<Part>;
    fn refined(&self, table: &Table, tolerance: f64) -> Option<Arc<dyn AnyObservable>>;
    fn core(&self) -> Option<Core> {
        None
    }
    fn cost(&self) -> f64;
}

pub fn erased(observable: impl Observable) -> Arc<dyn AnyObservable> {
    Arc::new(Erased(observable))
}

#[derive(Serialize)]
struct Erased<O>(O);

impl<O: Observable> Step for Erased<O> {
    type Output = Vec<O::Row>;

    fn name(&self) -> &'static str {
        O::NAME
    }

    fn revision(&self) -> u32 {
        self.0.revision()
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Self::Output, Error> {
        self.0.combine(inputs)
    }

    fn store(&self, rows: &Self::Output) -> Table {
        Row::to_table(rows)
    }

    fn read(&self, table: &Table) -> Result<Self::Output, BadColumn> {
        Row::read(table)
    }
}

impl<O: Observable> AnyObservable for Erased<O> {
    fn parts(&self) -> Vec<Part> {
        self.0.parts()
    }

    fn refined(&self, table: &Table, tolerance: f64) -> Option<Arc<dyn AnyObservable>> {
        self.0.refined(&Row::read(table).ok()?, tolerance).map(erased)
    }

    fn core(&self) -> Option<Core> {
        self.0.core()
    }

    fn cost(&self) -> f64 {
        self.0.cost()
    }
}
