//! The resolution with which a splitting is solved against its opening angle.

use serde::Serialize;

use super::cone_ripples::{FORMED_SIZE, over_changes};
use super::grid::{Grid, Shape};
use super::ladder::{CHIRP, rung};
use super::ripples::survival_with;
use crate::model::splitting::ThreeBody;
use crate::numerics::level::Level;

/// The chirp is followed up to the first phase wherever an angle reaches it, as that is cheap, and never beyond the second.
const CHIRP_PHASES: [f64; 2] = [80.0, 2560.0];
/// The first rung, in units of √x, and the ratio of the ladder of the largest momenta.
const TOP: [f64; 2] = [16.0, 8.0];
/// Time steps that follow a chirp only in part may turn its sign, which doubles the error.
const TURNED: f64 = 2.0;

#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct Fineness {
    /// The coarser of the two levels that are compared.
    pub level: Level,
    chirp_phase: u32,
}

/// Returns Φ = (K² + M²)/x for the relative momentum `k`.
fn phase(body: &ThreeBody, k: f64) -> f64 {
    (k * k + body.mass * body.mass) / body.x
}

impl Fineness {
    /// Returns the initial resolution for relative momenta up to `widest`.
    pub fn starting(body: &ThreeBody, widest: f64, tolerance: f64) -> Self {
        let reached = (widest * widest / body.x).min(CHIRP_PHASES[0]);
        Self { level: Level::starting(tolerance), chirp_phase: CHIRP.reaching(reached) }
    }

    /// Returns the resolution that follows the chirp at `k`, or as nearly as is allowed.
    pub fn following(self, body: &ThreeBody, k: f64) -> Self {
        let needed = CHIRP.reaching(phase(body, k).min(CHIRP_PHASES[1]));
        Self { chirp_phase: self.chirp_phase.max(needed), ..self }
    }

    pub fn finer(self) -> Self {
        let level = self.level.finer();
        if level < Level::FINEST { Self { level, ..self } } else { self }
    }

    /// Returns the solver grids of the two levels.
    pub fn grids(self, body: &ThreeBody, widest: f64) -> [Grid; 2] {
        let shape =
            Shape::Independent { x: body.x, chirp_phase: self.chirp_phase, mass: body.mass };
        let top = rung(TOP[0] * body.x.sqrt(), TOP[1], widest);
        [self.level, self.level.finer()].map(|level| Grid::new(shape, level, top))
    }

    /// Bounds the chirp cos Φ that the solves omit from K²(R + m²R̃ P̃/P)/x² at the momentum `k`.
    ///
    /// Each abrupt change of the density leaves n [2(v₃ − v₂) + 4v₃′/(xz)]/Φ times the vacuum's spectrum, at the
    /// size z = 2Kt/x that the daughters have reached. Massive daughters also leave it where they form at rest.
    pub fn lost_chirp(self, body: &ThreeBody, k: f64) -> f64 {
        let (phase, speed) = (phase(body, k), 2.0 * k / body.x);
        if phase <= f64::from(self.chirp_phase) {
            return 0.0;
        }
        let ThreeBody { rate, medium, x, .. } = body;
        let (daughters, squared) = (body.daughters(), phase * x);
        let wave = over_changes(medium, phase, |time, screening| {
            let size = screening * speed * time;
            let changed = body.dipole(size) - daughters.formed(|share| rate.dipole(share * size));
            let slope = daughters.forming(|share| share * share * rate.dipole_slope(share * size));
            let moving = 2.0 * changed.abs() + 4.0 * screening * screening * slope.abs() / x;
            let at_rest = match body.mass {
                0.0 => 0.0,
                mass => 4.0 * body.dipole(screening * FORMED_SIZE / mass) * mass * mass / squared,
            };
            let left = match body.resummed {
                true => survival_with(|z| body.dipole(z), medium, speed, time),
                false => 1.0,
            };
            (left * moving + at_rest / (phase * time).max(1.0)) / phase
        });
        TURNED * wave.amplitude * k * k / squared * (1.0 + body.flip / squared)
    }
}
