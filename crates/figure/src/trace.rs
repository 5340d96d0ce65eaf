//! One curve, or one set of points, as it is drawn.

use crate::svg::{Position, Stroke};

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
