//! Says why a task is not in the cache, by comparing its recipe with the nearest one that is.

use std::collections::{BTreeSet, HashMap, HashSet};

use flow::execute::Status;
use flow::graph::TaskId;
use flow::store::cache::Cache;
use flow::store::key::{Key, Recipe};
use rayon::prelude::*;
use serde_json::Value as Json;

use super::definition::Pipeline;
use super::recipes::{flat_parameters, spell};
use super::session::Report;

/// How many stored recipes are looked at, and how many tasks of one stage are explained.
const MAX_CANDIDATES: usize = 4000;
const MAX_EXPLAINED: usize = 400;
/// The solver derives these from the user's parameters.
const GRID_PARAMETERS: [&str; 10] = [
    "grids",
    "level",
    "K_max",
    "chirp_phase",
    "source_phase",
    "halvings",
    "leg_halvings",
    "harmonic",
    "harmonics",
    "energy_panels",
];

/// The reason for each pending task. In a very large stage, only the first have one.
pub fn reasons(
    pipeline: &Pipeline,
    report: &Report,
    cache: &Cache,
    origin: &(String, String),
) -> HashMap<TaskId, String> {
    let graph = &report.graph;
    let mut explained = vec![0; pipeline.stages.len()];
    let mut pending: Vec<TaskId> = report
        .tasks
        .iter()
        .filter(|(_, status)| *status == Status::Pending)
        .map(|(task, _)| *task)
        .collect();
    pending.retain(|&task| {
        explained[graph[task].stage] += 1;
        explained[graph[task].stage] <= MAX_EXPLAINED
    });
    if pending.is_empty() {
        return HashMap::new();
    }
    let current: HashSet<Key> = report.tasks.iter().map(|(task, _)| graph[*task].key).collect();
    let candidates = candidates(cache, origin, &current);
    let reason = |&task: &TaskId| {
        if let Some((_, damage)) = report.rejected.iter().find(|(rejected, _)| *rejected == task) {
            return (task, format!("its entry cannot be used: {damage}"));
        }
        let recipe = graph.recipe(task);
        let stage_of = |key: Key| {
            graph
                .inputs(task)
                .find(|&input| graph[input].key == key)
                .map(|input| pipeline.stages[graph[input].stage].name.as_str())
        };
        let alike = candidates.iter().filter(|old| {
            old.kind == recipe.kind
                && flat_parameters(old).get("term") == flat_parameters(&recipe).get("term")
        });
        let nearest =
            alike.map(|old| Difference::between(old, &recipe)).min_by_key(Difference::size);
        (
            task,
            nearest
                .map_or("not in the cache".to_owned(), |difference| difference.describe(stage_of)),
        )
    };
    pending.par_iter().map(reason).collect()
}

/// Stored recipes, the likeliest predecessors first: those of this pipeline's latest runs, and
/// among them those that it no longer needs.
fn candidates(
    cache: &Cache,
    (project, pipeline): &(String, String),
    current: &HashSet<Key>,
) -> Vec<Recipe> {
    let mut notes = cache.runs().unwrap_or_default();
    notes.sort_by_key(|note| (&note.run.project, &note.run.pipeline) != (project, pipeline));
    let noted = notes.into_iter().flat_map(|mut note| {
        note.run.keys.sort_by_key(|key| current.contains(key));
        note.run.keys
    });
    let rest = std::iter::once_with(|| cache.entries().unwrap_or_default())
        .flatten()
        .map(|entry| entry.key);
    let mut seen = HashSet::new();
    let keys: Vec<Key> =
        noted.chain(rest).filter(|&key| seen.insert(key)).take(MAX_CANDIDATES).collect();
    keys.par_iter().filter_map(|&key| Some(cache.inspect(key).ok()?.provenance.recipe)).collect()
}

struct Difference<'a> {
    revisions: [u32; 2],
    /// Each name, with its old and its new value.
    parameters: Vec<(&'a str, [Option<&'a Json>; 2])>,
    grids: usize,
    new_inputs: Vec<Key>,
}

impl<'a> Difference<'a> {
    fn between(old: &'a Recipe, new: &'a Recipe) -> Self {
        let (before, after) = (flat_parameters(old), flat_parameters(new));
        let names: BTreeSet<&str> = before.keys().chain(after.keys()).copied().collect();
        let changed = names
            .into_iter()
            .map(|name| (name, [before.get(name).copied(), after.get(name).copied()]))
            .filter(|(_, [old, new])| old != new);
        let (grids, parameters): (Vec<_>, Vec<_>) =
            changed.partition(|(name, _)| GRID_PARAMETERS.contains(name));
        let known: HashSet<Key> = old.inputs.iter().map(|input| input.key).collect();
        let new_inputs =
            new.inputs.iter().map(|input| input.key).filter(|key| !known.contains(key)).collect();
        Self { revisions: [old.revision, new.revision], parameters, grids: grids.len(), new_inputs }
    }

    /// Changes that the user made count before those that follow from them.
    fn size(&self) -> [usize; 2] {
        let only_grids = self.parameters.is_empty() && self.grids > 0;
        let direct = self.parameters.len()
            + usize::from(self.revisions[0] != self.revisions[1])
            + usize::from(only_grids);
        [direct, self.grids]
    }

    fn describe<'s>(&self, stage_of: impl Fn(Key) -> Option<&'s str>) -> String {
        let mut reasons = Vec::new();
        if let [old, new] = self.revisions
            && old != new
        {
            reasons.push(format!("new revision ({old} → {new})"));
        }
        // A plot's data are its inputs and their parameters, which the inputs' reasons cover.
        let own = self
            .parameters
            .iter()
            .filter(|(name, _)| *name != "data" || self.new_inputs.is_empty());
        reasons.extend(own.map(|(name, values)| {
            match values.map(|value| value.map_or(Some("none".to_owned()), brief)) {
                [Some(old), Some(new)] => format!("{name} {old} → {new}"),
                _ => format!("{name} changed"),
            }
        }));
        if reasons.is_empty() && self.grids > 0 {
            return "another grid".to_owned();
        }
        let inputs: BTreeSet<&str> =
            self.new_inputs.iter().filter_map(|&key| stage_of(key)).collect();
        reasons.extend(inputs.iter().map(|stage| format!("input {stage} changed")));
        if reasons.is_empty() { "its inputs changed".to_owned() } else { reasons.join(", ") }
    }
}

fn brief(value: &Json) -> Option<String> {
    Some(spell(value)).filter(|text| text.len() <= 45)
}
