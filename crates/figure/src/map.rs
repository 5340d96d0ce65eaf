//! Heat maps of a plane, as filled contours on one scale for both signs.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use table::BadColumn;
use table::digits::round;

use crate::axis::Span;
use crate::contour::outlines;
use crate::data::{Data, Groups};
use crate::frame::{Frame, TICK_FONT_SIZE};
use crate::legend::Legend;
use crate::markup::{Label, excess, number};
use crate::omissions::{hidden_marks, unused_scales};
use crate::page::{EDGE, LABEL_FONT_SIZE};
use crate::spec::{Arrow, Axis, Colour, Figure, Map, Projection, Scale};
use crate::style::gradient;
use crate::svg::{Anchor, Position, Rect, Svg};

const GAP: f64 = 7.0;
const BAR_WIDTH: f64 = 9.0;
const NO_DATA: Colour = Colour([225; 3]);
/// From white to the strongest blue, and to the strongest red.
const RAMPS: [[[f64; 3]; 4]; 2] = [
    [[255.0; 3], [165.0, 205.0, 232.0], [55.0, 130.0, 195.0], [12.0, 50.0, 115.0]],
    [[255.0; 3], [250.0, 195.0, 160.0], [218.0, 85.0, 62.0], [120.0, 8.0, 30.0]],
];

impl Projection {
    /// The coordinates in which contours are interpolated linearly.
    fn evened(self, [first, second]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Polar => [first, round(PI - (second.rem_euclid(TAU) - PI).abs() + 1.0, 10) - 1.0],
            Self::Cartesian => [first, second],
            Self::Logarithmic(_) => [first.ln(), second.ln()],
        }
    }

    /// From those to the plane.
    fn in_plane(self, (first, second): Position) -> Position {
        match self {
            Self::Polar => (first * second.cos(), first * second.sin()),
            Self::Cartesian => (first, second),
            Self::Logarithmic(rows) => rows.map(|[a, b]| a * first + b * second).into(),
        }
    }
}

impl Map {
    fn is_polar(&self) -> bool {
        self.projection == Projection::Polar
    }
}

/// One panel's values on its grid. Polar angles are folded into [0, π].
struct Field {
    title: String,
    axes: [Vec<f64>; 2],
    values: Vec<f64>,
    arrows: Vec<Arrow>,
}

impl Field {
    fn new(map: &Map, title: String, points: &[[f64; 3]], arrows: Vec<Arrow>) -> Self {
        let distinct = |coordinate: &dyn Fn(&[f64; 3]) -> f64| {
            let mut values: Vec<f64> = points.iter().map(coordinate).collect();
            values.sort_by(f64::total_cmp);
            values.dedup();
            values
        };
        let (radii, mut angles) = (distinct(&|point| point[0]), distinct(&|point| point[1]));
        let mut values = vec![0.0; radii.len() * angles.len()];
        for &[radius, angle, value] in points {
            let (row, column) = (
                radii.partition_point(|&known| known < radius),
                angles.partition_point(|&known| known < angle),
            );
            values[row * angles.len() + column] = value.clamp(-1e300, 1e300);
        }
        // A grid that stops within a step of the axis has no gap there.
        let (step, last) =
            (angles.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max), angles.len() - 1);
        for (end, axis) in [(0, 0.0), (last, PI)] {
            if map.is_polar() && (angles[end] - axis).abs() <= step {
                angles[end] = axis;
            }
        }
        Self { title, axes: [radii, angles], values, arrows }
    }
}

/// Full rows, if they need not be long, so that a sweep of two parameters keeps its order.
fn usual_per_row(panels: usize) -> usize {
    const LONGEST: usize = 5;
    let side = if panels <= 3 { panels } else { (panels - 1).isqrt() + 1 };
    (side..=LONGEST).find(|&length| panels.is_multiple_of(length)).unwrap_or(side)
}

/// Row by row. Whatever varies and has no row of its own gets a column.
fn fields(
    figure: &Figure,
    map: &Map,
    data: &Data<'_>,
) -> Result<(Vec<Vec<Field>>, Vec<String>), BadColumn> {
    let mut identity: Vec<String> = figure.rows.iter().chain(&figure.columns).cloned().collect();
    let mut panels = data.groups(&identity)?;
    identity.extend(data.divide_further(&mut panels, Some(&map.second))?);
    let (radii, angles) = (&data.x, data.table.numbers(&map.second)?);
    let band = figure
        .band
        .as_ref()
        .map(|(name, central)| data.table.column(name).map(|column| (column, central)))
        .transpose()?;
    let mut points = vec![Vec::new(); panels.firsts.len()];
    for (row, &panel) in panels.of_row.iter().enumerate() {
        // Of a band, a map shows the central values.
        if band.is_none_or(|(column, central)| column.cell(row) == *central) {
            let [first, second] = map.projection.evened([radii[row], angles[row]]);
            points[panel].push([first, second, data.y[row]]);
        }
    }
    let Groups { of_row, firsts } = data.groups(&figure.rows)?;
    let mut grid: Vec<Vec<Field>> = Vec::new();
    grid.resize_with(firsts.len(), Vec::new);
    let per_row = if figure.rows.is_none() && figure.columns.is_none() {
        usual_per_row(points.len())
    } else {
        usize::MAX
    };
    for (panel, (&first, points)) in panels.firsts.iter().zip(&points).enumerate() {
        let line = of_row[first] + panel / per_row;
        grid.resize_with(grid.len().max(line + 1), Vec::new);
        let own = map.arrows.iter().filter(|(filter, _)| data.passes(first, filter));
        let arrows = own.flat_map(|(_, arrows)| arrows.clone()).collect();
        grid[line].push(Field::new(map, data.describe(first, &identity)?, points, arrows));
    }
    Ok((grid, identity))
}

/// The magnitudes at which the colour changes, in ascending order.
fn levels(map: &Map, axis: &Axis, values: &[f64]) -> Vec<f64> {
    // A few values near a pole must not take the whole scale.
    let percentile = if map.is_polar() { 97 } else { 100 };
    let mut sizes: Vec<f64> = values
        .iter()
        .map(|value| value.abs())
        .filter(|size| (1e-200..1e200).contains(size))
        .collect();
    sizes.sort_by(f64::total_cmp);
    let largest = axis.range.map_or(
        sizes.get(sizes.len() * percentile / 100).or(sizes.last()).copied().unwrap_or(1.0),
        |[low, high]| low.abs().max(high.abs()),
    );
    let ladder = (-210..210)
        .flat_map(|exponent| [1.0, 2.0, 5.0].map(|digit| round(digit * 10f64.powi(exponent), 1)));
    if axis.scale == Some(Scale::Linear) {
        let step = ladder.into_iter().find(|&step| 10.0 * step >= largest).unwrap_or(largest);
        return (1..=(largest / step).ceil() as u32)
            .map(|count| round(f64::from(count) * step, 6))
            .collect();
    }
    let smallest = axis
        .range
        .map(|[low, _]| low)
        .filter(|&low| low > 0.0)
        .unwrap_or(1e-3 * largest)
        .max(1e-12 * largest);
    Some(Vec::from_iter(ladder.filter(|level| (smallest..=largest).contains(level))))
        .filter(|levels| !levels.is_empty())
        .unwrap_or(vec![largest])
}

fn shade(side: usize, level: usize, count: usize) -> Colour {
    gradient(&RAMPS[side], level + 1, count)
}

fn draw_field(
    svg: &mut Svg,
    map: &Map,
    field: &Field,
    levels: &[f64],
    place: impl Fn(Position) -> Position,
) {
    // Interpolating in this variable keeps the contours round near a pole.
    let even = |value: f64| (value / levels[0]).clamp(-1e300, 1e300).asinh();
    let mirrors = if map.is_polar() { &[1.0, -1.0][..] } else { &[1.0] };
    let mut fill = |values: &[f64], level: f64, colour: Colour| {
        let found = outlines([&field.axes[0], &field.axes[1]], values, level);
        let in_plane = |outline: &Vec<Position>, mirror: f64| {
            let places = outline.iter().map(|&at| map.projection.in_plane(at));
            Vec::from_iter(places.map(|(x, y)| place((x, mirror * y))))
        };
        let all = mirrors
            .iter()
            .flat_map(|&mirror| found.iter().map(move |outline| in_plane(outline, mirror)));
        svg.fill(&Vec::from_iter(all), colour, 1.0);
    };
    fill(&field.values, f64::NEG_INFINITY, Colour([255; 3]));
    for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
        let values: Vec<f64> = field.values.iter().map(|value| even(sign * value)).collect();
        for (index, &level) in levels.iter().enumerate() {
            fill(&values, even(level), shade(side, index, levels.len()));
        }
    }
    for [from, to] in &field.arrows {
        svg.arrow(place((from[0], from[1])), place((to[0], to[1])));
    }
}

/// The labels of the colour bar: for each side, some of the levels by their index.
fn bar_labels(axis: &Axis, levels: &[f64], sides: &Range<usize>) -> Vec<(usize, usize, Label)> {
    let is_shown = |(index, level): &(usize, &f64)| match axis.scale {
        _ if levels.len() <= 4 => true,
        Some(Scale::Linear) => index % 2 == 1,
        _ => format!("{level:e}").starts_with("1e"),
    };
    let labelled = |(index, level): (usize, &f64)| {
        [(0, "-"), (1, "")]
            .map(|(side, sign)| (side, index, Label::new(&format!("${sign}{}$", number(*level)))))
    };
    levels
        .iter()
        .enumerate()
        .filter(is_shown)
        .flat_map(labelled)
        .filter(|(side, ..)| sides.contains(side))
        .collect()
}

/// Without a negative side, it starts from zero at its bottom.
fn draw_bar(
    svg: &mut Svg,
    bar: Rect,
    count: usize,
    labels: &[(usize, usize, Label)],
    sides: Range<usize>,
) {
    let band = bar.height / (sides.len() * count + 1) as f64;
    let middle = bar.top + if sides.len() > 1 { 0.5 * bar.height } else { bar.height - 0.5 * band };
    let edge = |side: usize, index: usize| middle + [1.0, -1.0][side] * (index as f64 + 0.5) * band;
    for (side, index) in sides.flat_map(|side| (0..count).map(move |index| (side, index))) {
        let (near, far, right) = (edge(side, index), edge(side, count), bar.left + bar.width);
        svg.fill(
            &[[(bar.left, near), (right, near), (right, far), (bar.left, far)]],
            shade(side, index, count),
            1.0,
        );
    }
    svg.frame(bar, 0.5);
    for (side, index, label) in labels {
        svg.text(
            label,
            TICK_FONT_SIZE,
            (bar.left + bar.width + 3.0, edge(*side, *index) + 0.33 * TICK_FONT_SIZE),
            Anchor::Start,
        );
    }
}

/// By default, all that has values, or the largest square around the marks that a disc fills.
fn view(figure: &Figure, map: &Map, grid: &[Vec<Field>]) -> [Span; 2] {
    let corners = |field: &Field| {
        let [[a, b], [c, d]] =
            field.axes.each_ref().map(|nodes| [nodes[0], nodes[nodes.len() - 1]]);
        [(a, c), (a, d), (b, c), (b, d)]
    };
    let corners = || grid.iter().flatten().flat_map(corners);
    if !map.is_polar() {
        let along = |axis: usize| {
            corners().map(move |at| <[f64; 2]>::from(map.projection.in_plane(at))[axis])
        };
        return [(&figure.x_axis, 0), (&figure.y_axis, 1)]
            .map(|(axis, own)| Span::of(axis, Scale::Linear, along(own), 0.0));
    }
    let radius = corners().map(|(radius, _)| radius).fold(0.0, f64::max);
    let centre = map.marks.iter().map(|(at, _)| at / map.marks.len() as f64).sum::<f64>();
    let inscribed = 0.5 * ((2.0 * radius * radius - centre * centre).max(0.0).sqrt() - centre);
    let (centre, half) = if inscribed > 1.3 * centre { (centre, inscribed) } else { (0.0, radius) };
    [(&figure.x_axis, centre), (&figure.y_axis, 0.0)].map(|(axis, centre)| {
        Span::of(axis, Scale::Linear, [centre - half, centre + half].into_iter(), 0.0)
    })
}

pub fn draw(
    figure: &Figure,
    map: &Map,
    data: &Data<'_>,
    warnings: &mut Vec<String>,
) -> Result<Svg, BadColumn> {
    let (grid, identity) = fields(figure, map, data)?;
    let usual = (!map.is_polar()).then_some(Scale::Linear);
    let colours = Axis { scale: map.colours.scale.or(usual), ..map.colours.clone() };
    let (levels, columns) =
        (levels(map, &colours, &data.y), grid.iter().map(Vec::len).max().unwrap_or(1));
    let sides = usize::from(!map.is_polar() && data.y.iter().all(|&value| value > -levels[0]))..2;
    let [x, y] = view(figure, map, &grid);
    let side = [230.0, 170.0, 135.0][columns.min(3) - 1];
    let aspect = match map.projection {
        Projection::Logarithmic(_) => 0.9,
        _ => ((x.place(1.0) - x.place(0.0)) / (y.place(1.0) - y.place(0.0))).clamp(0.25, 4.0),
    };
    let [width, height] = figure.panel_size.unwrap_or([side, side * aspect]);
    let rules = data.rules(&[0], |_| Colour::BLACK)?;
    let frame = Frame {
        categories: &[],
        width,
        height,
        x,
        y,
        curves: &[],
        jump: None,
        rules: &rules,
        guide: f64::NAN,
        title: Label::default(),
        title_on_right: false,
    };

    warnings.extend(hidden_marks(figure, [&frame].into_iter()));
    warnings.extend(unused_scales(figure));
    let labels = [&figure.x_axis, &figure.y_axis, &map.colours].map(|axis| Label::new(&axis.label));
    let ([x_label, y_label, bar_label], [above, below]) =
        (&labels, excess(&labels, LABEL_FONT_SIZE));
    let title_of = |field: &Field| Legend::heading(&field.title, &[], width);
    let title_height =
        grid.iter().flatten().map(|field| title_of(field).height() + 2.0).fold(GAP, f64::max);
    let left = EDGE + 1.5 * LABEL_FONT_SIZE + above + below + frame.margin();
    let gap = frame.least_gap().max(GAP);
    let right = left + columns as f64 * (width + gap) - gap;
    let legend = Legend::heading(&data.title(&identity)?, &[], right - left);
    let top = EDGE + legend.height() + title_height;
    let bottom = top + grid.len() as f64 * (height + title_height) - title_height;
    let (bar, labels) = (
        Rect { left: right + 1.5 * GAP, top, width: BAR_WIDTH, height: bottom - top },
        bar_labels(&colours, &levels, &sides),
    );
    let end = bar.left
        + BAR_WIDTH
        + TICK_FONT_SIZE * labels.iter().map(|(.., label)| label.width).fold(0.0, f64::max)
        + 1.7 * LABEL_FONT_SIZE
        + above;
    let (baseline, centre) = (
        bottom + TICK_FONT_SIZE + 1.6 * LABEL_FONT_SIZE + above,
        (0.5 * (left + right)).max(EDGE + 0.5 * legend.width()),
    );

    let mut svg = Svg::new(
        (end + 0.4 * LABEL_FONT_SIZE + below).max(centre + 0.5 * legend.width()) + EDGE,
        baseline + 0.4 * LABEL_FONT_SIZE + below + EDGE,
    );
    legend.draw(&mut svg, (centre - 0.5 * legend.width(), EDGE));
    for (row, line) in grid.iter().enumerate() {
        let top = top + row as f64 * (height + title_height);
        for (column, field) in line.iter().enumerate() {
            let left = left + column as f64 * (width + gap);
            let place = |point: Position| {
                (
                    left + width * x.place(point.0).clamp(-50.0, 50.0),
                    top + height * (1.0 - y.place(point.1).clamp(-50.0, 50.0)),
                )
            };
            svg.clipped(Rect { left, top, width, height }, |svg| {
                svg.fill(&[Rect { left, top, width, height }.corners()], NO_DATA, 1.0);
                draw_field(svg, map, field, &levels, place);
            });
            let is_lowest = grid[row + 1..].iter().all(|below| below.len() <= column);
            frame.draw(&mut svg, (left, top), [is_lowest, column == 0]);
            for (at, name) in map.marks.iter().filter(|(at, _)| {
                [x.place(*at), y.place(0.0)].iter().all(|place| (0.0..=1.0).contains(place))
            }) {
                svg.badge(place((*at, 0.0)), &Label::new(name));
            }
            let title = title_of(field);
            title.draw(&mut svg, (left + 0.5 * (width - title.width()), top - title.height()));
            if is_lowest {
                let baseline = baseline - bottom + top + height;
                svg.text(x_label, LABEL_FONT_SIZE, (left + 0.5 * width, baseline), Anchor::Middle);
            }
        }
        svg.text(
            y_label,
            LABEL_FONT_SIZE,
            (EDGE + 0.9 * LABEL_FONT_SIZE + above, top + 0.5 * height),
            Anchor::Upward,
        );
    }
    draw_bar(&mut svg, bar, levels.len(), &labels, sides);
    svg.text(bar_label, LABEL_FONT_SIZE, (end, 0.5 * (top + bottom)), Anchor::Upward);
    Ok(svg)
}
