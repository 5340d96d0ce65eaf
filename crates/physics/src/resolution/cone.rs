//! The resolution with which the radiation outside a cone is solved, at one gluon energy.
//!
//! Nothing here depends on the cone's radius, so that all radii share their solves.

use serde::Serialize;

use super::grid::{Grid, Shape};
use super::ladder::{CHIRP, rung};
use super::lifetime::Lifetime;
use super::position::{FORMATION_REACH, VACUUM_FALL};
use crate::model::history::edges::MERGED;
use crate::model::jet::Cone;
use crate::model::problem::Antenna;
use crate::model::rate::Rate;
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
/// The factor by which [`Fineness::early_ratio`] rises, which about doubles the work, and its largest value.
const EARLY_RATIOS: [u32; 2] = [4, 64];
/// Near the antiquark the source resonates with the chirp, up to this multiple of the source's phase.
const RESONANCE: f64 = 1.5;

/// From this tolerance on, an integral over energy starts with a [sampled](Fineness::is_sampled) check. The lowest
/// level alone is then good to a tenth of the tolerance.
const SAMPLED_TOLERANCE: f64 = 5e-3;
/// At the lowest level, C needs its first and its second harmonic from these phases on. Below them they are under
/// 10⁻³ of the loss.
const HARMONIC_ONSETS: [f64; 2] = [0.005, 0.3];
/// The [`edge_phase`] of the lowest level, and the most times that the finer levels double it.
const EDGE_PHASE: u32 = 16;
const MOST_EDGE_DOUBLINGS: u8 = 4;
/// With this many doublings, C has as many harmonics as the largest phase of the source gives.
const MOST_DOUBLINGS: u8 = 8;

/// A source of error at one gluon energy.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    Mesh,
    Chirp,
    Source,
    Harmonics,
    /// The part of the chirp that is left by the medium's early edges, and so can be followed for a short time.
    EarlyChirp,
}

impl Cause {
    pub const ALL: [Self; 5] =
        [Self::Mesh, Self::Chirp, Self::Source, Self::Harmonics, Self::EarlyChirp];
    pub const RIPPLES: [Self; 3] = [Self::Chirp, Self::EarlyChirp, Self::Source];
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Fineness {
    /// The coarser of the two levels that are compared.
    pub level: Level,
    pub chirp_phase: u32,
    pub source_phase: u32,
    /// A faster chirp is followed until it has turned by `chirp_phase`, up to this multiple of that frequency.
    pub early_ratio: u32,
    /// How often the number of harmonics of C has been doubled.
    pub doublings: u8,
    /// Whether only `level` is solved. A few energies nearby then have both levels, and give the error.
    #[serde(rename = "sampled", skip_serializing_if = "std::ops::Not::not")]
    pub is_sampled: bool,
}

impl Fineness {
    pub fn starting(tolerance: f64) -> Self {
        Self {
            level: Level::starting(tolerance),
            chirp_phase: CHIRP_PHASES[0],
            source_phase: SOURCE_PHASES[0],
            early_ratio: 1,
            doublings: 0,
            is_sampled: false,
        }
    }

    /// Returns the initial resolution in an integral over the gluon's energy, whose integrand may itself be used.
    pub fn starting_integral(cone: &Cone, tolerance: f64, is_pointwise: bool) -> Self {
        let is_sampled = tolerance >= SAMPLED_TOLERANCE && !is_pointwise;
        let usual = Self { is_sampled, ..Self::starting(tolerance) };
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
            Cause::Mesh if self.is_sampled => self.is_sampled = false,
            Cause::Mesh if self.level.finer() < Level::FINEST => self.level = self.level.finer(),
            Cause::Chirp if self.chirp_phase < CHIRP_PHASES[1] => {
                self.chirp_phase = CHIRP_PHASES[1].min(2 * self.chirp_phase);
            }
            Cause::Source if self.source_phase < SOURCE_PHASES[1] => {
                self.source_phase = FIRST_STEP.max(2 * self.source_phase);
            }
            Cause::Harmonics if self.doublings < MOST_DOUBLINGS => self.doublings += 1,
            Cause::EarlyChirp if self.early_ratio < EARLY_RATIOS[1] => {
                self.early_ratio *= EARLY_RATIOS[0]
            }
            _ => return None,
        }
        Some(self)
    }

    /// Works as [`Self::against`], for an integral that does not use the single energies. The finer level has then
    /// been solved everywhere, and a few checks against the next one suffice.
    pub fn against_in_integral(self, cause: Cause) -> Option<Self> {
        let finer = self.against(cause)?;
        Some(Self { is_sampled: finer.is_sampled || finer.level > self.level, ..finer })
    }

    /// Returns the fastest chirp that is followed up to an edge of the medium at this `time`. With `is_unlimited`,
    /// that is as if the [early ratio](Self::early_ratio) were at its largest.
    pub fn followed_chirp(&self, time: f64, is_unlimited: bool) -> f64 {
        let ratio = if is_unlimited { EARLY_RATIOS[1] } else { self.early_ratio };
        f64::from(self.chirp_phase) / (MERGED * time).clamp(f64::from(ratio).recip(), 1.0)
    }

    /// Estimates the work of the meshes, relative to that at the lowest resolution.
    pub fn relative_work(&self) -> f64 {
        let chirp = f64::from(self.chirp_phase) / f64::from(CHIRP_PHASES[0]);
        let source = f64::from(self.source_phase) / f64::from(SOURCE_PHASES[0]);
        f64::from(1 + self.level.0) * chirp * (chirp * source * f64::from(self.early_ratio)).sqrt()
    }

    /// Returns the level that gives the values.
    pub fn finest(&self) -> Level {
        if self.is_sampled { self.level } else { self.level.finer() }
    }

    pub fn levels(&self) -> impl Iterator<Item = Level> {
        (self.level.0..=self.finest().0).map(Level)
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
        // Outside a cone, C is smooth around the leg. Its harmonics fall as powers of a small phase, and otherwise
        // geometrically, so it needs far fewer than A + B, whose pole lies on the other leg.
        // The oscillator has no tail of hard scatterings, which would hide the higher harmonics.
        let more = 1 + u32::from(matches!(cone.rate, Rate::Oscillator { .. }));
        let of_c = match HARMONIC_ONSETS.partition_point(|&onset| onset <= reach) as u32 {
            fewest if reach <= 1.0 => fewest + u32::from(level.0 + self.doublings),
            _ => harmonics.min((2 << (level.0 + self.doublings)) + more),
        };
        let has_vacuum = lifetime.has_window() || !cone.method.resums();
        let of_vacuum = if has_vacuum { (level.e_folds() / VACUUM_FALL).ceil() as u32 } else { 0 };
        let grid =
            |shape| Grid { shape, ..self.independent(cone, antenna.x, antenna.masses[0], level) };
        [
            (grid(Shape::C { antenna, chirp_phase, source_phase: 0 }), of_c),
            (
                grid(Shape::Ab { antenna, source_phase: 0, halvings: None }),
                harmonics.max(of_vacuum),
            ),
        ]
    }
}

/// Returns the phase of the ripple at a cone's edge that C resolves where first order cancels. That ripple is then a
/// large part of what is left.
pub fn edge_phase(level: Level) -> u32 {
    EDGE_PHASE << level.0.min(MOST_EDGE_DOUBLINGS)
}
