//! Where the interference between the legs is followed, and where it is switched off.

use crate::model::problem::Antenna;
use crate::numerics::level::Level;
use crate::numerics::special::smooth_step;

/// The window's centre lies this share of its depth, in widths, beyond the phase up to which it
/// must be open. There it has closed by 10⁻³ at the lowest level, and by 10⁻⁷ at the finest.
const OPEN_MARGIN: f64 = 0.8;

/// Switches the interference off, smoothly, once it only oscillates.
///
/// At momentum q the source turns at the rates b|q ± d/2|, and resonates with the gluon at q = d.
/// Away from 0, d/2 and d its time integral is therefore smooth, apart from a ripple left by the
/// end of the medium. The window removes that ripple and, to the level's accuracy, nothing else.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub antenna: Antenna,
    /// The phase up to which it is open.
    pub open: f64,
    /// The phase at which the window is half closed.
    centre: f64,
    width: f64,
    /// Beyond this many widths from the centre it is fully open or closed.
    reach: f64,
}

/// About b(1) times the distance from q to the nearest of 0, d/2 and d, but smooth between them.
pub fn final_phase(antenna: &Antenna, q: f64) -> f64 {
    let half = 0.5 * antenna.momentum();
    let offset = q - half;
    antenna.size() * (q * offset * (offset - half)).abs() / (offset * offset + half * half)
}

impl Window {
    /// A window that is open for all phases up to `open`.
    pub fn new(antenna: Antenna, open: f64, level: Level) -> Self {
        // An error function of this width leaks exp(−width²/4) of an oscillation.
        let depth = level.e_folds().sqrt();
        let width = 2.0 * depth;
        Self {
            antenna,
            open,
            centre: open + OPEN_MARGIN * depth * width,
            width,
            reach: depth + 1.0,
        }
    }

    /// The phase beyond which nothing passes.
    pub fn closed(&self) -> f64 {
        self.centre + self.reach * self.width
    }

    /// The phase up to which all passes.
    pub fn closing(&self) -> f64 {
        self.centre - self.reach * self.width
    }

    /// What it lets through at `q` when the medium ends.
    pub fn passed_at_end(&self, q: f64) -> f64 {
        self.transmission(final_phase(&self.antenna, q))
    }

    #[inline(always)]
    pub fn transmission(&self, phase: f64) -> f64 {
        match (phase - self.centre) / self.width {
            distance if distance < -self.reach => 1.0,
            distance if distance > self.reach => 0.0,
            distance => smooth_step(distance),
        }
    }

    /// The wavenumber of the ripple that is left at `q`.
    pub fn wavenumber(&self, q: f64) -> f64 {
        self.antenna.size() * taper(final_phase(&self.antenna, q) / (self.centre + self.width))
    }

    /// The length over which the smooth part changes near q = d/2 and q = d.
    pub fn smooth_length(&self, q: f64) -> f64 {
        let d = self.antenna.momentum();
        (q - d).abs().min((q - 0.5 * d).abs()) + self.width / self.antenna.size()
    }
}

/// 1 up to 1, then falling as the fourth power.
pub fn taper(ratio: f64) -> f64 {
    let square = ratio * ratio;
    (square * square).max(1.0).recip()
}
