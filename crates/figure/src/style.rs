//! Gives every curve a colour and a line, so that the legend tells all of them apart.

use table::BadColumn;

use crate::data::Data;
use crate::spec::{Colour, Figure, Line};
use crate::svg::Stroke;

const LINE_WIDTH: f64 = 1.15;
/// A longer run of colours is a gradient, of which the legend shows this many.
const MAX_LEGEND_ENTRIES: usize = 12;

pub struct Styles {
    /// The columns that together tell the curves apart.
    pub identity: Vec<String>,
    /// For each row.
    pub strokes: Vec<Stroke>,
    /// The colours, and then the lines.
    pub legend: Vec<Vec<(Stroke, String)>>,
}

pub fn styles(figure: &Figure, data: &Data<'_>) -> Result<Styles, BadColumn> {
    let (mut by_colour, mut by_line) = (figure.colour.by.clone(), figure.line.by.clone());
    let mut identity: Vec<String> = figure
        .rows
        .iter()
        .chain(&figure.columns)
        .chain(&by_colour)
        .chain(&by_line)
        .cloned()
        .collect();
    let mut known =
        data.groups(identity.iter().chain(figure.x_is_parameter.then_some(&figure.x)))?;
    for name in data.divide_further(&mut known, None)? {
        let fits_lines =
            by_line.is_empty() && data.groups([&name])?.firsts.len() <= Line::NAMED.len();
        if fits_lines && !by_colour.is_empty() { &mut by_line } else { &mut by_colour }
            .push(name.clone());
        identity.push(name);
    }

    let (colour_groups, line_groups) = (data.groups(&by_colour)?, data.groups(&by_line)?);
    let colours = colours(&figure.colour.styles, colour_groups.firsts.len());
    let lines = with_rest(&figure.line.styles, &Line::NAMED);
    let stroke = |colour: Colour, line: usize| Stroke {
        colour,
        line: lines[line % lines.len()],
        width: LINE_WIDTH,
    };
    let strokes = colour_groups
        .of_row
        .iter()
        .zip(&line_groups.of_row)
        .map(|(&colour, &line)| stroke(colours[colour], line));

    let entries = |columns: &[String], firsts: &[usize], sample: &dyn Fn(usize) -> Stroke| {
        let count = if columns.is_empty() { 0 } else { firsts.len().min(MAX_LEGEND_ENTRIES) };
        let shown = (0..count).map(|entry| entry * (firsts.len() - 1) / (count - 1).max(1));
        shown
            .map(|group| Ok((sample(group), data.describe(firsts[group], columns)?)))
            .collect::<Result<Vec<_>, BadColumn>>()
    };
    let legend = if by_colour == by_line {
        vec![entries(&by_colour, &colour_groups.firsts, &|group| stroke(colours[group], group))?]
    } else {
        let neutral = if by_colour.is_empty() { colours[0] } else { Colour::BLACK };
        vec![
            entries(&by_colour, &colour_groups.firsts, &|group| stroke(colours[group], 0))?,
            entries(&by_line, &line_groups.firsts, &|group| stroke(neutral, group))?,
        ]
    };
    Ok(Styles { identity, strokes: strokes.collect(), legend })
}

/// The chosen styles, and then those of `all` that were not chosen.
fn with_rest<T: Copy + PartialEq>(chosen: &[T], all: &[(&str, T)]) -> Vec<T> {
    let rest = all.iter().map(|(_, style)| style).filter(|style| !chosen.contains(style));
    chosen.iter().chain(rest).copied().collect()
}

/// At least `count` colours: distinct ones while they last, or else a gradient.
fn colours(chosen: &[Colour], count: usize) -> Vec<Colour> {
    const STOPS: [[f64; 3]; 4] =
        [[30.0, 30.0, 140.0], [130.0, 40.0, 160.0], [215.0, 70.0, 80.0], [240.0, 170.0, 30.0]];
    let distinct = with_rest(chosen, &Colour::NAMED);
    if count <= distinct.len() {
        return distinct;
    }
    (0..count).map(|index| gradient(&STOPS, index, count - 1)).collect()
}

/// The colour at `step` of `steps`, from the first of `stops` to the last.
pub fn gradient(stops: &[[f64; 3]; 4], step: usize, steps: usize) -> Colour {
    let position = 2.999 * step as f64 / steps as f64;
    let (from, to) = (stops[position as usize], stops[position as usize + 1]);
    Colour(
        [0, 1, 2].map(|channel| {
            (from[channel] + position.fract() * (to[channel] - from[channel])) as u8
        }),
    )
}
