//! Where the chirp is replaced by its [asymptote](crate::solver::momentum::chirp), and the error of doing so.

use super::ripples::{lost_chirp, lost_source};
use crate::model::medium::Medium;
use crate::model::problem::{Antenna, Method, Problem};

/// The asymptote applies only if the time steps resolve the chirp up to `LOWEST_PHASE` or further, and the
/// [`detuning`] is at least `LEAST_DETUNING`.
const LOWEST_PHASE: u32 = 80;
const LEAST_DETUNING: f64 = 2.5;
/// The relative error of the asymptote is (a + b p² + c n)/Ω with these a, b and c. Here p is the power with
/// which v′/z falls, and n is the highest density. Solves that resolve the chirp show up to half of this
/// error.
const NEXT_ORDER: [f64; 3] = [4.0, 1.0, 2.0];
/// The power p is measured between z and this multiple of z.
const STRETCH: f64 = 1.1;
/// The final state also has a smooth part of order n, which is mistaken for the chirp. The error is this
/// constant times n/xP³, where P is the phase up to which the chirp is resolved.
const SMOOTH_PART: f64 = 10.0;

/// Returns whether the chirp beyond `phase` has an asymptote. For a history it would have too many terms.
pub fn has_asymptote(medium: &Medium, phase: u32) -> bool {
    medium.history().is_none() && phase >= LOWEST_PHASE
}

/// Returns |K − d|/√x, the square root of the phase by which a gluon gets ahead of the antiquark's field.
pub fn detuning(antenna: &Antenna, k: f64) -> f64 {
    (k - antenna.momentum()).abs() / antenna.x.sqrt()
}

/// Returns the relative error of the asymptote at `k`, if it is smaller than [`lost_chirp`].
pub fn missed_by_asymptote(problem: &Problem, k: f64, phase: u32) -> Option<f64> {
    let Problem { rate, method, medium, antenna, .. } = problem;
    if !has_asymptote(medium, phase) || detuning(antenna, k) < LEAST_DETUNING {
        return None;
    }
    let (whole, z) = (lost_chirp(problem, k, phase), 2.0 * k / antenna.x);
    let power = (rate.dipole_slope(z) / rate.dipole_slope(STRETCH * z)).log(STRETCH);
    let density = if method.resums() { medium.density(0.0) } else { 0.0 };
    let next = NEXT_ORDER[0] + NEXT_ORDER[1] * power * power + NEXT_ORDER[2] * density;
    let (frequency, gap) = (k * k / antenna.x, detuning(antenna, k).powi(2));
    // In GLV the antenna decoheres while the gluon forms, but the gluon is not damped to match.
    let unmatched = match method {
        Method::Glv => medium.density(0.0) * rate.dipole(antenna.size()),
        _ => 0.0,
    };
    // The final state also contains the source's oscillation.
    let source = lost_source(problem, k, 0) * (NEXT_ORDER[0] + NEXT_ORDER[2] * density + unmatched);
    let missed = whole * (next / frequency + unmatched / gap)
        + source / frequency.min(gap)
        + SMOOTH_PART * density / (antenna.x * f64::from(phase).powi(3));
    (missed < whole).then_some(missed)
}

/// Returns the relative error from the unresolved chirp at `k`, using the asymptote wherever it helps.
pub fn lost_beside_asymptote(problem: &Problem, k: f64, phase: u32) -> f64 {
    missed_by_asymptote(problem, k, phase).unwrap_or_else(|| lost_chirp(problem, k, phase))
}
