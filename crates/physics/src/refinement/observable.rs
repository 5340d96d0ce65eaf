//! An *observable* is a result with errors. It names the solves and the other observables that it
//! needs, combines them into a table, and says how to refine it.
//!
//! The backend supplies those parts. The program's backend caches them, and shares them among all observables
//! that need them.

use std::sync::Arc;

use serde::Serialize;
use serde_json::Value as Json;
use table::{BadColumn, Table, Tabular};

use super::step::{AnyStep, Inputs, Solve, Step};
use crate::error::Error;

/// Like a [`Step`], an observable is serialised whole into its key, together with its parts. The tolerance is
/// not in the key, and only decides whether a finer observable replaces this one.
pub trait Observable: Serialize + Sized + Send + Sync + 'static {
    const NAME: &str;
    /// A `Vec` of rows, or a [`Table`] if its columns follow from those of its parts.
    type Output: Tabular;

    /// Returns the name. An observable that only rewrites the table of a part takes the name of that part.
    fn name(&self) -> &'static str {
        Self::NAME
    }

    /// Returns the revision. Raise it whenever the same value and parts would give a different table.
    fn revision(&self) -> u32;

    fn parts(&self) -> Vec<Part> {
        Vec::new()
    }

    /// Computes the output from the parts. The outputs of parts that are observables are [`Inputs::tables`].
    fn combine(&self, parts: &Inputs<'_>) -> Result<Self::Output, Error>;

    /// Returns the observable to try next, or `None` if `output` meets the tolerance or cannot be improved.
    fn refined(&self, _output: &Self::Output, _tolerance: f64) -> Option<Self> {
        None
    }

    /// Returns the family, if this observable shares solves with others and many results are derived from it.
    fn family(&self) -> Option<Family> {
        None
    }

    /// Estimates the work, in units of a typical curve. The estimate only has to balance shards.
    fn cost(&self) -> f64 {
        1.0
    }
}

/// Observables of one family share most of their solves, as the cones of all radii do. Where solves are
/// not stored, a family is computed together.
pub struct Family {
    /// The parameters that all members share. They must determine which kinds of step the members need.
    pub common: Json,
    /// The settings that steer this member's refinement, besides the tolerance and the member's own fields.
    pub refinement: Json,
    /// A copy of this member that holds no intermediate results, so that those can be freed after a run.
    pub fresh: Arc<dyn AnyObservable>,
}

pub enum Part {
    Solve(Solve),
    /// An observable that is refined to the same tolerance before it is used.
    Observable(Arc<dyn AnyObservable>),
    /// Such an observable that serves only to estimate an error. If it fails, it is left out.
    Check(Arc<dyn AnyObservable>),
}

impl Part {
    pub fn of(observable: impl Observable) -> Self {
        Self::Observable(erased(observable))
    }
}

/// An [`Observable`] of any type. As a step, it combines its parts into a [`Table`].
pub trait AnyObservable: AnyStep {
    fn parts(&self) -> Vec<Part>;
    fn refined(&self, table: &Table, tolerance: f64) -> Option<Arc<dyn AnyObservable>>;
    fn family(&self) -> Option<Family>;
    fn cost(&self) -> f64;
}

pub fn erased(observable: impl Observable) -> Arc<dyn AnyObservable> {
    Arc::new(Erased(observable))
}

#[derive(Serialize)]
struct Erased<O>(O);

impl<O: Observable> Step for Erased<O> {
    type Output = Table;

    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn revision(&self) -> u32 {
        self.0.revision()
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, Error> {
        self.0.combine(inputs).map(Tabular::into_table)
    }

    fn store(&self, table: &Table) -> Table {
        table.clone()
    }

    fn read(&self, table: &Table) -> Result<Table, BadColumn> {
        O::Output::check(table).map(|()| table.clone())
    }
}

impl<O: Observable> AnyObservable for Erased<O> {
    fn parts(&self) -> Vec<Part> {
        self.0.parts()
    }

    fn refined(&self, table: &Table, tolerance: f64) -> Option<Arc<dyn AnyObservable>> {
        self.0.refined(&O::Output::from_table(table).ok()?, tolerance).map(erased)
    }

    fn family(&self) -> Option<Family> {
        self.0.family()
    }

    fn cost(&self) -> f64 {
        self.0.cost()
    }
}
