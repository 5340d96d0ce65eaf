//! The loop that refines observables, for the library and for the cached graph alike.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use table::Table;

use super::observable::{AnyObservable, Part};
use super::step::{AnyStep, Solve};
use crate::numerics::interrupt;

/// Runs steps and keeps their outputs.
pub trait Backend {
    /// A step with its inputs.
    type Task: Copy;
    /// A label that says on whose behalf a step is added.
    type Owner: Copy;
    type Error;

    /// Returns the owner of `step`, which is an input of a step that `user` owns.
    fn owner(&self, user: Self::Owner, step: &dyn AnyStep) -> Self::Owner;
    /// Registers a task without running it. Equal steps with equal inputs are one task.
    fn add(
        &mut self,
        owner: Self::Owner,
        step: Arc<dyn AnyStep>,
        inputs: &[Self::Task],
    ) -> Self::Task;
    /// Returns the owner of a [`Part::Check`] of `user`.
    fn owner_of_check(&self, user: Self::Owner) -> Self::Owner {
        user
    }
    /// Adds a single task that does the whole refinement of `goal`, if this backend does not store the goal's
    /// solves.
    fn add_as_one_task(&mut self, _goal: &Goal<Self::Owner>) -> Option<Self::Task> {
        None
    }
    /// Returns the output of each task, or `None` if the backend leaves the task undone, as a dry run does.
    fn get(&mut self, tasks: &[Self::Task]) -> Vec<Option<Result<Arc<Table>, Self::Error>>>;
}

#[derive(Clone)]
pub struct Goal<Owner> {
    pub observable: Arc<dyn AnyObservable>,
    pub tolerance: f64,
    pub owner: Owner,
}

/// The final task of a goal, and its outcome.
pub type Settled<B> = (<B as Backend>::Task, Option<Result<Arc<Table>, <B as Backend>::Error>>);

/// Refines each goal until it meets its tolerance or cannot be improved. All goals go through each round
/// together, so that a backend can run their steps in parallel.
pub fn settle<B: Backend>(backend: &mut B, goals: Vec<Goal<B::Owner>>) -> Vec<Settled<B>> {
    let (mut open, mut settled) = (Vec::from_iter(goals.into_iter().enumerate()), BTreeMap::new());
    while !open.is_empty() {
        let (tasks, are_final): (Vec<_>, Vec<bool>) = add_round(backend, &open).into_iter().unzip();
        let results = tasks.iter().copied().zip(backend.get(&tasks)).zip(are_final);
        for ((index, goal), ((task, outcome), is_final)) in
            std::mem::take(&mut open).into_iter().zip(results)
        {
            interrupt::check();
            let table = outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
            let table = table.filter(|_| !is_final);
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

/// Where an input of a goal's task comes from.
#[derive(Clone, Copy)]
enum Source<Task> {
    Task(Task),
    /// The observable at index `place` of the [`InnerGoals`], which are refined first.
    Inner {
        place: usize,
        is_check: bool,
    },
}

/// The observables that are parts of the goals of one round.
struct InnerGoals<Owner> {
    goals: Vec<Goal<Owner>>,
    /// The index in `goals` by address and tolerance, so that a shared observable is refined only once.
    places: HashMap<(*const (), u64), usize>,
}

impl<Owner: Copy> InnerGoals<Owner> {
    fn source<B: Backend<Owner = Owner>>(
        &mut self,
        backend: &mut B,
        user: &Goal<Owner>,
        part: Part,
    ) -> Source<B::Task> {
        let (observable, is_check) = match part {
            Part::Solve(solve) => return Source::Task(add_solve(backend, user.owner, solve)),
            Part::Observable(observable) => (observable, false),
            Part::Check(observable) => (observable, true),
        };
        let owner = backend.owner(user.owner, &*observable);
        let owner = if is_check { backend.owner_of_check(owner) } else { owner };
        let goal = Goal { observable, owner, tolerance: user.tolerance };
        // A single task is read only if its user must be computed. A check must be read to see if it failed.
        if !is_check && let Some(task) = backend.add_as_one_task(&goal) {
            return Source::Task(task);
        }
        let identity = (Arc::as_ptr(&goal.observable).cast(), goal.tolerance.to_bits());
        let place = *self.places.entry(identity).or_insert_with(|| {
            self.goals.push(goal);
            self.goals.len() - 1
        });
        Source::Inner { place, is_check }
    }
}

/// Adds the task of each goal at its current resolution, after refining the observables among its parts. The
/// flag with each task says whether the task does its own refinement.
fn add_round<B: Backend>(
    backend: &mut B,
    goals: &[(usize, Goal<B::Owner>)],
) -> Vec<(B::Task, bool)> {
    let (mut tasks, mut waiting) = (Vec::new(), Vec::new());
    let mut inner = InnerGoals { goals: Vec::new(), places: HashMap::new() };
    for (_, goal) in goals {
        interrupt::check();
        if let Some(task) = backend.add_as_one_task(goal) {
            tasks.push(Some((task, true)));
            continue;
        }
        let parts = goal.observable.parts().into_iter();
        let sources = Vec::from_iter(parts.map(|part| inner.source(backend, goal, part)));
        let task = |source: &Source<B::Task>| {
            if let Source::Task(task) = source { Some(*task) } else { None }
        };
        // A task that is added right after its inputs is also run right after them.
        let inputs: Option<Vec<B::Task>> = sources.iter().map(task).collect();
        waiting.extend(inputs.is_none().then_some((tasks.len(), goal, sources)));
        tasks.push(
            inputs.map(|inputs| (backend.add(goal.owner, goal.observable.clone(), &inputs), false)),
        );
    }
    let settled = settle(backend, inner.goals).into_iter();
    let settled =
        Vec::from_iter(settled.map(|(task, outcome)| (task, matches!(outcome, Some(Err(_))))));
    for (index, goal, sources) in waiting {
        interrupt::check();
        let inputs = Vec::from_iter(sources.into_iter().filter_map(|source| match source {
            Source::Task(task) => Some(task),
            Source::Inner { place, is_check } => {
                let (task, has_failed) = settled[place];
                (!(is_check && has_failed)).then_some(task)
            }
        }));
        tasks[index] = Some((backend.add(goal.owner, goal.observable.clone(), &inputs), false));
    }
    tasks.into_iter().flatten().collect()
}
