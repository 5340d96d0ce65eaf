//! Sorts a result's rows into curves over one abscissa, or over the two of a pattern.

use std::collections::{HashMap, HashSet};

use physics::observable::average::SAMPLING_ERROR;
use table::{Column, Table};

use crate::kinds::columns::BAND;
use crate::kinds::parameter_named;
use crate::kinds::table_error::TABLE_ERROR;
use crate::output::files::TableOutput;
use crate::parameters::bins::BINNED;
use crate::parameters::models::rate::BANDS;
use crate::parameters::name::Name;
use crate::parameters::units::physical_forms;

pub struct Curves<'t> {
    pub table: &'t Table,
    pub abscissas: Vec<&'t str>,
    /// The parameters that have one value on each curve.
    pub qualifiers: Vec<&'t str>,
    /// Those that change along with the abscissa, as x does with ω.
    pub followers: Vec<&'t str>,
    /// The curves, grouped by equal values of the abscissas.
    pub families: Vec<Vec<Vec<Datum>>>,
}

/// The rows of a point's value, and of the two ends of its band.
#[derive(Clone, Copy)]
pub struct Datum {
    pub row: usize,
    pub band: Option<[usize; 2]>,
}

/// Returns the values of `row` in the columns `names`, as text.
fn cells(table: &Table, names: &[&str], row: usize) -> Vec<String> {
    names.iter().filter_map(|name| Some(table.column(name).ok()?.cell(row).to_string())).collect()
}

fn distinct(table: &Table, names: &[&str]) -> usize {
    HashSet::<_>::from_iter((0..table.rows()).map(|row| cells(table, names, row))).len()
}

/// Groups `items` by `key`, in the order in which the keys first appear.
fn groups<T, K: Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut groups, mut indices) = (Vec::<Vec<T>>::new(), HashMap::new());
    for item in items {
        let index = *indices.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(item);
    }
    groups
}

/// Returns the coordinates that vary along the curves, or else the parameter with the most values.
fn abscissas<'t>(output: &TableOutput, table: &Table, numbers: &[&'t str]) -> Vec<&'t str> {
    let as_given = |place: &&'static str| {
        let mut forms =
            parameter_named(place).into_iter().flat_map(physical_forms).map(Name::spelling);
        forms.find(|form| output.given.contains(form)).unwrap_or(place)
    };
    let places = output.kind.places.iter().map(as_given);
    let runs = |place: &&&str| output.tables.iter().any(|own| distinct(own, &[place]) > 1);
    let running: Vec<&str> = output.kind.places.iter().filter(runs).map(as_given).collect();
    let swept = numbers
        .iter()
        .filter(|name| output.given.contains(name))
        .map(|&name| (distinct(table, &[name]), name));
    match swept.max_by_key(|(count, _)| *count).filter(|(count, _)| *count > 1) {
        _ if !running.is_empty() => running,
        Some((_, name)) => vec![name],
        None => {
            let given = numbers.iter().copied().filter(|name| output.given.contains(name));
            places.chain(numbers.contains(&"x").then_some("x")).chain(given).take(1).collect()
        }
    }
}

impl<'t> Curves<'t> {
    pub fn new(output: &TableOutput, table: &'t Table) -> Self {
        let is_parameter = |name: &str| {
            ![TABLE_ERROR, BAND].contains(&name)
                && !output.kind.values.contains(&name)
                && !output.kind.is_error(name)
                && !name.ends_with(SAMPLING_ERROR)
        };
        let parameters = || table.columns().filter(|(name, _)| is_parameter(name));
        let named = |is_text: bool| -> Vec<&str> {
            let columns =
                parameters().filter(|(_, column)| matches!(column, Column::Texts(_)) == is_text);
            columns.map(|(name, _)| name).collect()
        };
        let (mut identity, mut numbers) = (named(true), named(false));
        let abscissas = abscissas(output, table, &numbers);
        numbers.sort_by_key(|name| !output.given.contains(name));
        let mut points = distinct(table, &[&identity[..], &abscissas].concat());
        for name in numbers {
            let finer = distinct(table, &[&identity[..], &abscissas, &[name]].concat());
            identity.extend((std::mem::replace(&mut points, finer) < finer).then_some(name));
        }

        let point = |rows: Vec<usize>| {
            let of_band =
                |band: &str| rows.iter().copied().find(|&row| cells(table, &[BAND], row) == [band]);
            let [central, low, high] = BANDS.map(of_band);
            Datum { row: central.unwrap_or(rows[0]), band: low.zip(high).map(Into::into) }
        };
        let curve = |rows: Vec<usize>| -> Vec<Datum> {
            groups(rows, |&row| cells(table, &abscissas, row)).into_iter().map(point).collect()
        };
        let curves: Vec<_> = groups(0..table.rows(), |&row| cells(table, &identity, row))
            .into_iter()
            .map(curve)
            .collect();
        let is_fixed = |name: &&str| {
            curves.iter().all(|curve| {
                curve.iter().all(|point| {
                    cells(table, &[name], point.row) == cells(table, &[name], curve[0].row)
                })
            })
        };
        let binned = BINNED.iter().filter(|binned| abscissas.contains(&binned.at.spelling()));
        let on_axes =
            Vec::from_iter(binned.flat_map(|binned| binned.ends).chain(abscissas.clone()));
        let others = parameters().map(|(name, _)| name).filter(|name| !on_axes.contains(name));
        let (qualifiers, followers) = others.partition(is_fixed);
        let families = groups(curves, |curve| {
            Vec::from_iter(curve.iter().map(|point| cells(table, &abscissas, point.row)))
        });
        Self { table, abscissas, qualifiers, followers, families }
    }
}
