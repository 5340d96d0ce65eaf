//! The quadrature rule for integrals over the gluon's energy, on intervals of ln x that can be halved.

use std::ops::Range;

use serde::Serialize;
use table::digits::round;

use super::cone::Fineness;
use super::cone_ripples::Wave;
use crate::numerics::dense::dot;
use crate::numerics::gauss::Gauss;
use crate::numerics::panels::split;

/// The number of nodes in an interval, and its greatest width. A spectrum is smooth on that scale.
pub const NODES: usize = 8;
pub const WIDEST: f64 = 2.5;
/// The nodes that have both levels in a [sampled](Fineness::is_sampled) interval. The others get this multiple of
/// the larger relative error there, as two samples may be small by chance.
pub const CHECKED_NODES: [usize; 2] = [2, 6];
pub const SAMPLING_MARGIN: f64 = 1.5;
/// The interpolation error in an interval is estimated from this many of its highest Legendre modes.
const LAST_MODES: usize = 2;
/// An interval's polynomial cannot represent a wave with this many radians across half the interval. For
/// slower waves the error falls as the power `NODES`, like the remainder of the Legendre series.
const LOST_PHASE: f64 = 6.1;
/// The energies enter cache keys, so they are rounded to the digits on which all machines agree.
const DIGITS: usize = 12;

/// A range of ln x whose energies are all solved at the same resolution.
#[derive(Debug, Clone, Serialize)]
pub struct Interval {
    pub logarithms: Range<f64>,
    #[serde(flatten)]
    pub fineness: Fineness,
}

impl Interval {
    /// Splits the interval into `count` equal intervals.
    pub fn split(&self, count: usize) -> impl Iterator<Item = Self> + use<> {
        let fineness = self.fineness;
        split(&self.logarithms, count).map(move |logarithms| Self { logarithms, fineness })
    }

    /// Returns each node x with its weight in ∫dx/x.
    pub fn nodes(&self) -> impl Iterator<Item = (f64, f64)> {
        let nodes = Gauss::with(NODES).on(&self.logarithms);
        nodes.map(|(logarithm, weight)| (round(libm::exp(logarithm), DIGITS), weight))
    }

    pub fn fineness_at(&self, node: usize) -> Fineness {
        let is_sampled = self.fineness.is_sampled && !CHECKED_NODES.contains(&node);
        Fineness { is_sampled, ..self.fineness }
    }

    /// Bounds the interpolation error from `waves` that oscillate too fast for the interval's nodes.
    /// [`last_modes`] cannot be trusted to detect such a wave from so few samples.
    pub fn aliasing(&self, waves: &[Wave]) -> f64 {
        let half = 0.5 * (self.logarithms.end - self.logarithms.start);
        // At worst the polynomial misses the wave and has an alias in its place, which doubles the error.
        let missed = |wave: &Wave| (half * wave.phase / LOST_PHASE).powi(NODES as i32).min(2.0);
        waves.iter().fold(0.0, |sum, wave| sum + wave.amplitude * missed(wave))
    }
}

/// Returns the highest Legendre modes of `values` at the nodes of an interval. Their size is about the error of
/// the polynomial through those values.
pub fn last_modes(values: &[f64]) -> [f64; LAST_MODES] {
    std::array::from_fn(|mode| dot(Gauss::with(NODES).to_modes.column(NODES - 1 - mode), values))
}
