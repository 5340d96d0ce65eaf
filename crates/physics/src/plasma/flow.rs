//! The density that a parton meets in a flowing plasma: n γ(1 − v·n̂), for a parton along n̂.

use std::ops::Range;

use crate::model::history::DensityTable;
use crate::numerics::cubics::Cubic;
use crate::numerics::gauss::to_unit;

/// The error allowed for a cubic piece of the density, relative to the highest temperature on the path. Its
/// sign alternates within a piece, so a result changes by far less.
const ACCURACY: f64 = 1e-7;
/// Each halving gains a factor of 16, so this suffices for any speed that hydrodynamics reaches.
const MOST_HALVINGS: u32 = 8;
/// The points of a piece at which its cubic is checked, as fractions of its length.
const CHECKED: [f64; 3] = [0.15, 0.5, 0.85];

/// Returns the history of a parton that moves along `heading`, given the `pieces` of its temperature and the
/// plasma's `velocity` at each time.
pub fn history(
    pieces: &[(f64, Cubic)],
    heading: [f64; 2],
    velocity: impl Fn(f64) -> [f64; 2],
) -> Option<DensityTable> {
    let factor = |time: f64| {
        let [x, y] = velocity(time);
        (1.0 - x * heading[0] - y * heading[1]) / (1.0 - x * x - y * y).sqrt()
    };
    let allowed = ACCURACY * pieces.iter().map(|(_, piece)| piece.at(0.0)).fold(0.0, f64::max);
    let (mut all, mut start) = (Vec::new(), 0.0);
    for &(end, piece) in pieces {
        let temperature = |time: f64| piece.at(to_unit(&(start..end), time));
        let density = |time: f64| temperature(time) * factor(time);
        let mut waiting: Vec<(Range<f64>, u32)> = vec![(start..end, 0)];
        while let Some((span, halvings)) = waiting.pop() {
            let both = [Cubic::through(&span, temperature), Cubic::through(&span, density)];
            let misses = |share: &f64| {
                let exact = density(span.start + share * (span.end - span.start));
                (both[1].at(2.0 * share - 1.0) - exact).abs() > allowed
            };
            if halvings < MOST_HALVINGS && CHECKED.iter().any(misses) {
                let middle = span.start.midpoint(span.end);
                waiting.extend(
                    [middle..span.end, span.start..middle].map(|half| (half, halvings + 1)),
                );
            } else {
                all.push((span.end, both));
            }
        }
        start = end;
    }
    DensityTable::flowing(&all)
}
