//! The numerical residue of the oscillator's first order, which cancels for hard gluons.
//!
//! The first order is 2u/π times an integral that vanishes, with u = q̂L/x, and the second order is smaller
//! by u/12. An error that is small against the first order may thus be large against the result.

use std::f64::consts::PI;

use crate::model::medium::Medium;
use crate::model::rate::Rate;
use crate::numerics::level::Level;

/// Waves that reach the end of the mesh, where v grows as z², leave this fraction of the cancelling term,
/// times the square root of the level's accuracy. Comparison with the closed form shows up to 3.2·10⁻⁴.
const LEFT_BY_WAVES: f64 = 4e-4;
/// Scattering damps those waves by at least this many e-folds per unit of u.
const WAVE_DAMPING: f64 = 40.0;
/// Rounding leaves this fraction per level, because finer levels have more and smaller elements.
const ROUNDING_PER_LEVEL: f64 = 5e-11;

/// Below this u, a cone's coarser meshes would leave more of the first order than their levels show.
const HARD: f64 = 0.1;

/// Returns whether the gluon is so hard that most of the oscillator's first order cancels.
pub fn cancels(rate: &Rate, medium: &Medium, x: f64) -> bool {
    matches!(rate, Rate::Oscillator { qhat } if qhat * medium.opacity() < HARD * x)
}

/// Returns the size of the cancelling term in an x dI/dx of size `scale`, both without α_s and the Casimir.
pub fn cancelled(rate: &Rate, medium: &Medium, x: f64, scale: f64) -> f64 {
    let Rate::Oscillator { qhat } = rate else { return 0.0 };
    let u = qhat * medium.opacity() / x;
    (2.0 / PI * u).min(12.0 * scale / u)
}

/// Bounds the residue that `level` leaves in the result `value`, which is integrated over all angles. The
/// residue falls only threefold per level, and unevenly, so the difference between two levels does not bound
/// it.
pub fn left_in_total(rate: &Rate, medium: &Medium, x: f64, value: f64, level: Level) -> f64 {
    // The u of the brick that radiates as much, which is u²/6π.
    let u = (6.0 * PI * value.abs()).sqrt();
    let waves = LEFT_BY_WAVES * level.accuracy().sqrt() * (-WAVE_DAMPING * u).exp();
    let rounding = ROUNDING_PER_LEVEL * f64::from(level.0);
    let size = cancelled(rate, medium, x, value.abs());
    waves * size + rounding * if size > 0.0 { size.max(value.abs()) } else { 0.0 }
}
