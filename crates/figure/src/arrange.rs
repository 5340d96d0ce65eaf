//! Sorts a table's rows into panels and curves.

use std::collections::HashMap;

use table::{BadColumn, Cell};

use crate::data::Data;
use crate::overlay;
use crate::rules::Rule;
use crate::spec::{COMMA, Figure, Overlay, Panel, Strip};
use crate::style::{Styles, styles};
use crate::svg::Stroke;
use crate::trace::{Trace, outline};

/// What one row shows: a value, and perhaps the two ends of a band.
type Mark = (f64, Option<[f64; 2]>);
/// The mark of each row that has one.
type Marks<'m> = Box<dyn Fn(usize) -> Option<Mark> + 'm>;

pub struct PanelData {
    pub title: String,
    pub curves: Vec<Trace>,
    pub strip: Vec<Trace>,
    pub rules: Vec<Rule>,
}

impl PanelData {
    /// Draws `overlay` if any of its `curves` is here, and their ratios to it if the strip is for that.
    fn add(
        &mut self,
        overlay: &Overlay,
        curves: &[Trace],
        strip: Option<&Strip>,
    ) -> Option<Stroke> {
        let stroke = overlay.stroke(curves)?;
        self.curves.push(overlay::trace(stroke, &overlay.points));
        if strip.is_some_and(|strip| strip.reference.is_none()) {
            self.strip.extend(curves.iter().map(|curve| {
                overlay::trace(
                    Stroke { colour: curve.stroke.colour, ..stroke },
                    &overlay.ratios(curve),
                )
            }));
        }
        Some(stroke)
    }
}

pub struct Arrangement {
    pub title: String,
    /// Row by row.
    pub plots: Vec<Vec<PanelData>>,
    pub legend: Vec<Vec<(Stroke, String)>>,
    /// How many entries that lacks.
    pub unlisted: usize,
}

impl Data<'_> {
    /// For each row, the error that is drawn around it, or 0.
    fn spreads(&self) -> Result<impl Fn(usize) -> f64, BadColumn> {
        let columns = self.figure.spreads.iter().map(|name| self.table.numbers(name));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        Ok(move |row: usize| {
            columns
                .get(row * columns.len() / self.y.len())
                .map_or(0.0, |column| column[row].max(0.0))
        })
    }

    /// What each row shows, if it is part of a curve. Its band may be widened by its spread.
    fn marks(&self, identity: &[String], is_widened: bool) -> Result<Marks<'_>, BadColumn> {
        let spread = self.spreads()?;
        let ends = move |row: usize| {
            [-1.0, 1.0].map(|side| self.y[row] + if is_widened { side * spread(row) } else { 0.0 })
        };
        let Some((name, central)) = &self.figure.band else {
            let has_band = is_widened && !self.figure.spreads.is_empty();
            return Ok(Box::new(move |row| Some((self.y[row], has_band.then(|| ends(row))))));
        };
        let (column, places) =
            (self.table.column(name)?, self.groups(identity.iter().chain([&self.figure.x]))?);
        let mut spans = vec![[f64::INFINITY, f64::NEG_INFINITY]; places.firsts.len()];
        for (row, &place) in places.of_row.iter().enumerate() {
            let [low, high] = ends(row);
            spans[place] = [spans[place][0].min(low), spans[place][1].max(high)];
        }
        Ok(Box::new(move |row| {
            (column.cell(row) == *central).then(|| (self.y[row], Some(spans[places.of_row[row]])))
        }))
    }

    /// The mark of each row against that of its reference, where it has one.
    fn compared<'m>(
        &'m self,
        strip: &'m Strip,
        (compared, to): &'m (String, Cell),
        identity: &[String],
    ) -> Result<Marks<'m>, BadColumn> {
        // A spread is much the same on both curves, and so all but cancels in their ratio.
        let (marks, spread) = (self.marks(identity, false)?, self.spreads()?);
        let column = self.table.column(compared)?;
        let others = identity.iter().filter(|name| *name != compared);
        // What only follows the compared column, as a case's parameters do, cannot pair rows.
        let mut pairing = vec![self.figure.x.clone()];
        let follows = self.groups([compared])?;
        for name in others {
            if self.divide(&follows, name)?.firsts.len() > follows.firsts.len() {
                pairing.push(name.clone());
            }
        }
        let pairs = self.groups(&pairing)?;
        let errors = strip.errors.as_ref().map(|name| self.table.numbers(name)).transpose()?;
        let is_reference = |row: &usize| column.cell(*row) == *to && marks(*row).is_some();
        let references: HashMap<usize, usize> =
            (0..self.y.len()).filter(is_reference).map(|row| (pairs.of_row[row], row)).collect();
        let compare = move |row: usize| {
            let ((y, band), &reference) = (
                marks(row)?,
                references.get(&pairs.of_row[row]).filter(|_| column.cell(row) != *to)?,
            );
            Some(match errors {
                Some(errors) => (
                    y - self.y[reference],
                    Some([-1.0, 1.0].map(|side| {
                        side * (errors[row] + errors[reference] + spread(row) + spread(reference))
                    })),
                ),
                None => (
                    y / self.y[reference],
                    band.map(|ends| ends.map(|end| end / self.y[reference])),
                ),
            })
        };
        Ok(Box::new(compare))
    }
}

pub fn arrange(figure: &Figure, data: &Data<'_>) -> Result<Arrangement, BadColumn> {
    let Styles { identity, strokes, mut legend, unlisted } = styles(figure, data)?;
    let (curves, x) = (data.groups(&identity)?, data.table.numbers(&figure.x)?);
    let marks = data.marks(&identity, true)?;
    let against = figure.strip.as_ref().and_then(|strip| Some((strip, strip.reference.as_ref()?)));
    let compared = against.map(|(strip, to)| data.compared(strip, to, &identity)).transpose()?;
    let jump = figure
        .jump
        .as_ref()
        .map(|(name, at)| data.table.numbers(name).map(|values| (values, at)))
        .transpose()?;
    let side = |row: usize| jump.map(|(values, at)| values[row].total_cmp(at));
    let collect = |rows: &[usize], marks: &Marks<'_>| {
        let points =
            |rows: &[usize]| rows.iter().filter_map(|&row| Some((x[row], marks(row)?.0))).collect();
        let band = |rows: &[usize]| {
            outline(&Vec::from_iter(
                rows.iter()
                    .filter_map(|&row| Some((x[row], marks(row)?.1?)))
                    .filter(|(x, [low, high])| (x + low + high).is_finite()),
            ))
        };
        let curve = |rows: &[usize]| Trace {
            stroke: strokes[rows[0]],
            stretches: rows.chunk_by(|&a, &b| side(a) == side(b)).map(points).collect(),
            bands: rows.chunk_by(|&a, &b| side(a) == side(b)).filter_map(band).collect(),
            bars: Vec::new(),
        };
        rows.chunk_by(|a, b| curves.of_row[*a] == curves.of_row[*b])
            .map(curve)
            .filter(|curve| curve.points().next().is_some())
            .collect::<Vec<_>>()
    };
    let mut sorted: Vec<usize> = (0..x.len()).collect();
    sorted.sort_by(|&a, &b| curves.of_row[a].cmp(&curves.of_row[b]).then(x[a].total_cmp(&x[b])));

    let (by_row, by_column) = (data.groups(&figure.rows)?, data.groups(&figure.columns)?);
    let everything = [Panel::default()];
    let panels = if figure.panels.is_empty() { &everything[..] } else { &figure.panels };
    let (mut plots, mut overlaid) = (Vec::new(), Vec::new());
    for (grid_row, &first_in_row) in by_row.firsts.iter().enumerate() {
        let mut line = Vec::new();
        for (grid_column, &first_in_column) in by_column.firsts.iter().enumerate() {
            for panel in panels {
                let inside = |row: &usize| {
                    (by_row.of_row[*row], by_column.of_row[*row]) == (grid_row, grid_column)
                        && data.passes(*row, &panel.filter)
                };
                let rows: Vec<usize> = sorted.iter().copied().filter(inside).collect();
                let parts = [
                    panel.title.clone().unwrap_or_default(),
                    data.describe(first_in_column, &figure.columns)?,
                    data.describe(first_in_row, &figure.rows)?,
                ];
                let mut plot = PanelData {
                    title: parts
                        .into_iter()
                        .filter(|part| !part.is_empty())
                        .collect::<Vec<_>>()
                        .join(COMMA),
                    curves: collect(&rows, &marks),
                    rules: data.rules(&rows, &strokes)?,
                    strip: compared.as_ref().map_or_else(Vec::new, |marks| collect(&rows, marks)),
                };
                for overlay in &figure.overlays {
                    let own = rows.iter().copied().filter(|&row| data.passes(row, &overlay.filter));
                    let curves = collect(&Vec::from_iter(own), &marks);
                    let stroke = plot.add(overlay, &curves, figure.strip.as_ref());
                    overlaid.extend(stroke.map(|stroke| (stroke, overlay.label.clone())));
                }
                line.push(plot);
            }
        }
        plots.push(line);
    }

    legend.push(overlay::legend(overlaid));
    Ok(Arrangement { title: data.title(&identity)?, plots, legend, unlisted })
}
