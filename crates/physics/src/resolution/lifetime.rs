//! The *lifetime* of the interference between the legs: the time for which position space computes it.
//!
//! Summed over a cone, the interference at time s oscillates with the phase λ = xR_c²s or faster. So it can
//! be switched off smoothly by a window in time, which loses only the ripple from the end of the medium. This
//! bounds the work at any energy.

use std::f64::consts::PI;

use serde::Serialize;

use crate::model::medium::Medium;
use crate::numerics::level::Level;
use crate::numerics::special::smooth_step;

/// The window is an error function. These are its width in phase, and the number of widths from its centre to
/// either end, both in units of the square root of the level's e-folds. It can be narrower than the window of
/// momentum space, because the term that leaks through has already fallen with the phase.
const WIDTH: f64 = 1.3;
const HALF_LENGTH: f64 = 0.8;
/// The ratio of the ladder of times at which a negligible S_med may end the interference.
const TIME_RUNG: f64 = 0.875;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Lifetime {
    /// The time after which the interference is zero.
    pub until: f64,
    /// The centre and the width of the window, in time.
    window: Option<[f64; 2]>,
}

impl Lifetime {
    pub const WHOLE: Self = Self { until: 1.0, window: None };

    /// Returns a lifetime that ends with the medium, or earlier if S_med becomes negligible at `level`.
    /// `logarithm` gives ln S_med at a time.
    pub fn while_coherent(logarithm: impl Fn(f64) -> f64, medium: &Medium, level: Level) -> Self {
        let is_faint = |time: &f64| logarithm(*time) < -level.e_folds();
        let end = medium.profile().end();
        let earlier = std::iter::successors(Some(end), |time| Some(time * TIME_RUNG));
        Self { until: earlier.take_while(is_faint).last().unwrap_or(end), window: None }
    }

    /// Adds a window that starts to close when the phase reaches `open`. `phase` is its value at the time L.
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

    /// Returns the time after which the interference is too small to need resolving.
    pub fn felt(&self) -> f64 {
        self.window.map_or(self.until, |[centre, width]| self.until.min(centre + width))
    }

    pub fn has_window(&self) -> bool {
        self.window.is_some()
    }

    /// Returns the fraction of the interference that is kept at a time before [`Self::until`].
    pub fn kept(&self, time: f64) -> f64 {
        self.window.map_or(1.0, |[centre, width]| smooth_step((time - centre) / width))
    }

    /// Returns the time derivative of [`Self::kept`].
    pub fn slope(&self, time: f64) -> f64 {
        self.window.map_or(0.0, |[centre, width]| {
            -(-((time - centre) / width).powi(2)).exp() / (width * PI.sqrt())
        })
    }
}
