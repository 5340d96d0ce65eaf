//! Numbers from elsewhere, beside the curves and against them.

use crate::spec::{Colour, Figure, Line, Overlay};
use crate::svg::{Position, Stroke};

const STROKE_WIDTH: f64 = 0.7;
/// A point may be this share of its x outside a curve, as two tables round differently.
const ROUNDING: f64 = 1e-6;

impl Overlay {
    /// It has the colour of its curves, if they have one.
    pub(crate) fn stroke(&self, mut curves: impl Iterator<Item = Colour>) -> Stroke {
        let first = curves.next().filter(|&first| curves.all(|colour| colour == first));
        // A line must be told from the curve that it lies on.
        let colour = first.filter(|_| matches!(self.line, Line::Symbols(_)));
        Stroke { colour: colour.unwrap_or(Colour::BLACK), line: self.line, width: STROKE_WIDTH }
    }

    /// Each of its points that `curve` spans, with the value of that there.
    pub(crate) fn beside(&self, curve: &[Position]) -> impl Iterator<Item = (Position, f64)> {
        self.points.iter().filter_map(|&(x, y)| Some(((x, y), interpolate(curve, x)?)))
    }
}

fn interpolate(curve: &[Position], x: f64) -> Option<f64> {
    let above = curve.partition_point(|point| point.0 < x - ROUNDING * x.abs());
    let &(right, high) = curve.get(above)?;
    if right <= x + ROUNDING * x.abs() {
        return Some(high);
    }
    let (left, low) = curve[above.checked_sub(1)?];
    Some(low + (high - low) * (x - left) / (right - left))
}

/// Overlays with the same label share an entry.
pub fn legend(figure: &Figure) -> Vec<(Stroke, String)> {
    let mut entries = Vec::new();
    for overlay in &figure.overlays {
        let entry = (overlay.stroke(std::iter::empty()), overlay.label.clone());
        if !entries.contains(&entry) {
            entries.push(entry);
        }
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_is_straight_between_its_points_and_has_no_value_beyond_them() {
        let curve = [(1.0, 2.0), (3.0, 6.0), (4.0, 0.0)];
        let found = [0.9, 1.0 - 1e-9, 2.5, 3.5, 4.0 + 1e-9, 4.1].map(|x| interpolate(&curve, x));
        assert_eq!(found, [None, Some(2.0), Some(5.0), Some(3.0), Some(0.0), None]);
    }
}
