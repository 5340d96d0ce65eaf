//! Turns a stage's sweep into curves, each with an observable that has passed every check.

use std::sync::Arc;

use physics::error::Error;
use physics::model::rate::Rate;
use physics::numerics::interrupt;
use physics::plasma::Plasma;
use physics::refinement::observable::{AnyObservable, erased};
use rayon::prelude::*;

use super::definition::{Pipeline, Stage};
use super::limits::within_limits;
use crate::kinds::kind::{Kind, MadeOf, Observe};
use crate::kinds::parameter_named;
use crate::kinds::setup::{Refusal, Setup};
use crate::kinds::table_error::WithTableError;
use crate::parameters::conditions::Conditions;
use crate::parameters::name::Name;
use crate::parameters::parameter::Value;
use crate::parameters::paths::SCALED;
use crate::parameters::point::SweepPoint;
use crate::parameters::sweep::ParameterSpace;
use crate::parameters::units::{Fault, physical_forms};
use crate::yaml::diagnostic::Diagnostic;

pub struct Curve {
    pub point: SweepPoint,
    /// The point of the sweep before it is put on a path. The curves of all its paths share it.
    pub origin: Arc<SweepPoint>,
    pub observable: Arc<dyn AnyObservable>,
    /// The same observable with a spectrum's default solver, if this kind has another default and solver
    /// stages write tables for this curve. Those tables then keep their columns, and the result keeps its
    /// solver.
    pub for_inner_tables: Option<Arc<dyn AnyObservable>>,
}

/// Splits a stage's curves into those on the paths of each point of its sweep.
pub fn by_point(curves: &[Curve]) -> impl Iterator<Item = &[Curve]> {
    curves.chunk_by(|a, b| Arc::ptr_eq(&a.origin, &b.origin))
}

/// How a stage makes its curves.
#[derive(Clone, Copy)]
struct CurveMaker {
    kind: &'static Kind,
    /// Whether a solver stage that feeds this stage writes a table.
    has_inner_tables: bool,
}

impl CurveMaker {
    fn of(pipeline: &Pipeline, stage: usize, target: Option<usize>) -> Self {
        let is_written = |(index, inner): (usize, &Stage)| {
            (inner.output.is_some() || target == Some(index))
                && !inner.kind.is_result()
                && pipeline.feeds(index, stage)
        };
        let has_inner_tables = pipeline.stages.iter().enumerate().any(is_written);
        Self { kind: pipeline.stages[stage].kind, has_inner_tables }
    }
}

/// Returns the curves of every stage but the averages. All limits are checked here, before any work.
pub fn curves(pipeline: &Pipeline, target: Option<usize>) -> Result<Vec<Vec<Curve>>, Diagnostic> {
    let spaces = within_limits(pipeline)?;
    let of_stage = |(index, spaces): (usize, &Vec<ParameterSpace>)| {
        let (stage, mut curves) = (&pipeline.stages[index], Vec::new());
        let maker = CurveMaker::of(pipeline, index, target);
        for space in spaces.iter().filter(|_| !stage.kind.is_average()) {
            let checked: Vec<_> = (0..space.curves() as usize)
                .into_par_iter()
                .flat_map_iter(|index| space.point(index).with_bands())
                .map(|point| of_point(maker, point))
                .collect();
            for group in checked {
                curves.extend(group.map_err(|fault| blame(stage, space, fault))?);
            }
        }
        Ok(curves)
    };
    spaces.iter().enumerate().map(of_stage).collect()
}

/// Turns a fault into a diagnostic that points at one of its parameters, preferably one from a `--set`.
pub fn blame(stage: &Stage, space: &ParameterSpace, Fault(names, cause): Fault) -> Diagnostic {
    let physical = names.iter().flat_map(|&name| physical_forms(name));
    let places = names
        .iter()
        .copied()
        .chain(physical)
        .filter_map(|name| space.settings.get(&name))
        .map(|setting| &setting.place);
    places
        .min_by_key(|place| place.source.is_file)
        .unwrap_or(&stage.place)
        .error(format!("stage `{}`: {cause}", stage.name))
}

/// Returns the curves of a point of the sweep, one for each of its paths.
fn of_point(maker: CurveMaker, point: SweepPoint) -> Result<Vec<Curve>, Fault> {
    let origin = Arc::new(point.with_path_keys()?);
    match maker.kind.made_of {
        MadeOf::Medium(observe) => {
            let on_paths: Vec<_> = origin
                .on_paths()?
                .into_par_iter()
                .map(|(point, plasma)| on_path(maker, observe, &origin, &point, &plasma))
                .collect();
            on_paths.into_iter().collect()
        }
        MadeOf::Grid(observe) => {
            interrupt::check();
            let mut point = SweepPoint::clone(&origin);
            let observable = observe(&mut point)?;
            Ok(vec![Curve { observable, for_inner_tables: None, point, origin }])
        }
        MadeOf::Paths | MadeOf::Table => Ok(Vec::new()),
    }
}

/// Returns the curve of a point on one path.
fn on_path(
    maker: CurveMaker,
    observe: Observe,
    origin: &Arc<SweepPoint>,
    point: &SweepPoint,
    plasma: &Plasma,
) -> Result<Curve, Fault> {
    if point.is_endless() && !maker.kind.serves_endless {
        let cause = format!("the kind `{}` needs a finite `L_fm`", maker.kind.name);
        return Err(Fault(vec![Name::LENGTH], cause));
    }
    let attempt = |plasma: &Plasma| in_plasma(maker, observe, origin, point, plasma);
    // Retrying with a longer unit of length would change the meaning of a scaled variable that the user set.
    let curve = match SCALED.iter().any(|&name| point.has(name)) {
        true => attempt(plasma),
        false => plasma.within_range(attempt, |refusal| match refusal {
            Refusal::Physics(error) => Some(error),
            Refusal::Parameters(_) => None,
        }),
    };
    curve.map_err(|refusal| fault(maker.kind, point, refusal))
}

fn in_plasma(
    CurveMaker { kind, has_inner_tables }: CurveMaker,
    observe: Observe,
    origin: &Arc<SweepPoint>,
    given: &SweepPoint,
    plasma: &Plasma,
) -> Result<Curve, Refusal> {
    interrupt::check();
    let conditions = Conditions::new(given, plasma)?;
    let setup = Setup::new(&conditions, kind.solver);
    let (mut observable, solver) = (observe(&setup)?, setup.telling_solver());
    if let (Rate::Table(table), true) = (&conditions.rate, kind.is_result()) {
        let [thinned, shortened] = table.degraded().map(|table| {
            observe(&Setup { rate: Rate::Table(table), ..Setup::new(&conditions, kind.solver) })
        });
        observable =
            erased(WithTableError { kind, whole: observable, degraded: [thinned?, shortened?] });
    }
    // If the default solver refuses the curve, the solver stages tabulate the kind's own solver instead.
    let needs_twin = has_inner_tables && solver.is_none() && given.path.is_none();
    let for_inner_tables =
        needs_twin.then(|| observe(&Setup::new(&conditions, None)).ok()).flatten();
    let mut point = conditions.shown(given, plasma);
    if let Some(solver) = solver.filter(|_| kind.reads.contains(&Name::SOLVER)) {
        point.values.insert(Name::SOLVER, Value::Solver(solver));
    }
    Ok(Curve { observable, for_inner_tables, point, origin: origin.clone() })
}

/// Turns a refusal into a fault that names the parameters concerned.
fn fault(kind: &Kind, point: &SweepPoint, refusal: Refusal) -> Fault {
    let error = match refusal {
        Refusal::Parameters(fault) => return fault,
        Refusal::Physics(error) => error,
    };
    let names = match &error {
        // A limit on a product of parameters has no single name, so all the numeric ones are blamed.
        Error::OutOfRange { name, .. } => match parameter_named(name) {
            Some(name) => vec![name],
            None => kind
                .reads
                .iter()
                .copied()
                .filter(|name| name.is_number() && !name.is_setting())
                .collect(),
        },
        Error::Unbounded { cause, needs, .. } => {
            return Fault(Vec::new(), point.locate(format!("{cause}, so it needs {needs}"), 0));
        }
        _ => vec![Name::SOLVER, Name::RATE, Name::SCREENING, Name::METHOD, Name::MASSES],
    };
    Fault(names, point.locate(error, 0))
}
