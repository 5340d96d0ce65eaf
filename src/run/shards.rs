//! Divides a study among jobs that share a cache.
//!
//! The division follows from the pipeline alone, so the jobs agree on it without communicating.

use std::collections::{BTreeSet, HashMap};
use std::str::FromStr;

use flow::execute::Status;
use flow::graph::TaskId;

use super::session::Report;
use crate::parameters::name::Name;
use crate::pipeline::curves::Curve;
use crate::pipeline::definition::Pipeline;

pub const MAX_SHARDS: usize = 1_000_000;

/// One job's share of a study that is divided among `count` jobs.
#[derive(Debug, Clone, Copy)]
pub struct Shard {
    /// The shard's index, from 0. `None` stands for the tasks that several shards need.
    pub index: Option<usize>,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = String;

    /// Parses `I/N` or `shared/N`. Shard N is shard 0, so a scheduler may count from 0 or from 1.
    fn from_str(text: &str) -> Result<Self, String> {
        let parse = || {
            let (index, count) = text.split_once('/')?;
            let count = count.parse().ok().filter(|count| (1..=MAX_SHARDS).contains(count))?;
            let index = if index == "shared" {
                None
            } else {
                Some(index.parse().ok().filter(|&index: &usize| index <= count)? % count)
            };
            Some(Self { index, count })
        };
        parse().ok_or_else(|| {
            format!("expected I/N or shared/N, with I from 0 to N and N from 1 to {MAX_SHARDS}")
        })
    }
}

/// The shard of each curve of each stage. An average's curves have none, as they need all shards.
pub struct Division(pub Vec<Vec<Option<usize>>>);

impl Division {
    /// Divides the curves into `count` shards of equal cost. Curves that share solver grids are kept
    /// together, so that few tasks are needed by more than one shard.
    pub fn new(pipeline: &Pipeline, curves: &[Vec<Curve>], count: usize) -> Self {
        let cost = |curve: &Curve| curve.observable.cost();
        let places = curves
            .iter()
            .enumerate()
            .filter(|&(stage, _)| !pipeline.stages[stage].kind.is_average())
            .flat_map(|(stage, curves)| (0..curves.len()).map(move |curve| (stage, curve)));
        let mut order: Vec<(usize, usize)> = places.collect();
        order.sort_by_cached_key(|&(stage, curve)| {
            let point = &curves[stage][curve].point;
            let numbers =
                [Name::X, Name::RC, Name::OPACITY].map(|name| point.number(name).map(f64::to_bits));
            (
                point.event.as_ref().map(|event| event.name.clone()),
                point.path,
                point.value(Name::RATE).map(|rate| rate.cell().to_string()),
                numbers,
            )
        });
        let total: f64 = curves.iter().flatten().map(cost).sum();
        let (mut shards, mut before): (Vec<Vec<Option<usize>>>, f64) =
            (curves.iter().map(|curves| vec![None; curves.len()]).collect(), 0.0);
        for (stage, curve) in order {
            let own = cost(&curves[stage][curve]);
            shards[stage][curve] =
                Some((((before + 0.5 * own) / total * count as f64) as usize).min(count - 1));
            before += own;
        }
        Self(shards)
    }

    /// Given a dry run, returns the pending tasks that several shards need, and the shards with work left.
    pub fn missing(&self, report: &Report) -> (Vec<TaskId>, BTreeSet<usize>) {
        // The shard that needs each pending task, or `None` if several do.
        let mut owners: HashMap<TaskId, Option<usize>> = HashMap::new();
        let claim =
            |owners: &mut HashMap<TaskId, Option<usize>>, task: TaskId, owner: Option<usize>| {
                owners
                    .entry(task)
                    .and_modify(|known| *known = known.filter(|_| *known == owner))
                    .or_insert(owner);
            };
        for (tasks, shards) in report.curves.iter().zip(&self.0) {
            tasks
                .iter()
                .zip(shards)
                .filter(|(_, shard)| shard.is_some())
                .for_each(|(&task, &shard)| claim(&mut owners, task, shard));
        }
        let (mut shared, mut shards) = (Vec::new(), BTreeSet::new());
        for task in Vec::from_iter(report.with(Status::Pending)).into_iter().rev() {
            let Some(&owner) = owners.get(&task) else { continue };
            report.graph.inputs(task).for_each(|input| claim(&mut owners, input, owner));
            match owner {
                Some(shard) => _ = shards.insert(shard),
                None => shared.push(task),
            }
        }
        shared.reverse();
        (shared, shards)
    }
}
