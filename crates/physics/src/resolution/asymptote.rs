//! Where the [asymptote](crate::solver::momentum::chirp) stands for the chirp, and what that misses.

use super::ripples::{lost_chirp, lost_source};
use crate::model::medium::Medium;
use crate::model::problem::{Antenna, Method, Problem};

/// The steps must follow the chirp up to this phase at least, and the [`detuning`] be above this.
const LOWEST_PHASE: u32 = 80;
const LEAST_DETUNING: f64 = 2.5;
/// The next order is a sum of three terms over Ω: this constant, this times the square of the power
/// with which v′/z falls, and this times the highest density. Solves that follow the chirp show up to half.
const NEXT_ORDER: [f64; 3] = [4.0, 1.0, 2.0];
/// That power is taken between z and so many times z.
const STRETCH: f64 = 1.1;
/// The state also has a smooth part of the order n, which is taken for chirp. It costs this times n/xP³,
/// where P is the phase that is followed.
const SMOOTH_PART: f64 = 10.0;

/// Whether the chirp beyond `phase` has an asymptote. That of a history has too many parts.
pub fn has_asymptote(medium: &Medium, phase: u32) -> bool {
    medium.history().is_none() && phase >= LOWEST_PHASE
}

/// The root of the phase by which a gluon of momentum `k` gets ahead of the antiquark's field.
pub fn detuning(antenna: &Antenna, k: f64) -> f64 {
    (k - antenna.momentum()).abs() / antenna.x.sqrt()
}

/// What the asymptote misses at `k`, if that is less than [`lost_chirp`].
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
    // At first order the antenna decoheres while the gluon forms, and the gluon's own damping does not match that.
    let unmatched = match method {
        Method::Glv => medium.density(0.0) * rate.dipole(antenna.size()),
        _ => 0.0,
    };
    // The state has the source's wave too.
    let source = lost_source(problem, k, 0) * (NEXT_ORDER[0] + NEXT_ORDER[2] * density + unmatched);
    let missed = whole * (next / frequency + unmatched / gap)
        + source / frequency.min(gap)
        + SMOOTH_PART * density / (antenna.x * f64::from(phase).powi(3));
    (missed < whole).then_some(missed)
}

/// What is left of the chirp at `k`, with the asymptote wherever that helps.
pub fn lost_beside_asymptote(problem: &Problem, k: f64, phase: u32) -> f64 {
    missed_by_asymptote(problem, k, phase).unwrap_or_else(|| lost_chirp(problem, k, phase))
}
