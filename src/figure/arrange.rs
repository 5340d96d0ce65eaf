//! Sorts a table's rows into panels and curves.

use std::collections::HashMap;

use super::axis::number;
use super::spec::{Figure, Panel, QUANTITY, Ratio};
use super::style::{Styles, styles};
use super::svg::{Point, Stroke};
use crate::table::{BadColumn, Cell, Column, Table};

pub struct Curve {
    pub stroke: Stroke,
    /// In ascending x, and cut where the curve jumps.
    pub stretches: Vec<Vec<Point>>,
}

impl Curve {
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.stretches.iter().flatten()
    }
}

pub struct Plot {
    pub title: String,
    pub curves: Vec<Curve>,
    pub ratios: Vec<Curve>,
}

pub struct Arrangement {
    pub title: String,
    /// Row by row.
    pub plots: Vec<Vec<Plot>>,
    pub legend: Vec<Vec<(Stroke, String)>>,
}

/// The rows divided into groups, which are numbered as they first appear.
#[derive(Clone)]
pub struct Groups {
    pub of_row: Vec<usize>,
    /// The first row of each group.
    pub firsts: Vec<usize>,
}

impl Groups {
    fn by<K: Eq + std::hash::Hash>(keys: impl Iterator<Item = K>) -> Self {
        let (mut known, mut firsts) = (HashMap::new(), Vec::new());
        let number = |(row, key): (usize, K)| {
            *known.entry(key).or_insert_with(|| {
                firsts.push(row);
                firsts.len() - 1
            })
        };
        Self { of_row: keys.enumerate().map(number).collect(), firsts }
    }
}

/// A table with one row for each point that is drawn.
pub struct Data<'a> {
    figure: &'a Figure,
    table: Table,
    y: Vec<f64>,
}

impl<'a> Data<'a> {
    fn new(figure: &'a Figure, mut table: Table) -> Result<Self, BadColumn> {
        let rows = table.rows();
        let quantities =
            figure.y.iter().flat_map(|name| std::iter::repeat_n(name.as_str().into(), rows));
        let y = figure
            .y
            .iter()
            .map(|name| table.numbers(name))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        for _ in 1..figure.y.len() {
            for (_, column) in &mut table.columns {
                match column {
                    Column::Numbers(values) => values.extend_from_within(..rows),
                    Column::Texts(values) => values.extend_from_within(..rows),
                    Column::Files(_) => {}
                }
            }
        }
        Ok(Self { figure, table: table.with(QUANTITY, Column::Texts(quantities.collect())), y })
    }

    /// The groups of rows that agree in all of `columns`.
    pub fn groups<'n>(
        &self,
        columns: impl IntoIterator<Item = &'n String>,
    ) -> Result<Groups, BadColumn> {
        let whole = Groups { of_row: vec![0; self.y.len()], firsts: vec![0] };
        columns.into_iter().try_fold(whole, |groups, name| self.divide(&groups, name))
    }

    pub fn divide(&self, groups: &Groups, name: &str) -> Result<Groups, BadColumn> {
        match self.table.column(name)? {
            Column::Numbers(values) => {
                Ok(Groups::by(groups.of_row.iter().zip(values.iter().map(|value| value.to_bits()))))
            }
            Column::Texts(values) => Ok(Groups::by(groups.of_row.iter().zip(values))),
            Column::Files(_) => Err(BadColumn(name.to_owned())),
        }
    }

    /// What `row` has in `columns`, in words.
    pub fn describe<'n>(
        &self,
        row: usize,
        columns: impl IntoIterator<Item = &'n String>,
    ) -> Result<String, BadColumn> {
        let describe = |name: &String| {
            let (cell, naming) = (self.table.column(name)?.cell(row), self.figure.names.get(name));
            let symbol = naming.and_then(|naming| naming.symbol.as_ref()).unwrap_or(name);
            Ok(match (naming.and_then(|naming| naming.values.get(&cell.to_string())), cell) {
                (Some(label), _) => label.clone(),
                (None, Cell::Number(value)) if value.is_nan() => format!("no {symbol}"),
                (None, Cell::Number(value)) => format!("{symbol}$={}$", number(value)),
                (None, Cell::Text(text)) => text.to_string(),
            })
        };
        Ok(columns.into_iter().map(describe).collect::<Result<Vec<_>, _>>()?.join(",  "))
    }

    fn passes(&self, row: usize, panel: &Panel) -> bool {
        let allows = |(name, values): (&String, &Vec<Cell>)| {
            self.table.column(name).is_ok_and(|column| values.contains(&column.cell(row)))
        };
        panel.filter.iter().all(allows)
    }

    /// Each row's y over that of its reference, where it has one.
    fn ratios(&self, ratio: &Ratio, identity: &[String]) -> Result<Vec<Option<f64>>, BadColumn> {
        let column = self.table.column(&ratio.column)?;
        let others = identity.iter().filter(|name| **name != ratio.column);
        // What only follows the compared column, as a case's parameters do, cannot pair rows.
        let mut pairing = vec![self.figure.x.clone()];
        let follows = self.groups([&ratio.column])?;
        for name in others {
            if self.divide(&follows, name)?.firsts.len() > follows.firsts.len() {
                pairing.push(name.clone());
            }
        }
        let pairs = self.groups(&pairing)?;
        let is_reference = |row: &usize| column.cell(*row) == ratio.to;
        let references: HashMap<usize, f64> = (0..self.y.len())
            .filter(is_reference)
            .map(|row| (pairs.of_row[row], self.y[row]))
            .collect();
        let over_reference = |row: usize| {
            Some(self.y[row] / references.get(&pairs.of_row[row]).filter(|_| !is_reference(&row))?)
        };
        Ok((0..self.y.len()).map(over_reference).collect())
    }
}

pub fn arrange(figure: &Figure, table: Table) -> Result<Arrangement, BadColumn> {
    let data = Data::new(figure, table)?;
    let Styles { identity, strokes, legend } = styles(figure, &data)?;
    let (curves, x) = (data.groups(&identity)?, data.table.numbers(&figure.x)?);
    let ratios = figure.ratio.as_ref().map(|ratio| data.ratios(ratio, &identity)).transpose()?;
    let jump = figure
        .jump
        .as_ref()
        .map(|(name, at)| data.table.numbers(name).map(|values| (values, at)))
        .transpose()?;
    let side = |row: usize| jump.map(|(values, at)| values[row].total_cmp(at));
    let collect = |rows: &[usize], y: &dyn Fn(usize) -> Option<f64>| {
        let points =
            |rows: &[usize]| rows.iter().filter_map(|&row| Some((x[row], y(row)?))).collect();
        let curve = |rows: &[usize]| Curve {
            stroke: strokes[rows[0]],
            stretches: rows.chunk_by(|&a, &b| side(a) == side(b)).map(points).collect(),
        };
        rows.chunk_by(|a, b| curves.of_row[*a] == curves.of_row[*b])
            .map(curve)
            .filter(|curve| curve.points().next().is_some())
            .collect()
    };
    let mut sorted: Vec<usize> = (0..x.len()).collect();
    sorted.sort_by(|&a, &b| curves.of_row[a].cmp(&curves.of_row[b]).then(x[a].total_cmp(&x[b])));

    let (by_row, by_column) = (data.groups(&figure.rows)?, data.groups(&figure.columns)?);
    let everything = [Panel::default()];
    let panels = if figure.panels.is_empty() { &everything[..] } else { &figure.panels };
    let mut plots = Vec::new();
    for (grid_row, &first_in_row) in by_row.firsts.iter().enumerate() {
        let mut line = Vec::new();
        for (grid_column, &first_in_column) in by_column.firsts.iter().enumerate() {
            for panel in panels {
                let inside = |row: &usize| {
                    (by_row.of_row[*row], by_column.of_row[*row]) == (grid_row, grid_column)
                        && data.passes(*row, panel)
                };
                let rows: Vec<usize> = sorted.iter().copied().filter(inside).collect();
                let parts = [
                    panel.title.clone().unwrap_or_default(),
                    data.describe(first_in_column, &figure.columns)?,
                    data.describe(first_in_row, &figure.rows)?,
                ];
                line.push(Plot {
                    title: parts
                        .into_iter()
                        .filter(|part| !part.is_empty())
                        .collect::<Vec<_>>()
                        .join(",  "),
                    curves: collect(&rows, &|row| Some(data.y[row])),
                    ratios: collect(&rows, &|row| ratios.as_ref()?[row]),
                });
            }
        }
        plots.push(line);
    }

    let is_fixed = |name: &&String| {
        !identity.contains(name)
            && data.groups([*name]).is_ok_and(|groups| groups.firsts.len() == 1)
    };
    let title = match &figure.title {
        Some(title) => title.clone(),
        None => data.describe(0, figure.caption.iter().filter(is_fixed))?,
    };
    Ok(Arrangement { title, plots, legend })
}
