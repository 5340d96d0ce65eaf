//! Measures what a rate's table costs in accuracy, and says where that is over the tolerance.

use std::collections::BTreeMap;

use flow::graph::TaskId;
use table::Table;
use table::digits::short;

use super::scales::scales;
use super::session::{Session, Solved};
use crate::kinds::kind::Kind;
use crate::kinds::table_error::{PARTS, WithTableError};
use crate::parameters::name::Name;
use crate::parameters::sweep::SweepPoint;
use crate::pipeline::curves::Curve;
use crate::yaml::remarks::Remark;

/// For each of [`PARTS`]: the fault, and how it was measured.
const FAULTS: [[&str; 2]; 2] = [
    ["too coarse or too rough", "on every second row"],
    ["too short", "with its ends cut by a factor of two"],
];

/// The curves of a stage that the user asked for, each with its final result.
pub fn results<'c>(
    stage: usize,
    curves: &'c [Curve],
    solved: &[Solved],
    session: &mut Session<'_>,
) -> Vec<(&'c SweepPoint, Solved)> {
    let declared = &session.pipeline.stages[stage];
    let (mut results, mut added) = (Vec::new(), Vec::new());
    let all: Vec<(&Curve, &Solved)> = curves.iter().zip(solved).collect();
    let has_failed = |(_, (_, outcome)): &(&Curve, &Solved)| matches!(outcome, Some(Err(_)));
    for group in all.chunk_by(|_, (next, _)| next.is_degraded) {
        let (curve, whole) = group[0];
        if group.len() > 1 && !group.iter().any(has_failed) {
            let inputs: Vec<TaskId> = group.iter().map(|(_, (task, _))| *task).collect();
            let task = WithTableError { kind: declared.kind };
            added.push((results.len(), session.graph.add(stage, task, &inputs)));
        } else if group.len() > 1 && !has_failed(&group[0]) {
            session.remarks.push(Remark::Warning(curve.point.locate(format!(
                "stage `{}`: the rate's table is too coarse or too short even to measure what that costs, and `error` does not cover it",
declared.name), 0)));
        }
        results.push((&curve.point, whole.clone()));
    }
    let outcomes = session.get(&Vec::from_iter(added.iter().map(|(_, task)| *task)));
    for (&(index, task), outcome) in added.iter().zip(outcomes) {
        if let Some(Err(error)) = &outcome {
            session
                .failures
                .push(results[index].0.locate(format!("stage `{}`: {error}", declared.name), 0));
        }
        results[index].1 = (task, outcome);
    }
    let finished = results
        .iter()
        .filter_map(|(point, (_, outcome))| Some((*point, &**outcome.as_ref()?.as_ref().ok()?)));
    session.remarks.extend(warnings(&declared.name, declared.kind, finished));
    results
}

/// One for each table and fault, about the curve where it costs the most.
fn warnings<'a>(
    stage: &str,
    kind: &'static Kind,
    results: impl Iterator<Item = (&'a SweepPoint, &'a Table)>,
) -> Vec<Remark> {
    let mut worst: BTreeMap<(String, usize), (f64, f64, &SweepPoint)> = BTreeMap::new();
    for (point, table) in results.filter(|(_, table)| table.numbers(PARTS[0]).is_ok()) {
        let (Some(rate), Some(tolerance)) =
            (point.value(Name::RATE), point.number(Name::TOLERANCE))
        else {
            continue;
        };
        let scales = scales(table, kind.values);
        for (part, name) in PARTS.iter().enumerate() {
            let errors = table.numbers(name).unwrap_or_default().iter().zip(&scales);
            let cost = errors.map(|(error, scale)| error / scale).fold(0.0, f64::max);
            let key = (rate.cell().to_string(), part);
            if cost > tolerance && worst.get(&key).is_none_or(|known| cost > known.0) {
                worst.insert(key, (cost, tolerance, point));
            }
        }
    }
    let warning = |((_, part), (cost, tolerance, point)): (
        (String, usize),
        (f64, f64, &SweepPoint),
    )| {
        let [fault, method] = FAULTS[part];
        Remark::Warning(point.locate(format!(
            "stage `{stage}`: the rate's table may be {fault} for the tolerance {}: solving again {method} moves the result by up to {cost:.1e} of its scale, which `error` includes",
short(tolerance)), 0))
    };
    worst.into_iter().map(warning).collect()
}
