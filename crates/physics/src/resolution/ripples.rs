//! Bounds on the two [ripples](super) in K, which a solve omits where they are negligible.
//!
//! Both levels of a solve omit the same ripples, so their difference cannot show that error. These bounds
//! decide how much of a ripple is resolved, and the bound on the rest is added to the error.
//!
//! A ripple exp(izq) on the gluon's amplitude reaches the spectrum through the last scattering,
//! in proportion to v′(z)/z, while the smooth part is of the order of a logarithm.

use super::window::final_phase;
use crate::model::medium::Medium;
use crate::model::problem::{Antenna, Problem};
use crate::model::rate::Rate;

/// The discontinuity in a singular rate's G₀ responds as K⁻², and dominates below about the screening mass.
/// This constant is m_D²/μ² = e, rounded up.
const STEP_MOMENTUM_SQUARED: f64 = 3.0;
/// The strength of a table's Coulomb tail is the change of v′/z between z = `TAIL_SIZE`/K and `TAIL_STRETCH`
/// times that size. This is about one e-fold, at sizes that K resolves.
const TAIL_SIZE: f64 = 0.3;
const TAIL_STRETCH: f64 = 3.0;
/// The tail is taken to be at least this fraction of v′/z, so that the bound is finite for any table.
const FAINTEST_TAIL: f64 = 1e-3;
/// The independent term's tail goes as ln(K²/√x) minus about this constant.
const TAIL_LOGARITHM_OFFSET: f64 = 2.0;
/// The divisor in [`source_ripple`], which is the size of the smooth terms. It rises as a θ/δn − b with the
/// first pair (a, b), up to the ceiling a ln(1 + K) + b with the second pair.
const SMOOTH_RAMP: [f64; 2] = [5.0, 5.5];
const SMOOTH_CEILING: [f64; 2] = [3.0, 6.0];
/// Within this distance from θ/δn = 1, the ripple of C is above that of A + B.
const RESONANCE: f64 = 0.04;

/// Returns the response to a ripple of wavenumber `z` at momentum `k`, relative to that of a Coulomb tail.
fn response(rate: &Rate, z: f64, k: f64) -> f64 {
    let with_step = |slope: f64| slope * (1.0 + STEP_MOMENTUM_SQUARED / (k * k));
    match (rate, rate.as_potential()) {
        (_, Ok(potential)) if potential.is_singular() => with_step(rate.dipole_slope(z)),
        (_, Ok(_)) => rate.dipole_slope(z),
        (Rate::Oscillator { .. }, _) => with_step(1.0),
        _ => {
            let small = TAIL_SIZE / k.max(1.0);
            let tail = rate.dipole_slope(small) - rate.dipole_slope(TAIL_STRETCH * small);
            with_step(
                rate.dipole_slope(z).abs()
                    / tail.max(FAINTEST_TAIL * rate.dipole_slope(small)).max(f64::MIN_POSITIVE),
            )
        }
    }
}

/// Returns the relative size, in a thin medium, of the ripple J₀(bK) from the end of the medium.
///
/// Far outside the cone, δn² J_vac cos Δs = (4/r²) cos(λ − **b·q**). On that wave L − v(b) acts
/// as −i v′(b) times the gradient of its amplitude, which is 2/K of the amplitude. The azimuthal
/// average gives √(2/πbK), and the time integral, from its upper end, at most 1/(b|K − d/2|). So
///
/// ```text
/// ripple = n (4/r²K²) · (v′(b)/b) · √(8/π) / √(bK) · K/|K − d/2|
/// ```
///
/// The largest smooth term is the independent one, n (4/r²K²) · 4 [ln(K²/√x) − 2]. That leaves a
/// divisor of 5 ln K − 1.25 ln x − 5 to the ratio, which the ceiling takes as a function of K
/// alone. Near the cone's edge the logarithms cancel between the terms, so the divisor falls to 1
/// along the ramp. Inside, the prefactor 4/r² becomes a constant, and the ripple loses r². Close to
/// the antiquark the ripple of C grows with the resonance, until it is as large as the chirp.
fn source_ripple(rate: &Rate, antenna: &Antenna, k: f64) -> f64 {
    let (b, half) = (antenna.size(), 0.5 * antenna.momentum());
    let angle = 0.5 * k / half;
    let ramp = SMOOTH_RAMP[0] * angle - SMOOTH_RAMP[1];
    let away =
        angle.min(1.0).powi(2) / ramp.clamp(1.0, SMOOTH_CEILING[1] + SMOOTH_CEILING[0] * k.ln_1p());
    let resonance = (RESONANCE / (angle - 1.0).abs().max(antenna.phase().sqrt().recip())).max(1.0);
    response(rate, b, k) * away * resonance * (k + half) / (k - half).abs() / (b * k).sqrt()
}

/// Returns the probability that a dipole has not scattered by `time`, if it grows linearly to `size` at t =
/// 1.
pub fn survival(rate: &Rate, medium: &Medium, size: f64, time: f64) -> f64 {
    survival_with(|z| rate.dipole(z), medium, size, time)
}

/// Returns [`survival`] for any cross-section `dipole`.
pub fn survival_with(dipole: impl Fn(f64) -> f64, medium: &Medium, size: f64, time: f64) -> f64 {
    // The midpoint rule on quarters is enough for a bound.
    let left = [0.0, 1.0, 2.0, 3.0, 4.0]
        .map(|quarters| medium.profile().share_left(0.25 * quarters * time));
    let loss = |quarter: usize| {
        let middle = 0.25 * (quarter as f64 + 0.5) * time;
        (left[quarter] - left[quarter + 1]) * dipole(medium.screening(middle) * size * middle)
    };
    (-medium.opacity() * (0..4).map(loss).sum::<f64>()).exp()
}

/// Bounds the chirp that is omitted by time steps which resolve (q² + M²)/x up to `phase`, relative to the largest
/// term. R and C have the same chirp outside the cone, and inside it only R has one.
pub fn lost_chirp(problem: &Problem, k: f64, phase: u32) -> f64 {
    let Problem { rate, method, medium, antenna, .. } = problem;
    let squared = k * k + antenna.masses[0].powi(2);
    let (frequency, z) = (squared / antenna.x, 2.0 * k / antenna.x);
    if frequency <= f64::from(phase) {
        return 0.0;
    }
    let ripples = medium.profile().sum_over_edges(frequency, |edge| {
        let mass = medium.screening_at(edge);
        let damping = if method.resums() { survival(rate, medium, z, edge.time) } else { 1.0 };
        edge.share * mass * mass * response(rate, mass * z * edge.time, k / mass) * damping
    });
    ripples / ((squared / antenna.x.sqrt()).ln() - TAIL_LOGARITHM_OFFSET).max(1.0)
}

/// Bounds the ripple that a window, open up to `phase`, removes from C or A + B, relative to the largest
/// term.
pub fn lost_source(problem: &Problem, k: f64, phase: u32) -> f64 {
    let Problem { rate, method, medium, antenna, .. } = problem;
    let frequency = final_phase(antenna, k);
    if frequency <= f64::from(phase) {
        return 0.0;
    }
    medium.profile().sum_over_edges(frequency, |edge| {
        let damping = if method.decoheres() {
            survival(rate, medium, antenna.size(), edge.time)
        } else {
            1.0
        };
        edge.share * source_ripple(rate, &antenna.until(edge.time), k) * damping
    })
}
