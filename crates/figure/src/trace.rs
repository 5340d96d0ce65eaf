//! One curve, or one set of points, as it is drawn.

use crate::svg::{Position, Stroke};

/// A point may be this share of its x outside a curve, as two tables round differently.
const ROUNDING: f64 = 1e-6;

pub struct Trace {
    pub stroke: Stroke,
    /// In ascending x, and cut where the curve jumps.
    pub stretches: Vec<Vec<Position>>,
    /// For each stretch that has a band, the outline of that.
    pub bands: Vec<Vec<Position>>,
    /// The two ends of each error bar.
    pub bars: Vec<Vec<Position>>,
}

impl Trace {
    pub fn points(&self) -> impl Iterator<Item = &Position> {
        self.stretches.iter().chain(&self.bands).chain(&self.bars).flatten()
    }

    /// A value at infinity is a limit, and is drawn across the frame.
    pub fn levels(&self) -> impl Iterator<Item = f64> {
        self.stretches
            .iter()
            .flatten()
            .filter(|point| point.0 == f64::INFINITY)
            .map(|point| point.1)
    }
}

/// The outline of a band that has these two ends at each x, unless it has no width.
pub fn outline(ends: &[(f64, [f64; 2])]) -> Option<Vec<Position>> {
    let side = |side: usize| ends.iter().map(move |(x, ends)| (*x, ends[side]));
    ends.iter().any(|(_, [low, high])| low != high).then(|| side(0).chain(side(1).rev()).collect())
}

/// `curve` is in ascending x, and linear between its points. If it is only a level, it has that everywhere.
pub fn interpolate(curve: &[Position], x: f64) -> Option<f64> {
    let above = curve.partition_point(|point| point.0 < x);
    let is_near = |point: &&Position| point.0 == x || (point.0 - x).abs() < ROUNDING * x.abs();
    match (curve, above.checked_sub(1).map(|below| &curve[below]), curve.get(above)) {
        ([(f64::INFINITY, level)], ..) => Some(*level),
        (_, Some(&(left, low)), Some(&(right, high))) if x < right && right.is_finite() => {
            Some(low + (high - low) * (x - left) / (right - left))
        }
        (_, below, above) => above.into_iter().chain(below).find(is_near).map(|point| point.1),
    }
}

/// The mean of `curve` over the bin around `x`, if it spans that. A curve whose only point in the bin is at `x`
/// is taken to have been computed for the bin.
pub fn mean_in_bin(curve: &[Position], x: f64, [low, high]: [f64; 2]) -> Option<f64> {
    let inside =
        Vec::from_iter(curve.iter().copied().filter(|point| low < point.0 && point.0 < high));
    if low == high || matches!(inside[..], [(own, _)] if (own - x).abs() <= ROUNDING * x.abs()) {
        return interpolate(curve, x);
    }
    let ends = [(low, interpolate(curve, low)?), (high, interpolate(curve, high)?)];
    let points = [&ends[..1], &inside, &ends[1..]].concat();
    let areas =
        points.windows(2).map(|pair| (pair[1].0 - pair[0].0) * pair[0].1.midpoint(pair[1].1));
    Some(areas.sum::<f64>() / (high - low))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_is_linear_between_its_points_and_has_no_value_beyond_them() {
        let curve = [(1.0, 2.0), (3.0, 6.0), (4.0, 0.0)];
        let found = [0.9, 1.0 - 1e-9, 2.5, 3.5, 4.0 + 1e-9, 4.1].map(|x| interpolate(&curve, x));
        assert_eq!(found, [None, Some(2.0), Some(5.0), Some(3.0), Some(0.0), None]);
    }

    #[test]
    fn a_bin_takes_the_mean_of_a_curve_or_the_value_that_was_computed_for_it() {
        let peak = [(0.0, 0.0), (1.0, 1.0), (2.0, 4.0), (3.0, 1.0), (4.0, 0.0)];
        assert_eq!(mean_in_bin(&peak, 2.0, [0.0, 4.0]), Some(1.5));
        assert_eq!(mean_in_bin(&peak, 2.0, [1.5, 2.5]), Some(4.0));
        assert_eq!(mean_in_bin(&peak, 1.5, [1.5, 1.5]), Some(2.5));
        assert_eq!(mean_in_bin(&peak, 3.9, [2.8, 5.0]), None);
    }
}
