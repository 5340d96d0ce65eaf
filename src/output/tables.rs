//! Which columns a stage's table has.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use flow::graph::{TaskGraph, TaskId};
use physics::model::units::Scales;
use serde_json::Value as Json;
use table::{Cell, Table};

use super::layout::{Fill, Layout};
use super::recipes::flat_parameters;
use crate::kinds::columns::{
    ANGLE_UNIT, BAND, CASE, ENERGY_UNIT, EVENT, EVENT_PLANE, EVENT_WEIGHT, PATH, STAGE,
};
use crate::kinds::kind::Kind;
use crate::kinds::measure::{self, MEASURE};
use crate::kinds::table_error::TABLE_ERROR;
use crate::kinds::{PARAMETERS, parameter_named};
use crate::parameters::models::events::Event;
use crate::parameters::models::rate::{BANDS, RateModel};
use crate::parameters::name::Name;
use crate::parameters::parameter::Value;
use crate::parameters::point::SweepPoint;
use crate::parameters::units::{is_physical, opening_as, scales};
use crate::pipeline::definition::Stage;

fn cells(points: &[&SweepPoint], name: Name) -> Vec<Option<Cell>> {
    let cell = |point: &&SweepPoint| match name == MEASURE {
        true => measure::cell(point),
        false => point.value(name).map(|value| value.cell()),
    };
    points.iter().map(cell).collect()
}

/// Returns the column that gives the stored `angle` in the physical `form`, θ or k⊥.
fn angles_as(angle: Name, form: Name, points: &[&SweepPoint]) -> Fill {
    let mut lists = Vec::from_iter(points.iter().filter_map(|point| point.along.get(&form)));
    lists.dedup_by(|a, b| Arc::ptr_eq(a, b));
    let mut given = Vec::from_iter(lists.into_iter().flat_map(|list| list.iter().copied()));
    given.sort_by(f64::total_cmp);
    given.dedup();
    let factor = |point: &SweepPoint| match angle == Name::OPENING {
        true => point
            .number(Name::FRACTION)
            .zip(point.number(Name::ENERGY))
            .map(|(z, energy)| z * (1.0 - z) * energy),
        false => opening_as(point, form),
    };
    let factors = points.iter().map(|point| factor(point).map(Cell::Number)).collect();
    Fill::Scaled { column: angle.spelling(), factors, given }
}

fn event_columns(points: &[&SweepPoint]) -> Vec<(String, Fill)> {
    let events = || points.iter().map(|point| point.event.as_deref());
    let column = |name: &str, cell: fn(&Event) -> Cell| {
        (name.to_owned(), Fill::Parameter(events().map(|event| event.map(cell)).collect()))
    };
    let mut columns = Vec::new();
    if events().any(|event| event.is_some()) {
        columns.push(column(EVENT, |event| Cell::Text(event.name.clone())));
        columns.push(column(EVENT_PLANE, |event| Cell::Number(event.plane)));
    }
    if events().flatten().any(|event| event.weight != 1.0) {
        columns.push(column(EVENT_WEIGHT, |event| Cell::Number(event.weight)));
    }
    columns
}

/// Returns the layout of a result's table. Further parameters follow the kind's own columns only if they are
/// swept, in physical units, or not at their default.
pub fn result_layout(kind: &'static Kind, points: &[&SweepPoint]) -> Layout {
    let parameter = |name: Name| {
        let own = kind.solver.filter(|_| name == Name::SOLVER).map(|own| Value::Solver(own).cell());
        let cells = cells(points, name).into_iter().map(|cell| cell.or(own.clone()));
        (name.spelling().to_owned(), Fill::Parameter(cells.collect()))
    };
    let mut leading = kind.leading();
    // An average omits the scaled variables, which differ from path to path.
    leading.retain(|&name| {
        !kind.is_average() || points.iter().any(|point| point.value(name).is_some())
    });
    let mut columns: Vec<(String, Fill)> = leading.iter().copied().map(parameter).collect();
    let stored = kind.columns(|applies| points.iter().any(|point| applies(point)));
    columns.extend(stored.into_iter().map(|name| (name.to_owned(), Fill::Stored)));
    if points.iter().any(|point| point.case.is_some()) {
        columns.push((
            CASE.to_owned(),
            Fill::Parameter(
                points.iter().map(|point| point.case.clone().map(Cell::Text)).collect(),
            ),
        ));
    }
    if points.iter().any(|point| point.band.is_some()) {
        let bands = points.iter().map(|point| Some(BANDS[point.band.unwrap_or(0)].into()));
        columns.push((BAND.to_owned(), Fill::Parameter(bands.collect())));
    }
    columns.extend(event_columns(points));
    if points.iter().any(|point| point.path.is_some()) {
        let paths = points.iter().map(|point| point.path.map(|path| Cell::Number(path.into())));
        columns.push((PATH.to_owned(), Fill::Parameter(paths.collect())));
    }
    for name in PARAMETERS.iter().copied().filter(|name| !leading.contains(name)) {
        let usual = if name == Name::TOLERANCE {
            points.first().and_then(|point| point.value(name))
        } else {
            name.usual()
        };
        if points.iter().any(|point| point.value(name).or(name.usual()) != usual) {
            columns.push(parameter(name));
        }
    }
    if kind.places.contains(&Name::ANGLE.spelling())
        && points.iter().any(|point| is_physical(point))
    {
        let has_momentum = points.iter().any(|point| point.has(Name::KT) || point.has(MEASURE));
        let forms = [Name::THETA].into_iter().chain(has_momentum.then_some(Name::KT));
        columns.extend(
            forms.map(|form| (form.spelling().to_owned(), angles_as(Name::ANGLE, form, points))),
        );
    }
    if kind.places.contains(&Name::OPENING.spelling()) && kind.reads.contains(&Name::KT) {
        columns.push((Name::KT.spelling().to_owned(), angles_as(Name::OPENING, Name::KT, points)));
    }
    if points.iter().any(|point| scales(point).is_some()) {
        let derived = |pick: fn(Scales) -> f64| {
            Fill::Parameter(
                points.iter().map(|point| scales(point).map(pick).map(Cell::Number)).collect(),
            )
        };
        columns.push((ENERGY_UNIT.to_owned(), derived(|scales| scales.omega_c)));
        columns.push((ANGLE_UNIT.to_owned(), derived(|scales| scales.theta_c)));
    }
    if points.iter().any(|point| point.rate_file().is_some()) {
        columns.push((TABLE_ERROR.to_owned(), Fill::WhereStored));
    }
    Layout(columns)
}

/// One of the stages that a plot draws, with its curves.
pub struct Input<'a> {
    pub stage: &'a Stage,
    pub points: Vec<&'a SweepPoint>,
}

impl Input<'_> {
    pub fn layout(&self) -> Layout {
        result_layout(self.stage.kind, &self.points)
    }
}

/// Returns the layout that stacks `inputs`. Several inputs get a column `stage`, and each is empty in the
/// columns that only the others have.
pub fn joint_layout(inputs: &[Input<'_>]) -> Layout {
    if let [only] = inputs {
        return only.layout();
    }
    let points = Vec::from_iter(inputs.iter().flat_map(|input| input.points.clone()));
    let names = inputs
        .iter()
        .flat_map(|input| vec![Some(input.stage.name.as_str().into()); input.points.len()]);
    let mut joint = Layout(vec![(STAGE.to_owned(), Fill::Parameter(names.collect()))]);
    let own = Vec::from_iter(inputs.iter().map(Input::layout));
    for (name, fill) in inputs.iter().flat_map(|input| result_layout(input.stage.kind, &points).0) {
        let is_stored = own.iter().any(|layout| layout.source(&name).is_some());
        if joint.source(&name).is_none() && (is_stored || !fill.is_stored()) {
            let is_place = inputs.iter().any(|input| input.stage.kind.places.contains(&&*name));
            let given =
                parameter_named(&name).filter(|_| is_place).map(|name| cells(&points, name));
            let fill = match given.filter(|cells| cells.iter().any(Option::is_some)) {
                Some(cells) => Fill::StoredOrParameter(cells),
                None if fill.is_stored() => Fill::WhereStored,
                None => fill,
            };
            joint.0.push((name, fill));
        }
    }
    joint
}

/// Merges the `rows` that differ only in a parameter that their rate ignores, and drops that parameter. The
/// oscillator ignores the opacity, and the other rates ignore q̂. Returns `None` if nothing is merged.
pub fn merged<T: Clone>(rows: &[(&SweepPoint, T)]) -> Option<Vec<(SweepPoint, T)>> {
    let is_mixed = |point: &SweepPoint| point.has(Name::OPACITY) && point.has(Name::TRANSPORT);
    rows.iter().find(|(point, _)| is_mixed(point))?;
    let (mut kept, mut indices) = (Vec::<(SweepPoint, T)>::new(), HashMap::new());
    for (point, result) in rows {
        let mut bare = SweepPoint::clone(point);
        let ignored: &[Name] = match point.value(Name::RATE) {
            Some(Value::Rate(RateModel::Oscillator))
                if point.has_thermal_masses() || point.is_elastic() =>
            {
                &[Name::OPACITY]
            }
            Some(Value::Rate(RateModel::Oscillator)) => &[Name::OPACITY, Name::TEMPERATURE],
            _ => &Name::TRANSPORTS,
        };
        bare.values.retain(|name, _| !ignored.contains(name));
        let cells = Vec::from_iter(bare.values.iter().map(|(name, value)| (name, value.cell())));
        let identity =
            format!("{:?}", (&bare.case, bare.band, &bare.event, bare.path, cells, &bare.along));
        match *indices.entry(identity).or_insert(kept.len()) {
            index if index < kept.len() => kept[index].0 = bare,
            _ => kept.push((SweepPoint::clone(point), result.clone())),
        }
    }
    (kept.len() < rows.len()).then_some(kept)
}

/// Returns the layout of a solver stage's table: each task's parameters, key and stored columns.
pub fn inner_layout(graph: &TaskGraph, tasks: &[TaskId], tables: &[Arc<Table>]) -> Layout {
    let mut parameters: BTreeMap<String, Vec<Option<Cell>>> = BTreeMap::new();
    for (index, &task) in tasks.iter().enumerate() {
        let key = Json::from(graph[task].key.short());
        for (name, value) in flat_parameters(&graph.recipe(task)).into_iter().chain([("key", &key)])
        {
            parameters.entry(name.to_owned()).or_insert_with(|| vec![None; tasks.len()])[index] =
                Some(match value {
                    Json::String(text) => text.as_str().into(),
                    other => other
                        .as_f64()
                        .map_or_else(|| other.to_string().as_str().into(), Cell::Number),
                });
        }
    }
    // The two solvers' tables have different columns.
    let mut seen = BTreeSet::new();
    let columns =
        tables.iter().flat_map(|table| table.columns()).filter(|(name, _)| seen.insert(*name));
    let stored = columns.map(|(name, _)| (name.to_owned(), Fill::WhereStored));
    Layout(
        parameters
            .into_iter()
            .map(|(name, cells)| (name, Fill::Parameter(cells)))
            .chain(stored)
            .collect(),
    )
}

/// Returns the values that each parameter takes, to record with a stage's table.
pub fn summary(points: &[&SweepPoint]) -> serde_json::Map<String, Json> {
    let mut summary = serde_json::Map::new();
    for name in PARAMETERS.iter().copied() {
        let mut seen = BTreeSet::new();
        let values = points.iter().filter_map(|point| point.values.get(&name)).map(Value::cell);
        let distinct: Vec<Cell> = values.filter(|cell| seen.insert(cell.to_string())).collect();
        match &distinct[..] {
            [] => None,
            [only] => summary.insert(name.spelling().to_owned(), serde_json::json!(only)),
            several => summary.insert(name.spelling().to_owned(), serde_json::json!(several)),
        };
    }
    summary
}
