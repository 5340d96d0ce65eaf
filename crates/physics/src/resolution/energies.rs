//! A rule for an integral over the gluon's energy, in intervals of ln x that can be halved.

use std::ops::Range;

use serde::Serialize;
use table::digits::round;

use super::cone::Fineness;
use super::cone_ripples::Wave;
use crate::numerics::dense::dot;
use crate::numerics::gauss::Gauss;
use crate::numerics::panels::split;

/// The nodes of an interval, and its greatest width. A spectrum is smooth on that scale.
pub const NODES: usize = 8;
pub const WIDEST: f64 = 2.5;
/// The last so many Legendre modes of an interval show how far the spectrum is from its polynomial.
const LAST_MODES: usize = 2;
/// The radians across half an interval from which on its polynomial loses a wave. Below, the error falls as
/// the power `NODES`, by the remainder of Legendre's series.
const LOST_PHASE: f64 = 6.1;
/// The energies enter keys, so they keep only the digits on which all machines agree.
const DIGITS: usize = 12;

/// Some energies, which are all solved as finely.
#[derive(Debug, Clone, Serialize)]
pub struct Interval {
    pub logarithms: Range<f64>,
    #[serde(flatten)]
    pub fineness: Fineness,
}

impl Interval {
    /// This interval in `count` equal parts.
    pub fn split(&self, count: usize) -> impl Iterator<Item = Self> + use<> {
        let fineness = self.fineness;
        split(&self.logarithms, count).map(move |logarithms| Self { logarithms, fineness })
    }

    /// Each x, with its weight in ∫dx/x.
    pub fn nodes(&self) -> impl Iterator<Item = (f64, f64)> {
        let nodes = Gauss::with(NODES).on(&self.logarithms);
        nodes.map(|(logarithm, weight)| (round(libm::exp(logarithm), DIGITS), weight))
    }

    /// How far the interval's polynomial may be off because its nodes are too far apart for the `waves` at one
    /// of them. The [`roughness`] of so few samples of a fast wave is a matter of chance.
    pub fn aliasing(&self, waves: &[Wave]) -> f64 {
        let half = 0.5 * (self.logarithms.end - self.logarithms.start);
        // At worst the polynomial misses the wave, and has a false one in its place.
        let missed = |wave: &Wave| (half * wave.phase / LOST_PHASE).powi(NODES as i32).min(2.0);
        waves.iter().fold(0.0, |sum, wave| sum + wave.amplitude * missed(wave))
    }
}

/// About how far a function is from the polynomial through its `values` at the nodes of an interval.
pub fn roughness(values: &[f64]) -> f64 {
    let size = |mode: usize| dot(Gauss::with(NODES).to_modes.column(mode), values).abs();
    (NODES - LAST_MODES..NODES).map(size).sum()
}
