//! Tasks that refine an observable from start to end, and keep its solves only in memory.
//!
//! A loss has some hundred small solves, and a file for each would cost more than the solve. So only the spectra
//! that losses are integrated from are stored. With many paths, no other result keeps its solves either.

use std::any::Any;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use flow::store::key::Key;
use flow::task::{Task, TaskError};
use physics::refinement::memory::{IN_TURN, Spread, tabulate};
use physics::refinement::observable::{AnyObservable, Part};
use physics::refinement::step::AnyStep;
use rayon::prelude::*;
use serde_json::{Value as Json, json};
use table::Table;

use super::steps::finite;
use crate::kinds::kind_named;

/// With fewer tasks for each thread, some threads would stand idle, so a task spreads its own solves over them.
const TASKS_PER_THREAD: usize = 4;

pub struct InMemory {
    observable: Arc<dyn AnyObservable>,
    tolerance: f64,
    /// What the table depends on besides the observable's own parameters and the tolerance.
    hidden: Json,
    /// The sum of the revisions of all the kinds of step that the task runs.
    revision: u32,
    family: Option<Key>,
    /// The number of such tasks in the run, with one for each family.
    others: Arc<AtomicUsize>,
}

/// Calls `visit` for each of `parts`, and for all that feeds them.
fn walk(parts: Vec<Part>, visit: &mut impl FnMut(&dyn AnyStep)) {
    for part in parts {
        match part {
            Part::Observable(inner) | Part::Check(inner) => {
                visit(&*inner);
                walk(inner.parts(), visit);
            }
            Part::Solve(solve) => {
                visit(&*solve.step);
                walk(solve.inputs.into_iter().map(Part::Solve).collect(), visit);
            }
        }
    }
}

/// Returns whether a part is cached under its own key: it is a kind's result, or a member of a family.
fn is_kept(part: &Part) -> bool {
    let (Part::Observable(inner) | Part::Check(inner)) = part else { return false };
    kind_named(inner.name()).is_some() || inner.family().is_some()
}

/// Creates [`InMemory`] tasks, and memoises the revision of each family, which is slow to find.
#[derive(Default)]
pub struct Planner {
    revisions: HashMap<Key, u32>,
    count: Arc<AtomicUsize>,
}

impl Planner {
    /// Returns the task for `observable`, or `None` if it only combines parts that are cached on their own.
    pub fn task(
        &mut self,
        observable: &Arc<dyn AnyObservable>,
        tolerance: f64,
    ) -> Option<InMemory> {
        let revision = |parts: Vec<Part>, visit: &mut dyn FnMut(&dyn AnyStep)| {
            let mut revisions = BTreeSet::from([(observable.name(), observable.revision())]);
            walk(parts, &mut |step| {
                revisions.insert((step.name(), step.revision()));
                visit(step);
            });
            revisions.iter().map(|(_, revision)| revision).sum()
        };
        let (hidden, revision, family) = match observable.family() {
            Some(family) => {
                let key =
                    Key::of_text(&json!([observable.name(), family.common, tolerance]).to_string());
                let find = || {
                    self.count.fetch_add(1, Ordering::Relaxed);
                    revision(family.fresh.parts(), &mut |_| ())
                };
                (family.refinement, *self.revisions.entry(key).or_insert_with(find), Some(key))
            }
            None => {
                let parts = Some(observable.parts()).filter(|parts| !parts.iter().all(is_kept))?;
                let mut values = Vec::new();
                self.count.fetch_add(1, Ordering::Relaxed);
                let revision = revision(parts, &mut |step| values.push(step.parameters()));
                (Key::of_text(&Json::from(values).to_string()).to_string().into(), revision, None)
            }
        };
        let (observable, others) = (observable.clone(), self.count.clone());
        Some(InMemory { observable, tolerance, hidden, revision, family, others })
    }
}

impl InMemory {
    fn tables(&self, tasks: &[&Self]) -> Vec<Result<Table, TaskError>> {
        let fresh = |task: &&Self| {
            task.observable.family().map_or_else(|| task.observable.clone(), |family| family.fresh)
        };
        let are_few =
            self.others.load(Ordering::Relaxed) < TASKS_PER_THREAD * rayon::current_num_threads();
        let on_threads: Spread = |count, work| (0..count).into_par_iter().for_each(work);
        let spread = if are_few { on_threads } else { IN_TURN };
        let (tables, _) = tabulate(tasks.iter().map(fresh), self.tolerance, spread);
        let checked = tables.into_iter().map(|table| {
            finite(
                self.kind(),
                Table::clone(&*table.map_err(|error| TaskError(error.to_string()))?),
            )
        });
        checked.collect()
    }
}

impl Task for InMemory {
    fn kind(&self) -> &'static str {
        self.observable.name()
    }

    fn revision(&self) -> u32 {
        self.revision
    }

    fn parameters(&self) -> Json {
        let mut parameters = self.observable.parameters();
        parameters["tolerance"] = self.tolerance.into();
        parameters["solves"] = self.hidden.clone();
        parameters
    }

    fn run(&self, _: Key, _: &[Arc<Table>]) -> Result<Table, TaskError> {
        self.tables(&[self]).remove(0)
    }

    fn family(&self) -> Option<Key> {
        self.family
    }

    fn run_together(&self, members: &[(&dyn Task, Key)]) -> Vec<Result<Table, TaskError>> {
        let members = members.iter().map(|&(task, _)| {
            (task as &dyn Any).downcast_ref().expect("only tasks of this type have a family")
        });
        self.tables(&Vec::from_iter(members))
    }
}
