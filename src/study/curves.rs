//! Turns a stage's sweep into curves, each with an observable that has passed every check.

use std::sync::Arc;

use physics::error::{Error, Limit};
use physics::model::medium::Medium;
use physics::model::problem::{Antenna, Problem, Solver, check_method, momentum_space};
use physics::model::rate::Rate;
use physics::observable::out_of_cone::OutOfCone;
use physics::observable::paper_order::{check_kernel, check_times};
use physics::observable::partition::Partition;
use physics::observable::pattern::ResolvedSpectrum;
use physics::observable::spectrum::AveragedSpectrum;
use physics::refinement::observable::{AnyObservable, erased};
use physics::solver::decoherence::Survival;
use rayon::prelude::*;

use super::definition::{Pipeline, Stage};
use super::with_table_error::PARTS;
use crate::config::diagnostic::Diagnostic;
use crate::config::models::rate::RateModel;
use crate::config::parameter::{Name, Value};
use crate::config::sweep::{SweepGrid, SweepPoint};
use crate::config::units::{self, ALTERNATIVES, Fault};
use crate::kinds::kind::Kind;
use crate::kinds::paper_f::PaperF;
use crate::kinds::paper_g::{LastScattering, PaperG};
use crate::kinds::single_emitter::SingleEmitter;
use crate::kinds::smed::Smed;

/// Counted before equal tasks are merged.
const MAX_TASKS: f64 = 5e6;
const TASKS_PER_SPECTRUM: f64 = 20.0;
const TASKS_PER_PATTERN: f64 = 500.0;
const MAX_ROWS: f64 = 2e7;

pub struct Curve {
    pub point: SweepPoint,
    pub observable: Arc<dyn AnyObservable>,
    /// Whether it only measures what the rate's table costs the last curve before it that is not.
    pub is_degraded: bool,
}

/// The curves of every stage. All limits are checked here, before any work.
pub fn curves(pipeline: &Pipeline) -> Result<Vec<Vec<Curve>>, Diagnostic> {
    let (mut tasks, mut rows) = (0.0, 0.0);
    let mut sized = |stage: &Stage| {
        let grids = if stage.sweeps { stage.sweep.grids(stage.kind)? } else { Vec::new() };
        let per_curve = match stage.kind {
            Kind::Pattern | Kind::Partition => TASKS_PER_PATTERN,
            kind if kind.uses_grids() => TASKS_PER_SPECTRUM,
            _ => 1.0,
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
                .flat_map_iter(|index| grid.point(index).with_bands())
                .map(|point| at_point(stage.kind, point))
                .collect();
            for group in checked {
                curves.extend(group.map_err(|fault| blame(stage, grid, fault))?);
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

/// The curve of a point, and after it those with its rate's degraded tables, if it has a table.
fn at_point(kind: Kind, mut point: SweepPoint) -> Result<Vec<Curve>, Fault> {
    units::complete(&mut point)?;
    let (whole, solver) = job(kind, &point, None)?;
    point.values.extend(solver.map(|solver| (Name::Solver, Value::Solver(solver))));
    let mut curves = vec![Curve { observable: whole, point: point.clone(), is_degraded: false }];
    for degradation in (0..PARTS.len()).filter(|_| point.rate_file().is_some() && kind.is_result())
    {
        let (observable, _) = job(kind, &point, Some(degradation))?;
        curves.push(Curve { observable, point: point.clone(), is_degraded: true });
    }
    Ok(curves)
}

fn job(
    kind: Kind,
    point: &SweepPoint,
    degradation: Option<usize>,
) -> Result<(Arc<dyn AnyObservable>, Option<Solver>), Fault> {
    let number = |name: Name| point.number(name).ok_or_else(|| Fault::missing(name));
    let along = |name: Name| point.along.get(&name).cloned().ok_or_else(|| Fault::missing(name));
    let refused = |error: Error| {
        let names = match &error {
            Error::OutOfRange { name, .. } => Name::find(name).map_or(
                vec![Name::X, Name::HighestX, Name::Rc, Name::Angle, Name::Cone, Name::K],
                |name| vec![name],
            ),
            _ => vec![Name::Solver, Name::Rate, Name::Screening, Name::Method],
        };
        Fault(names, format!("{error} (at {})", point.describe()))
    };
    let [
        Some(Value::Rate(model)),
        Some(Value::Method(method)),
        Some(Value::Profile(shape)),
        Some(Value::IsThermal(is_thermal)),
    ] = [Name::Rate, Name::Method, Name::Profile, Name::Screening].map(|name| point.value(name))
    else {
        unreachable!("these have defaults, and are read by their types")
    };
    let (rate, opacity) = match model {
        RateModel::Yukawa => (Rate::Yukawa, number(Name::Opacity)?),
        RateModel::Htl => (Rate::Htl, number(Name::Opacity)?),
        // q̂ is the mean inside the medium.
        RateModel::Oscillator => {
            (Rate::Oscillator { qhat: number(Name::Transport)? }, shape.profile.filled())
        }
        RateModel::Table(file) => {
            let table = units::rate_table(point, &file)?;
            let degraded = degradation.map(|which| table.degraded()[which].clone());
            (Rate::Table(degraded.unwrap_or(table)), number(Name::Opacity)?)
        }
    };
    let medium = rate.check().and(Medium::new(opacity, shape.profile)).map_err(refused)?;
    let medium = if is_thermal { medium.with_thermal_screening() } else { medium };
    let tolerance = number(Name::Tolerance)?;
    let alpha_s = number(Name::AlphaS)?;
    let problem = |x: Name| {
        let antenna = Antenna::new(number(Name::Rc)?, number(x)?).map_err(refused)?;
        Ok::<_, Fault>(Problem::new(rate.clone(), method, medium.clone(), antenna))
    };
    let observable = match kind {
        Kind::Smed => {
            let rc = Limit::OPENING.check(number(Name::Rc)?).map_err(refused)?;
            let times = along(Name::Time)
                .unwrap_or_else(|_| (0..=100).map(|percent| f64::from(percent) / 100.0).collect());
            erased(Smed { survival: Survival { rate, medium, rc }, times })
        }
        Kind::OutOfCone => {
            let (lowest, radii) = (number(Name::LowestX)?, along(Name::Cone)?);
            erased(
                OutOfCone::new(&problem(Name::HighestX)?, lowest, alpha_s, radii, tolerance)
                    .map_err(refused)?,
            )
        }
        Kind::SingleEmitter => {
            let x = check_method(&rate, method)
                .and(Limit::ENERGY.check(number(Name::X)?))
                .map_err(refused)?;
            erased(SingleEmitter { rate, method, medium, x, alpha_s, tolerance })
        }
        Kind::PaperG | Kind::PaperF => {
            momentum_space(&rate, &medium).map_err(refused)?;
            let last = LastScattering {
                rate,
                medium,
                k: number(Name::K)?,
                s: number(Name::S)?,
                tolerance,
            };
            if kind == Kind::PaperG {
                let tau = number(Name::Tau)?;
                check_times(&(last.s..tau), ["s", "tau"]).map_err(refused)?;
                return Ok((erased(PaperG { last, tau, q: along(Name::Q)? }), None));
            }
            let (x, t) = (number(Name::X)?, number(Name::T)?);
            check_kernel(x, last.k)
                .and_then(|()| check_times(&(t..last.s), ["t", "s"]))
                .map_err(refused)?;
            erased(PaperF { last, x, t, nu: along(Name::Nu)? })
        }
        _ => {
            let (mut problem, angles) = (problem(Name::X)?, along(Name::Angle)?);
            if let Some(Value::Solver(solver)) = point.value(Name::Solver) {
                problem = problem.with_solver(solver);
            }
            let observable = match kind {
                Kind::Pattern => {
                    ResolvedSpectrum::new(&problem, alpha_s, angles, along(Name::Phi)?, tolerance)
                        .map(erased)
                }
                Kind::Partition => Partition::new(&problem, alpha_s, angles, tolerance).map(erased),
                _ => AveragedSpectrum::new(&problem, alpha_s, angles, tolerance).map(erased),
            };
            return Ok((observable.map_err(refused)?, Some(problem.solver())));
        }
    };
    Ok((observable, None))
}
