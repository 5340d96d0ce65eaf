//! Runs a pipeline: its curves, finer solver grids for those that miss their tolerance, then its plots.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use figure::FORMATS;
use figure::spec::Figure;
use flow::graph::TaskId;
use physics::refinement::driver::{Goal, settle};
use table::Table;

use super::findings::{remarks, shortfall};
use super::session::{Options, Owner, Report, Session, Solved, Stored};
use super::shards::{Division, Shard};
use super::table_error;
use crate::kinds::kind::Kind;
use crate::output::files::{Output, TABLE_FORMATS, TableOutput, table_identity};
use crate::output::tables::{Input, inner_layout, joint_layout, merged, result_layout, summary};
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::pipeline::averages;
use crate::pipeline::curves::{Curve, curves};
use crate::pipeline::definition::{Pipeline, Stage};
use crate::plot::figure;
use crate::plot::task::{Plot, warnings};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::remarks::Remark;

/// A pipeline that has passed every check.
pub struct Study<'a> {
    pipeline: &'a Pipeline,
    curves: Vec<Vec<Curve>>,
    figures: Vec<(usize, Figure)>,
    /// If set, only this stage and its inputs are run.
    target: Option<usize>,
    /// Whether outputs are produced. A shard only fills the cache.
    has_outputs: bool,
}

impl<'a> Study<'a> {
    pub fn new(pipeline: &'a Pipeline, target: Option<usize>) -> Result<Self, Diagnostic> {
        let mut curves = curves(pipeline, target)?;
        averages::add_curves(pipeline, &mut curves)?;
        let plots = pipeline.stages.iter().enumerate().filter(|(_, stage)| stage.kind.is_plot());
        let figures = plots.map(|(index, plot)| {
            let input = |&stage: &usize| Input {
                stage: &pipeline.stages[stage],
                points: curves[stage].iter().map(|curve| &curve.point).collect(),
            };
            let changes = plot.inputs.iter().flat_map(|&at| pipeline.changes(&pipeline.stages[at]));
            let changed = Vec::from_iter(changes.map(|(name, _)| name));
            Ok((index, figure(plot, &Vec::from_iter(plot.inputs.iter().map(input)), &changed)?))
        });
        Ok(Self {
            pipeline,
            figures: figures.collect::<Result<_, Diagnostic>>()?,
            curves,
            target,
            has_outputs: true,
        })
    }

    fn is_wanted(&self, stage: usize) -> bool {
        self.target.is_none_or(|target| {
            stage == target || (self.has_results(stage) && self.reads_table(target, stage))
        })
    }

    /// Returns whether `stage` is an input of the plot or average `user`, directly or through an average.
    fn reads_table(&self, user: usize, stage: usize) -> bool {
        let Stage { kind, inputs, .. } = &self.pipeline.stages[user];
        (kind.is_plot() || kind.is_average())
            && inputs.iter().any(|&input| input == stage || self.reads_table(input, stage))
    }

    /// Returns whether the user sees the curves of `stage` other than through their average.
    fn is_seen(&self, stage: usize) -> bool {
        let stages = &self.pipeline.stages;
        let users = || stages.iter().filter(|user| user.inputs.contains(&stage));
        self.output(stage).is_some()
            || users().any(|user| user.kind.is_plot())
            || !users().any(|user| user.kind.is_average())
    }

    fn kind(&self, stage: usize) -> &'static Kind {
        self.pipeline.stages[stage].kind
    }

    fn has_results(&self, stage: usize) -> bool {
        self.pipeline.stages[stage].sweeps && self.kind(stage).is_result()
    }

    /// Returns the name of a stage's files, if it writes any in this run.
    fn output(&self, stage: usize) -> Option<String> {
        let declared = &self.pipeline.stages[stage];
        let asked_for = (self.target == Some(stage)).then(|| declared.name.clone());
        declared.output.clone().or(asked_for).filter(|_| self.has_outputs && self.is_wanted(stage))
    }

    /// Returns each stage that writes files into `folder` in this run, with their paths.
    pub fn files(&self, folder: &Path) -> Vec<(usize, Vec<PathBuf>)> {
        let of_stage = |stage: usize| {
            let (name, is_plot) = (self.output(stage)?, self.kind(stage).is_plot());
            let extensions = if is_plot { &FORMATS[..] } else { &TABLE_FORMATS };
            Some((
                stage,
                extensions.iter().map(|end| folder.join(format!("{name}.{end}"))).collect(),
            ))
        };
        (0..self.pipeline.stages.len()).filter_map(of_stage).collect()
    }

    pub fn curve_count(&self) -> usize {
        self.curves.iter().map(Vec::len).sum()
    }

    /// Returns the tightest tolerance of any curve.
    pub fn tolerance(&self) -> f64 {
        self.curves
            .iter()
            .flatten()
            .map(|curve| curve.point.tolerance())
            .fold(f64::INFINITY, f64::min)
    }

    pub fn divide(&self, shards: usize) -> Division {
        Division::new(self.pipeline, &self.curves, shards)
    }

    /// Computes one shard into the cache. A result that cannot be stored is then a failure.
    pub fn run_shard(mut self, Shard { index, count }: Shard, options: Options<'_>) -> Report {
        const BATCH: usize = 256;
        let division = self.divide(count);
        (self.figures, self.has_outputs) = (Vec::new(), false);
        let mut report = if let Some(index) = index {
            for (curves, shards) in self.curves.iter_mut().zip(&division.0) {
                let mut shards = shards.iter();
                curves.retain(|_| shards.next() == Some(&Some(index)));
            }
            self.run(options)
        } else {
            let pipeline = self.pipeline;
            let plan = self.run(Options { dry: true, origin: options.origin.clone(), ..options });
            let (shared, _) = division.missing(&plan);
            let mut session = Session::new(pipeline, options);
            session.graph = plan.graph;
            for outcome in Vec::from_iter(
                shared
                    .chunks(BATCH)
                    .flat_map(|batch| session.get(batch))
                    .flatten()
                    .filter(Result::is_err),
            ) {
                session.note_failure("shared", outcome);
            }
            session.finish(&[], Vec::new(), Vec::new())
        };
        report.failures.extend(report.unstored.take());
        report
    }

    pub fn run(self, options: Options<'_>) -> Report {
        let stages = 0..self.pipeline.stages.len();
        let is_inner = |stage: usize| {
            self.output(stage).is_some() && !self.has_results(stage) && !self.kind(stage).is_plot()
        };
        let mut session = Session::new(self.pipeline, options);
        session.asked.extend(
            stages.clone().filter(|&stage| is_inner(stage)).map(|stage| (stage, Vec::new())),
        );
        let solved = self.solve(&mut session);
        let (mut outputs, mut shortfalls, mut results) = (Vec::new(), Vec::new(), Vec::new());
        for stage in stages {
            let (name, curves) = (&self.pipeline.stages[stage].name, &self.curves[stage]);
            let (all, is_seen) = (curves.iter().zip(&solved[stage]), self.is_seen(stage));
            for (curve, (_, outcome)) in all {
                let located =
                    |what: String| curve.point.locate(format!("stage `{name}`: {what}"), 0);
                match outcome {
                    Some(Ok(table)) if is_seen => {
                        shortfalls.extend(shortfall(self.kind(stage), curve, table).map(located))
                    }
                    Some(Err(error)) => session.failures.push(located(error.to_string())),
                    _ => {}
                }
            }
            // A shard has only some of the curves, and reports on none.
            let points = curves.iter().map(|curve| &curve.point).filter(|_| self.has_outputs);
            let mut sound = Vec::from_iter(points.zip(solved[stage].iter().cloned()));
            sound.retain(|(_, (_, outcome))| !matches!(outcome, Some(Err(_))));
            let finished = Vec::from_iter(sound.iter().filter_map(|(point, (_, outcome))| {
                Some((*point, &**outcome.as_ref()?.as_ref().ok()?))
            }));
            session.remarks.extend(table_error::warnings(name, self.kind(stage), &finished));
            session.remarks.extend(remarks(name, self.kind(stage), &finished));
            outputs.extend(self.table(stage, &sound, &mut session).map(Output::Table));
            results.push(sound);
        }
        outputs.extend(self.plots(&results, &mut session));
        session.finish(&solved, outputs, shortfalls)
    }

    fn stored(&self, stage: usize, curve: &Curve) -> Stored {
        let stages = &self.pipeline.stages;
        let solving = self.pipeline.solved_by(&stages[stage]);
        let is_declared = |&input: &usize| !stages[input].is_implied;
        match curve.point.has(Name::PATHS) {
            true => Stored::Results,
            false if solving.inputs.iter().any(is_declared) => Stored::All,
            false => Stored::Large,
        }
    }

    /// Solves the curves whose results are wanted, and returns each one's last task and outcome, by stage.
    fn solve(&self, session: &mut Session<'_>) -> Vec<Vec<Solved>> {
        let (mut goals, mut counts) = (Vec::new(), vec![0; self.curves.len()]);
        let mut for_inner_tables = Vec::new();
        for (stage, curves) in self.curves.iter().enumerate() {
            if self.is_wanted(stage) && self.has_results(stage) {
                counts[stage] = curves.len();
                let known = for_inner_tables.len();
                for curve in curves {
                    let goal = |observable: &Arc<_>, is_listed: bool| Goal {
                        observable: Arc::clone(observable),
                        tolerance: curve.point.tolerance(),
                        owner: Owner { stage, is_listed, stored: self.stored(stage, curve) },
                    };
                    let is_listed = curve.for_inner_tables.is_none();
                    goals.push(goal(&curve.observable, is_listed));
                    for_inner_tables
                        .extend(curve.for_inner_tables.iter().map(|own| goal(own, true)));
                }
                session.remarks.extend((for_inner_tables.len() > known).then(|| {
                    Remark::Note(format!(
                        "stage `{}` is solved in position space, and again in momentum space for the tables of the solver's stages; name a `solver` to have both from one",
                        self.pipeline.stages[stage].name
                    ))
                }));
            } else if self.target.is_none_or(|target| {
                !self.has_results(target) && self.pipeline.feeds(target, stage)
            }) {
                for curve in curves {
                    let observable = curve.for_inner_tables.as_ref().unwrap_or(&curve.observable);
                    session.add_steps(stage, &**observable);
                }
            }
        }
        goals.extend(for_inner_tables);
        let mut settled = settle(session, goals).into_iter();
        counts.into_iter().map(|count| settled.by_ref().take(count).collect()).collect()
    }

    fn table(
        &self,
        stage: usize,
        results: &[(&SweepPoint, Solved)],
        session: &mut Session<'_>,
    ) -> Option<TableOutput> {
        let name = self.output(stage).filter(|_| !self.kind(stage).is_plot())?;
        let inner = session.inner_tables(stage, &self.pipeline.stages[stage].name);
        let has_no_work = inner.is_empty();
        // Only the table merges duplicate curves. A plot keeps them, since it may need one in each panel.
        let merged = merged(results);
        let (points, sound): (Vec<&SweepPoint>, Vec<Solved>) = match &merged {
            Some(rows) => rows.iter().map(|(point, solved)| (point, solved.clone())).unzip(),
            None => results.iter().cloned().unzip(),
        };
        session.remarks.extend(merged.as_ref().map(|_| Remark::Note(format!(
            "`{name}` has each curve once: the oscillator ignores the opacity, and the other rates ignore q̂"
        ))));
        let (tasks, outcomes): (Vec<TaskId>, Vec<_>) = sound
            .into_iter()
            .chain(inner)
            .filter(|(_, outcome)| outcome.is_some() || session.executor.dry)
            .unzip();
        let tables: Vec<Arc<Table>> = outcomes.into_iter().flatten().flatten().collect();
        let graph = &session.graph;
        let (parameters, inputs) =
            (summary(&points), Vec::from_iter(tasks.iter().map(|&task| graph.as_input(task))));
        session.identities.insert(stage, table_identity(parameters.clone(), inputs.clone()));
        if session.executor.dry {
            return None;
        }
        if !self.has_results(stage) && tables.is_empty() {
            session.remarks.extend(has_no_work.then(|| Remark::Warning(format!(
                "stage `{}` writes nothing: the solver has no work for it with these parameters, as in position space",
                self.pipeline.stages[stage].name
            ))));
            return None;
        }
        let layout = if self.has_results(stage) {
            result_layout(self.kind(stage), &points)
        } else {
            inner_layout(graph, &tasks, &tables)
        };
        let spaces = self.pipeline.stages[stage].spaces().unwrap_or_default();
        let given =
            spaces.iter().flat_map(|space| space.settings.keys()).map(|name| name.spelling());
        Some(TableOutput {
            given: given.collect(),
            name,
            kind: self.kind(stage),
            layout,
            tables,
            parameters,
            inputs,
        })
    }

    fn plots(
        &self,
        results: &[Vec<(&SweepPoint, Solved)>],
        session: &mut Session<'_>,
    ) -> Vec<Output> {
        let mut plots = Vec::new();
        for (stage, figure) in self.figures.iter().filter(|(stage, _)| self.is_wanted(*stage)) {
            let drawn = &self.pipeline.stages[*stage].inputs;
            let input = |&input: &usize| Input {
                stage: &self.pipeline.stages[input],
                points: results[input].iter().map(|(point, _)| *point).collect(),
            };
            if drawn.iter().all(|&input| !results[input].is_empty()) {
                let plot = Plot::new(
                    figure.clone(),
                    joint_layout(&Vec::from_iter(drawn.iter().map(input))),
                );
                let tables =
                    drawn.iter().flat_map(|&input| &results[input]).map(|(_, (task, _))| *task);
                let task = session.graph.add(*stage, plot, &Vec::from_iter(tables));
                session.identities.insert(*stage, session.graph[task].key);
                plots.push((*stage, task));
            }
        }
        let outcomes = session.get(&Vec::from_iter(plots.iter().map(|(_, task)| *task)));
        let drawn = plots.iter().zip(outcomes).filter_map(|((stage, _), outcome)| {
            let name = &self.pipeline.stages[*stage].name;
            let table = session.note_failure(name, outcome?)?;
            let warning = |text: String| Remark::Warning(format!("stage `{name}`: {text}"));
            session.remarks.extend(warnings(&table).into_iter().map(warning));
            Some(Output::Figure { name: self.output(*stage)?, table })
        });
        drawn.collect()
    }
}
