//! Gives every curve a colour and a line, so that the legend tells all of them apart.

use table::BadColumn;

use crate::data::{Data, Groups};
use crate::spec::{Colour, Figure, Line, QUANTITY};
use crate::svg::Stroke;

const LINE_WIDTH: f64 = 1.15;
/// A longer legend would dwarf its figure, so it is thinned evenly to this many entries.
pub const MAX_LEGEND_ENTRIES: usize = 100;
/// More line styles than these are hard to tell apart.
const MAX_USUAL_LINES: usize = 6;

pub struct Styles {
    /// The columns that together tell the curves apart.
    pub identity: Vec<String>,
    /// The stroke of each row.
    pub strokes: Vec<Stroke>,
    /// The legend's entries for the colours, and then those for the line styles.
    pub legend: Vec<Vec<(Stroke, String)>>,
    /// The number of entries that were left out of the legend.
    pub unlisted: usize,
}

/// Returns the columns that choose the colour and the line style, with `unnamed` shared between the two.
fn encodings(figure: &Figure, data: &Data<'_>, mut unnamed: Vec<String>) -> [Vec<String>; 2] {
    let (mut by_colour, mut by_line) = (figure.colour.by.clone(), figure.line.by.clone());
    let fits = |index: &usize| {
        data.groups([&unnamed[*index]]).is_ok_and(|groups| groups.firsts.len() <= MAX_USUAL_LINES)
    };
    // Quantities often overlap, so they get line styles first. The first unnamed column gets colours, unless
    // no other has few enough values for line styles.
    let others = usize::from(by_colour.is_empty())..unnamed.len();
    let quantity = others.clone().find(|&index| unnamed[index] == QUANTITY);
    let candidates = quantity.into_iter().chain(others).chain((unnamed.len() > 1).then_some(0));
    if let Some(index) = candidates.into_iter().find(fits).filter(|_| by_line.is_empty()) {
        by_line.push(unnamed.remove(index));
    }
    by_colour.extend(unnamed);
    [by_colour, by_line]
}

pub fn styles(figure: &Figure, data: &Data<'_>) -> Result<Styles, BadColumn> {
    let named = figure.rows.iter().chain(&figure.columns).chain(&figure.colour.by);
    let mut identity = Vec::from_iter(named.chain(&figure.line.by).cloned());
    let (mut known, mut unnamed) = (data.groups(&identity)?, Vec::new());
    for name in &figure.apart {
        unnamed.extend(data.refine(&mut known, name)?.then(|| name.clone()));
    }
    if figure.x_is_parameter {
        data.refine(&mut known, &figure.x)?;
    }
    unnamed.extend(data.divide_further(&mut known, None)?);
    identity.extend(unnamed.clone());
    let [by_colour, by_line] = encodings(figure, data, unnamed);

    let (colour_groups, line_groups) = (data.groups(&by_colour)?, data.groups(&by_line)?);
    let colours = colours(&figure.colour.styles, colour_groups.firsts.len());
    let mut lines = with_rest(&figure.line.styles, &Line::NAMED);
    // One dot would look like the dash-dotted line.
    lines.extend([0].into_iter().chain(2..).map(Line::LongDash).take(line_groups.firsts.len()));
    // If every curve is a single point, symbols take the place of line styles.
    let curves = data.groups(&identity)?;
    if data.x.iter().all(|x| x.is_finite())
        && data.divide(&curves, &figure.x)?.firsts.len() == curves.firsts.len()
    {
        lines = (0..lines.len()).map(Line::Symbols).collect();
    }
    let stroke =
        |colour: Colour, line: usize| Stroke { colour, line: lines[line], width: LINE_WIDTH };
    let strokes = colour_groups
        .of_row
        .iter()
        .zip(&line_groups.of_row)
        .map(|(&colour, &line)| stroke(colours[colour], line));

    let mut unlisted = 0;
    let mut entries = |columns: &[String], groups: &Groups, sample: &dyn Fn(usize) -> Stroke| {
        let drawn = if columns.is_empty() { Vec::new() } else { data.shown(groups) };
        let count = drawn.len().min(MAX_LEGEND_ENTRIES);
        unlisted += drawn.len() - count;
        let shown = (0..count).map(|entry| drawn[entry * (drawn.len() - 1) / (count - 1).max(1)]);
        shown
            .map(|group| Ok((sample(group), data.describe(groups.firsts[group], columns)?)))
            .collect::<Result<Vec<_>, BadColumn>>()
    };
    let legend = if by_colour == by_line {
        vec![entries(&by_colour, &colour_groups, &|group| stroke(colours[group], group))?]
    } else {
        let neutral = if by_colour.is_empty() { colours[0] } else { Colour::BLACK };
        vec![
            entries(&by_colour, &colour_groups, &|group| stroke(colours[group], 0))?,
            entries(&by_line, &line_groups, &|group| stroke(neutral, group))?,
        ]
    };
    Ok(Styles { identity, strokes: strokes.collect(), legend, unlisted })
}

/// Returns the `chosen` styles, followed by the rest of `all`.
fn with_rest<T: Copy + PartialEq>(chosen: &[T], all: &[(&str, T)]) -> Vec<T> {
    let rest = all.iter().map(|(_, style)| style).filter(|style| !chosen.contains(style));
    chosen.iter().chain(rest).copied().collect()
}

/// Returns at least `count` colours: distinct ones if there are enough, and otherwise a gradient.
fn colours(chosen: &[Colour], count: usize) -> Vec<Colour> {
    const STOPS: [[f64; 3]; 4] =
        [[30.0, 30.0, 140.0], [130.0, 40.0, 160.0], [215.0, 70.0, 80.0], [240.0, 170.0, 30.0]];
    let distinct = with_rest(chosen, &Colour::NAMED);
    if count <= distinct.len() {
        return distinct;
    }
    (0..count).map(|index| gradient(&STOPS, index, count - 1)).collect()
}

/// Interpolates linearly between `stops`, at the fraction `step / steps` from the first to the last.
pub fn gradient(stops: &[[f64; 3]; 4], step: usize, steps: usize) -> Colour {
    let position = 2.999 * step as f64 / steps as f64;
    let (from, to) = (stops[position as usize], stops[position as usize + 1]);
    Colour(
        [0, 1, 2].map(|channel| {
            (from[channel] + position.fract() * (to[channel] - from[channel])) as u8
        }),
    )
}
