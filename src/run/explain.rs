//! Says why a task is not in the cache, by comparing its recipe with the nearest one that is.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use flow::execute::Status;
use flow::graph::TaskId;
use flow::store::cache::Cache;
use flow::store::key::{Key, Recipe};
use rayon::prelude::*;
use serde_json::Value as Json;

use super::session::Report;
use crate::output::recipes::{flat_parameters, spell};
use crate::pipeline::definition::Pipeline;

/// How many stored recipes are looked at, and how many tasks of one stage are explained.
const MAX_CANDIDATES: usize = 4000;
const MAX_EXPLAINED: usize = 400;
/// The parameters of the solver grids, which the solver derives from the user's parameters.
const GRID_PARAMETERS: [&str; 15] = [
    "grids",
    "level",
    "K_max",
    "chirp_phase",
    "source_phase",
    "edge_phase",
    "early_ratio",
    "doublings",
    "sampled",
    "halvings",
    "leg_halvings",
    "harmonic",
    "harmonics",
    "energy_panels",
    "intervals",
];

/// Returns the reason for each pending task's cache miss, for up to [`MAX_EXPLAINED`] tasks per stage.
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
    let recipes = Vec::from_iter(pending.iter().map(|&task| graph.recipe(task)));
    let names = Names::of(candidates.iter().chain(&recipes));
    let mut alike = HashMap::<_, Vec<_>>::new();
    for old in &candidates {
        alike.entry(sort(old)).or_default().push((old, names.hashed_values(old)));
    }
    let reason = |(&task, recipe): (&TaskId, &Recipe)| {
        if let Some((_, damage)) = report.rejected.iter().find(|(rejected, _)| *rejected == task) {
            return (task, format!("its entry cannot be used: {damage}"));
        }
        let stage_of = |key: Key| {
            graph
                .inputs(task)
                .find(|&input| graph[input].key == key)
                .map(|input| pipeline.stages[graph[input].stage].name.as_str())
        };
        let values = names.hashed_values(recipe);
        let nearest = (alike.get(&sort(recipe)).into_iter().flatten())
            .min_by_key(|(old, own)| distance(own, &values, old.revision != recipe.revision))
            .map(|(old, _)| Difference::between(old, recipe));
        (
            task,
            nearest
                .map_or("not in the cache".to_owned(), |difference| difference.describe(stage_of)),
        )
    };
    pending.par_iter().zip(&recipes).map(reason).collect()
}

/// Returns stored recipes, the likeliest predecessors first: those of this pipeline's latest runs, and among
/// them those that it no longer needs.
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
        .flat_map(|entry| cache.keys_in(&entry));
    let mut seen = HashSet::new();
    let keys: Vec<Key> =
        noted.chain(rest).filter(|&key| seen.insert(key)).take(MAX_CANDIDATES).collect();
    keys.par_iter().filter_map(|&key| Some(cache.provenance(key).ok()?.recipe)).collect()
}

/// Returns a recipe's kind and its term of the spectrum. Only recipes that agree in both are compared.
fn sort(recipe: &Recipe) -> (&str, Option<&Json>) {
    (&recipe.kind, flat_parameters(recipe).get("term").copied())
}

/// The names of the parameters of some recipes, so that millions of pairs can be compared as lists of numbers.
struct Names<'a> {
    /// The parameters that users give, and those of the solver grids.
    lists: [Vec<&'a str>; 2],
}

impl<'a> Names<'a> {
    fn of(recipes: impl Iterator<Item = &'a Recipe>) -> Self {
        let all =
            BTreeSet::from_iter(recipes.flat_map(|recipe| flat_parameters(recipe).into_keys()));
        let (given, grids) = all.into_iter().partition(|name| !GRID_PARAMETERS.contains(name));
        Self { lists: [given, grids] }
    }

    fn hashed_values(&self, recipe: &Recipe) -> [Vec<u64>; 2] {
        let (values, hasher) =
            (flat_parameters(recipe), BuildHasherDefault::<DefaultHasher>::new());
        let hashed = |name: &&str| hasher.hash_one(values.get(name));
        self.lists.each_ref().map(|names| names.iter().map(hashed).collect())
    }
}

/// Counts the differences between two recipes: first those in the user's parameters, then in derived ones.
fn distance(old: &[Vec<u64>; 2], new: &[Vec<u64>; 2], is_revised: bool) -> [usize; 2] {
    let [given, grids] =
        [0, 1].map(|list| old[list].iter().zip(&new[list]).filter(|(old, new)| old != new).count());
    [given + usize::from(is_revised) + usize::from(given == 0 && grids > 0), grids]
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
