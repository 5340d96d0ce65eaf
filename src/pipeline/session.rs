//! The state of a run, and the report that it ends in.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::execute::{Executor, Outcome, Progress, Status};
use super::expand::Expander;
use super::graph::{TaskGraph, TaskId};
use super::outputs::Output;
use super::remarks::Remark;
use crate::stages::StageError;
use flow::store::cache::Cache;
use flow::store::key::Key;
use flow::store::runs::Run;
use table::Table;

/// A curve's latest task, and its outcome unless that is still to be computed.
pub type Solved = (TaskId, Option<Outcome>);

pub struct Options<'a> {
    pub cache: &'a Cache,
    pub progress: &'a dyn Progress,
    /// Only finds out what would be computed.
    pub dry: bool,
    /// The project and the pipeline, for the cache's note of this run.
    pub origin: (String, String),
}

/// What a run did, or would do.
pub struct Report {
    pub graph: TaskGraph,
    /// Every task that the outputs depend on, inputs first.
    pub tasks: Vec<(TaskId, Status)>,
    /// Those of `tasks` that a run reads itself, and not only to compute others.
    pub results: Vec<TaskId>,
    /// For each stage, the last task of each curve.
    pub curves: Vec<Vec<TaskId>>,
    pub outputs: Vec<Output>,
    /// By stage, what its files are made of.
    pub identities: BTreeMap<usize, Key>,
    /// Curves that missed their tolerance, and curves or plots that failed: where and why.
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

    /// Notes in the cache that this project uses these tasks.
    pub fn note(&self, cache: &Cache, origin: &(String, String)) {
        note(cache, origin, self.tasks.iter().map(|(task, _)| self.graph[*task].key));
    }
}

fn note(cache: &Cache, origin: &(String, String), keys: impl Iterator<Item = Key>) {
    let (project, pipeline) = origin.clone();
    // No result depends on the note, and a cache that cannot be written is reported otherwise.
    cache.note_run(&Run { project, pipeline, keys: keys.collect() }).ok();
}

/// The state of a run.
pub struct Session<'a> {
    pub expander: Expander<'a>,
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
        expander: Expander<'a>,
        Options { cache, progress, dry, origin }: Options<'a>,
    ) -> Self {
        Self {
            expander,
            executor: Executor::new(cache, progress, dry),
            origin,
            wanted: Vec::new(),
            identities: BTreeMap::new(),
            failures: Vec::new(),
            remarks: Vec::new(),
        }
    }

    pub fn get(&mut self, tasks: &[TaskId]) -> Vec<Option<Outcome>> {
        self.wanted.extend(tasks);
        // Noted before they are stored, so that another project's `gc` spares them.
        let graph = &self.expander.graph;
        self.executor.get(graph, tasks, || {
            note(self.executor.cache, &self.origin, graph.ids().map(|task| graph[task].key))
        })
    }

    pub fn note_failure(
        &mut self,
        stage: &str,
        outcome: Result<Arc<Table>, StageError>,
    ) -> Option<Arc<Table>> {
        outcome.map_err(|error| self.failures.push(format!("stage `{stage}`: {error}"))).ok()
    }

    /// The tasks that later stages asked of `stage`, if its table is wanted.
    pub fn inner_tables(&mut self, stage: usize, name: &str) -> Vec<Solved> {
        let (mut tasks, mut seen) =
            (self.expander.asked[stage].take().unwrap_or_default(), HashSet::new());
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
        let (graph, Executor { cache, dry, .. }) = (&self.expander.graph, &self.executor);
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
            // The identities tell a later run whose outputs it finds.
            let keys = needed.iter().map(|&task| graph[task].key);
            note(cache, &self.origin, keys.chain(self.identities.values().copied()));
        }
        let mut results = self.wanted;
        results.sort();
        results.dedup();
        let mut rejected = Vec::from_iter(ledger.rejected);
        rejected.sort();
        Report {
            graph: self.expander.graph,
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
