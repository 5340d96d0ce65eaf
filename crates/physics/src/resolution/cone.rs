//! The resolution with which the radiation outside a cone is solved, at one gluon energy.
//!
//! Nothing here depends on the cone's radius, so that all radii share their solves.

use serde::Serialize;

use super::grid::{Grid, Shape};
use super::ladder::{CHIRP, rung};
use super::lifetime::Lifetime;
use super::position::{FORMATION_REACH, VACUUM_FALL};
use crate::model::jet::Cone;
use crate::model::problem::Antenna;
use crate::numerics::level::Level;

/// The first rung and the ratio of the ladder of angles, in θ̄_c, that meshes are made for. A mesh serves
/// angles up to its rung over `ANGLE_MARGIN`, so the first rung reaches a radian in any plasma.
const COVERED_ANGLE: [f64; 2] = [16.0, 32.0];
const ANGLE_MARGIN: f64 = 0.1;
/// The initial and the largest phase up to which each ripple is resolved. For the source's ripple the work
/// grows as the cube of the phase.
const CHIRP_PHASES: [u32; 2] = [20, 1280];
const SOURCE_PHASES: [u32; 2] = [4, 256];
/// The initial phase of the chirp for a massive antenna in a history. Masses lower the loss more than the chirp
/// that the history's abrupt start leaves, so the usual phase would often need a second round of solves.
const MASSIVE_CHIRP_PHASE: u32 = 28;
/// Near the antiquark the source resonates with the chirp, up to this multiple of the source's phase.
const RESONANCE: f64 = 1.5;

/// A source of error at one gluon energy.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    Mesh,
    Chirp,
    Source,
}

impl Cause {
    pub const ALL: [Self; 3] = [Self::Mesh, Self::Chirp, Self::Source];
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Fineness {
    /// The coarser of the two levels that are compared.
    pub level: Level,
    pub chirp_phase: u32,
    pub source_phase: u32,
}

impl Fineness {
    pub fn starting(tolerance: f64) -> Self {
        Self {
            level: Level::starting(tolerance),
            chirp_phase: CHIRP_PHASES[0],
            source_phase: SOURCE_PHASES[0],
        }
    }

    /// Returns the initial resolution in an integral over the gluon's energy.
    pub fn starting_integral(cone: &Cone, tolerance: f64) -> Self {
        let usual = Self::starting(tolerance);
        match cone.legs.is_some() && !cone.masses.is_none() && cone.medium.history().is_some() {
            true => Self { chirp_phase: MASSIVE_CHIRP_PHASE, ..usual },
            false => usual,
        }
    }

    /// Returns the next resolution that reduces the error from `cause`, if there is one.
    pub fn against(mut self, cause: Cause) -> Option<Self> {
        /// The window itself is about this long in phase, so a smaller increase would gain little.
        const FIRST_STEP: u32 = 16;
        match cause {
            Cause::Mesh if self.level.finer() < Level::FINEST => self.level = self.level.finer(),
            Cause::Chirp if self.chirp_phase < CHIRP_PHASES[1] => {
                self.chirp_phase = CHIRP_PHASES[1].min(2 * self.chirp_phase);
            }
            Cause::Source if self.source_phase < SOURCE_PHASES[1] => {
                self.source_phase = FIRST_STEP.max(2 * self.source_phase);
            }
            _ => return None,
        }
        Some(self)
    }

    pub fn levels(&self) -> [Level; 2] {
        [self.level, self.level.finer()]
    }

    /// Returns the solver grid of R, which is the same for one parton and for a leg with the same effective `mass`.
    pub fn independent(&self, cone: &Cone, x: f64, mass: f64, level: Level) -> Grid {
        let widest = ANGLE_MARGIN * cone.edges().fold(0.0, f64::max);
        let top =
            (x * rung(COVERED_ANGLE[0], COVERED_ANGLE[1], widest)).max(FORMATION_REACH * x.sqrt());
        Grid::new(Shape::Independent { x, chirp_phase: self.chirp_phase, mass }, level, top)
    }

    /// Returns the solver grids of C and of A + B, each with its highest harmonic.
    pub fn interference(
        &self,
        cone: &Cone,
        antenna: Antenna,
        level: Level,
        lifetime: Lifetime,
    ) -> [(Grid, u32); 2] {
        let followed = antenna.fastest_phase().min(f64::from(self.source_phase));
        let chirp_phase = CHIRP.reaching(RESONANCE * followed).max(self.chirp_phase);
        // Harmonic h enters with Jₕ(az), where a is the momentum from a leg to the axis. Jₕ dies out beyond h
        // = az, within a few times the cube root of az. Each level adds at least one harmonic.
        let [first, second] = cone.distances();
        let reach = antenna.size() * lifetime.felt() * antenna.x * first.max(second);
        let turning = 1.0 + libm::cbrt(reach);
        let harmonics =
            (reach + turning).ceil() as u32 + u32::from(level.0) * (0.5 * turning).round() as u32;
        let has_vacuum = lifetime.has_window() || !cone.method.resums();
        let of_vacuum = if has_vacuum { (level.e_folds() / VACUUM_FALL).ceil() as u32 } else { 0 };
        let grid =
            |shape| Grid { shape, ..self.independent(cone, antenna.x, antenna.masses[0], level) };
        [
            (grid(Shape::C { antenna, chirp_phase, source_phase: 0 }), harmonics),
            (
                grid(Shape::Ab { antenna, source_phase: 0, halvings: None }),
                harmonics.max(of_vacuum),
            ),
        ]
    }
}
