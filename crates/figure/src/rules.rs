//! Reference lines and shaded ranges.

use std::collections::HashMap;

use table::BadColumn;

use crate::axis::Span;
use crate::data::Data;
use crate::markup::Label;
use crate::spec::{Colour, Edge, Line};
use crate::svg::{Anchor, Rect, Stroke, Svg};

const FONT_SIZE: f64 = 9.5;
const LINE_WIDTH: f64 = 0.7;
const NEUTRAL: Colour = Colour([90; 3]);
const OPACITY: f64 = 0.14;
/// From a line to its label.
const GAP: f64 = 3.0;
/// The labels of vertical lines begin just below where a panel's title stands.
const FIRST_LABEL_TOP: f64 = 18.5;

/// One of those that a mark gives in a panel.
pub struct Rule {
    /// The index of that mark.
    pub mark: usize,
    pub is_vertical: bool,
    pub edges: [f64; 2],
    colour: Colour,
    label: String,
}

impl Data<'_> {
    /// Those of a panel with these `rows`.
    pub fn rules(
        &self,
        rows: &[usize],
        colour_of: impl Fn(usize) -> Colour,
    ) -> Result<Vec<Rule>, BadColumn> {
        let mut rules = Vec::<Rule>::new();
        for (index, mark) in self.figure.marks.iter().enumerate() {
            let mut known = HashMap::new();
            for &row in rows {
                let at = |edge: &Edge| match edge {
                    Edge::Number(number) => Ok(*number),
                    Edge::Column(name) => self.table.numbers(name).map(|values| values[row]),
                };
                let edges = [at(&mark.edges[0])?, at(&mark.edges[1])?];
                if !edges.iter().all(|edge| edge.is_finite()) {
                    continue;
                }
                let own = mark.columns().next().map(|_| colour_of(row));
                let colour = mark.colour.or(own).unwrap_or(NEUTRAL);
                match *known.entry(edges.map(f64::to_bits)).or_insert(rules.len()) {
                    shared if shared < rules.len() && rules[shared].colour != colour => {
                        rules[shared].colour = NEUTRAL
                    }
                    shared if shared < rules.len() => {}
                    _ => rules.push(Rule {
                        mark: index,
                        is_vertical: mark.is_vertical,
                        edges,
                        colour,
                        label: mark.label.clone(),
                    }),
                }
            }
        }
        Ok(rules)
    }
}

/// A rule as it lies in a frame, in points from the top left corner of that.
pub struct PlacedRule<'a> {
    pub rule: &'a Rule,
    /// A line's has no width.
    rect: Rect,
    /// Of those that one mark gives, only the first has one.
    label: Option<(Label, Rect)>,
}

/// Those of `rules` that lie in a frame of this size, with these axes.
pub fn place<'a>(
    rules: &'a [Rule],
    [width, height]: [f64; 2],
    [x, y]: [Span; 2],
) -> Vec<PlacedRule<'a>> {
    let mut placed = Vec::<PlacedRule<'_>>::new();
    for rule in rules {
        let span = if rule.is_vertical { x } else { y };
        // On a log axis, what is not positive lies below the lower end.
        let [a, b] = rule.edges.map(|edge| span.place(edge).max(-1.0));
        let (low, high) = (a.min(b).max(0.0), a.max(b).min(1.0));
        if low > high + 1e-9 {
            continue;
        }
        let rect = match rule.is_vertical {
            true => {
                Rect { left: width * low, top: 0.0, width: width * (high - low).max(0.0), height }
            }
            false => Rect {
                left: 0.0,
                top: height * (1.0 - high),
                width,
                height: height * (high - low).max(0.0),
            },
        };
        let is_first = placed.last().is_none_or(|last| last.rule.mark != rule.mark);
        let label = (is_first && !rule.label.is_empty()).then(|| {
            let label = Label::new(&rule.label);
            let mut own = label_box(rule.is_vertical, rect, FONT_SIZE * label.width, width);
            while placed
                .iter()
                .flat_map(|other| &other.label)
                .any(|(_, other)| other.meets(own, 1.0))
            {
                // Along its own line.
                *if rule.is_vertical { &mut own.top } else { &mut own.left } += GAP;
            }
            (label, own)
        });
        placed.push(PlacedRule { rule, rect, label });
    }
    placed
}

/// Within `rect` if it fits there, or else on the side of it that has room.
fn label_box(is_vertical: bool, rect: Rect, width: f64, frame_width: f64) -> Rect {
    let (height, after) = (FONT_SIZE, rect.left + rect.width + GAP);
    let (left, top) = match is_vertical {
        true if width + 2.0 * GAP < rect.width => {
            (rect.left + 0.5 * (rect.width - width), FIRST_LABEL_TOP)
        }
        true if after + width + GAP < frame_width => (after, FIRST_LABEL_TOP),
        true => (rect.left - GAP - width, FIRST_LABEL_TOP),
        false if height + GAP < rect.height => (2.0 * GAP, rect.top + 0.5 * (rect.height - height)),
        false if height + 2.0 * GAP < rect.top => (2.0 * GAP, rect.top - 0.5 * GAP - height),
        false => (2.0 * GAP, rect.top + rect.height + GAP),
    };
    Rect { left, top, width, height }
}

impl PlacedRule<'_> {
    fn is_line(&self) -> bool {
        self.rule.edges[0] == self.rule.edges[1]
    }

    /// What a legend should keep away from. It may stand on a shade.
    pub fn obstacles(&self) -> impl Iterator<Item = Rect> {
        self.label.iter().map(|(_, rect)| *rect).chain(self.is_line().then_some(self.rect))
    }

    pub fn draw(&self, svg: &mut Svg, left: f64, top: f64) {
        let (corners, colour) =
            (self.rect.corners().map(|(x, y)| (left + x, top + y)), self.rule.colour);
        match self.is_line() {
            true => svg.lines(
                &[[corners[0], corners[2]]],
                Stroke { colour, line: Line::Dotted, width: LINE_WIDTH },
            ),
            false => svg.fill(&[corners], colour, OPACITY),
        }
        if let Some((label, rect)) = &self.label {
            svg.text(
                label,
                FONT_SIZE,
                (left + rect.left, top + rect.top + 0.8 * FONT_SIZE),
                Anchor::Start,
            );
        }
    }
}
