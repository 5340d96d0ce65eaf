//! Turns a stage's sweep into checked curves, and a curve into tasks.

use std::sync::Arc;

use rayon::prelude::*;

use super::definition::{Pipeline, Stage};
use super::diagnostic::Diagnostic;
use super::graph::{TaskGraph, TaskId};
use super::parameter::{Name, Value};
use super::sweep::{Grid as SweepGrid, Point};
use super::units::{self, ALTERNATIVES, Fault};
use crate::physics::error::Limit;
use crate::physics::grid::Grid;
use crate::physics::paper_order::{check_kernel, check_times};
use crate::physics::plan::Plan;
use crate::physics::problem::Term;
use crate::stages::g_broadening::GBroadening;
use crate::stages::h_initial::HSource;
use crate::stages::kernel_evolution::{KernelEvolution, Propagation};
use crate::stages::kind::Kind;
use crate::stages::paper_functions::{PaperF, PaperG, Shared};
use crate::stages::rate_harmonics::RateHarmonics;
use crate::stages::smed::Smed;
use crate::stages::spectrum::Spectrum;
use crate::{Antenna, Error, Medium, Problem};

/// Counted before equal tasks are merged.
const MAX_TASKS: f64 = 5e6;
const TASKS_PER_SPECTRUM: f64 = 20.0;
const MAX_ROWS: f64 = 2e7;

/// What is computed for one point of a sweep.
pub enum Job {
    Solve { problem: Problem, alpha_s: f64, angles: Arc<[f64]>, plan: Plan },
    Smed(Smed),
    PaperG(PaperG),
    PaperF(PaperF),
}

pub struct Curve {
    pub point: Point,
    pub job: Job,
}

/// The curves of every stage. All limits are checked here, before any work.
pub fn curves(pipeline: &Pipeline) -> Result<Vec<Vec<Curve>>, Diagnostic> {
    let (mut tasks, mut rows) = (0.0, 0.0);
    let mut sized = |stage: &Stage| {
        let grids = if stage.sweeps { stage.sweep.grids(stage.kind)? } else { Vec::new() };
        let per_curve = if matches!(stage.kind, Kind::Smed | Kind::PaperG | Kind::PaperF) {
            1.0
        } else {
            TASKS_PER_SPECTRUM
        };
        tasks += per_curve * grids.iter().map(SweepGrid::curves).sum::<f64>();
        rows += grids.iter().map(SweepGrid::rows).sum::<f64>();
        match [(tasks, MAX_TASKS, "tasks"), (rows, MAX_ROWS, "table rows")]
            .into_iter()
            .find(|(count, limit, _)| count > limit)
        {
            Some((count, limit, what)) => Err(stage.place.error(format!(
                "with this stage the pipeline has {count:.0} {what}; the limit is {limit:.0}"
            ))),
            None => Ok(grids),
        }
    };
    let grids = pipeline.stages.iter().map(&mut sized).collect::<Result<Vec<_>, _>>()?;
    let of_stage = |(stage, grids): (&Stage, Vec<SweepGrid>)| {
        let mut curves = Vec::new();
        for grid in &grids {
            let checked: Vec<_> = (0..grid.curves() as usize)
                .into_par_iter()
                .map(|index| curve(stage.kind, grid.point(index)))
                .collect();
            for curve in checked {
                curves.push(curve.map_err(|fault| blame(stage, grid, fault))?);
            }
        }
        Ok(curves)
    };
    pipeline.stages.iter().zip(grids).map(of_stage).collect()
}

/// Points at one of the parameters concerned: at a `--set`, if there is one among them.
fn blame(stage: &Stage, grid: &SweepGrid, Fault(names, cause): Fault) -> Diagnostic {
    let physical = ALTERNATIVES
        .iter()
        .filter(|(scaled, _)| names.contains(scaled))
        .map(|(_, physical)| physical);
    let places = names
        .iter()
        .chain(physical)
        .filter_map(|name| grid.settings.get(name))
        .map(|setting| &setting.place);
    places
        .min_by_key(|place| place.source.is_file)
        .unwrap_or(&stage.place)
        .error(format!("stage `{}`: {cause}", stage.name))
}

fn curve(kind: Kind, mut point: Point) -> Result<Curve, Fault> {
    units::complete(&mut point)?;
    Ok(Curve { job: job(kind, &point)?, point })
}

fn job(kind: Kind, point: &Point) -> Result<Job, Fault> {
    let missing =
        |name: Name| Fault(Vec::new(), format!("the parameter `{}` is not set", name.spelling()));
    let number = |name: Name| point.number(name).ok_or_else(|| missing(name));
    let along = |name: Name| point.along.get(&name).cloned().ok_or_else(|| missing(name));
    let refused = |error: Error| {
        let names = match &error {
            Error::OutOfRange { name, .. } => Name::find(name)
                .map_or(vec![Name::X, Name::Rc, Name::Angle, Name::K], |name| vec![name]),
            Error::Diverged => Vec::new(),
        };
        Fault(names, format!("{error} (at {})", point.describe()))
    };
    let (Some(Value::Rate(rate)), Some(Value::Method(method)), Some(Value::Profile(profile))) =
        (point.value(Name::Rate), point.value(Name::Method), point.value(Name::Profile))
    else {
        unreachable!("these have defaults, and are read by their types")
    };
    let medium = Medium::new(number(Name::Opacity)?, profile).map_err(refused)?;
    let tolerance = number(Name::Tolerance)?;
    Ok(match kind {
        Kind::Smed => {
            let rc = Limit::OPENING.check(number(Name::Rc)?).map_err(refused)?;
            let times = along(Name::Time)
                .unwrap_or_else(|_| (0..=100).map(|percent| f64::from(percent) / 100.0).collect());
            Job::Smed(Smed { rate, medium, rc, times: Some(times) })
        }
        Kind::PaperG | Kind::PaperF => {
            let shared =
                Shared { rate, medium, k: number(Name::K)?, s: number(Name::S)?, tolerance };
            if kind == Kind::PaperG {
                let tau = number(Name::Tau)?;
                check_times(&(shared.s..tau), ["s", "tau"]).map_err(refused)?;
                return Ok(Job::PaperG(PaperG { shared, tau, q: along(Name::Q)? }));
            }
            let (x, t) = (number(Name::X)?, number(Name::T)?);
            check_kernel(x, shared.k)
                .and_then(|()| check_times(&(t..shared.s), ["t", "s"]))
                .map_err(refused)?;
            Job::PaperF(PaperF { shared, x, t, nu: along(Name::Nu)? })
        }
        _ => {
            let antenna = Antenna::new(number(Name::Rc)?, number(Name::X)?).map_err(refused)?;
            let (problem, angles) =
                (Problem::new(rate, method, medium, antenna), along(Name::Angle)?);
            let plan = Plan::new(&problem, &angles, tolerance).map_err(refused)?;
            Job::Solve { problem, alpha_s: number(Name::AlphaS)?, angles, plan }
        }
    })
}

/// Adds tasks to the graph, each under the stage that the pipeline declares for it.
pub struct Expander<'a> {
    pub pipeline: &'a Pipeline,
    pub graph: TaskGraph,
    /// For each stage whose inner tables are wanted, the tasks that were asked of it.
    pub asked: Vec<Option<Vec<TaskId>>>,
}

impl Expander<'_> {
    /// Adds what `stage` needs for `job`. Returns the task of its result, for kinds that have one.
    pub fn add(&mut self, stage: usize, job: &Job) -> Option<TaskId> {
        let (problem, alpha_s, angles, plan) = match job {
            Job::Smed(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::PaperG(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::PaperF(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::Solve { problem, alpha_s, angles, plan } => {
                (problem, *alpha_s, angles.clone(), plan)
            }
        };
        let grids = Term::ALL.map(|term| plan.grids(term));
        let is_spectrum = self.pipeline.stages[stage].kind == Kind::Spectrum;
        let on_grids =
            if is_spectrum { self.pipeline.input(stage, Kind::GBroadening) } else { stage };
        let inputs: Vec<TaskId> = grids
            .as_flattened()
            .iter()
            .filter_map(|grid| self.on_grid(on_grids, problem, grid))
            .collect();
        is_spectrum.then(|| {
            self.graph.add(
                stage,
                Spectrum { problem: problem.clone(), alpha_s, angles, coarse: plan.coarse },
                &inputs,
            )
        })
    }

    /// The task that `stage` has for one term on one grid, if that term needs such a stage.
    fn on_grid(&mut self, stage: usize, problem: &Problem, grid: &Grid) -> Option<TaskId> {
        let (kind, term) = (self.pipeline.stages[stage].kind, grid.term());
        let applies = match kind {
            Kind::Smed => term != Term::Independent && problem.method.decoheres(),
            Kind::HInitial => term == Term::Ab,
            Kind::KernelEvolution => term != Term::Ab,
            _ => true,
        };
        if !applies {
            return None;
        }
        // The C term's S_med is already in its kernel.
        let needed = kind
            .needs()
            .iter()
            .filter(|&&input| (kind, input) != (Kind::GBroadening, Kind::Smed) || term == Term::Ab);
        let inputs: Vec<TaskId> = needed
            .filter_map(|&input| self.on_grid(self.pipeline.input(stage, input), problem, grid))
            .collect();

        let Problem { rate, method, medium, antenna } = problem.clone();
        let harmonics = RateHarmonics { rate: rate.clone(), grid: *grid };
        let propagation = || Propagation {
            harmonics: harmonics.clone(),
            medium: medium.clone(),
            resummed: method.resums(),
        };
        let id = match kind {
            Kind::Smed => {
                self.graph.add(stage, Smed { rate, medium, rc: antenna.rc(), times: None }, &inputs)
            }
            Kind::HInitial => self.graph.add(stage, HSource(harmonics), &inputs),
            Kind::KernelEvolution => self.graph.add(stage, KernelEvolution(propagation()), &inputs),
            Kind::GBroadening => self.graph.add(stage, GBroadening(propagation()), &inputs),
            _ => self.graph.add(stage, harmonics, &inputs),
        };
        if let Some(asked) = &mut self.asked[stage] {
            asked.push(id);
        }
        Some(id)
    }
}
