//! Finds room in a frame's corners for its title and for the legend.

use crate::frame::{CLEARANCE, Frame, INSET};
use crate::legend::Legend;
use crate::rules::PlacedRule;
use crate::spec::{Corner, LegendPlace};
use crate::svg::{Position, Rect};

/// To make room an axis grows in steps of this share, and to at most about 2.4 times its length.
const GROWTH: f64 = 0.03;
const MOST_STEPS: usize = 30;

impl Frame<'_> {
    /// Whether all that is drawn keeps to the inner side of a box at the top, or else at the bottom.
    fn is_clear(&self, rect: Rect, is_top: bool) -> bool {
        let (left, right) = (rect.left - CLEARANCE, rect.left + rect.width + CLEARANCE);
        let is_within = |y: f64| match is_top {
            true => y < rect.top + rect.height + CLEARANCE,
            false => y > rect.top - CLEARANCE,
        };
        let crosses = |a: Position, b: Position| {
            let (a, b) = if a.0 <= b.0 { (a, b) } else { (b, a) };
            let at = |x: f64| a.1 + (b.1 - a.1) * (x - a.0) / (b.0 - a.0);
            let ends =
                if a.0 == b.0 { [a.1, b.1] } else { [at(a.0.max(left)), at(b.0.min(right))] };
            a.0 <= right && b.0 >= left && ends.into_iter().any(is_within)
        };
        let hits = |piece: Vec<Position>| {
            (0..piece.len()).any(|i| crosses(piece[i.saturating_sub(1)], piece[i]))
        };
        let lines =
            self.curves.iter().flat_map(|curve| [&curve.stretches, &curve.bands, &curve.bars]);
        let mut levels = self.curves.iter().flat_map(|curve| curve.levels());
        !lines.flat_map(|lines| self.pieces(lines)).any(hits)
            && !levels.any(|y| is_within(self.height * (1.0 - self.y.place(y))))
    }

    /// Lengthens the y axis until `rect` is clear, if that helps.
    fn make_room(&mut self, rect: Rect, is_top: bool) {
        let given = self.y;
        for _ in 0..MOST_STEPS {
            if self.is_clear(rect, is_top) {
                return;
            }
            self.y = self.y.with_room(GROWTH, is_top);
        }
        self.y = given;
    }

    pub fn title_is_clear(&self, on_right: bool) -> bool {
        self.title.runs.is_empty() || self.is_clear(self.title_box(on_right), true)
    }

    /// In a grid the titles should line up, so the axis is raised if it `may_grow`, and the other side is the last resort.
    pub fn clear_title(&mut self, may_grow: bool) {
        if may_grow && !self.title.runs.is_empty() {
            self.make_room(self.title_box(self.title_on_right), true);
        }
        if !self.title_is_clear(self.title_on_right) && self.title_is_clear(!self.title_on_right) {
            self.title_on_right = !self.title_on_right;
        }
    }

    fn legend_box(&self, legend: &Legend, Corner { is_top, is_right }: Corner) -> Rect {
        let (width, height) = (legend.width(), legend.height());
        let title =
            if self.title.runs.is_empty() { 0.0 } else { self.title_box(false).height + CLEARANCE };
        Rect {
            left: if is_right { self.width - INSET - width } else { INSET },
            top: if is_top { INSET + title } else { self.height - INSET - height },
            width,
            height,
        }
    }

    /// The first corner in which `legend` meets nothing.
    pub fn free_corner(&self, legend: &Legend) -> Option<Rect> {
        let free = |(_, place): (&str, LegendPlace)| {
            let LegendPlace::Inside(corner) = place else { return None };
            let rect = self.legend_box(legend, corner);
            let fits =
                rect.width + 2.0 * INSET <= self.width && rect.height + 2.0 * INSET <= self.height;
            (fits && self.is_clear(rect, corner.is_top) && !self.has_rule_in(rect)).then_some(rect)
        };
        LegendPlace::NAMED.into_iter().find_map(free)
    }

    /// The box of `legend` in `corner`, and whether that is clear.
    pub fn clear_corner(
        &mut self,
        legend: &Legend,
        corner: Corner,
        may_grow: bool,
    ) -> (Rect, bool) {
        let rect = self.legend_box(legend, corner);
        if may_grow {
            self.make_room(rect, corner.is_top);
        }
        (rect, self.is_clear(rect, corner.is_top) && rect.left.min(rect.top) >= 0.0)
    }

    fn has_rule_in(&self, rect: Rect) -> bool {
        self.placed_rules()
            .iter()
            .flat_map(PlacedRule::obstacles)
            .any(|other| other.meets(rect, CLEARANCE))
    }
}
