//! Sorts a table's rows into panels and curves.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use table::{BadColumn, Cell};

use crate::data::Data;
use crate::overlay;
use crate::quotes::quote;
use crate::rules::Rule;
use crate::spec::{COMMA, Figure, Overlay, Panel, Strip};
use crate::style::{MAX_LEGEND_ENTRIES, Styles, styles};
use crate::svg::{Position, Stroke};
use crate::trace::{Trace, interpolate, outline};

/// A row's value and, if it has an uncertainty band, the band's two ends.
type Mark = (f64, Option<[f64; 2]>);
/// Maps a row's index to its mark, or to `None` if the row is not drawn.
type Marks<'m> = Box<dyn Fn(usize) -> Option<Mark> + 'm>;

pub struct PanelData {
    pub title: String,
    pub curves: Vec<Trace>,
    pub strip: Vec<Trace>,
    pub rules: Vec<Rule>,
}

impl PanelData {
    /// Adds `overlay` if this panel has any of its `curves`, and their ratios to it if the strip shows those.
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
    /// The panels, row by row.
    pub plots: Vec<Vec<PanelData>>,
    pub legend: Vec<Vec<(Stroke, String)>>,
    /// The number of entries that were left out of the legend.
    pub unlisted: usize,
    /// The places, from 0, of the overlays that belong to no curve.
    pub stray_overlays: BTreeSet<usize>,
    /// The labels at x = 1, 2, …, if x is a column of words.
    pub categories: Vec<String>,
}

impl Arrangement {
    /// Returns the points of all curves, without their bands and error bars.
    pub fn points(&self) -> impl Iterator<Item = &Position> {
        let curves = self.plots.iter().flatten().flat_map(|plot| &plot.curves);
        curves.flat_map(|curve| &curve.stretches).flatten()
    }
}

impl Data<'_> {
    /// Returns a function that says on which side of the figure's discontinuity a row lies.
    fn sides(&self) -> Result<impl Fn(usize) -> Option<Ordering>, BadColumn> {
        let jump = self
            .figure
            .jump
            .as_ref()
            .map(|(name, at)| self.table.numbers(name).map(|values| (values, at)));
        let jump = jump.transpose()?;
        Ok(move |row: usize| jump.map(|(values, at)| values[row].total_cmp(at)))
    }

    /// Returns a function that gives a row's error from the figure's `spreads`, or 0 if it has none.
    fn spreads(&self) -> Result<impl Fn(usize) -> f64, BadColumn> {
        let columns = self.figure.spreads.iter().map(|name| self.table.numbers(name));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        Ok(move |row: usize| {
            columns
                .get(row * columns.len() / self.y.len())
                .map_or(0.0, |column| column[row].max(0.0))
        })
    }

    /// Returns the marks of the rows that lie on curves. If `is_widened`, the spreads widen the bands.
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

    /// Returns the columns in which a row must agree with the reference curve that it is compared with.
    fn pairing<'n>(
        &self,
        (compared, to): &'n (String, Cell),
        identity: &'n [String],
    ) -> Result<Vec<&'n String>, BadColumn> {
        let (sides, mut pairing) = (self.groups([compared])?, Vec::new());
        let column = self.table.column(compared)?;
        for name in identity.iter().filter(|name| *name != compared) {
            // A column that depends only on the compared one, as a case's parameters do, cannot pair rows.
            let follows = self.drawn(&self.divide(&sides, name)?).len() == self.drawn(&sides).len();
            let values = self.groups([name])?;
            let [references, others] = [true, false].map(|is_reference| {
                let rows = (0..self.y.len()).filter(|&row| {
                    !self.y[row].is_nan() && (column.cell(row) == *to) == is_reference
                });
                BTreeSet::from_iter(rows.map(|row| values.of_row[row]))
            });
            // Nor can a column in which the reference has a single value that no other curve has.
            let is_foreign = references.len() == 1 && references.is_disjoint(&others);
            pairing.extend((!follows && !is_foreign).then_some(name));
        }
        Ok(pairing)
    }

    /// Returns each row's ratio to its reference curve, or its difference from that curve.
    fn compared<'m>(
        &'m self,
        strip: &'m Strip,
        reference @ (compared, to): &'m (String, Cell),
        identity: &[String],
    ) -> Result<Marks<'m>, BadColumn> {
        // The spreads of the two curves are strongly correlated, so they nearly cancel in the ratio.
        let (marks, spread) = (self.marks(identity, false)?, self.spreads()?);
        let (column, pairs) =
            (self.table.column(compared)?, self.groups(self.pairing(reference, identity)?)?);
        let errors = strip.errors.as_ref().map(|name| self.table.numbers(name)).transpose()?;
        let error = move |row: usize| errors.map_or(0.0, |errors| errors[row]) + spread(row);
        let is_reference =
            |row: &usize| column.cell(*row) == *to && marks(*row).is_some_and(|(y, _)| !y.is_nan());
        let mut rows = Vec::from_iter((0..self.y.len()).filter(is_reference));
        rows.sort_by(|&a, &b| self.x[a].total_cmp(&self.x[b]));
        // Each reference curve's values and errors, split at the discontinuity.
        let (mut references, side) = (vec![Vec::new(); pairs.firsts.len()], self.sides()?);
        rows.sort_by_key(|&row| pairs.of_row[row]);
        for stretch in
            rows.chunk_by(|&a, &b| (pairs.of_row[a], side(a)) == (pairs.of_row[b], side(b)))
        {
            let curve = |of: &dyn Fn(usize) -> f64| {
                Vec::from_iter(stretch.iter().map(|&row| (self.x[row], of(row))))
            };
            references[pairs.of_row[stretch[0]]].push([curve(&|row| self.y[row]), curve(&error)]);
        }
        let compare = move |row: usize| {
            let (y, band) = marks(row).filter(|_| column.cell(row) != *to)?;
            let at = |curves: &[Vec<Position>; 2]| {
                curves.each_ref().map(|curve| interpolate(curve, self.x[row]))
            };
            let [other, its_error] =
                references[pairs.of_row[row]].iter().map(at).find(|[value, _]| value.is_some())?;
            let (other, sum) = (other?, error(row) + its_error?);
            Some(match errors {
                Some(_) => (y - other, Some([-sum, sum])),
                None => (y / other, band.map(|ends| ends.map(|end| end / other))),
            })
        };
        Ok(Box::new(compare))
    }
}

pub fn arrange(figure: &Figure, data: &Data<'_>) -> Result<Arrangement, BadColumn> {
    let Styles { identity, strokes, mut legend, mut unlisted } = styles(figure, data)?;
    let (curves, x) = (data.groups(&identity)?, &data.x);
    let marks = data.marks(&identity, true)?;
    let against = figure.strip.as_ref().and_then(|strip| Some((strip, strip.reference.as_ref()?)));
    let compared = against.map(|(strip, to)| data.compared(strip, to, &identity)).transpose()?;
    let side = data.sides()?;
    let collect = |rows: &[usize], marks: &Marks<'_>| {
        let points =
            |rows: &[usize]| rows.iter().filter_map(|&row| Some((x[row], marks(row)?.0))).collect();
        let band = |rows: &[usize]| {
            let mut ends =
                Vec::from_iter(rows.iter().filter_map(|&row| Some((x[row], marks(row)?.1?))));
            ends.retain(|(_, [low, high])| (low + high).is_finite());
            match ends[..] {
                [(f64::INFINITY, level)] => ends.insert(0, (f64::NEG_INFINITY, level)),
                _ => ends.retain(|(x, _)| x.is_finite()),
            }
            outline(&ends)
        };
        let curve = |rows: &[usize]| Trace {
            stroke: strokes[rows[0]],
            stretches: rows.chunk_by(|&a, &b| side(a) == side(b)).map(points).collect(),
            bands: rows.chunk_by(|&a, &b| side(a) == side(b)).filter_map(band).collect(),
            bars: Vec::new(),
        };
        rows.chunk_by(|a, b| curves.of_row[*a] == curves.of_row[*b])
            .map(curve)
            .filter(|curve| curve.points().any(|point| !point.1.is_nan()))
            .collect::<Vec<_>>()
    };
    let mut sorted: Vec<usize> = (0..x.len()).collect();
    sorted.sort_by(|&a, &b| curves.of_row[a].cmp(&curves.of_row[b]).then(x[a].total_cmp(&x[b])));

    let (by_row, by_column) = (data.groups(&figure.rows)?, data.groups(&figure.columns)?);
    let everything = [Panel::default()];
    let panels = if figure.panels.is_empty() { &everything[..] } else { &figure.panels };
    let (mut plots, mut overlaid, mut quotes) = (Vec::new(), Vec::new(), Vec::new());
    let mut stray_overlays = BTreeSet::from_iter(0..figure.overlays.len());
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
                    rules: data.rules(&rows, |row| strokes[row].colour)?,
                    strip: compared.as_ref().map_or_else(Vec::new, |marks| collect(&rows, marks)),
                };
                let drawn =
                    Vec::from_iter(rows.iter().copied().filter(|&row| marks(row).is_some()));
                for curve in drawn.chunk_by(|a, b| curves.of_row[*a] == curves.of_row[*b]) {
                    let panel = Some(&plot.title).filter(|title| !title.is_empty());
                    let panel = panel.map(|title| format!("{title}: ")).unwrap_or_default();
                    quotes.extend(
                        quote(data, curve)?
                            .map(|text| (strokes[curve[0]], format!("{panel}{text}"))),
                    );
                }
                for (place, overlay) in figure.overlays.iter().enumerate() {
                    let own = rows.iter().copied().filter(|&row| data.passes(row, &overlay.filter));
                    let curves = collect(&Vec::from_iter(own), &marks);
                    if let Some(stroke) = plot.add(overlay, &curves, figure.strip.as_ref()) {
                        overlaid.push((stroke, overlay.label.clone()));
                        stray_overlays.remove(&place);
                    }
                }
                line.push(plot);
            }
        }
        plots.push(line);
    }

    unlisted += quotes.len().saturating_sub(MAX_LEGEND_ENTRIES);
    quotes.truncate(MAX_LEGEND_ENTRIES);
    legend.push(quotes);
    legend.push(overlay::legend(overlaid));
    Ok(Arrangement {
        title: data.title(&identity)?,
        plots,
        legend,
        unlisted,
        stray_overlays,
        categories: data.categories.clone(),
    })
}
