//! The state of a run, and the report that it ends in.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use flow::execute::{Executor, Outcome, Progress, Status};
use flow::graph::{TaskGraph, TaskId};
use flow::store::key::Key;
use flow::store::pack::Parcel;
use flow::store::runs::Run;
use flow::store::tables::TableStore;
use flow::task::TaskError;
use physics::refinement::driver::{Backend, Goal, add_solve};
use physics::refinement::observable::{AnyObservable, Part};
use physics::refinement::step::{AnyStep, Solve};
use rayon::prelude::*;
use table::Table;

use super::in_memory::Planner;
use super::steps::{Readings, StepTask};
use crate::output::files::Output;
use crate::pipeline::definition::Pipeline;
use crate::yaml::remarks::Remark;

/// A curve's latest task, and its outcome unless that is still to be computed.
pub type Solved = (TaskId, Option<Outcome>);

pub struct Options<'a> {
    pub cache: &'a dyn TableStore,
    pub progress: &'a dyn Progress,
    /// Whether this is a dry run, which only finds out what would be computed.
    pub dry: bool,
    /// The project and the pipeline, for the cache's note of this run.
    pub origin: (String, String),
}

/// What a run did, or would do.
pub struct Report {
    pub graph: TaskGraph,
    /// Every task that the outputs depend on, inputs first.
    pub tasks: Vec<(TaskId, Status)>,
    /// The tasks whose tables the run reads directly, rather than only as inputs of other tasks.
    pub results: Vec<TaskId>,
    /// For each stage, the last task of each curve.
    pub curves: Vec<Vec<TaskId>>,
    pub outputs: Vec<Output>,
    /// By stage, the key that identifies the contents of its output files.
    pub identities: BTreeMap<usize, Key>,
    /// Messages about curves that missed their tolerance. Failed curves and plots are in `failures`.
    pub shortfalls: Vec<String>,
    pub failures: Vec<String>,
    pub remarks: Vec<Remark>,
    /// Cache entries that could not be used, with the reason.
    pub rejected: Vec<(TaskId, String)>,
    pub unstored: Option<String>,
}

impl Report {
    pub fn with(&self, status: Status) -> impl Iterator<Item = TaskId> {
        self.tasks.iter().filter(move |(_, found)| *found == status).map(|(task, _)| *task)
    }

    /// Returns the parcels that hold any of the `wanted` tasks.
    pub fn parcels(&self, wanted: impl Iterator<Item = TaskId>) -> Vec<Parcel> {
        let wanted = HashSet::<Key>::from_iter(wanted.map(|task| self.graph[task].key));
        let mut parcels =
            Parcel::gather(self.tasks.iter().map(|&(task, _)| self.graph.as_input(task)));
        parcels.retain(|parcel| parcel.tasks.iter().any(|key| wanted.contains(key)));
        parcels
    }

    /// Returns warnings about the cache. None of these faults affects a result.
    pub fn cache_faults(&self) -> impl Iterator<Item = String> {
        let rejected = self.rejected.iter().map(|(task, reason)| {
            format!("cache entry {} was not used: {reason}", self.graph[*task].key.short())
        });
        self.unstored
            .iter()
            .map(|reason| format!("some results were not cached: {reason}"))
            .chain(rejected)
    }

    /// Notes in the cache that this project uses these tasks.
    pub fn note(&self, cache: &dyn TableStore, origin: &(String, String)) {
        note(cache, origin, self.tasks.iter().map(|(task, _)| self.graph[*task].key));
    }
}

fn note(cache: &dyn TableStore, origin: &(String, String), keys: impl Iterator<Item = Key>) {
    let (project, pipeline) = origin.clone();
    cache.note_run(&Run { project, pipeline, keys: keys.collect() });
}

/// The state of a run.
pub struct Session<'a> {
    pub pipeline: &'a Pipeline,
    pub graph: TaskGraph,
    /// The step of each task that has one.
    steps: HashMap<TaskId, Arc<dyn AnyStep>>,
    readings: Arc<Readings>,
    planner: Planner,
    /// For each solver stage whose table is wanted, the tasks that were asked of it.
    pub asked: HashMap<usize, Vec<TaskId>>,
    pub executor: Executor<'a>,
    origin: (String, String),
    /// The tasks whose tables were asked for.
    wanted: Vec<TaskId>,
    pub identities: BTreeMap<usize, Key>,
    pub failures: Vec<String>,
    pub remarks: Vec<Remark>,
}

impl<'a> Session<'a> {
    pub fn new(
        pipeline: &'a Pipeline,
        Options { cache, progress, dry, origin }: Options<'a>,
    ) -> Self {
        Self {
            pipeline,
            graph: TaskGraph::default(),
            steps: HashMap::new(),
            readings: Arc::default(),
            planner: Planner::default(),
            asked: HashMap::new(),
            executor: Executor::new(cache, progress, dry),
            origin,
            wanted: Vec::new(),
            identities: BTreeMap::new(),
            failures: Vec::new(),
            remarks: Vec::new(),
        }
    }

    /// Adds, without running them, the steps of `observable` that belong to `stage` or its inputs.
    pub fn add_steps(&mut self, stage: usize, observable: &dyn AnyObservable) {
        for part in observable.parts() {
            match part {
                Part::Observable(inner) => self.add_steps(stage, &*inner),
                Part::Check(_) => {}
                Part::Solve(solve) if self.pipeline.nearest(stage, solve.step.name()).is_some() => {
                    add_solve(self, Owner { stage, is_listed: true, stored: Stored::All }, solve);
                }
                Part::Solve(solve) => self.add_own_steps(stage, solve),
            }
        }
    }

    fn add_own_steps(&mut self, stage: usize, solve: Solve) {
        if solve.step.name() == self.pipeline.stages[stage].kind.name {
            add_solve(self, Owner { stage, is_listed: true, stored: Stored::All }, solve);
        } else {
            solve.inputs.into_iter().for_each(|input| self.add_own_steps(stage, input));
        }
    }

    pub fn get(&mut self, tasks: &[TaskId]) -> Vec<Option<Outcome>> {
        self.wanted.extend(tasks);
        // The keys are noted before their results are stored, so that another project's `gc` spares them.
        let graph = &self.graph;
        self.executor.get(graph, tasks, || {
            note(self.executor.cache, &self.origin, graph.ids().map(|task| graph[task].key))
        })
    }

    pub fn note_failure(
        &mut self,
        stage: &str,
        outcome: Result<Arc<Table>, TaskError>,
    ) -> Option<Arc<Table>> {
        outcome.map_err(|error| self.failures.push(format!("stage `{stage}`: {error}"))).ok()
    }

    /// Returns the tasks that later stages asked of `stage`, with their outcomes, if its table is wanted.
    pub fn inner_tables(&mut self, stage: usize, name: &str) -> Vec<Solved> {
        let (mut tasks, mut seen) = (self.asked.remove(&stage).unwrap_or_default(), HashSet::new());
        tasks.retain(|&task| seen.insert(task));
        let outcomes =
            self.get(&tasks).into_iter().map(|outcome| self.note_failure(name, outcome?).map(Ok));
        tasks.into_iter().zip(outcomes).collect()
    }

    pub fn finish(
        self,
        solved: &[Vec<Solved>],
        outputs: Vec<Output>,
        shortfalls: Vec<String>,
    ) -> Report {
        let (graph, Executor { cache, dry, .. }) = (&self.graph, &self.executor);
        let mut needed: HashSet<TaskId> = self.wanted.iter().copied().collect();
        for task in graph.ids().rev() {
            if needed.contains(&task) {
                needed.extend(graph.inputs(task));
            }
        }
        let needed: Vec<TaskId> = graph.ids().filter(|task| needed.contains(task)).collect();
        let ledger = std::mem::take(&mut *self.executor.ledger());
        let status = |&task: &TaskId| {
            let is_stored =
                if *dry { cache.has(graph[task].key) } else { cache.mark_used(graph[task].key) };
            (
                task,
                ledger.statuses.get(&task).copied().unwrap_or(if is_stored {
                    Status::Reused
                } else {
                    Status::Skipped
                }),
            )
        };
        let tasks = needed.par_iter().map(status).collect();
        if !dry {
            // The identities let a later run recognise which pipeline wrote an output file.
            let keys = needed.iter().map(|&task| graph[task].key);
            note(*cache, &self.origin, keys.chain(self.identities.values().copied()));
        }
        let mut results = self.wanted;
        results.sort();
        results.dedup();
        let mut rejected = Vec::from_iter(ledger.rejected);
        rejected.sort();
        Report {
            graph: self.graph,
            tasks,
            results,
            curves: solved
                .iter()
                .map(|curves| curves.iter().map(|(task, _)| *task).collect())
                .collect(),
            outputs,
            identities: self.identities,
            shortfalls,
            failures: self.failures,
            remarks: self.remarks,
            rejected,
            unstored: ledger.unstored,
        }
    }
}

/// The stage that a step is run for.
#[derive(Clone, Copy)]
pub struct Owner {
    pub stage: usize,
    /// Whether the step belongs in that solver stage's table, as the steps of the user's own curves do.
    pub is_listed: bool,
    pub stored: Stored,
}

/// Which solves are cached as tasks of their own.
#[derive(Clone, Copy, PartialEq)]
pub enum Stored {
    /// All of them, as a pipeline that declares the solver's stages asks for.
    All,
    /// All but the many small ones behind a cone.
    Large,
    /// None, as with many paths.
    Results,
}

impl Backend for Session<'_> {
    type Task = TaskId;
    type Owner = Owner;
    type Error = TaskError;

    fn owner(&self, user: Owner, step: &dyn AnyStep) -> Owner {
        Owner {
            stage: self.pipeline.nearest(user.stage, step.name()).unwrap_or(user.stage),
            ..user
        }
    }

    fn add(
        &mut self,
        Owner { stage, is_listed, .. }: Owner,
        step: Arc<dyn AnyStep>,
        inputs: &[TaskId],
    ) -> TaskId {
        let readers = inputs.iter().map(|input| self.steps[input].clone()).collect();
        let task = self.graph.add(
            stage,
            StepTask { step: step.clone(), inputs: readers, readings: self.readings.clone() },
            inputs,
        );
        self.steps.entry(task).or_insert(step);
        if let Some(asked) = self.asked.get_mut(&stage).filter(|_| is_listed) {
            asked.push(task);
        }
        task
    }

    fn owner_of_check(&self, user: Owner) -> Owner {
        Owner { is_listed: false, ..user }
    }

    fn add_as_one_task(&mut self, goal: &Goal<Owner>) -> Option<TaskId> {
        let Goal { observable, tolerance, owner: Owner { stage, stored, .. } } = goal;
        if *stored == Stored::All || (*stored == Stored::Large && observable.family().is_none()) {
            return None;
        }
        let task = self.graph.add(*stage, self.planner.task(observable, *tolerance)?, &[]);
        self.steps.entry(task).or_insert_with(|| observable.clone());
        Some(task)
    }

    fn get(&mut self, tasks: &[TaskId]) -> Vec<Option<Outcome>> {
        Session::get(self, tasks)
    }
}
