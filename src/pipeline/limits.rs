//! The size of a pipeline, which is checked before any curve is made.

use super::definition::{Pipeline, Stage};
use crate::kinds::kind::{Kind, MadeOf};
use crate::parameters::name::Name;
use crate::parameters::sweep::ParameterSpace;
use crate::yaml::diagnostic::Diagnostic;

/// The limit on the number of tasks, counted before equal tasks are merged.
const MAX_TASKS: f64 = 5e6;
const MAX_ROWS: f64 = 2e7;
/// A curve on one of many paths has two tasks, but with its history it takes the memory of this many.
const TASKS_PER_PATH: f64 = 10.0;

/// Returns upper estimates of the numbers of tasks and of rows that `kind` makes of `space`.
fn size(kind: &Kind, space: &ParameterSpace) -> [f64; 2] {
    let curves = space.curves() * space.bands();
    let rows = curves * space.rows_per_curve() * (kind.row_factor)(space);
    match (kind.made_of, space.paths(), space.most(Name::DIRECTIONS)) {
        (MadeOf::Medium(_), Some(paths), _) => [curves * paths * TASKS_PER_PATH, rows * paths],
        (MadeOf::Paths, _, ranges) => [curves, rows].map(|count| count * ranges.unwrap_or(1.0)),
        _ => [curves * f64::from(kind.tasks) * (kind.task_factor)(space), rows],
    }
}

/// Returns the parameter spaces of every stage, or an error if together they exceed a limit.
pub fn within_limits(pipeline: &Pipeline) -> Result<Vec<Vec<ParameterSpace>>, Diagnostic> {
    let (mut tasks, mut rows) = (0.0, 0.0);
    let of_stage = |stage: &Stage| {
        let spaces = if stage.sweeps { stage.spaces()? } else { Vec::new() };
        for [more_tasks, more_rows] in spaces.iter().map(|space| size(stage.kind, space)) {
            (tasks, rows) = (tasks + more_tasks, rows + more_rows);
        }
        let counts = [(tasks, MAX_TASKS, "tasks"), (rows, MAX_ROWS, "table rows")];
        match counts.into_iter().find(|(count, limit, _)| count > limit) {
            Some((count, limit, what)) => Err(stage.place.error(format!(
                "with this stage the pipeline has {count:.0} {what}; the limit is {limit:.0}"
            ))),
            None => Ok(spaces),
        }
    };
    pipeline.stages.iter().map(of_stage).collect()
}
