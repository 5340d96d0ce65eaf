//! The steps in time of an evolution.

use std::ops::Range;

use crate::model::medium::Medium;
use crate::model::profile::Profile;
use crate::numerics::level::Level;
use crate::numerics::panels::{Panels, edges_toward_zero, split};
use crate::numerics::stepper::amplification;

/// Each row has the highest phase that it applies to, the number of polynomials per step at the lowest level,
/// and the radians that a step may span. Long steps of high degree need fewer unknowns per radian, but a
/// small number of steps damps poorly.
const DEGREES: [(u32, usize, u32); 3] = [(40, 6, 5), (160, 10, 10), (u32::MAX, 15, 17)];
/// The smallest number of steps, and its increase per level. Oscillations that the steps cannot resolve must
/// be damped, and the damping is exponential in the number of steps.
pub const FEWEST_STEPS: u32 = 4;
pub const STEPS_PER_LEVEL: u32 = 2;
/// The first step is at most this multiple of the time scale on which the density changes.
const FIRST_STEP: f64 = 2.0;
/// The source's phase across the last step, in radians per polynomial. The source enters by its moments, so
/// it need not be fully resolved.
const LAST_STEP_PHASE: f64 = 3.0;
/// An oscillation counts as damped at this fraction of its power, which is 5% of its amplitude.
const DAMPED_POWER: f64 = 0.003;

/// Returns extra step edges for an exponential profile, one for every three e-folds of the scattering rate,
/// because the iteration within a step stalls if the rate falls much further. With thermal screening the rate
/// falls as T³.
pub fn decay_edges(medium: &Medium) -> impl Iterator<Item = f64> {
    const STEPS: u32 = 10;
    let length = match *medium.profile() {
        Profile::Exponential { t0 } if medium.has_thermal_screening() => t0,
        Profile::Exponential { t0 } => 3.0 * t0,
        _ => f64::INFINITY,
    };
    (1..=STEPS).map(move |step| length * f64::from(step)).filter(|&time| time < 1.0)
}

/// Equal time steps that resolve exp(−iΩs) across the medium, for Ω up to a given phase.
#[derive(Debug, Clone, Copy)]
pub struct TimeSteps {
    pub steps: usize,
    pub modes: usize,
}

impl TimeSteps {
    pub fn new(phase: u32, level: Level) -> Self {
        let (_, modes, phase_per_step) =
            DEGREES[DEGREES.partition_point(|(highest, ..)| *highest < phase)];
        let steps =
            phase.div_ceil(phase_per_step).max(FEWEST_STEPS + STEPS_PER_LEVEL * u32::from(level.0));
        Self { steps: steps as usize, modes: modes + usize::from(level.0) }
    }

    /// Returns the steps across `times`. The first is no longer than `shortest`, each of `breaks` is an edge,
    /// and the last is short enough for `final_frequency`.
    pub fn across(
        self,
        times: Range<f64>,
        profile: &Profile,
        breaks: Vec<f64>,
        shortest: f64,
        final_frequency: f64,
    ) -> Panels {
        let count = (self.steps as f64 * (times.end - times.start)).ceil();
        let length = (times.end - times.start) / count;
        // Each range between two breaks is divided separately, so that no break cuts a step in two.
        let inner = breaks.into_iter().filter(|&time| times.start < time && time < times.end);
        let ends = Vec::from_iter([times.start].into_iter().chain(inner).chain([times.end]));
        let even = |ends: &[f64]| {
            split(
                &(ends[0]..ends[1]),
                (count * ((ends[1] - ends[0]) / (times.end - times.start))).ceil() as usize,
            )
        };
        let mut edges = Vec::from_iter(ends.windows(2).flat_map(even).map(|span| span.end));
        let early =
            edges_toward_zero(length, shortest.min(FIRST_STEP * profile.time_scale())).skip(1);
        edges.extend(early.chain([0.0]).map(|edge| times.start + edge));
        let mut last = length;
        while last * final_frequency > LAST_STEP_PHASE * self.modes as f64 {
            last *= 0.5;
            edges.push(times.end - last);
        }
        Panels::new(edges, self.modes)
    }

    /// Returns the frequency above which the steps damp a free oscillation to a few percent.
    pub fn damped_phase(self) -> f64 {
        let power_left = |turn: f64| {
            let per_step = amplification(self.modes, turn).norm_sqr();
            (0..self.steps).fold(1.0, |left, _| left * per_step)
        };
        let mut turns = (2 * self.modes..).map(|halves| 0.5 * halves as f64);
        let first = turns.find(|&turn| power_left(turn) < DAMPED_POWER);
        first.expect("the steps are L-stable") * self.steps as f64
    }
}
