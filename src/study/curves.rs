//! Turns a stage's sweep into curves, each with an observable that has passed every check.

use std::sync::Arc;

use physics::error::Error;
use physics::refinement::observable::AnyObservable;
use rayon::prelude::*;

use super::definition::{Pipeline, Stage};
use super::with_table_error::PARTS;
use crate::config::diagnostic::Diagnostic;
use crate::config::name::Name;
use crate::config::parameter::Value;
use crate::config::sweep::{SweepGrid, SweepPoint};
use crate::config::units::{Fault, complete, drop_unit_length, physical_form, take_unit_length};
use crate::kinds::kind::Kind;
use crate::kinds::parameter_named;
use crate::kinds::setup::{Refusal, Setup};

/// Counted before equal tasks are merged.
const MAX_TASKS: f64 = 5e6;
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
        let grids = if stage.sweeps { stage.grids()? } else { Vec::new() };
        tasks += f64::from(stage.kind.tasks) * grids.iter().map(SweepGrid::curves).sum::<f64>();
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
    let physical = names.iter().filter_map(|&name| physical_form(name));
    let places = names
        .iter()
        .copied()
        .chain(physical)
        .filter_map(|name| grid.settings.get(&name))
        .map(|setting| &setting.place);
    places
        .min_by_key(|place| place.source.is_file)
        .unwrap_or(&stage.place)
        .error(format!("stage `{}`: {cause}", stage.name))
}

/// The curve of a point, and after it those with its rate's degraded tables, if it has a table.
fn at_point(kind: &'static Kind, mut point: SweepPoint) -> Result<Vec<Curve>, Fault> {
    let is_endless = point.is_endless();
    if is_endless {
        if !kind.serves_endless {
            let cause = format!("the kind `{}` needs a finite `L_fm`", kind.name);
            return Err(Fault(vec![Name::LENGTH], cause));
        }
        take_unit_length(&mut point)?;
    }
    complete(&mut point)?;
    let observe = |degradation: Option<usize>| {
        let mut setup = Setup::new(&point, degradation)?;
        setup.is_endless = is_endless;
        Ok((kind.observe.expect("a plot does not sweep")(&setup)?, setup.solver()))
    };
    let degradations = (0..PARTS.len()).filter(|_| point.rate_file().is_some() && kind.is_result());
    let observed = [None]
        .into_iter()
        .chain(degradations.map(Some))
        .map(observe)
        .collect::<Result<Vec<_>, _>>();
    if is_endless {
        drop_unit_length(&mut point);
    }
    let observed = observed.map_err(|refusal| fault(kind, &point, refusal))?;
    if kind.reads.contains(&Name::SOLVER) {
        point.values.insert(Name::SOLVER, Value::Solver(observed[0].1));
    }
    let curve = |(index, (observable, _))| Curve {
        observable,
        point: point.clone(),
        is_degraded: index > 0,
    };
    Ok(observed.into_iter().enumerate().map(curve).collect())
}

/// Finds the parameters that a refusal of the physics concerns.
fn fault(kind: &Kind, point: &SweepPoint, refusal: Refusal) -> Fault {
    let error = match refusal {
        Refusal::Parameters(fault) => return fault,
        Refusal::Physics(error) => error,
    };
    let names = match &error {
        // A limit on a product has no one parameter.
        Error::OutOfRange { name, .. } => match parameter_named(name) {
            Some(name) => vec![name],
            None => kind
                .reads
                .iter()
                .copied()
                .filter(|name| name.is_number() && !name.is_setting())
                .collect(),
        },
        Error::Unbounded { .. } => Vec::new(),
        _ => vec![Name::SOLVER, Name::RATE, Name::SCREENING, Name::METHOD, Name::MASSES],
    };
    Fault(names, format!("{error} (at {})", point.describe()))
}
