//! One pair of axes with its curves.

use crate::axis::{Span, Tick};
use crate::markup::{Label, excess};
use crate::rules::{self, PlacedRule, Rule};
use crate::spec::{Colour, Line};
use crate::svg::{Anchor, Position, Rect, Stroke, Svg};
use crate::trace::Trace;

pub const TICK_FONT_SIZE: f64 = 8.5;
const TITLE_FONT_SIZE: f64 = 9.5;
/// From the frame to the box of a title or a legend, and from that box to any curve.
pub const INSET: f64 = 7.0;
pub const CLEARANCE: f64 = 3.0;
const BAND_OPACITY: f64 = 0.22;
const BAR_WIDTH: f64 = 0.55;
/// Renderers overflow on what is more frames away than this.
const OUTSIDE: f64 = 10.0;
const FRAME_WIDTH: f64 = 0.6;
const GUIDE: Colour = Colour([175, 175, 175]);

pub struct Frame<'a> {
    pub width: f64,
    pub height: f64,
    pub x: Span,
    pub y: Span,
    /// The labels at x = 1, 2, …, which take the place of numbers.
    pub categories: &'a [String],
    pub curves: &'a [Trace],
    pub rules: &'a [Rule],
    /// The x at which a dotted line marks the jump.
    pub jump: Option<f64>,
    /// The y at which a thin line is drawn.
    pub guide: f64,
    pub title: Label,
    pub title_on_right: bool,
}

impl Frame<'_> {
    /// Lines in points from the top left corner, cut at the jump and where it cannot be shown.
    pub fn pieces(&self, stretches: &[Vec<Position>]) -> Vec<Vec<Position>> {
        let place = |&(x, y): &Position| {
            (self.width * self.x.place(x), self.height * (1.0 - self.y.place(y)))
        };
        let mut pieces = Vec::new();
        for stretch in stretches {
            let places: Vec<Position> = stretch.iter().map(place).collect();
            let shown =
                places.split(|(x, y)| !(x + y).is_finite()).filter(|piece| !piece.is_empty());
            // Renderers overflow on coordinates that are very far outside the clip.
            pieces.extend(shown.map(|piece| {
                piece.iter().map(|(x, y)| (x.clamp(-2e4, 2e4), y.clamp(-2e4, 2e4))).collect()
            }));
        }
        pieces
    }

    /// Where its title is in a top corner.
    pub fn title_box(&self, on_right: bool) -> Rect {
        let [above, below] = excess([&self.title], TITLE_FONT_SIZE);
        let (width, height) = (TITLE_FONT_SIZE * self.title.width, TITLE_FONT_SIZE + above + below);
        Rect {
            left: if on_right { self.width - INSET - width } else { INSET },
            top: INSET,
            width,
            height,
        }
    }

    pub fn placed_rules(&self) -> Vec<PlacedRule<'_>> {
        rules::place(self.rules, [self.width, self.height], [self.x, self.y])
    }

    fn x_ticks(&self) -> Vec<Tick> {
        if self.categories.is_empty() {
            return self.x.ticks((self.width / 45.0).clamp(2.5, 6.0));
        }
        let tick = |(x, text): (u32, &String)| Tick {
            place: self.x.place(x.into()),
            label: Some(Label::new(text)),
        };
        (1..)
            .zip(self.categories)
            .map(tick)
            .filter(|tick| (0.0..=1.0).contains(&tick.place))
            .collect()
    }

    /// How far apart two such frames must stand for their x labels not to meet.
    pub fn least_gap(&self) -> f64 {
        let widen = |[before, after]: [f64; 2], tick: Tick| {
            let half = 0.5 * TICK_FONT_SIZE * tick.label.map_or(0.0, |label| label.width);
            let x = self.width * tick.place;
            [before.max(half - x), after.max(x + half - self.width)]
        };
        self.x_ticks().into_iter().fold([0.0; 2], widen).iter().sum::<f64>() + 2.0 * CLEARANCE
    }

    fn y_ticks(&self) -> Vec<Tick> {
        self.y.ticks((self.height / 27.0).clamp(2.5, 6.0))
    }

    /// The room that the y labels take.
    pub fn margin(&self) -> f64 {
        let widths =
            self.y_ticks().into_iter().filter_map(|tick| tick.label).map(|label| label.width);
        TICK_FONT_SIZE * widths.fold(0.0, f64::max) + 3.0
    }

    pub fn draw(&self, svg: &mut Svg, (left, top): Position, [label_x, label_y]: [bool; 2]) {
        let rect = Rect { left, top, width: self.width, height: self.height };
        let (right, bottom) = (left + self.width, top + self.height);
        svg.clipped(rect, |svg| {
            let level = bottom - self.height * self.y.place(self.guide);
            if (top..bottom).contains(&level) {
                svg.lines(&[[(left, level), (right, level)]], Stroke::solid(GUIDE, 0.4));
            }
            if let Some(x) = self
                .jump
                .map(|jump| left + self.width * self.x.place(jump))
                .filter(|x| (left..right).contains(x))
            {
                svg.lines(
                    &[[(x, top), (x, bottom)]],
                    Stroke { colour: GUIDE, line: Line::Dotted, width: 0.6 },
                );
            }
            self.placed_rules().iter().for_each(|rule| rule.draw(svg, left, top));
            for curve in self.curves {
                // On a log axis, what reaches below zero goes to the edge.
                let share = |span: Span, value: f64| match span.place(value) {
                    place if place.is_nan() => -OUTSIDE,
                    place => place.clamp(-OUTSIDE, OUTSIDE),
                };
                let place = |&(x, y): &Position| {
                    (left + self.width * share(self.x, x), bottom - self.height * share(self.y, y))
                };
                let placed = |lines: &[Vec<Position>]| -> Vec<Vec<Position>> {
                    lines.iter().map(|line| line.iter().map(place).collect()).collect()
                };
                svg.fill(&placed(&curve.bands), curve.stroke.colour, BAND_OPACITY);
                svg.lines(&placed(&curve.bars), Stroke::solid(curve.stroke.colour, BAR_WIDTH));
            }
            for curve in self.curves {
                let are_symbols = matches!(curve.stroke.line, Line::Symbols(_));
                let moved = |piece: Vec<Position>| {
                    if are_symbols { piece } else { thinned(&piece) }
                        .into_iter()
                        .map(|(x, y)| (left + x, top + y))
                        .collect::<Vec<_>>()
                };
                let (lines, lone): (Vec<_>, Vec<_>) = self
                    .pieces(&curve.stretches)
                    .into_iter()
                    .map(moved)
                    .partition(|piece| piece.len() > 1 || are_symbols);
                svg.lines(&lines, curve.stroke);
                lone.iter().for_each(|piece| svg.dot(piece[0], curve.stroke.colour));
                // Between categories a line only guides the eye.
                if !self.categories.is_empty() && !are_symbols {
                    for (x, y) in self.pieces(&curve.stretches).concat() {
                        svg.dot((left + x, top + y), curve.stroke.colour);
                    }
                }
                let line =
                    if lines.len() + lone.len() == 0 { curve.stroke.line } else { Line::Dotted };
                for y in curve.levels() {
                    let level = bottom - self.height * self.y.place(y);
                    if (top..=bottom).contains(&level) {
                        svg.lines(
                            &[[(left, level), (right, level)]],
                            Stroke { line, ..curve.stroke },
                        );
                    }
                }
            }
        });

        let length = |tick: &Tick| if tick.label.is_some() { 4.0 } else { 2.0 };
        let mut marks = Vec::new();
        for tick in self.x_ticks() {
            let x = left + self.width * tick.place;
            marks.extend([
                [(x, bottom), (x, bottom - length(&tick))],
                [(x, top), (x, top + length(&tick))],
            ]);
            if let Some(label) = tick.label.filter(|_| label_x) {
                svg.text(
                    &label,
                    TICK_FONT_SIZE,
                    (x, bottom + TICK_FONT_SIZE + 2.5),
                    Anchor::Middle,
                );
            }
        }
        for tick in self.y_ticks() {
            let y = bottom - self.height * tick.place;
            marks.extend([
                [(left, y), (left + length(&tick), y)],
                [(right, y), (right - length(&tick), y)],
            ]);
            if let Some(label) = tick.label.filter(|_| label_y) {
                // A label at the very end would meet that of the next frame.
                let baseline =
                    (y + 0.33 * TICK_FONT_SIZE).min(bottom + 1.0).max(top + 0.6 * TICK_FONT_SIZE);
                svg.text(&label, TICK_FONT_SIZE, (left - 3.0, baseline), Anchor::End);
            }
        }
        svg.lines(&marks, Stroke::solid(Colour::BLACK, 0.5));
        svg.frame(rect, FRAME_WIDTH);
        let (title, [above, _]) =
            (self.title_box(self.title_on_right), excess([&self.title], TITLE_FONT_SIZE));
        let place = (left + title.left, top + title.top + above + 0.8 * TITLE_FONT_SIZE);
        svg.text(&self.title, TITLE_FONT_SIZE, place, Anchor::Start);
    }
}

/// A line without the points that no printer could show, so that long sweeps stay light.
fn thinned(points: &[Position]) -> Vec<Position> {
    const INVISIBLE: f64 = 0.02;
    const LONGEST_SKIP: usize = 50;
    let (mut kept, mut anchor) = (vec![points[0]], 0);
    for next in 2..points.len() {
        let (from, to) = (points[anchor], points[next]);
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        // The second condition keeps the tip of a spike that doubles back on itself.
        let is_on_chord = |&(x, y): &Position| {
            ((x - from.0) * dy - (y - from.1) * dx).abs() <= INVISIBLE * (dx * dx + dy * dy).sqrt()
                && (y - from.1) * (y - to.1) <= INVISIBLE.powi(2)
        };
        if next - anchor > LONGEST_SKIP || !points[anchor + 1..next].iter().all(is_on_chord) {
            anchor = next - 1;
            kept.push(points[anchor]);
        }
    }
    kept.extend(points[1..].last());
    kept
}
