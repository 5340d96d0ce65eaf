//! The library's backend, which keeps few outputs in memory. It runs steps on the calling thread, unless its
//! caller spreads them.

use std::cell::Cell;
use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use table::{Row, Table};

use super::driver::{Backend, Goal, settle};
use super::observable::{AnyObservable, Observable, erased};
use super::step::{AnyOutput, AnyStep, Inputs};
use super::work::Work;
use crate::error::Error;

/// The number of recent outputs of solves that are kept. They are large, and are reused only soon: the
/// operators of the average at both levels serve one harmonic after another.
const RECENT_OUTPUTS: usize = 12;

/// Calls a function for each index below a count, perhaps on several threads.
pub type Spread = fn(usize, &(dyn Fn(usize) + Sync));
pub const IN_TURN: Spread = |count, work| (0..count).for_each(work);

/// Returns the rows of `observable`, refined to `tolerance` if possible, and the work done.
pub fn evaluate<R: Row>(
    observable: impl Observable<Output = Vec<R>>,
    tolerance: f64,
) -> Result<(Vec<R>, Work), Error> {
    evaluate_each(vec![observable], tolerance)
}

/// Evaluates several observables with shared solves, and concatenates their rows.
pub fn evaluate_each<R: Row>(
    observables: Vec<impl Observable<Output = Vec<R>>>,
    tolerance: f64,
) -> Result<(Vec<R>, Work), Error> {
    let (tables, work) = tabulate(observables.into_iter().map(erased), tolerance, IN_TURN);
    let mut rows = Vec::new();
    for table in tables {
        rows.extend(R::read(&*table?).expect("it is a table of these rows"));
    }
    Ok((rows, work))
}

/// Evaluates observables of any types to one table each. No table depends on the other observables.
pub fn tabulate(
    observables: impl Iterator<Item = Arc<dyn AnyObservable>>,
    tolerance: f64,
    spread: Spread,
) -> (Vec<Result<Arc<Table>, Error>>, Work) {
    let (tasks, by_recipe, results, parts, recent, work) = Default::default();
    let mut memory = Memory { tasks, by_recipe, results, parts, recent, work, spread };
    let goal = |observable| Goal { observable, tolerance, owner: () };
    let settled = settle(&mut memory, observables.map(goal).collect());
    let tables =
        settled.into_iter().map(|(_, outcome)| outcome.expect("this backend runs every task"));
    (tables.collect(), *lock(&memory.work))
}

type Outputs = HashMap<usize, OnceLock<Result<AnyOutput, Error>>>;

struct Memory {
    tasks: Vec<(Arc<dyn AnyStep>, Vec<usize>)>,
    by_recipe: HashMap<(&'static str, String, Vec<usize>), usize>,
    /// The outputs of observables, of their parts in the last round, and of recent solves.
    results: Outputs,
    parts: Outputs,
    recent: Mutex<VecDeque<(usize, AnyOutput)>>,
    work: Mutex<Work>,
    spread: Spread,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Memory {
    /// Runs `task` on what `input` gives for each of its inputs.
    fn run(
        &self,
        task: usize,
        input: &dyn Fn(usize) -> Result<AnyOutput, Error>,
    ) -> Result<AnyOutput, Error> {
        let ((step, inputs), work) = (&self.tasks[task], Cell::default());
        let outputs = inputs.iter().copied().map(input).collect::<Result<Vec<_>, _>>()?;
        let output = step.run(&Inputs { outputs: &outputs, work: &work });
        lock(&self.work).add(work.get());
        output
    }

    fn solve(&self, task: usize) -> Result<AnyOutput, Error> {
        let known = lock(&self.recent).iter().find(|(known, _)| *known == task).cloned();
        let output = match known {
            Some((_, output)) => output,
            None => self.run(task, &|input| self.solve(input))?,
        };
        let mut recent = lock(&self.recent);
        recent.retain(|(known, _)| *known != task);
        recent.truncate(RECENT_OUTPUTS - 1);
        recent.push_front((task, output.clone()));
        Ok(output)
    }

    /// Runs an observable's task.
    fn combine(&self, task: usize) -> &Result<AnyOutput, Error> {
        let part = |part: usize| match self.parts.get(&part) {
            Some(output) => output.get_or_init(|| self.solve(part)).clone(),
            None => self.combine(part).clone(),
        };
        self.results[&task].get_or_init(|| self.run(task, &part))
    }
}

impl Backend for Memory {
    type Task = usize;
    type Owner = ();
    type Error = Error;

    fn owner(&self, (): (), _: &dyn AnyStep) {}

    fn add(&mut self, (): (), step: Arc<dyn AnyStep>, inputs: &[usize]) -> usize {
        let recipe = (step.name(), step.parameters().to_string(), inputs.to_vec());
        *self.by_recipe.entry(recipe).or_insert_with(|| {
            self.tasks.push((step, inputs.to_vec()));
            self.tasks.len() - 1
        })
    }

    fn get(&mut self, tasks: &[usize]) -> Vec<Option<Result<Arc<Table>, Error>>> {
        // A refined observable reuses most of its parts from the last round that had any solves.
        let mut parts = Outputs::new();
        tasks.iter().for_each(|&task| _ = self.results.entry(task).or_default());
        for &part in tasks.iter().flat_map(|&task| &self.tasks[task].1) {
            if !self.results.contains_key(&part) {
                parts.entry(part).or_insert_with(|| self.parts.remove(&part).unwrap_or_default());
            }
        }
        if !parts.is_empty() {
            self.parts = parts;
        }
        (self.spread)(tasks.len(), &|index| _ = self.combine(tasks[index]));
        let table = |&task: &usize| {
            let output = self.combine(task).as_ref().map_err(Error::clone)?;
            Ok(Arc::new(self.tasks[task].0.store(output)))
        };
        tasks.iter().map(table).map(Some).collect()
    }
}
