//! A density from a table: straight between its rows, with corners and perhaps jumps at them.

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::{Serialize, Serializer};

use super::rows::{Rows, digest};
use crate::error::Error;
use crate::numerics::gauss::{Gauss, to_unit};
use crate::numerics::level::Level;

/// A higher peak over the mean would need more time steps than any level has.
const HIGHEST_PEAK: f64 = 1e3;
/// Any time step follows a polynomial of so many terms.
const SMOOTH_TERMS: usize = 5;
/// The share of a level's accuracy that the corners within one stretch may take.
const CORNERS_SHARE: f64 = 0.2;

/// A tabulated density. The antenna forms at its first time, and L reaches to its last.
#[derive(Clone)]
pub struct DensityTable(Arc<Knots>);

struct Knots {
    digest: String,
    /// From 0 to 1. A time that stands twice is a jump.
    times: Vec<f64>,
    /// Their mean over time is 1.
    values: Vec<f64>,
    areas: Vec<f64>,
    /// The length and the mean, in the rows' own units.
    scales: [f64; 2],
    /// The share of L in which there is a medium.
    filled: f64,
    /// For each level, the knots between which the density is smooth.
    breaks: [OnceLock<Vec<usize>>; Level::FINEST.0 as usize + 1],
    edges: OnceLock<Vec<Edge>>,
}

/// A change of the density, which leaves a ripple on whatever oscillates faster.
pub struct Edge {
    pub time: f64,
    pub duration: f64,
    /// Its size and the density at its top, over the mean density.
    pub change: f64,
    pub height: f64,
}

impl PartialEq for DensityTable {
    fn eq(&self, other: &Self) -> bool {
        self.digest() == other.digest()
    }
}

impl fmt::Debug for DensityTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "DensityTable({})", self.digest())
    }
}

impl Serialize for DensityTable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.digest())
    }
}

impl DensityTable {
    /// From rows of a time and a density, in any units, and in ascending or descending order.
    pub fn from_density(rows: &[[f64; 2]]) -> Result<Self, Error> {
        let rows = Rows::new(rows, "density", 2)?;
        Self::new(&rows, &rows.pairs)
    }

    /// As [`Self::from_density`], with n ∝ T. A temperature of zero means outside the medium, which
    /// therefore starts and ends abruptly, at rows that have a temperature.
    pub fn from_temperature(rows: &[[f64; 2]]) -> Result<Self, Error> {
        let rows = Rows::new(rows, "temperature", 2)?;
        let piece = |pair: &[[f64; 2]]| {
            let is_inside = pair[0][1] > 0.0 && pair[1][1] > 0.0;
            [pair[0], pair[1]].map(|[time, value]| [time, if is_inside { value } else { 0.0 }])
        };
        let mut knots: Vec<[f64; 2]> = rows.pairs.windows(2).flat_map(piece).collect();
        knots.dedup();
        Self::new(&rows, &knots)
    }

    fn new(rows: &Rows, knots: &[[f64; 2]]) -> Result<Self, Error> {
        let (start, length) = (knots[0][0], knots[knots.len() - 1][0] - knots[0][0]);
        let times: Vec<f64> = knots.iter().map(|[time, _]| (time - start) / length).collect();
        let mut areas = vec![0.0];
        for i in 1..knots.len() {
            areas.push(
                areas[i - 1] + 0.5 * (times[i] - times[i - 1]) * (knots[i][1] + knots[i - 1][1]),
            );
        }
        let mean = areas[knots.len() - 1];
        if !mean.is_normal() {
            return Err(rows.fault(0, "the table holds no medium: it is zero throughout"));
        }
        let values: Vec<f64> = knots.iter().map(|[_, value]| value / mean).collect();
        if let Some(peak) = values.iter().position(|&value| value > HIGHEST_PEAK) {
            let row = rows.pairs.partition_point(|[time, _]| *time < knots[peak][0]);
            return Err(rows.fault(
                row,
                format!("the value is over {HIGHEST_PEAK} times the mean; cut the table to where the medium is"),
            ));
        }
        Ok(Self(Arc::new(Knots {
            digest: digest(times.iter().chain(&values)),
            areas: areas.into_iter().map(|area| area / mean).collect(),
            scales: [length, mean],
            filled: 1.0
                - (1..knots.len())
                    .filter(|&i| values[i - 1] + values[i] == 0.0)
                    .map(|i| times[i] - times[i - 1])
                    .sum::<f64>(),
            breaks: Default::default(),
            edges: OnceLock::new(),
            times,
            values,
        })))
    }

    #[doc(hidden)]
    pub fn digest(&self) -> &str {
        &self.0.digest
    }

    /// L and the mean inside the medium, in the rows' own units.
    #[doc(hidden)]
    pub fn scales(&self) -> [f64; 2] {
        [self.0.scales[0], self.0.scales[1] / self.0.filled]
    }

    #[doc(hidden)]
    pub fn filled(&self) -> f64 {
        self.0.filled
    }

    fn knot_before(&self, t: f64) -> usize {
        self.0.times[1..self.0.times.len() - 1].partition_point(|&time| time < t)
    }

    pub(crate) fn at(&self, t: f64) -> f64 {
        let (Knots { times, values, .. }, i) = (&*self.0, self.knot_before(t));
        let share = (t - times[i]) / (times[i + 1] - times[i]).max(f64::MIN_POSITIVE);
        values[i] * (1.0 - share) + share * values[i + 1]
    }

    pub(crate) fn area(&self, t: f64) -> f64 {
        let i = self.knot_before(t);
        self.0.areas[i] + 0.5 * (t - self.0.times[i]) * (self.0.values[i] + self.at(t))
    }

    pub(crate) fn end(&self) -> f64 {
        let last = self.0.values.iter().rposition(|&value| value > 0.0);
        last.and_then(|last| self.0.times.get(last + 1)).copied().unwrap_or(1.0)
    }

    /// How far the density between two knots is from a polynomial that any time step follows.
    /// Such misses add in quadrature.
    fn roughness(&self, first: usize, last: usize) -> f64 {
        let Knots { times, values, .. } = &*self.0;
        let (rule, span) = (Gauss::with(SMOOTH_TERMS), times[first]..times[last]);
        if span.is_empty() {
            return 0.0;
        }
        let samples: Vec<f64> = rule.on(&span).map(|(t, _)| self.at(t)).collect();
        let middles = (first..last)
            .map(|i| (0.5 * (times[i] + times[i + 1]), 0.5 * (values[i] + values[i + 1])));
        let miss =
            |(t, value): (f64, f64)| (rule.interpolate(&samples, to_unit(&span, t)) - value).abs();
        (first..=last).map(|i| (times[i], values[i])).chain(middles).map(miss).fold(0.0, f64::max)
            * (span.end - span.start).sqrt()
    }

    /// Each stretch is as long as it can be, so a fine table of a smooth function has few.
    fn stretches(&self, level: Level) -> &[usize] {
        self.0.breaks[usize::from(level.0)].get_or_init(|| {
            let (count, mut breaks) = (self.0.times.len(), vec![0]);
            while let Some(&first) = breaks.last().filter(|&&first| first + 1 < count) {
                let (mut last, mut stride) = (first + 1, 1);
                while stride > 0 {
                    let fits = last + stride < count
                        && self.roughness(first, last + stride) <= CORNERS_SHARE * level.accuracy();
                    (last, stride) =
                        if fits { (last + stride, 2 * stride) } else { (last, stride / 2) };
                }
                breaks.push(last);
            }
            breaks
        })
    }

    pub(crate) fn breaks(&self, level: Level) -> Vec<f64> {
        let times = self.stretches(level).iter().map(|&knot| self.0.times[knot]);
        times.filter(|&time| 0.0 < time && time < 1.0).collect()
    }

    pub(crate) fn edges(&self) -> &[Edge] {
        self.0.edges.get_or_init(|| {
            let Knots { times, values, .. } = &*self.0;
            let edge = |ends: &[usize]| {
                let values = || values[ends[0]..=ends[1]].iter().copied();
                let (start, end, height) =
                    (times[ends[0]], times[ends[1]], values().fold(0.0, f64::max));
                Edge {
                    time: 0.5 * (start + end),
                    duration: end - start,
                    change: height - values().fold(height, f64::min),
                    height,
                }
            };
            let height = values[values.len() - 1];
            let all = self.stretches(Level(0)).windows(2).map(edge).chain([Edge {
                time: 1.0,
                duration: 0.0,
                change: height,
                height,
            }]);
            all.filter(|edge| edge.change > 0.0 && edge.time > 0.0).collect()
        })
    }
}
