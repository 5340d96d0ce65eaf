//! Runs a pipeline: its curves, finer grids for those that miss their tolerance, then its plots.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::definition::Pipeline;
use super::diagnostic::Diagnostic;
use super::execute::{Executor, Outcome, Progress, Status};
use super::expand::{Curve, Expander, Job, curves};
use super::figures::figure;
use super::graph::{TaskGraph, TaskId};
use super::outputs::{Output, TableOutput};
use super::parameter::Name;
use super::sweep::Point;
use super::tables::{inner_layout, result_layout, summary};
use crate::figure::spec::Figure;
use crate::numerics::short;
use crate::stages::kind::Kind;
use crate::stages::plot::Plot;
use crate::stages::{StageError, spectrum};
use crate::store::cache::Cache;
use crate::store::key::Input;
use crate::store::runs::Run;
use crate::table::Table;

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
    pub outputs: Vec<Output>,
    /// Curves that missed their tolerance, and curves or plots that failed: where and why.
    pub shortfalls: Vec<String>,
    pub failures: Vec<String>,
    /// Cache entries that could not be used, with the reason.
    pub rejected: Vec<(TaskId, String)>,
    pub unstored: Option<String>,
}

/// A pipeline that has passed every check.
pub struct Study<'a> {
    pipeline: &'a Pipeline,
    curves: Vec<Vec<Curve>>,
    figures: Vec<(usize, Figure)>,
    /// The stage that alone is wanted, with its inputs.
    target: Option<usize>,
}

/// A curve's latest task, and its outcome unless that is still to be computed.
type Solved = (TaskId, Option<Outcome>);

impl<'a> Study<'a> {
    pub fn new(pipeline: &'a Pipeline, target: Option<usize>) -> Result<Self, Diagnostic> {
        let curves = curves(pipeline)?;
        let plots =
            pipeline.stages.iter().enumerate().filter(|(_, stage)| stage.kind == Kind::Plot);
        let figures = plots.map(|(index, plot)| {
            let points: Vec<&Point> =
                curves[plot.inputs[0]].iter().map(|curve| &curve.point).collect();
            Ok((index, figure(plot, &pipeline.stages[plot.inputs[0]], &points)?))
        });
        Ok(Self { pipeline, figures: figures.collect::<Result<_, Diagnostic>>()?, curves, target })
    }

    fn is_wanted(&self, stage: usize) -> bool {
        self.target.is_none_or(|target| {
            stage == target
                || (self.kind(target) == Kind::Plot
                    && self.pipeline.stages[target].inputs == [stage])
        })
    }

    fn kind(&self, stage: usize) -> Kind {
        self.pipeline.stages[stage].kind
    }

    fn has_results(&self, stage: usize) -> bool {
        self.pipeline.stages[stage].sweeps && self.kind(stage).result_columns().is_some()
    }

    /// The name of a stage's files, if it writes any in this run.
    fn output(&self, stage: usize) -> Option<String> {
        let declared = &self.pipeline.stages[stage];
        let asked_for = (self.target == Some(stage)).then(|| declared.name.clone());
        declared.output.clone().or(asked_for).filter(|_| self.is_wanted(stage))
    }

    pub fn run(mut self, options: Options<'_>) -> Report {
        let Options { cache, progress, dry, origin } = options;
        let stages = 0..self.pipeline.stages.len();
        let is_inner = |stage: usize| {
            self.output(stage).is_some()
                && !self.has_results(stage)
                && self.kind(stage) != Kind::Plot
        };
        let asked = stages.clone().map(|stage| is_inner(stage).then(Vec::new)).collect();
        let mut session = Session {
            expander: Expander { pipeline: self.pipeline, graph: TaskGraph::default(), asked },
            executor: Executor { cache, progress, dry, ledger: Mutex::default() },
            origin,
            wanted: Vec::new(),
            failures: Vec::new(),
        };
        let solved = self.solve(&mut session);
        let (mut outputs, mut shortfalls) = (Vec::new(), Vec::new());
        for stage in stages {
            let name = &self.pipeline.stages[stage].name;
            for (curve, (_, outcome)) in self.curves[stage].iter().zip(&solved[stage]) {
                let located =
                    |what: String| format!("stage `{name}` at {}: {what}", curve.point.describe());
                match outcome {
                    Some(Ok(table)) => shortfalls.extend(shortfall(curve, table).map(located)),
                    Some(Err(error)) => session.failures.push(located(error.to_string())),
                    None => {}
                }
            }
            outputs.extend(self.table(stage, &solved[stage], &mut session).map(Output::Table));
        }
        outputs.extend(self.plots(&solved, &mut session));
        session.finish(outputs, shortfalls)
    }

    /// Round after round, until no curve gains from a finer grid.
    fn solve(&mut self, session: &mut Session<'_>) -> Vec<Vec<Solved>> {
        let mut solved: Vec<Vec<Solved>> = vec![Vec::new(); self.curves.len()];
        let mut open = Vec::new();
        for (stage, curves) in self.curves.iter().enumerate() {
            let is_kept = self.is_wanted(stage) && self.has_results(stage);
            if is_kept
                || self.target.is_none_or(|target| {
                    !self.has_results(target) && self.pipeline.feeds(target, stage)
                })
            {
                let tasks = curves.iter().map(|curve| session.expander.add(stage, &curve.job));
                solved[stage] =
                    tasks.filter_map(|task| Some((task.filter(|_| is_kept)?, None))).collect();
                open.extend((0..solved[stage].len()).map(|curve| (stage, curve)));
            }
        }
        while !open.is_empty() {
            let tasks: Vec<TaskId> =
                open.iter().map(|&(stage, curve)| solved[stage][curve].0).collect();
            let outcomes = session.get(&tasks);
            for ((stage, curve), outcome) in std::mem::take(&mut open).into_iter().zip(outcomes) {
                let job = &mut self.curves[stage][curve].job;
                if let (Job::Solve { plan, .. }, Some(Ok(table))) = (&mut *job, &outcome)
                    && let Some(finer) =
                        spectrum::read(table).ok().and_then(|points| plan.refined(&points))
                {
                    *plan = finer;
                    solved[stage][curve].0 =
                        session.expander.add(stage, job).expect("only spectra are refined");
                    open.push((stage, curve));
                } else {
                    solved[stage][curve].1 = outcome;
                }
            }
        }
        solved
    }

    /// The curves of a stage that have not failed.
    fn sound<'s>(
        &'s self,
        stage: usize,
        solved: &'s [Solved],
    ) -> (Vec<&'s Point>, Vec<&'s Solved>) {
        let all = self.curves[stage].iter().map(|curve| &curve.point).zip(solved);
        all.filter(|(_, (_, outcome))| !matches!(outcome, Some(Err(_)))).unzip()
    }

    fn table(
        &self,
        stage: usize,
        solved: &[Solved],
        session: &mut Session<'_>,
    ) -> Option<TableOutput> {
        let name = self.output(stage).filter(|_| self.kind(stage) != Kind::Plot)?;
        let inner = session.inner_tables(stage, &self.pipeline.stages[stage].name);
        let (points, sound) = self.sound(stage, solved);
        let finished = sound
            .into_iter()
            .chain(&inner)
            .filter_map(|(task, outcome)| Some((*task, outcome.clone()?.ok()?)));
        let (tasks, tables): (Vec<TaskId>, Vec<Arc<Table>>) = finished.unzip();
        if session.executor.dry {
            return None;
        }
        let graph = &session.expander.graph;
        let layout = if self.has_results(stage) {
            result_layout(self.kind(stage), &points)
        } else {
            inner_layout(graph, &tasks, tables.iter().max_by_key(|table| table.columns.len())?)
        };
        let inputs = tasks
            .iter()
            .map(|&task| Input { kind: graph.kind(task).name().to_owned(), key: graph[task].key });
        Some(TableOutput {
            name,
            layout,
            tables,
            parameters: summary(&points),
            inputs: inputs.collect(),
        })
    }

    fn plots(&self, solved: &[Vec<Solved>], session: &mut Session<'_>) -> Vec<Output> {
        let mut plots = Vec::new();
        for (stage, figure) in self.figures.iter().filter(|(stage, _)| self.is_wanted(*stage)) {
            let input = self.pipeline.stages[*stage].inputs[0];
            let (points, sound) = self.sound(input, &solved[input]);
            let inputs: Vec<TaskId> = sound.iter().map(|(task, _)| *task).collect();
            if !inputs.is_empty() {
                let plot = Plot {
                    figure: figure.clone(),
                    layout: result_layout(self.kind(input), &points),
                };
                plots.push((*stage, session.expander.graph.add(*stage, plot, &inputs)));
            }
        }
        let outcomes = session.get(&Vec::from_iter(plots.iter().map(|(_, task)| *task)));
        let drawn = plots.iter().zip(outcomes).filter_map(|((stage, _), outcome)| {
            let table = session.note_failure(&self.pipeline.stages[*stage].name, outcome?)?;
            Some(Output::Figure { name: self.output(*stage)?, table })
        });
        drawn.collect()
    }
}

/// Says where a curve misses its tolerance the most, and why.
fn shortfall(curve: &Curve, table: &Table) -> Option<String> {
    const FINEST: &str = "the finest grid was reached";
    let tolerance = curve.point.number(Name::Tolerance)?;
    let Job::Solve { .. } = curve.job else {
        let largest = |name: &&str| {
            table
                .numbers(name)
                .unwrap_or_default()
                .iter()
                .map(|value| value.abs())
                .fold(0.0, f64::max)
        };
        let error = largest(&"error")
            / ["G", "f_re", "f_im", "smed"].iter().map(largest).fold(0.0, f64::max);
        return (error > tolerance).then(|| {
            format!(
                "the error is {error:.1e} of the largest value, not {}: {FINEST}",
                short(tolerance)
            )
        });
    };
    let mut missed = spectrum::read(table).ok()?;
    missed.retain(|point| !point.holds(tolerance));
    let worst =
        missed.iter().max_by(|a, b| (a.error / a.scale()).total_cmp(&(b.error / b.scale())))?;
    let is_mesh = worst.mesh_errors.iter().sum::<f64>() > 0.5 * worst.error;
    Some(format!(
        "{} of {} angles miss the tolerance {}, by most at theta_over_dn={} with {:.1e}: {}",
        missed.len(),
        table.rows(),
        short(tolerance),
        short(worst.theta_over_dn),
        worst.error / worst.scale(),
        if is_mesh {
            FINEST
        } else {
            "the spectrum has a ripple that is faster than any grid follows"
        },
    ))
}

/// The state of a run.
struct Session<'a> {
    expander: Expander<'a>,
    executor: Executor<'a>,
    origin: (String, String),
    /// The tasks whose tables were asked for.
    wanted: Vec<TaskId>,
    failures: Vec<String>,
}

impl Session<'_> {
    fn get(&mut self, tasks: &[TaskId]) -> Vec<Option<Outcome>> {
        self.wanted.extend(tasks);
        // Noted before they are stored, so that another project's `gc` spares them.
        self.executor.get(&self.expander.graph, tasks, || self.note(self.expander.graph.ids()))
    }

    fn note(&self, tasks: impl Iterator<Item = TaskId>) {
        let (project, pipeline) = self.origin.clone();
        let keys = tasks.map(|task| self.expander.graph[task].key).collect();
        // No result depends on the note, and a cache that cannot be written is reported otherwise.
        self.executor.cache.note_run(&Run { project, pipeline, keys }).ok();
    }

    fn note_failure(
        &mut self,
        stage: &str,
        outcome: Result<Arc<Table>, StageError>,
    ) -> Option<Arc<Table>> {
        outcome.map_err(|error| self.failures.push(format!("stage `{stage}`: {error}"))).ok()
    }

    /// The tasks that later stages asked of `stage`, if its table is wanted.
    fn inner_tables(&mut self, stage: usize, name: &str) -> Vec<Solved> {
        let (mut tasks, mut seen) =
            (self.expander.asked[stage].take().unwrap_or_default(), HashSet::new());
        tasks.retain(|&task| seen.insert(task));
        let outcomes =
            self.get(&tasks).into_iter().map(|outcome| self.note_failure(name, outcome?).map(Ok));
        tasks.into_iter().zip(outcomes).collect()
    }

    fn finish(self, outputs: Vec<Output>, shortfalls: Vec<String>) -> Report {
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
            self.note(needed.into_iter());
        }
        let mut rejected = Vec::from_iter(ledger.rejected);
        rejected.sort();
        Report {
            graph: self.expander.graph,
            tasks,
            outputs,
            shortfalls,
            failures: self.failures,
            rejected,
            unstored: ledger.unstored,
        }
    }
}

impl Report {
    pub fn count(&self, status: Status) -> usize {
        self.tasks.iter().filter(|(_, found)| *found == status).count()
    }
}
