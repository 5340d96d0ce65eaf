//! The library's backend, which runs steps on the calling thread and keeps few outputs in memory.

use std::cell::Cell;
use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use table::{Row, Table};

use super::driver::{Backend, Goal, settle};
use super::observable::{AnyObservable, Observable, erased};
use super::step::{AnyOutput, AnyStep, Inputs};
use super::work::Work;
use crate::error::Error;

/// The number of recent outputs of solves that are kept. They are large, and are reused only soon: the
/// operators of the average at both levels serve one harmonic after another.
const RECENT_OUTPUTS: usize = 12;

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
    let (tables, work) = tabulate(observables.into_iter().map(erased), tolerance);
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
) -> (Vec<Result<Arc<Table>, Error>>, Work) {
    let mut memory = Memory::default();
    let goal = |observable| Goal { observable, tolerance, owner: () };
    let settled = settle(&mut memory, observables.map(goal).collect());
    let tables =
        settled.into_iter().map(|(_, outcome)| outcome.expect("this backend runs every task"));
    (tables.collect(), memory.work.get())
}

#[derive(Default)]
struct Memory {
    tasks: Vec<(Arc<dyn AnyStep>, Vec<usize>)>,
    by_recipe: HashMap<(&'static str, String, Vec<usize>), usize>,
    /// The outputs of observables, of their parts in the last round, and of recent solves.
    results: HashMap<usize, AnyOutput>,
    parts: HashMap<usize, AnyOutput>,
    recent: VecDeque<(usize, AnyOutput)>,
    work: Cell<Work>,
}

impl Memory {
    fn run(&self, task: usize, outputs: &[AnyOutput]) -> Result<AnyOutput, Error> {
        self.tasks[task].0.run(&Inputs { outputs, work: &self.work })
    }

    fn solve(&mut self, task: usize) -> Result<AnyOutput, Error> {
        let known = self.recent.iter().position(|(known, _)| *known == task);
        let output = match known.and_then(|place| self.recent.remove(place)) {
            Some((_, output)) => output,
            None => {
                let inputs = self.tasks[task].1.clone().into_iter().map(|input| self.solve(input));
                let outputs = inputs.collect::<Result<Vec<_>, _>>()?;
                self.run(task, &outputs)?
            }
        };
        self.recent.truncate(RECENT_OUTPUTS - 1);
        self.recent.push_front((task, output.clone()));
        Ok(output)
    }

    /// Runs an observable's task. A refined observable reuses most of its parts from the round before, whose
    /// outputs are in `earlier`.
    fn combine(
        &mut self,
        task: usize,
        earlier: &HashMap<usize, AnyOutput>,
    ) -> Result<Arc<Table>, Error> {
        if !self.results.contains_key(&task) {
            let mut outputs = Vec::new();
            for part in self.tasks[task].1.clone() {
                let known = [&self.results, &self.parts, earlier]
                    .into_iter()
                    .find_map(|kept| kept.get(&part).cloned());
                let output = known.map_or_else(|| self.solve(part), Ok)?;
                self.parts.insert(part, output.clone());
                outputs.push(output);
            }
            self.results.insert(task, self.run(task, &outputs)?);
        }
        Ok(Arc::new(self.tasks[task].0.store(&self.results[&task])))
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
        let earlier = std::mem::take(&mut self.parts);
        tasks.iter().map(|&task| Some(self.combine(task, &earlier))).collect()
    }
}
