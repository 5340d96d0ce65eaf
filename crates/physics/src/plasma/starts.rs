//! Where jets start, and the sequence of paths that samples them.
//!
//! Path number i is point i of a scrambled Sobol sequence, whose three coordinates become a production point
//! and a direction. So a path is the same on every run, and does not depend on the number of paths.

use std::f64::consts::TAU;

use super::fireball::{PLANE, Path, TIME};
use crate::numerics::lattice::Lattice;

/// The length of the Sobol sequence.
pub const MAX_PATHS: u32 = 1 << 16;
/// The seed of the scrambling. Any seed is as good, but changing it would change every path.
pub const SEED: u32 = 0;
/// T⁶ is tabulated on about this many nodes per side, as it is far from linear within a hydrodynamic cell.
const FEWEST_NODES: usize = 256;
/// Binary collisions go as the square of the entropy density, and so as T⁶.
const COLLISIONS_POWER: usize = 6;
/// Positions and directions are truncated to multiples of 1/`PARTS`, so that a table prints them exactly.
const PARTS: f64 = 1e6;

pub(super) fn rounded(value: f64) -> f64 {
    (value * PARTS).trunc() / PARTS + 0.0
}

pub enum Starts {
    /// The points are sorted by x into strips of `strip` points, and by y within each strip.
    Points {
        points: Vec<[f64; 2]>,
        strip: usize,
    },
    /// The points, each with its weight, in such strips.
    Weighted(Vec<Vec<[f64; 3]>>),
    Density(Density),
}

/// A density of production points, with linear interpolation between its nodes.
pub struct Density {
    nodes: [Vec<f64>; 2],
    /// For each x, the values along y, and their integral.
    lines: Vec<Vec<f64>>,
    sums: Vec<f64>,
}

fn areas<'a>(nodes: &'a [f64], values: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    (1..nodes.len()).map(|i| 0.5 * (nodes[i] - nodes[i - 1]) * (values[i] + values[i - 1]))
}

/// Returns the quantile `share` of a piecewise linear density, as a node and the fraction of the way to the
/// next node.
fn quantile(nodes: &[f64], values: &[f64], share: f64) -> (usize, f64) {
    let mut left = share * areas(nodes, values).sum::<f64>();
    let mut found = (0, 0.0);
    for (node, area) in areas(nodes, values).enumerate().filter(|(_, area)| *area > 0.0) {
        // Solves first·s + (last − first)·s²/2 = wanted for s, with the piece scaled to unit area.
        let (first, wanted) =
            (2.0 * values[node] / (values[node] + values[node + 1]), (left / area).min(1.0));
        let root = (first * first + 4.0 * (1.0 - first) * wanted).max(0.0).sqrt();
        found = (node, if wanted > 0.0 { (2.0 * wanted / (first + root)).min(1.0) } else { 0.0 });
        left -= area;
        if left <= 0.0 {
            break;
        }
    }
    found
}

/// Returns the value between `ends` that is the `share` of the way from the first to the second.
fn between(ends: &[f64], share: f64) -> f64 {
    ends[0] + share * (ends[1] - ends[0])
}

/// Returns the place below which the `share` of a piecewise linear density lies.
pub(super) fn place(nodes: &[f64], values: &[f64], share: f64) -> f64 {
    let (node, beyond) = quantile(nodes, values, share);
    between(&nodes[node..], beyond)
}

impl Density {
    pub(super) fn new(nodes: [Vec<f64>; 2], value: impl Fn(f64, f64) -> f64) -> Self {
        let line = |&x: &f64| Vec::from_iter(nodes[1].iter().map(|&y| value(x, y)));
        let lines = Vec::from_iter(nodes[0].iter().map(line));
        Self { sums: lines.iter().map(|line| areas(&nodes[1], line).sum()).collect(), lines, nodes }
    }

    /// Returns the density of a lattice that has a single time, cut to the `limits` of x and of y.
    pub fn within(lattice: &Lattice, limits: [[f64; 2]; 2]) -> Self {
        let nodes = [0, 1].map(|axis| {
            let [first, last] = limits[axis];
            let mut nodes = Vec::from_iter(
                lattice.nodes(PLANE[axis]).iter().map(|node| node.clamp(first, last)),
            );
            nodes.dedup();
            nodes
        });
        Self::new(nodes, |x, y| lattice.at([0.0, x, y]))
    }

    pub fn total(&self) -> f64 {
        areas(&self.nodes[0], &self.sums).sum()
    }

    pub(super) fn place(&self, shares: [f64; 2]) -> [f64; 2] {
        let (column, across) = quantile(&self.nodes[0], &self.sums, shares[0]);
        let pairs = self.lines[column].iter().zip(&self.lines[column + 1]);
        let line = Vec::from_iter(pairs.map(|(&left, &right)| between(&[left, right], across)));
        [between(&self.nodes[0][column..], across), place(&self.nodes[1], &line, shares[1])]
    }
}

/// Sorts `points` by x into strips, and by y within each. Returns the number of points in a strip.
fn sort_into_strips<const N: usize>(points: &mut [[f64; N]]) -> usize {
    let order = |axis: usize| {
        move |a: &[f64; N], b: &[f64; N]| {
            a[axis].total_cmp(&b[axis]).then(a[1 - axis].total_cmp(&b[1 - axis]))
        }
    };
    let strip = points.len().isqrt();
    points.sort_by(order(0));
    points.chunks_mut(strip).for_each(|strip| strip.sort_by(order(1)));
    strip
}

fn weight(strip: &[[f64; 3]]) -> f64 {
    strip.iter().map(|point| point[2]).sum()
}

/// Returns the one of `items` at which their running weight passes `share` of the total.
fn chosen<T>(items: &[T], weight: impl Fn(&T) -> f64, share: f64) -> &T {
    let mut left = share * items.iter().map(&weight).sum::<f64>();
    let passes = |item: &&T| {
        left -= weight(item);
        left < 0.0
    };
    items.iter().find(passes).unwrap_or(&items[items.len() - 1])
}

impl Starts {
    /// Returns the density of binary collisions, from the `temperature` at its first time, or `None` if that
    /// is zero.
    pub fn of_temperature(temperature: &Lattice) -> Option<Self> {
        let time = temperature.ends(TIME)[0];
        let power =
            |x: f64, y: f64| [temperature.at([time, x, y]); COLLISIONS_POWER].iter().product();
        let density =
            Density::new(PLANE.map(|axis| temperature.finer_nodes(axis, FEWEST_NODES)), power);
        density.total().is_normal().then_some(Self::Density(density))
    }

    /// Makes each of `points` equally likely; there must be at least one. The points are sorted into strips,
    /// so that a sequence that covers a square evenly covers the points evenly too.
    pub fn among(mut points: Vec<[f64; 2]>) -> Self {
        let strip = sort_into_strips(&mut points);
        Self::Points { points, strip }
    }

    /// Makes each of `points` as likely as its weight, which follows its x and y. One weight must be positive,
    /// and none negative.
    pub fn weighted(mut points: Vec<[f64; 3]>) -> Self {
        points.retain(|point| point[2] > 0.0);
        let strip = sort_into_strips(&mut points);
        Self::Weighted(points.chunks(strip).map(<[_]>::to_vec).collect())
    }

    /// Returns the number of starts, in the normalisation that they were given in.
    pub fn total(&self) -> f64 {
        match self {
            Self::Points { points, .. } => points.len() as f64,
            Self::Weighted(strips) => strips.iter().map(|strip| weight(strip)).sum(),
            Self::Density(density) => density.total(),
        }
    }

    /// Returns path number `index`, which must be below [`MAX_PATHS`]. A density must have a nonzero
    /// [total](Density::total).
    pub fn path(&self, index: u32, seed: u32) -> Path {
        let [across, up, turn, _] = sobol_burley::sample_4d(index, 0, seed).map(f64::from);
        let start = match self {
            Self::Points { points, strip } => {
                let first = (across * points.len() as f64) as usize / strip * strip;
                points[first + (up * (points.len() - first).min(*strip) as f64) as usize]
            }
            Self::Weighted(strips) => {
                let strip = chosen(strips, |strip| weight(strip), across);
                let &[x, y, _] = chosen(strip, |point| point[2], up);
                [x, y]
            }
            Self::Density(density) => density.place([across, up]).map(rounded),
        };
        Path { start, direction: rounded(TAU * turn) }
    }
}
