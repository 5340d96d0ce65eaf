//! The meshes and the time steps of a splitting.
//!
//! The sudden start sends out the wave exp(iφ)/r, with φ = x r²/4t. Only its first few radians contribute to
//! the rate. So the wave is absorbed smoothly beyond them, and the mesh can be logarithmic.

use super::grid::PER_E_FOLD;
use super::time_steps::decay_edges;
use crate::model::splitting::ThreeBody;
use crate::numerics::elements::Elements;
use crate::numerics::level::Level;
use crate::numerics::panels::{Panels, edges_by_density};

/// The absorbed wave falls as exp(−(φ/φ₀)ᵖ). This changes its first radians by Γ(p)/φ₀ᵖ, and reflects a
/// fraction that is exponentially small in φ₀/p. Both errors fall tenfold per level with these constants: φ₀
/// at the lowest level, its factor per level, and p at the lowest level with its increase per level.
const ABSORBED_PHASE: f64 = 28.0;
const PHASE_FACTOR: f64 = 1.3;
const ABSORPTION_POWER: [f64; 2] = [5.0, 0.4];
/// At this multiple of φ₀ nothing is left of the wave.
const ABSORBED: f64 = 1.8;
/// The number of time steps per e-fold of time at the lowest level, and its increase per level.
const STEPS_PER_E_FOLD: [f64; 2] = [1.0, 0.25];
/// The first steps only damp what no mesh resolves. They span this many e-folds of time.
const SETTLING: f64 = 2.5;
/// A corner of the density counts as the start if it is earlier than this fraction of the first requested
/// time.
const EARLIEST_CORNER: f64 = 1e-3;
/// The phase, in radians, by which the masses' ripple exp(−iM²t/x) may advance in one time step.
const RIPPLE_PER_STEP: f64 = 5.0;
/// Relative to the rate, the masses' ripple is smaller than this constant over the square of its phase.
const RIPPLE_SIZE: f64 = 30.0;

/// Returns the dipole size below which χ has no structure, for the medium as it is at `time`.
fn flat_size(body: &ThreeBody, time: f64) -> f64 {
    let (density, screening) = (body.medium.density(time), body.medium.screening(time));
    let scatters = |size: f64| body.x * density * body.dipole(screening * size) * size * size > 1.0;
    let mut size = body.mass.max(screening).max(1.0).recip();
    while body.resummed && scatters(size) {
        size *= 0.5;
    }
    size
}

/// Builds a mesh up to `end`. Its error goes as the square of its smallest element.
fn mesh(level: Level, flat_size: f64, end: f64, waves: impl Fn(f64) -> f64) -> Elements {
    let smallest = flat_size * level.accuracy().sqrt();
    let edges =
        edges_by_density(&(0.0..end), |size| waves(size).max(PER_E_FOLD / (size + smallest)));
    Elements::new(Panels::new(edges, level.order()))
}

/// Builds the mesh for the stationary rate. It ends where χ, which decays at the rate Re √(M² − ixnv₃), is
/// negligible.
pub fn stationary_mesh(body: &ThreeBody, level: Level) -> Elements {
    let felt = if body.resummed { body.x * body.medium.opacity() } else { 0.0 };
    let (flat_size, squared) = (flat_size(body, 0.0), body.mass * body.mass);
    let (mut end, mut e_folds) = (flat_size, 0.0);
    while e_folds < level.e_folds() {
        let (step, damping) = (0.5 * end, felt * body.dipole(end));
        e_folds += step * (0.5 * (squared + (squared * squared + damping * damping).sqrt())).sqrt();
        end += step;
    }
    mesh(level, flat_size, end, |_| 0.0)
}

pub struct Course {
    pub mesh: Elements,
    /// The edges of the time steps, from 0 to the last requested time.
    pub times: Vec<f64>,
    /// The time after which the mesh resolves everything that the time steps have not damped.
    pub settled: f64,
    /// `reach` is 4φ₀/x, and `power` is p.
    reach: f64,
    power: f64,
}

impl Course {
    /// Plans the evolution for the rate at the times `wanted`. There must be at least one, and all must be
    /// inside the medium.
    pub fn new(body: &ThreeBody, wanted: &[f64], level: Level) -> Self {
        let (profile, is_thermal) = (body.medium.profile(), body.medium.has_thermal_screening());
        let [first, last] =
            [f64::min, f64::max].map(|pick| wanted.iter().copied().fold(wanted[0], pick));
        let mut breaks = body.medium.breaks(level, 0.0);
        breaks.retain(|&time| 0.0 < time && time < last);
        let corner = breaks.iter().copied().fold(first, f64::min).max(EARLIEST_CORNER * first);
        let frequency = body.mass * body.mass / body.x;
        let settled = corner.min(profile.time_scale()).min(RIPPLE_PER_STEP / frequency);

        let per_e_fold = STEPS_PER_E_FOLD[0] + STEPS_PER_E_FOLD[1] * f64::from(level.0);
        let start = settled * (-SETTLING).exp();
        let faded = (RIPPLE_SIZE / level.accuracy()).sqrt();
        let mut times = edges_by_density(&(0.0..last), |time| {
            let ripple = if frequency * time < faded { frequency / RIPPLE_PER_STEP } else { 0.0 };
            ripple.max(per_e_fold / (time + start))
        });
        times.extend(
            breaks.into_iter().chain(decay_edges(&body.medium).filter(|&time| time < last)),
        );
        if let Some(table) = body.medium.history() {
            times.extend(
                wanted.iter().flat_map(|&time| table.breaks_toward(time, level, is_thermal)),
            );
        }
        times.sort_by(f64::total_cmp);
        times.dedup();

        let phase = (0..level.0).fold(ABSORBED_PHASE, |phase, _| PHASE_FACTOR * phase);
        let reach = 4.0 * phase / body.x;
        let densest = times
            .iter()
            .copied()
            .max_by(|&a, &b| body.medium.density(a).total_cmp(&body.medium.density(b)));
        let innermost = (reach * settled).sqrt();
        let flat_size = flat_size(body, densest.unwrap_or(0.0)).min((settled / body.x).sqrt());
        let waves = |size: f64| 2.0 * phase / (level.panel_phase() * size.max(innermost));
        Self {
            mesh: mesh(level, flat_size, (ABSORBED * reach * last).sqrt(), waves),
            times,
            settled,
            reach,
            power: ABSORPTION_POWER[0] + ABSORPTION_POWER[1] * f64::from(level.0),
        }
    }

    /// Returns the damping rate at each node that absorbs the wave, for a step that ends at `time`.
    pub fn absorption(&self, time: f64) -> Vec<f64> {
        let time = time.max(self.settled);
        let at =
            |size: &f64| (size * size / (self.reach * time)).min(2.0 * ABSORBED).powf(self.power);
        self.mesh.nodes.iter().map(|size| self.power * at(size) / time).collect()
    }
}
