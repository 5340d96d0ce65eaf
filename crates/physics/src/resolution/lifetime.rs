//! For how long position space follows the interference between the legs.
//!
//! Summed over a cone, the interference at time s oscillates with the phase λ = xR_c²s or faster. So
//! it can be switched off smoothly, which loses only the ripple that the end of the medium leaves.
//! That bounds the work at any energy.

use std::f64::consts::PI;

use serde::Serialize;

use crate::model::medium::Medium;
use crate::numerics::level::Level;
use crate::numerics::special::smooth_step;

/// The window is an error function. Its width in phase, and the widths from its centre to either
/// end, in units of the root of the level's e-folds. What it leaks is of a term that has already
/// fallen with the phase, so it can be narrower than that of momentum space.
const WIDTH: f64 = 1.3;
const HALF_LENGTH: f64 = 0.8;
/// The times at which a faint S_med may end the interference: a ladder with this ratio.
const TIME_RUNG: f64 = 0.875;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Lifetime {
    /// Nothing is left after this time.
    pub until: f64,
    /// The centre and the width of the window, in time.
    window: Option<[f64; 2]>,
}

impl Lifetime {
    pub const WHOLE: Self = Self { until: 1.0, window: None };

    /// Up to the end of the medium, or until S_med, of this `logarithm`, is negligible at `level`.
    pub fn while_coherent(logarithm: impl Fn(f64) -> f64, medium: &Medium, level: Level) -> Self {
        let is_faint = |time: &f64| logarithm(*time) < -level.e_folds();
        let end = medium.profile().end();
        let earlier = std::iter::successors(Some(end), |time| Some(time * TIME_RUNG));
        Self { until: earlier.take_while(is_faint).last().unwrap_or(end), window: None }
    }

    /// With a window that starts to close when the `phase`, which is λ(1), has reached `open`.
    pub fn windowed(self, phase: f64, open: f64, level: Level) -> Self {
        if phase * self.until <= open {
            return self;
        }
        let depth = level.e_folds().sqrt();
        let (width, half) = (WIDTH * depth, WIDTH * depth * HALF_LENGTH * depth);
        Self {
            until: self.until.min((open + 2.0 * half) / phase),
            window: Some([(open + half) / phase, width / phase]),
        }
    }

    /// The time after which so little is left that it need not be resolved.
    pub fn felt(&self) -> f64 {
        self.window.map_or(self.until, |[centre, width]| self.until.min(centre + width))
    }

    pub fn has_window(&self) -> bool {
        self.window.is_some()
    }

    /// The share of the interference that is kept at a time before [`Self::until`].
    pub fn kept(&self, time: f64) -> f64 {
        self.window.map_or(1.0, |[centre, width]| smooth_step((time - centre) / width))
    }

    /// Its derivative.
    pub fn slope(&self, time: f64) -> f64 {
        self.window.map_or(0.0, |[centre, width]| {
            -(-((time - centre) / width).powi(2)).exp() / (width * PI.sqrt())
        })
    }
}
