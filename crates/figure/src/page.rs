//! Puts the frames into a grid, with the axes' labels around it and the title above.

use crate::arrange::Arrangement;
use crate::axis::Span;
use crate::frame::{Frame, TICK_FONT_SIZE};
use crate::legend::Legend;
use crate::markup::{Label, excess};
use crate::omissions::hidden_marks;
use crate::spec::{Axis, Edge, Figure, LegendPlace, Scale};
use crate::svg::{Anchor, Rect, Svg};
use crate::trace::Trace;

pub const LABEL_FONT_SIZE: f64 = 10.0;
pub const EDGE: f64 = 4.0;
const ROW_GAP: f64 = 5.0;
const COLUMN_GAP: f64 = 9.0;
/// The height of a strip over that of its panel.
const STRIP: f64 = 0.4;

/// An axis is by default logarithmic only if its largest value is so many times its smallest.
const LOG_X_RATIO: f64 = 20.0;
const LOG_Y_RATIO: f64 = 300.0;

/// A row of frames and the y axis that they share.
struct FrameRow<'a> {
    axis: &'a Axis,
    frames: Vec<Frame<'a>>,
}

/// The lines that are given as numbers. An axis reaches to them.
fn fixed_lines(figure: &Figure, is_vertical: bool) -> impl Iterator<Item = f64> {
    figure.marks.iter().filter_map(move |mark| match mark.edges {
        [Edge::Number(a), Edge::Number(b)] if a == b && mark.is_vertical == is_vertical => Some(a),
        _ => None,
    })
}

/// The smallest, the median and the largest of the different finite `values`.
fn spread(values: impl Iterator<Item = f64>) -> Option<[f64; 3]> {
    let mut values = Vec::from_iter(values.filter(|value| value.is_finite()));
    values.sort_by(f64::total_cmp);
    values.dedup();
    let last = values.len().checked_sub(1)?;
    Some([0, last / 2, last].map(|index| values[index]))
}

fn x_span(figure: &Figure, arrangement: &Arrangement) -> Span {
    if !arrangement.categories.is_empty() {
        let ends = [0.5, arrangement.categories.len() as f64 + 0.5];
        return Span::of(&figure.x_axis, Scale::Linear, ends.into_iter(), 0.0);
    }
    let curves = || arrangement.plots.iter().flatten().flat_map(|plot| &plot.curves);
    let xs = || curves().flat_map(Trace::points).map(|point| point.0);
    let [low, median, high] = spread(arrangement.points().map(|point| point.0)).unwrap_or_default();
    // Values that are evenly spaced have their median near the middle, however small the first is.
    let is_wide = low > 0.0
        && high >= LOG_X_RATIO * low
        && median < low.midpoint(high).midpoint((low * high).sqrt())
        && figure.x_axis.range.is_none_or(|[low, _]| low > 0.0)
        && fixed_lines(figure, true).all(|x| x > 0.0);
    let scale = figure.x_axis.scale.unwrap_or(if is_wide { Scale::Log } else { Scale::Linear });
    let is_sparse = curves()
        .any(|curve| curve.stretches.iter().flatten().count() < 10 || !curve.bars.is_empty());
    let has_margin = is_sparse || fixed_lines(figure, true).any(|x| x <= low || high <= x);
    Span::of(
        &figure.x_axis,
        scale,
        xs().chain(fixed_lines(figure, true)),
        if has_margin { 0.04 } else { 0.0 },
    )
}

/// Positive curves that span decades are likely to be powers: against a logarithmic x, or if most values
/// are small and none vanishes.
fn y_scale(figure: &Figure, arrangement: &Arrangement, x: Span) -> Scale {
    let ys = arrangement.points().map(|point| point.1).chain(fixed_lines(figure, false));
    let is_wide = |[low, median, high]: [f64; 3]| {
        let is_peaked = LOG_X_RATIO * median < high && high < LOG_Y_RATIO.powi(2) * low;
        low > 0.0 && high > LOG_Y_RATIO * low && (x.scale == Scale::Log || is_peaked)
    };
    let is_log = figure.y_axis.range.is_none() && spread(ys).is_some_and(is_wide);
    figure.y_axis.scale.unwrap_or(if is_log { Scale::Log } else { Scale::Linear })
}

fn rows<'a>(figure: &'a Figure, arrangement: &'a Arrangement) -> Vec<FrameRow<'a>> {
    let plots = &arrangement.plots;
    let [width, height] = figure.panel_size.unwrap_or(match (plots.len(), plots[0].len()) {
        (1, 1) => [300.0, 205.0],
        (1, _) => [195.0, 160.0],
        _ => [195.0, 135.0],
    });
    let widest =
        arrangement.categories.iter().map(|text| Label::new(text).width).fold(0.0, f64::max);
    let width = width.max(arrangement.categories.len() as f64 * TICK_FONT_SIZE * (widest + 1.0));
    let x = x_span(figure, arrangement);
    let y_scale = y_scale(figure, arrangement, x);
    let jump = figure.jump.as_ref().filter(|(column, _)| *column == figure.x).map(|(_, at)| *at);
    let frame = |(axis, scale): (&Axis, Scale),
                 curves: &'a [Trace],
                 height: f64,
                 guide: f64,
                 held: &[f64]| {
        let shown = curves.iter().flat_map(Trace::points).filter(|point| {
            point.0 == f64::INFINITY || (-1e-9..=1.0 + 1e-9).contains(&x.place(point.0))
        });
        let ys = shown.map(|point| point.1).chain(held.iter().copied());
        let y = Span::of(axis, scale, ys, 8.0 / height);
        Frame {
            width,
            height,
            x,
            y,
            categories: &arrangement.categories,
            curves,
            jump,
            rules: &[],
            guide,
            title: Label::default(),
            title_on_right: false,
        }
    };
    let (mut rows, levels) = (Vec::new(), Vec::from_iter(fixed_lines(figure, false)));
    for line in plots {
        let axis = &figure.y_axis;
        rows.push(FrameRow {
            axis,
            frames: line
                .iter()
                .map(|plot| Frame {
                    rules: &plot.rules,
                    title: Label::new(&plot.title),
                    ..frame((axis, y_scale), &plot.curves, height, 0.0, &levels)
                })
                .collect(),
        });
        if let Some(strip) = &figure.strip {
            let (axis, guide) = (&strip.axis, if strip.errors.is_some() { 0.0 } else { 1.0 });
            rows.push(FrameRow {
                axis,
                frames: line
                    .iter()
                    .map(|plot| {
                        frame(
                            (axis, axis.scale.unwrap_or(Scale::Linear)),
                            &plot.strip,
                            STRIP * height,
                            guide,
                            &[guide],
                        )
                    })
                    .collect(),
            });
        }
    }
    let clear = |on_right: bool| {
        rows.iter()
            .flat_map(|row| &row.frames)
            .filter(|frame| frame.title_is_clear(on_right))
            .count()
    };
    let on_right = clear(true) > clear(false);
    for row in &mut rows {
        for frame in &mut row.frames {
            frame.title_on_right = on_right;
            frame.clear_title(row.axis.range.is_none());
        }
    }
    rows
}

/// The box of `legend` in the first frame, if it is to stand there.
fn legend_box(
    figure: &Figure,
    legend: &Legend,
    rows: &mut [FrameRow<'_>],
    warnings: &mut Vec<String>,
) -> Option<Rect> {
    let is_alone =
        rows[0].frames.len() == 1 && rows.len() == 1 + usize::from(figure.strip.is_some());
    let frame = &mut rows[0].frames[0];
    match figure.legend {
        None if is_alone => frame.free_corner(legend),
        Some(LegendPlace::Inside(corner)) => {
            let (rect, is_clear) =
                frame.clear_corner(legend, corner, figure.y_axis.range.is_none());
            warnings.extend((!is_clear).then(|| "the legend has no room in that corner; choose another `legend`, or a wider range of y".to_owned()));
            Some(rect)
        }
        _ => None,
    }
}

pub fn draw(figure: &Figure, arrangement: &Arrangement, warnings: &mut Vec<String>) -> Svg {
    let (mut rows, legend) = (rows(figure, arrangement), Legend::column(&arrangement.legend));
    let inside = legend_box(figure, &legend, &mut rows, warnings);
    warnings.extend(hidden_marks(figure, rows.iter().flat_map(|row| &row.frames)));
    let width = rows[0].frames[0].width;
    let mut lefts = Vec::new();
    let y_labels = Vec::from_iter(rows.iter().map(|row| Label::new(&row.axis.label)));
    let (x_label, [before, after]) =
        (Label::new(&figure.x_axis.label), excess(&y_labels, LABEL_FONT_SIZE));
    let mut right = EDGE + 1.5 * LABEL_FONT_SIZE + before + after - COLUMN_GAP;
    for column in 0..rows[0].frames.len() {
        let margin = rows.iter().map(|row| row.frames[column].margin()).fold(0.0, f64::max);
        let least = if column > 0 { rows[0].frames[column].least_gap() } else { 0.0 };
        lefts.push(right + least.max(COLUMN_GAP + margin));
        right = lefts[column] + width;
    }
    let is_above =
        inside.is_none() && figure.legend.is_none_or(|place| place == LegendPlace::Above);
    let groups = if is_above { &arrangement.legend[..] } else { &[] };
    let heading = Legend::heading(&arrangement.title, groups, right - lefts[0]);
    let centre = (0.5 * (lefts[0] + right)).max(EDGE + 0.5 * heading.width());
    let mut top = EDGE + heading.height() + 2.0;
    let beside = (figure.legend == Some(LegendPlace::Beside)).then_some((right + COLUMN_GAP, top));
    let legend_at = inside.map(|rect| (lefts[0] + rect.left, top + rect.top)).or(beside);
    let bottom = top + rows.iter().map(|row| row.frames[0].height + ROW_GAP).sum::<f64>() - ROW_GAP;
    let [above, below] = excess([&x_label], LABEL_FONT_SIZE);
    let baseline = bottom + TICK_FONT_SIZE + 1.6 * LABEL_FONT_SIZE + above;

    let ends =
        legend_at.map_or((0.0, 0.0), |(left, top)| (left + legend.width(), top + legend.height()));
    let mut svg = Svg::new(
        (right + TICK_FONT_SIZE).max(centre + 0.5 * heading.width()).max(ends.0) + EDGE,
        (baseline + 0.4 * LABEL_FONT_SIZE + below).max(ends.1) + EDGE,
    );
    heading.draw(&mut svg, (centre - 0.5 * heading.width(), EDGE));
    for (index, row) in rows.iter().enumerate() {
        for (frame, &left) in row.frames.iter().zip(&lefts) {
            frame.draw(&mut svg, (left, top), [index + 1 == rows.len(), true]);
        }
        let (label, height) = (&y_labels[index], row.frames[0].height);
        let size = LABEL_FONT_SIZE.min((height + ROW_GAP) / label.width);
        let place = (EDGE + 0.9 * LABEL_FONT_SIZE + before, top + 0.5 * height);
        svg.text(label, size, place, Anchor::Upward);
        top += height + ROW_GAP;
    }
    legend_at.into_iter().for_each(|place| legend.draw(&mut svg, place));
    for left in lefts {
        svg.text(&x_label, LABEL_FONT_SIZE, (left + 0.5 * width, baseline), Anchor::Middle);
    }
    svg
}
