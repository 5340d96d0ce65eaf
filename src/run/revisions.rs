//! Finds out whether a run has recomputed results because their method was revised.

use std::collections::{BTreeMap, HashSet};

use flow::execute::Status;
use flow::graph::TaskId;
use flow::store::cache::Cache;

use super::session::Report;
use crate::yaml::remarks::Remark;

/// A new revision affects most tasks of its kind, so a small sample detects it.
const TRIED_PER_KIND: usize = 8;

/// Returns a note if `cache` holds an earlier revision of a task that was computed. Only tasks with no
/// computed input are tried, since only their earlier keys can be known.
pub fn note(report: &Report, cache: &Cache) -> Option<Remark> {
    let graph = &report.graph;
    let computed = HashSet::<TaskId>::from_iter(report.with(Status::Computed));
    let mut firsts = BTreeMap::<&str, Vec<TaskId>>::new();
    for task in report.with(Status::Computed) {
        if !graph.inputs(task).any(|input| computed.contains(&input)) {
            firsts.entry(graph.kind(task)).or_default().push(task);
        }
    }
    let was_revised = |&task: &TaskId| {
        let mut recipe = graph.recipe(task);
        (0..recipe.revision).any(|revision| {
            recipe.revision = revision;
            cache.has(recipe.key())
        })
    };
    firsts.retain(|_, tasks| {
        tasks.iter().step_by(tasks.len().div_ceil(TRIED_PER_KIND)).any(was_revised)
    });
    let kinds = Vec::from_iter(firsts.into_keys());
    (!kinds.is_empty()).then(|| {
        Remark::Note(format!(
            "the cache had results of an earlier revision of `{}`, so those and what depends on them were computed anew",
            kinds.join("`, `")
        ))
    })
}
