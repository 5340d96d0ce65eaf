//! The loop that refines observables, for the library and for the cached graph alike.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use table::Table;

use super::observable::{AnyObservable, Part};
use super::step::{AnyStep, Solve};
use crate::numerics::interrupt;

/// Where steps are run and their outputs are kept.
pub trait Backend {
    /// A step with its inputs.
    type Task: Copy;
    /// On whose behalf a step is added.
    type Owner: Copy;
    type Error;

    /// The owner of `step`, as an input of a step that `user` owns.
    fn owner(&self, user: Self::Owner, step: &dyn AnyStep) -> Self::Owner;
    /// Runs nothing yet. Equal steps with equal inputs are one task.
    fn add(
        &mut self,
        owner: Self::Owner,
        step: Arc<dyn AnyStep>,
        inputs: &[Self::Task],
    ) -> Self::Task;
    /// `None` for a task that this backend leaves undone, as a dry run does.
    fn get(&mut self, tasks: &[Self::Task]) -> Vec<Option<Result<Arc<Table>, Self::Error>>>;
}

#[derive(Clone)]
pub struct Goal<Owner> {
    pub observable: Arc<dyn AnyObservable>,
    pub tolerance: f64,
    pub owner: Owner,
}

/// The last task of a goal, and what it gave.
pub type Settled<B> = (<B as Backend>::Task, Option<Result<Arc<Table>, <B as Backend>::Error>>);

/// Refines each goal until it holds or cannot. All go through a round together, so that a backend
/// can run their steps side by side.
pub fn settle<B: Backend>(backend: &mut B, goals: Vec<Goal<B::Owner>>) -> Vec<Settled<B>> {
    let (mut open, mut settled) = (Vec::from_iter(goals.into_iter().enumerate()), BTreeMap::new());
    while !open.is_empty() {
        let tasks = add_round(backend, &open);
        let results = tasks.iter().copied().zip(backend.get(&tasks));
        for ((index, goal), (task, outcome)) in std::mem::take(&mut open).into_iter().zip(results) {
            interrupt::check();
            let table = outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
            match table.and_then(|table| goal.observable.refined(table, goal.tolerance)) {
                Some(observable) => open.push((index, Goal { observable, ..goal })),
                None => drop(settled.insert(index, (task, outcome))),
            }
        }
    }
    settled.into_values().collect()
}

pub fn add_solve<B: Backend>(
    backend: &mut B,
    user: B::Owner,
    Solve { step, inputs }: Solve,
) -> B::Task {
    interrupt::check();
    let owner = backend.owner(user, &*step);
    let inputs = Vec::from_iter(inputs.into_iter().map(|input| add_solve(backend, owner, input)));
    backend.add(owner, step, &inputs)
}

/// The task of each goal as it stands, after settling the observables that it is made of.
fn add_round<B: Backend>(backend: &mut B, goals: &[(usize, Goal<B::Owner>)]) -> Vec<B::Task> {
    let (mut tasks, mut waiting, mut inner) = (Vec::new(), Vec::new(), Vec::new());
    // An observable that several goals share is settled once. `inner` keeps it alive, and so its address.
    let mut places = HashMap::new();
    for (_, goal) in goals {
        interrupt::check();
        // A task, or else the place in `inner` of what will give one.
        let add = |part: Part| match part {
            Part::Solve(solve) => Ok(add_solve(backend, goal.owner, solve)),
            Part::Observable(observable) => {
                let identity = (Arc::as_ptr(&observable).cast::<()>(), goal.tolerance.to_bits());
                Err(*places.entry(identity).or_insert_with(|| {
                    let owner = backend.owner(goal.owner, &*observable);
                    inner.push(Goal { observable, owner, tolerance: goal.tolerance });
                    inner.len() - 1
                }))
            }
        };
        let parts: Vec<Result<B::Task, usize>> =
            goal.observable.parts().into_iter().map(add).collect();
        // A task that is added right after its inputs is also run right after them.
        let inputs: Option<Vec<B::Task>> = parts.iter().map(|part| part.ok()).collect();
        waiting.extend(inputs.is_none().then_some((tasks.len(), goal, parts)));
        tasks.push(inputs.map(|inputs| backend.add(goal.owner, goal.observable.clone(), &inputs)));
    }
    let inner = Vec::from_iter(settle(backend, inner).into_iter().map(|(task, _)| task));
    for (index, goal, parts) in waiting {
        interrupt::check();
        let inputs =
            Vec::from_iter(parts.into_iter().map(|part| part.unwrap_or_else(|place| inner[place])));
        tasks[index] = Some(backend.add(goal.owner, goal.observable.clone(), &inputs));
    }
    tasks.into_iter().flatten().collect()
}
