//! Where a cone in the oscillator is solved with its Gaussian propagator, and where on meshes.
//!
//! The Gaussians keep every ripple, so their work grows with the gluon's energy, whereas a mesh drops the fast
//! ripples. Each energy takes the cheaper way. The more a mesh would have to follow, the further the Gaussians
//! reach.

use std::ops::Range;

use super::cone::Fineness;
use crate::model::jet::Cone;
use crate::model::rate::Rate;

/// The radians of the oscillator across the medium that the Gaussians serve. With fewer, the medium's effect is lost
/// in the rounding of the vacuum's radiation. With more, a solution grows too large.
const TURNS: Range<f64> = 1e-4..100.0;
/// The Gaussians keep a chirp of up to this multiple of the phase that a mesh follows. A faster one would need
/// many more energies in an integral.
const CHIRP_RATIO: f64 = 16.0;
/// An integral or a series that spans no phase is as much work as this many radians.
const LEAST_PHASE: f64 = 30.0;
/// The [`Phases::work`] that takes about as long as the lowest meshes of a hard gluon.
const MESH_WORK: f64 = 3e7;
/// From these phases on, the part beyond 1 rad is that of very wide angles.
const WIDE: Phases = Phases { chirp: 100.0, source: 60.0 };

/// The largest phases of the two ripples on an edge of a cone.
#[derive(Clone, Copy)]
pub struct Phases {
    pub chirp: f64,
    source: f64,
}

impl Phases {
    pub fn at(cone: &Cone, x: f64, edge: f64) -> Self {
        let ([first, second], end) = (cone.distances(), cone.medium.profile().end());
        let angle = edge + first.max(second);
        Self { chirp: x * angle * angle * end, source: 2.0 * x * angle * (first + second) * end }
    }

    /// Returns the phases on the outermost edge. Without an edge, only that between the legs is left.
    pub fn of(cone: &Cone, x: f64) -> Self {
        Self::at(cone, x, cone.edges().fold(0.0, f64::max))
    }

    /// Returns whether they are so large that the result is its smooth asymptote, apart from ripples.
    pub fn are_wide(&self) -> bool {
        self.chirp > WIDE.chirp && (self.source == 0.0 || self.source > WIDE.source)
    }

    /// Returns the product of the nodes in the two times and of the terms in a series. One parton has only one time.
    fn work(&self) -> f64 {
        let emissions =
            if self.source == 0.0 { 1.0 } else { 0.5 * self.chirp + self.source + LEAST_PHASE };
        (self.chirp + LEAST_PHASE) * emissions * (self.source + LEAST_PHASE)
    }
}

pub fn is_gaussian(cone: &Cone, x: f64, fineness: &Fineness) -> bool {
    let Rate::Oscillator { qhat } = cone.rate else { return false };
    let turns = (qhat * cone.medium.opacity() / x).sqrt();
    let far = cone.radian.map(|radian| Phases::at(cone, x, radian)).filter(|far| !far.are_wide());
    let phases = Phases::of(cone, x);
    cone.masses.is_none()
        && TURNS.contains(&turns)
        && phases.chirp <= CHIRP_RATIO * f64::from(fineness.chirp_phase)
        && phases.work() + far.map_or(0.0, |far| far.work()) <= MESH_WORK * fineness.relative_work()
}
