//! A *history* is a density that is piecewise polynomial in time, with corners and perhaps jumps between
//! pieces.

pub mod edges;
mod stretches;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Serialize, Serializer};

use super::rows::{Rows, digest};
use crate::error::Error;
use crate::numerics::cubics::{Cubic, Cubics, projection};
use crate::numerics::gauss::Gauss;
use crate::numerics::level::Level;
use crate::numerics::panels::split;
use edges::{Edge, Edges, jump};
use stretches::Stretches;

/// The largest allowed ratio of peak to mean. A higher peak would need more time steps than any level has.
const HIGHEST_PEAK: f64 = 1e3;
/// The phase of an oscillation, in radians, across which the density's moments within a time step suffice.
const RESOLVED_PHASE: f64 = 8.0;
/// Steps shrink toward a time by this ratio, across which a power of the distance is nearly a polynomial.
const CLOSING_IN: usize = 3;

/// A tabulated density. The antenna forms at its first time, and L reaches to its last.
#[derive(Clone)]
pub struct DensityTable(Arc<Shape>);

struct Shape {
    digest: String,
    /// The density on the times from 0 to 1, normalised to a mean of 1.
    density: Cubics,
    /// The length and the mean, in the rows' own units.
    scales: [f64; 2],
    /// The share of L in which there is a medium.
    filled: f64,
    /// In a flowing plasma, the history that it would have at rest, on the same knots. The temperature
    /// follows that history, and no longer the density.
    at_rest: Option<DensityTable>,
    /// The stretches for fixed and for thermal screening, at each level.
    stretches: [[OnceLock<Stretches>; Level::FINEST.0 as usize + 1]; 2],
    edges: OnceLock<Box<Edges>>,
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
    /// Creates a table from rows of a time and a density, in any units, and in ascending or descending order.
    pub fn from_density(rows: &[[f64; 2]]) -> Result<Self, Error> {
        let rows = Rows::new(rows, "density", 2)?;
        Self::new(&rows, &rows.pairs)
    }

    /// Creates a table as [`Self::from_density`] does, with n ∝ T. A temperature of zero means outside the
    /// medium, which therefore starts and ends abruptly, at rows with a nonzero temperature.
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
        let area = |i: usize| 0.5 * (times[i] - times[i - 1]) * (knots[i][1] + knots[i - 1][1]);
        let mean: f64 = (1..knots.len()).map(area).sum();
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
        let piece = |i: usize| (times[i], Cubic::linear(values[i - 1], values[i]));
        let density = Cubics::new((1..knots.len()).map(piece));
        Ok(Self::of(density, digest(times.iter().chain(&values)), [length, mean]))
    }

    /// Creates a table from pieces, each with its end time. The first starts at time 0, and trailing zero
    /// pieces are dropped. Returns `None` if all pieces are zero.
    pub(crate) fn from_pieces(mut pieces: Vec<(f64, Cubic)>) -> Option<Self> {
        pieces.truncate(pieces.iter().rposition(|(_, piece)| !piece.is_zero())? + 1);
        // Adjacent zero pieces are merged, so that the key does not depend on the hydrodynamic grid there.
        pieces.reverse();
        pieces.dedup_by(|a, b| a.1.is_zero() && b.1.is_zero());
        pieces.reverse();
        Self::scaled(pieces)
    }

    /// Creates a table of a flowing plasma from pieces as [`Self::from_pieces`] takes them. Each has the
    /// temperature, and then the temperature times the flow's factor on the density.
    pub(crate) fn flowing(pieces: &[(f64, [Cubic; 2])]) -> Option<Self> {
        let of = |side: usize| {
            Self::from_pieces(pieces.iter().map(|(end, both)| (*end, both[side])).collect())
        };
        let (at_rest, felt) = (of(0)?, of(1)?);
        let is_at_rest = pieces.iter().all(|(_, [rest, felt])| rest == felt);
        Some(if is_at_rest { at_rest } else { felt.with_rest(at_rest) })
    }

    fn with_rest(self, at_rest: Self) -> Self {
        let Shape { density, scales, filled, .. } = &*self.0;
        let boost = digest(&[scales[1] / at_rest.0.scales[1]]);
        let digests = [self.digest(), at_rest.digest(), &boost].concat();
        let (stretches, edges) = Default::default();
        Self(Arc::new(Shape {
            digest: blake3::hash(digests.as_bytes()).to_string(),
            density: density.clone(),
            scales: *scales,
            filled: *filled,
            at_rest: Some(at_rest),
            stretches,
            edges,
        }))
    }

    /// Returns this history, doubled in length by appending vacuum.
    #[doc(hidden)]
    pub fn twice_as_long(&self) -> Self {
        let Shape { density, scales: [length, mean], at_rest, .. } = &*self.0;
        let piece = |(end, Cubic(terms)): (&f64, &Cubic)| {
            (end * length, Cubic(terms.map(|term| term * mean)))
        };
        let pieces = density.knots[1..].iter().zip(&density.pieces).map(piece);
        match (Self::scaled(pieces.chain([(2.0 * length, Cubic::default())]).collect()), at_rest) {
            (Some(longer), Some(at_rest)) => longer.with_rest(at_rest.twice_as_long()),
            (longer, _) => longer.unwrap_or_else(|| self.clone()),
        }
    }

    fn scaled(pieces: Vec<(f64, Cubic)>) -> Option<Self> {
        let length = pieces[pieces.len() - 1].0;
        let mean = Cubics::new(pieces.iter().copied()).area(length) / length;
        let scaled = |(end, Cubic(terms)): (f64, Cubic)| {
            (end / length, Cubic(terms.map(|term| term / mean)))
        };
        let density = mean.is_normal().then(|| Cubics::new(pieces.into_iter().map(scaled)))?;
        let digest =
            digest(density.knots.iter().chain(density.pieces.iter().flat_map(|piece| &piece.0)));
        Some(Self::of(density, digest, [length, mean]))
    }

    fn of(density: Cubics, digest: String, scales: [f64; 2]) -> Self {
        let empty = (0..density.pieces.len()).filter(|&piece| density.pieces[piece].is_zero());
        let filled =
            1.0 - empty.map(|piece| density.knots[piece + 1] - density.knots[piece]).sum::<f64>();
        let (stretches, edges) = Default::default();
        Self(Arc::new(Shape { digest, density, scales, filled, at_rest: None, stretches, edges }))
    }

    #[doc(hidden)]
    pub fn digest(&self) -> &str {
        &self.0.digest
    }

    /// Returns L and the mean inside the medium, in the rows' own units and without any flow.
    #[doc(hidden)]
    pub fn scales(&self) -> [f64; 2] {
        [self.0.scales[0], self.at_rest().0.scales[1] / self.0.filled]
    }

    /// Returns the history that the temperature follows, which is this one unless the plasma flows.
    pub(crate) fn at_rest(&self) -> &Self {
        self.0.at_rest.as_ref().unwrap_or(self)
    }

    /// Returns the factor by which the flow changes the opacity.
    pub(crate) fn boost(&self) -> f64 {
        self.0.scales[1] / self.at_rest().0.scales[1]
    }

    /// Returns the temperature over the density, each relative to its mean, in the medium nearest to `t`.
    pub(crate) fn temperature_per_density(&self, t: f64) -> f64 {
        let Some(at_rest) = &self.0.at_rest else { return 1.0 };
        let Cubics { knots, pieces, .. } = &self.0.density;
        let distance = |&piece: &usize| (knots[piece] - t).max(t - knots[piece + 1]);
        let filled = (0..pieces.len()).filter(|&piece| pieces[piece].at(0.0) > 0.0);
        let nearest = filled.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.map_or(1.0, |piece| {
            at_rest.at(knots[piece].midpoint(knots[piece + 1])) / pieces[piece].at(0.0)
        })
    }

    #[doc(hidden)]
    pub fn filled(&self) -> f64 {
        self.0.filled
    }

    pub(crate) fn at(&self, t: f64) -> f64 {
        self.0.density.at(t).max(0.0)
    }

    pub(crate) fn area(&self, t: f64) -> f64 {
        self.0.density.area(t)
    }

    pub(crate) fn end(&self) -> f64 {
        let Cubics { knots, pieces, .. } = &self.0.density;
        pieces.iter().rposition(|piece| !piece.is_zero()).map_or(1.0, |last| knots[last + 1])
    }

    /// Returns, at the Gauss nodes of `span`, the polynomial that has the density's moments, or `None` if
    /// `span` lies within one piece. The second list is the same for the temperature, scaled to conserve
    /// ∫dt nT² as well.
    pub(crate) fn projected(&self, span: &Range<f64>, nodes: usize) -> Option<[Vec<f64>; 2]> {
        let density = &self.0.density;
        let rule = (density.within(span).len() > 1).then(|| density.rule(span, nodes))?;
        let (fit, [times, weights, values]) = (projection(span, nodes, &rule), &rule);
        let flowing = self.0.at_rest.as_ref().map(|at_rest| {
            let own =
                [times.clone(), weights.clone(), times.iter().map(|&t| at_rest.at(t)).collect()];
            (projection(span, nodes, &own), own)
        });
        let (smooth_temperatures, temperatures) =
            flowing.as_ref().map_or((&fit, values), |(fit, [.., values])| (fit, values));
        let exact = weights.iter().zip(values).zip(temperatures);
        let exact: f64 = exact.map(|((weight, n), t)| weight * n * t * t).sum();
        let smooth = Gauss::with(nodes).on(span).zip(&fit).zip(smooth_temperatures);
        let smooth: f64 =
            smooth.map(|(((_, weight), n), t)| weight * (n.max(0.0) * t.max(0.0).powi(2))).sum();
        let factor = if smooth > 0.0 { (exact.max(0.0) / smooth).sqrt() } else { 1.0 };
        let temperatures = smooth_temperatures.iter().map(|t| factor * t.max(0.0)).collect();
        Some([fit, temperatures])
    }

    fn stretches(&self, level: Level, is_thermal: bool) -> &Stretches {
        self.0.stretches[usize::from(is_thermal)][usize::from(level.0)].get_or_init(|| {
            let density @ Cubics { pieces, .. } = &self.0.density;
            let is_corner = |&knot: &usize| {
                jump(density, knot) != 0.0 || pieces[knot - 1].is_zero() != pieces[knot].is_zero()
            };
            let corners = (1..pieces.len()).filter(is_corner).chain([pieces.len()]);
            let temperature = self.0.at_rest.as_ref().filter(|_| is_thermal);
            let temperature = temperature.map(|at_rest| &at_rest.0.density);
            Stretches::new(density, temperature, &Vec::from_iter(corners), level, is_thermal)
        })
    }

    /// Returns the times at which time steps must break. A stretch of several pieces is subdivided until it
    /// resolves `frequency`.
    pub(crate) fn breaks(&self, level: Level, is_thermal: bool, frequency: f64) -> Vec<f64> {
        let (knots, mut breaks) = (&self.0.density.knots, Vec::new());
        for ends in self.stretches(level, is_thermal).knots.windows(2) {
            let span = knots[ends[0]]..knots[ends[1]];
            match (frequency * (span.end - span.start) / RESOLVED_PHASE).ceil() as usize {
                parts if parts >= ends[1] - ends[0] => breaks.extend(&knots[ends[0] + 1..=ends[1]]),
                parts => breaks.extend(split(&span, parts.max(1)).map(|part| part.end)),
            }
        }
        breaks.pop();
        breaks
    }

    /// Returns the middle knot inside `span`, if there is any.
    pub(crate) fn corner_within(&self, span: &Range<f64>) -> Option<f64> {
        let pieces = self.0.density.within(span);
        (pieces.len() > 1).then(|| self.0.density.knots[pieces.start + pieces.len() / 2])
    }

    /// Returns extra breaks for a result at `time`, which is the more sensitive to a row the closer the row
    /// is to `time`.
    pub(crate) fn breaks_toward(&self, time: f64, level: Level, is_thermal: bool) -> Vec<f64> {
        let (density, Stretches { knots, are_rough, .. }) =
            (&self.0.density, self.stretches(level, is_thermal));
        let own = density.within(&(0.0..time)).end - 1;
        let is_rough = |piece: usize| are_rough[knots.partition_point(|&knot| knot <= piece) - 1];
        let distances =
            std::iter::successors(Some(1_usize), |distance| distance.checked_mul(CLOSING_IN));
        let earlier = distances.map_while(|distance| (own + 1).checked_sub(distance));
        let knots = earlier.filter(|&piece| is_rough(piece)).map(|piece| density.knots[piece]);
        knots.chain(is_rough(own).then_some(time)).collect()
    }

    /// Returns the relative variance of the density within the time steps of a solve with thermal screening.
    pub(crate) fn scatter(&self, level: Level) -> f64 {
        self.stretches(level, true).scatter
    }

    pub(crate) fn edges(&self, frequency: f64) -> impl Iterator<Item = &Edge> {
        let Shape { density, edges, .. } = &*self.0;
        edges.get_or_init(|| Box::new(Edges::new(density, self.end()))).at(density, frequency)
    }
}
