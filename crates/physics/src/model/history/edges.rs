//! An *edge* of a density is a change that is abrupt on the time scale of an oscillation, and so causes a
//! ripple.
//!
//! A density is a sum of bricks, so the ripple at the frequency ω is ∫ t dn(t) exp(iωt), times a response
//! that varies slowly in t. A jump counts in full. The continuous rest is Fourier transformed in Gaussian
//! windows, which add up to 1 and give almost zero for a smooth density.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use num_complex::Complex64 as c64;

use crate::numerics::cubics::{Cubic, Cubics};

/// In radians of the oscillation: a window's standard deviation σ, which leaks exp(−σ²/2), its half-length,
/// and the distance between windows. The first window is centred one half-length after the start, which
/// causes no ripple. An earlier change falls within the first steps of a solve, and shows in the difference
/// of its two levels.
const WIDTH: f64 = 3.5;
const REACH: usize = 13;
const SPACING: usize = 4;
/// The frequencies at which the transform is taken: the lowest, their ratio, and their number. The highest
/// stands for all higher frequencies, as only a jump still causes a ripple there.
const LOWEST: f64 = 8.0;
const RATIO: f64 = 1.3;
const FREQUENCIES: usize = 26;
/// A safety factor for what the transform loses by binning, and between two of its frequencies.
const MARGIN: f64 = 1.25;
/// Windows up to this multiple of an edge's time are merged into that edge.
pub const MERGED: f64 = 1.4;
/// A share below this is treated as rounding error.
const FAINTEST: f64 = 1e-9;
/// A smaller jump counts as part of the continuous density. The cubics that follow a smooth law miss each other
/// by less, and so force no break of the time steps.
const SMALLEST_JUMP: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct Edge {
    pub time: f64,
    /// The density on the higher side of the edge, over the mean density.
    pub height: f64,
    /// The fraction of the opacity that ends or starts abruptly at the edge.
    pub share: f64,
}

pub struct Edges {
    jumps: Vec<Edge>,
    /// The density minus its jumps.
    continuous: Cubics,
    /// The end of the medium. A later edge would count as a ripple that no solve can resolve.
    end: f64,
    by_frequency: [OnceLock<Vec<Edge>>; FREQUENCIES],
}

/// Returns the rise of the density at a knot. After the last knot the density is zero.
pub fn jump(density: &Cubics, knot: usize) -> f64 {
    let after = density.pieces.get(knot).map_or(0.0, |piece| piece.at(-1.0));
    Some(after - density.pieces[knot - 1].at(1.0))
        .filter(|jump| jump.abs() > SMALLEST_JUMP)
        .unwrap_or(0.0)
}

impl Edges {
    pub fn new(density: &Cubics, end: f64) -> Self {
        let (mut jumps, mut risen, mut pieces) = (Vec::new(), 0.0, Vec::new());
        for (knot, &piece) in (1..).zip(&density.pieces) {
            let (time, rise, Cubic([level, b, c, d])) =
                (density.knots[knot], jump(density, knot), piece);
            pieces.push((time, Cubic([level - risen, b, c, d])));
            let edge =
                Edge { time, height: piece.at(1.0) + rise.max(0.0), share: time * rise.abs() };
            jumps.extend((rise != 0.0).then_some(edge));
            risen += rise;
        }
        // The continuous part is extended as a constant, as far as any window reaches.
        let last = pieces[pieces.len() - 1].1.at(1.0);
        pieces.push((2.0 + (2 * REACH) as f64 / LOWEST, Cubic::linear(last, last)));
        Self { jumps, end, continuous: Cubics::new(pieces), by_frequency: Default::default() }
    }

    pub fn at(&self, density: &Cubics, frequency: f64) -> impl Iterator<Item = &Edge> {
        let rung = (((frequency / LOWEST).ln() / RATIO.ln()).round() as usize).min(FREQUENCIES - 1);
        let gradual = || self.gradual(density, LOWEST * RATIO.powi(rung as i32));
        self.jumps.iter().chain(self.by_frequency[rung].get_or_init(gradual))
    }

    fn gradual(&self, density: &Cubics, frequency: f64) -> Vec<Edge> {
        // The means over bins of one radian, so that noise averages out as it does in the integral.
        let time = |bin: usize| bin as f64 / frequency;
        let means = |function: &Cubics, end: f64| {
            let bins = 0..=frequency as usize + 2 * REACH + 1;
            let areas = Vec::from_iter(bins.map(|bin| function.area(time(bin).min(end))));
            Vec::from_iter(areas.windows(2).map(|ends| frequency * (ends[1] - ends[0])))
        };
        let (heights, levels) = (means(density, 1.0), means(&self.continuous, f64::INFINITY));
        let weight = MARGIN * SPACING as f64 / (WIDTH * TAU.sqrt());
        let window = Vec::from_iter((1..2 * REACH).map(|bin| {
            let phase = bin as f64 - REACH as f64;
            c64::from_polar(weight * (-0.5 * (phase / WIDTH).powi(2)).exp(), phase)
        }));
        let mut edges: Vec<Edge> = Vec::new();
        for first in (0..=frequency as usize).step_by(SPACING) {
            let change = |bin: usize| time(bin) * (levels[bin] - levels[bin - 1]);
            let sum: c64 = (first + 1..).zip(&window).map(|(bin, wave)| wave * change(bin)).sum();
            let height = heights[first..first + 2 * REACH].iter().copied().fold(0.0, f64::max);
            let edge = Edge { time: time(first + REACH).min(self.end), height, share: sum.norm() };
            match edges.last_mut() {
                _ if edge.share < FAINTEST || height < FAINTEST => {}
                Some(last) if edge.time <= MERGED * last.time => {
                    (last.share, last.height) = (last.share + edge.share, last.height.max(height));
                }
                _ => edges.push(edge),
            }
        }
        edges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shares(density: impl Fn(f64) -> f64, frequency: f64) -> f64 {
        let piece = |i: u32| {
            let span = f64::from(i) / 1000.0..f64::from(i + 1) / 1000.0;
            (span.end, Cubic::linear(density(span.start), density(span.end)))
        };
        let density = Cubics::new((0..1000).map(piece));
        Edges::new(&density, 1.0).at(&density, frequency).map(|edge| edge.share).sum()
    }

    #[test]
    fn a_steep_fall_and_a_wave_count_as_their_transforms_and_a_smooth_fall_hardly_does() {
        let fall = shares(|t| if t < 0.6 { 1.0 } else { 0.0 }, 100.0);
        assert!((0.6..0.9).contains(&fall), "{fall}");
        // For the amplitude a, ∫ t dn exp(iωt) is aω/4, and the end adds 1.
        let wave = shares(|t| 1.0 + 0.1 * (200.0 * t).sin(), 200.0);
        assert!((5.9..9.0).contains(&wave), "{wave}");
        assert!(shares(|t| (1.0 - t).powi(4), 100.0) < 0.005);
    }
}
