//! The *window* of momentum space: a smooth factor that switches off the interference between the legs.

use crate::model::problem::Antenna;
use crate::numerics::level::Level;
use crate::numerics::special::smooth_step;

/// The window's centre lies beyond the phase `open` by this many widths, times the square root of the level's
/// e-folds. At `open` it has then closed by 10⁻³ at the lowest level, and by 10⁻⁷ at the finest.
const OPEN_MARGIN: f64 = 0.8;

/// Switches the interference off, smoothly, once it only oscillates.
///
/// At momentum q the source oscillates at the frequencies b|q ± d/2|, and resonates with the gluon at q = d.
/// Away from 0, d/2 and d its time integral is therefore smooth, apart from a ripple left by the end of the
/// medium. The window removes that ripple and, to the level's accuracy, nothing else.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub antenna: Antenna,
    /// The phase up to which the window is open.
    pub open: f64,
    /// The phase at which the window is half closed.
    centre: f64,
    width: f64,
    /// Beyond this many widths from its centre, the window is fully open or fully closed.
    reach: f64,
}

/// Returns about b(1) times the distance from q to the nearest of 0, d/2 and d, smoothed between those
/// points.
pub fn final_phase(antenna: &Antenna, q: f64) -> f64 {
    let half = 0.5 * antenna.momentum();
    let offset = q - half;
    antenna.size() * (q * offset * (offset - half)).abs() / (offset * offset + half * half)
}

impl Window {
    /// Returns a window that is open for all phases up to `open`.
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

    /// Returns the phase beyond which the window is fully closed.
    pub fn closed(&self) -> f64 {
        self.centre + self.reach * self.width
    }

    /// Returns the phase up to which the window is fully open.
    pub fn closing(&self) -> f64 {
        self.centre - self.reach * self.width
    }

    /// Returns the transmission at `q` at the end of the medium.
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

    /// Returns the wavenumber of the ripple that the window keeps at `q`.
    pub fn wavenumber(&self, q: f64) -> f64 {
        self.antenna.size() * taper(final_phase(&self.antenna, q) / (self.centre + self.width))
    }

    /// Returns the momentum scale on which the smooth part varies near q = d/2 and q = d.
    pub fn smooth_length(&self, q: f64) -> f64 {
        let d = self.antenna.momentum();
        (q - d).abs().min((q - 0.5 * d).abs()) + self.width / self.antenna.size()
    }
}

/// Returns min(1, `ratio`⁻⁴).
pub fn taper(ratio: f64) -> f64 {
    let square = ratio * ratio;
    (square * square).max(1.0).recip()
}
