//! Gets the tables of tasks from the cache, and computes them on a cache miss.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use table::Table;

use super::graph::{TaskGraph, TaskId};
use crate::store::cache::Miss;
use crate::store::files::FileError;
use crate::store::tables::TableStore;
use crate::task::TaskError;

/// About this many rows of recent results stay in memory. Older results are read back from the cache.
const ROWS_HELD: usize = 400_000;
const TABLES_ALWAYS_HELD: usize = 8;
/// Each table counts as this many extra rows, which keeps the list of held tables short enough to search.
const ROWS_PER_TABLE: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Computed,
    /// The result is in the cache.
    Reused,
    /// The result is not in the cache, but everything that depends on it is.
    Skipped,
    /// The task would be computed if this were not a dry run.
    Pending,
    /// The task or one of its inputs failed.
    Failed,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Computed => "computed",
            Self::Reused => "reused",
            Self::Skipped => "skipped",
            Self::Pending => "pending",
            Self::Failed => "failed",
        }
    }
}

pub type Outcome = Result<Arc<Table>, TaskError>;

/// Receives the progress of a run.
pub trait Progress: Sync {
    fn scheduled(&self, _tasks: usize) {}
    /// Is called before each task is looked up or run. It may unwind, which ends the run.
    fn starting(&self) {}
    fn finished(&self) {}
}

impl Progress for () {}

/// The record of what has happened to each task so far.
#[derive(Default)]
pub struct Ledger {
    pub statuses: HashMap<TaskId, Status>,
    failures: HashMap<TaskId, TaskError>,
    /// The cache entries that exist but could not be used, each with the reason.
    pub rejected: HashMap<TaskId, String>,
    /// The first error that kept a result from being stored.
    pub unstored: Option<String>,
    held: VecDeque<(TaskId, Arc<Table>)>,
}

impl Ledger {
    fn hold(&mut self, id: TaskId, table: &Arc<Table>) {
        self.held.push_back((id, table.clone()));
        let mut rows: usize =
            self.held.iter().map(|(_, table)| table.rows() + ROWS_PER_TABLE).sum();
        while rows > ROWS_HELD && self.held.len() > TABLES_ALWAYS_HELD {
            rows -= self.held.pop_front().map_or(0, |(_, table)| table.rows() + ROWS_PER_TABLE);
        }
    }

    fn held(&self, id: TaskId) -> Option<Arc<Table>> {
        self.held.iter().rev().find(|(held, _)| *held == id).map(|(_, table)| table.clone())
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A panic in one task must not take the rest of a sweep with it.
fn guarded<T>(work: impl FnOnce() -> Result<T, TaskError>) -> Result<T, TaskError> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(TaskError("an internal error occurred".to_owned())))
}

/// Makes glibc, which Python allocates with, keep freed memory for the next task. It would otherwise return it to
/// the system after each one, and page faults would take a tenth of a run. Freeing one large block raises
/// its threshold for that to twice the block's size (see `M_MMAP_THRESHOLD` in mallopt(3)).
fn keep_freed_memory() {
    const BLOCK_BYTES: usize = 8 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(BLOCK_BYTES)));
}

pub struct Executor<'a> {
    pub cache: &'a dyn TableStore,
    progress: &'a dyn Progress,
    /// Whether this is a dry run, which computes nothing and writes nothing.
    pub dry: bool,
    ledger: Mutex<Ledger>,
}

/// The tasks that are still to be computed.
#[derive(Default)]
struct Queue {
    /// How many inputs each task still waits for.
    waiting: HashMap<TaskId, usize>,
    /// The tasks that can run, earliest first. Finishing one curve before starting many bounds the memory.
    ready: BinaryHeap<Reverse<TaskId>>,
    wanted: HashMap<TaskId, Option<Outcome>>,
    /// For the first task of each family, the other members. It computes them too, so they wait for it.
    followers: HashMap<TaskId, Vec<TaskId>>,
}

impl<'a> Executor<'a> {
    pub fn new(cache: &'a dyn TableStore, progress: &'a dyn Progress, dry: bool) -> Self {
        Self { cache, progress, dry, ledger: Mutex::default() }
    }

    /// Returns the outcome of each of `wanted`, or `None` where a dry run would have to compute it. Calls
    /// `before_work` first if anything is to be computed.
    pub fn get(
        &self,
        graph: &TaskGraph,
        wanted: &[TaskId],
        before_work: impl FnOnce(),
    ) -> Vec<Option<Outcome>> {
        let found: Vec<Option<Outcome>> =
            wanted.par_iter().map(|&id| self.find(graph, id)).collect();
        let mut queue =
            Queue { wanted: wanted.iter().copied().zip(found).collect(), ..Queue::default() };
        let mut missing: Vec<TaskId> =
            wanted.iter().copied().filter(|id| queue.wanted[id].is_none()).collect();
        while let Some(id) = missing.pop() {
            if queue.waiting.insert(id, 0).is_none() {
                missing.extend(graph.inputs(id).filter(|&input| {
                    !queue.waiting.contains_key(&input) && !self.is_at_hand(graph, input)
                }));
            }
        }
        if self.dry {
            lock(&self.ledger)
                .statuses
                .extend(queue.waiting.keys().map(|&id| (id, Status::Pending)));
        } else if !queue.waiting.is_empty() {
            before_work();
            keep_freed_memory();
            self.progress.scheduled(queue.waiting.len());
            queue = self.drain(graph, queue);
        }
        wanted.iter().map(|id| queue.wanted[id].clone()).collect()
    }

    fn is_at_hand(&self, graph: &TaskGraph, id: TaskId) -> bool {
        // A dry run loads the entry now, because it has no later chance to notice damage.
        let is_stored =
            if self.dry { self.find(graph, id).is_some() } else { self.cache.has(graph[id].key) };
        let ledger = lock(&self.ledger);
        (is_stored && !ledger.rejected.contains_key(&id)) || ledger.held(id).is_some()
    }

    fn drain(&self, graph: &TaskGraph, mut queue: Queue) -> Queue {
        let (mut ids, mut firsts) = (Vec::from_iter(queue.waiting.keys().copied()), HashMap::new());
        ids.sort();
        for id in ids {
            let mut inputs =
                graph.inputs(id).filter(|input| queue.waiting.contains_key(input)).count();
            let first = graph[id].task.family().map(|family| *firsts.entry(family).or_insert(id));
            if let Some(first) = first.filter(|&first| first != id) {
                queue.followers.entry(first).or_default().push(id);
                inputs += 1;
            }
            queue.waiting.insert(id, inputs);
            queue.ready.extend((inputs == 0).then_some(Reverse(id)));
        }
        let (ready, queue) = (queue.ready.len(), Mutex::new(queue));
        rayon::scope(|scope| {
            (0..ready).for_each(|_| scope.spawn(|scope| self.work(graph, &queue, scope)))
        });
        queue.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs one ready task, and spawns a job for each task that this makes ready.
    fn work<'s>(&'s self, graph: &'s TaskGraph, queue: &'s Mutex<Queue>, scope: &rayon::Scope<'s>) {
        let Reverse(id) = lock(queue).ready.pop().expect("there is one job for each ready task");
        let followers = lock(queue).followers.remove(&id).unwrap_or_default();
        if !followers.is_empty() {
            self.compute_family(graph, [id].into_iter().chain(followers.iter().copied()));
        }
        // Another process may have stored the result in the meantime.
        let outcome = self.obtain(graph, id);
        self.progress.finished();
        let mut locked = lock(queue);
        locked.wanted.entry(id).and_modify(|wanted| *wanted = Some(outcome));
        for user in graph.users(id).chain(followers) {
            let Some(inputs) = locked.waiting.get_mut(&user) else { continue };
            *inputs -= 1;
            if *inputs == 0 {
                locked.ready.push(Reverse(user));
                scope.spawn(move |scope| self.work(graph, queue, scope));
            }
        }
    }

    /// Returns the task's outcome if this run or the cache already has it.
    fn find(&self, graph: &TaskGraph, id: TaskId) -> Option<Outcome> {
        self.progress.starting();
        {
            let ledger = lock(&self.ledger);
            if let Some(known) =
                ledger.failures.get(&id).cloned().map(Err).or_else(|| ledger.held(id).map(Ok))
            {
                return Some(known);
            }
        }
        let loaded = self.cache.load(graph[id].key);
        let mut ledger = lock(&self.ledger);
        match loaded {
            Ok(table) => {
                ledger.statuses.entry(id).or_insert(Status::Reused);
                ledger.hold(id, &table);
                return Some(Ok(table));
            }
            Err(Miss::Absent) => {}
            Err(reason) => drop(ledger.rejected.insert(id, reason.to_string())),
        }
        None
    }

    /// Looks up a task, or computes and stores it. An input that has vanished or is damaged is recomputed.
    fn obtain(&self, graph: &TaskGraph, id: TaskId) -> Outcome {
        self.find(graph, id).unwrap_or_else(|| {
            let outcome = self.compute(graph, id);
            let (key, recipe) = (graph[id].key, || graph.recipe(id));
            let stored = match (&outcome, graph[id].task.family()) {
                (Err(_), _) => Ok(()),
                (Ok(table), None) => self.cache.save(key, &recipe, table),
                (Ok(table), Some(_)) => {
                    self.cache.save_family(&[(key, table.clone())], &|_| recipe())
                }
            };
            self.record(id, &outcome, &stored);
            outcome
        })
    }

    /// Computes and stores those of a family's `members` that are still missing.
    fn compute_family(&self, graph: &TaskGraph, members: impl Iterator<Item = TaskId>) {
        let ids = Vec::from_iter(members.filter(|&id| self.find(graph, id).is_none()));
        let tasks = Vec::from_iter(ids.iter().map(|&id| (&*graph[id].task, graph[id].key)));
        let Some((first, _)) = tasks.first() else { return };
        let outcomes = match guarded(|| Ok(first.run_together(&tasks))) {
            Ok(tables) => Vec::from_iter(tables.into_iter().map(|table| table.map(Arc::new))),
            Err(error) => vec![Err(error); ids.len()],
        };
        let sound = ids.iter().zip(&outcomes).filter_map(|(&id, outcome)| {
            Some((id, (graph[id].key, outcome.as_ref().ok()?.clone())))
        });
        let (sound, tables): (Vec<_>, Vec<_>) = sound.unzip();
        let stored = match tables[..] {
            [] => Ok(()),
            _ => self.cache.save_family(&tables, &|index| graph.recipe(sound[index])),
        };
        ids.into_iter().zip(&outcomes).for_each(|(id, outcome)| self.record(id, outcome, &stored));
    }

    fn record(&self, id: TaskId, outcome: &Outcome, stored: &Result<(), FileError>) {
        let mut ledger = lock(&self.ledger);
        ledger.statuses.insert(id, if outcome.is_ok() { Status::Computed } else { Status::Failed });
        match outcome {
            Ok(table) => ledger.hold(id, table),
            Err(error) => drop(ledger.failures.insert(id, error.clone())),
        }
        if let Err(error) = stored {
            ledger.unstored.get_or_insert(error.to_string());
        }
    }

    fn compute(&self, graph: &TaskGraph, id: TaskId) -> Outcome {
        let tables = graph
            .inputs(id)
            .map(|input| self.obtain(graph, input))
            .collect::<Result<Vec<_>, _>>()?;
        guarded(|| graph[id].task.run(graph[id].key, &tables).map(Arc::new))
    }

    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        lock(&self.ledger)
    }
}
