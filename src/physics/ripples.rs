//! Bounds on the two ripples in K that a solve leaves out where they are negligible.
//!
//! Both resolutions of a solve leave out the same ripples, so their difference cannot show the
//! loss. These bounds choose how much is kept, and what is not kept is added to the error.
//!
//! A ripple exp(izq) on the gluon's amplitude reaches the spectrum through the last scattering,
//! in proportion to v′(z)/z, while the smooth part is of the order of a logarithm.

use super::coherence::final_phase;
use super::problem::{Antenna, Problem};
use super::rate::Rate;
use crate::numerics::gauss::Gauss;

/// The response to a ripple of wavenumber `z` at momentum `k`.
fn response(rate: &Rate, z: f64, k: f64) -> f64 {
    // Below the screening mass, the step in a singular rate's G₀ takes over.
    let step = if rate.is_singular() { 3.0 / (k * k) } else { 0.0 };
    rate.dipole_slope(z) * (1.0 + step)
}

/// The relative size, in a thin medium, of cos(K²/x), which the antenna's sudden start leaves.
pub fn chirp(rate: &Rate, x: f64, k: f64) -> f64 {
    response(rate, 2.0 * k / x, k) / ((k * k / x.sqrt()).ln() - 2.0).max(1.0)
}

/// The relative size, in a thin medium, of J₀(bK), which the end of the medium leaves.
pub fn source_ripple(rate: &Rate, antenna: &Antenna, k: f64) -> f64 {
    let (b, half) = (antenna.size(), 0.5 * antenna.momentum());
    // Away from the cone's edge the smooth terms outgrow it. On the bisector it turns most slowly.
    let angle = 0.5 * k / half;
    let away = angle.min(1.0).powi(2) / (5.0 * angle - 5.5).clamp(1.0, 6.0 + 3.0 * k.ln_1p());
    response(rate, b, k) * away * (k + half) / (k - half).abs() / (b * k).sqrt()
}

/// The chance that a dipole which grows steadily to `size` does not scatter.
fn survival(problem: &Problem, size: f64) -> f64 {
    let loss = |t: f64| problem.medium.density(t) * problem.rate.dipole(size * t);
    (-Gauss::with(4).integrate(&(0.0..1.0), loss)).exp()
}

/// What steps that follow q²/x up to `phase` leave out, relative to the largest term. The
/// independent and the C term have the same chirp outside the cone, and only the former inside.
pub fn lost_chirp(problem: &Problem, k: f64, phase: u32) -> f64 {
    let x = problem.antenna.x;
    if k * k / x <= f64::from(phase) {
        return 0.0;
    }
    chirp(&problem.rate, x, k)
        * if problem.method.resums() { survival(problem, 2.0 * k / x) } else { 1.0 }
}

/// What a window that is open up to `phase` leaves out of the C or the A + B term.
pub fn lost_source(problem: &Problem, k: f64, phase: u32) -> f64 {
    let antenna = &problem.antenna;
    if final_phase(antenna, k) <= f64::from(phase) {
        return 0.0;
    }
    source_ripple(&problem.rate, antenna, k)
        * if problem.method.decoheres() { survival(problem, antenna.size()) } else { 1.0 }
}
