//! Recomputes cached tasks and compares the results. A checksum shows only that a file is unchanged.

use std::sync::Arc;

use flow::execute::{Executor, Progress, Status};
use flow::graph::TaskId;
use flow::store::cache::Cache;
use physics::resolution::accuracy::{ERROR, SCALE};
use table::digits::short;
use table::{Column, Table};

use super::scales::scales;
use super::session::Report;
use crate::kinds::{self, kind_named};

/// The number of tables that are compared at a time.
const BATCH: usize = 128;

pub struct Verifier<'a> {
    /// A dry run on `cache`.
    pub report: &'a Report,
    pub cache: &'a Cache,
    /// An empty cache, so that no result under test is an input of its own check.
    pub scratch: &'a Cache,
    pub tolerance: f64,
    pub progress: &'a dyn Progress,
}

impl Verifier<'_> {
    /// Returns all cached tasks, or a pseudo-random sample of `size` of them that `seed` determines.
    pub fn sample(&self, size: Option<usize>, seed: u64) -> Vec<TaskId> {
        let mut tasks: Vec<TaskId> = self.report.with(Status::Reused).collect();
        let results: std::collections::HashSet<&TaskId> = self.report.results.iter().collect();
        // Results first: they are what is published, and checking one reruns all that led to it.
        tasks.sort_by_cached_key(|task| {
            let lot: [u8; 32] =
                blake3::hash(format!("{seed} {}", self.report.graph[*task].key).as_bytes()).into();
            (!results.contains(task), lot)
        });
        tasks.truncate(size.unwrap_or(usize::MAX));
        tasks.sort();
        tasks
    }

    /// Returns the tasks whose recomputed tables differ from the stored ones, each with the reason.
    pub fn disagreements(&self, tasks: &[TaskId]) -> Vec<(TaskId, String)> {
        let (graph, executor) =
            (&self.report.graph, Executor::new(self.scratch, self.progress, false));
        let (plots, numbers): (Vec<TaskId>, Vec<TaskId>) =
            tasks.iter().partition(|&&task| graph.kind(task) == kinds::plot::KIND.name);
        let computed = numbers
            .chunks(BATCH)
            .flat_map(|batch| batch.iter().copied().zip(executor.get(graph, batch, || ())));
        let computed = computed.filter_map(|(task, outcome)| {
            Some((task, outcome?.map_err(|error| error.to_string())))
        });
        let check = |(task, fresh): (TaskId, Result<Arc<Table>, String>)| {
            let compared = self
                .stored(task)
                .and_then(|stored| compare(graph.kind(task), &stored, &*fresh?, self.tolerance));
            Some((task, compared.err()?))
        };
        computed
            .chain(plots.into_iter().map(|task| (task, self.redraw(task))))
            .filter_map(check)
            .collect()
    }

    fn stored(&self, task: TaskId) -> Result<Arc<Table>, String> {
        self.cache.load(self.report.graph[task].key).map(Arc::new).map_err(|miss| miss.to_string())
    }

    /// Redraws a plot from the stored tables, since the last digits of recomputed ones could move its lines.
    fn redraw(&self, task: TaskId) -> Result<Arc<Table>, String> {
        let graph = &self.report.graph;
        let tables = graph
            .inputs(task)
            .map(|input| self.stored(input))
            .collect::<Result<Vec<_>, String>>()?;
        graph[task]
            .task
            .run(graph[task].key, &tables)
            .map(Arc::new)
            .map_err(|error| error.to_string())
    }
}

fn compare(kind: &str, stored: &Table, fresh: &Table, tolerance: f64) -> Result<(), String> {
    if stored.rows() != fresh.rows() || stored.columns().count() != fresh.columns().count() {
        return Err("its table has another shape".to_owned());
    }
    // Only results have errors. A result's parts have no kind, and are recognised by their column `scale`.
    let (places, values) =
        kind_named(kind).map_or((&[][..], &[][..]), |kind| (kind.places, kind.values));
    let has_scale = !values.is_empty() || fresh.column(SCALE).is_ok();
    let scales = (has_scale && fresh.column(ERROR).is_ok()).then(|| scales(fresh, values));
    let largest = |values: &[f64]| {
        values.iter().map(|value| value.abs()).filter(|value| value.is_finite()).fold(0.0, f64::max)
    };
    for (name, column) in fresh.columns() {
        let (old, new) = match (stored.column(name).map_err(|error| error.to_string())?, column) {
            (Column::Numbers(old), Column::Numbers(new)) => (old, new),
            // Only the SVG, the first file, is compared. The others depend on the converters' versions.
            (Column::Files(old), Column::Files(new)) if old.iter().next() == new.iter().next() => {
                continue;
            }
            (old, new) if old == new => continue,
            _ => return Err(format!("its `{name}` differs")),
        };
        // An entry far below its column's peak may be mostly rounding.
        let (floor, scales) =
            (1e-3 * largest(new), scales.as_ref().filter(|_| !places.contains(&name)));
        let scale = |row: usize| scales.map_or(new[row].abs() + floor, |scales| scales[row]);
        let holds = |row: &usize| {
            old[*row] == new[*row]
                || (old[*row].is_nan() && new[*row].is_nan())
                || (old[*row] - new[*row]).abs() <= tolerance * scale(*row)
        };
        if let Some(row) = (0..new.len()).find(|row| !holds(row)) {
            return Err(format!(
                "`{name}` in row {} is {}, but comes out as {}",
                row + 1,
                short(old[row]),
                short(new[row])
            ));
        }
    }
    Ok(())
}
