//! The steps in time of an evolution.

use std::ops::Range;

use crate::model::medium::Medium;
use crate::model::profile::Profile;
use crate::numerics::level::Level;
use crate::numerics::panels::{Panels, edges_toward_zero, split};
use crate::numerics::stepper::amplification;

/// Up to each phase: the polynomials of a step at the lowest level, and the radians that it may
/// span. Long steps of a high degree take fewer unknowns per radian, but few of them damp poorly.
const DEGREES: [(u32, usize, u32); 3] = [(40, 6, 5), (160, 10, 10), (u32::MAX, 15, 17)];
/// What the steps cannot follow must die out, and it does so exponentially in their number. So
/// there are at least so many, and so many more for each level.
pub const FEWEST_STEPS: u32 = 4;
pub const STEPS_PER_LEVEL: u32 = 2;
/// The first step spans at most so many of the times in which the density changes.
const FIRST_STEP: f64 = 2.0;
/// The radians of the source for each polynomial of the last step. It enters by its moments, so
/// it need not be resolved.
const LAST_STEP_PHASE: f64 = 3.0;
/// An oscillation counts as damped at this share of its power, which is 5% of its amplitude.
const DAMPED_POWER: f64 = 0.003;

/// The iteration within a step stalls if the scattering falls by many e-folds there. So an exponential
/// gets a step for every three, until nothing is left of it. With thermal screening it falls as T³.
pub fn decay_edges(medium: &Medium) -> impl Iterator<Item = f64> {
    const STEPS: u32 = 10;
    let length = match *medium.profile() {
        Profile::Exponential { t0 } if medium.has_thermal_screening() => t0,
        Profile::Exponential { t0 } => 3.0 * t0,
        _ => f64::INFINITY,
    };
    (1..=STEPS).map(move |step| length * f64::from(step)).filter(|&time| time < 1.0)
}

/// Equal time steps that follow exp(−iΩs) across the medium, for Ω up to some phase.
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

    /// The steps across `times`. They start no longer than `shortest`, break at `breaks`, and end
    /// short enough to follow `final_frequency`.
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
        // Each stretch between breaks is divided by itself, so that no step is cut in two by one.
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

    /// The frequency above which the steps leave only a few percent of a free oscillation.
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
