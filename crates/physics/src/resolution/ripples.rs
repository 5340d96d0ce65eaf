//! Bounds on the two ripples in K that a solve leaves out where they are negligible.
//!
//! Both resolutions of a solve leave out the same ripples, so their difference cannot show the
//! loss. These bounds choose how much is kept, and what is not kept is added to the error.
//!
//! A ripple exp(izq) on the gluon's amplitude reaches the spectrum through the last scattering,
//! in proportion to v′(z)/z, while the smooth part is of the order of a logarithm.

use super::window::final_phase;
use crate::model::density_table::Edge;
use crate::model::problem::{Antenna, Problem};
use crate::model::rate::Rate;

/// The response to a ripple of wavenumber `z` at momentum `k`, over that of a Coulomb tail.
fn response(rate: &Rate, z: f64, k: f64) -> f64 {
    // Below the screening mass, the step in a singular rate's G₀ takes over.
    let with_step = |slope: f64| slope * (1.0 + 3.0 / (k * k));
    match rate {
        Rate::Yukawa => rate.dipole_slope(z),
        Rate::Htl => with_step(rate.dipole_slope(z)),
        Rate::Oscillator { .. } => with_step(1.0),
        Rate::Table(_) => {
            let small = 0.3 / k.max(1.0);
            let tail = rate.dipole_slope(small) - rate.dipole_slope(3.0 * small);
            with_step(
                rate.dipole_slope(z).abs()
                    / tail.max(1e-3 * rate.dipole_slope(small)).max(f64::MIN_POSITIVE),
            )
        }
    }
}

/// The relative size, in a thin medium, of J₀(bK), which the end of the medium leaves.
fn source_ripple(rate: &Rate, antenna: &Antenna, k: f64) -> f64 {
    let (b, half) = (antenna.size(), 0.5 * antenna.momentum());
    // Away from the cone's edge the smooth terms outgrow it. On the bisector it turns most slowly.
    let angle = 0.5 * k / half;
    let away = angle.min(1.0).powi(2) / (5.0 * angle - 5.5).clamp(1.0, 6.0 + 3.0 * k.ln_1p());
    response(rate, b, k) * away * (k + half) / (k - half).abs() / (b * k).sqrt()
}

/// The chance that a dipole which would grow steadily to `size` has not scattered by `time`.
fn survival(Problem { rate, medium, .. }: &Problem, size: f64, time: f64) -> f64 {
    let loss = |quarter: f64| {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| 0.25 * (quarter + share) * time);
        (medium.profile().share_left(start) - medium.profile().share_left(end))
            * rate.dipole(medium.screening(middle) * size * middle)
    };
    (-medium.opacity() * [0.0, 1.0, 2.0, 3.0].map(loss).iter().sum::<f64>()).exp()
}

/// A density is a sum of bricks, each of which ends at one of its edges. This is one's share of
/// the opacity, as far as something that oscillates at `frequency` finds its end abrupt.
fn share(edge: &Edge, frequency: f64) -> f64 {
    edge.change * edge.time / (0.25 * frequency * edge.duration).max(1.0)
}

/// What steps that follow q²/x up to `phase` leave out of cos(K²/x), relative to the largest term.
/// The independent and the C term have the same chirp outside the cone, and only the former inside.
pub fn lost_chirp(problem: &Problem, k: f64, phase: u32) -> f64 {
    let Problem { rate, method, medium, antenna, .. } = problem;
    let (frequency, z) = (k * k / antenna.x, 2.0 * k / antenna.x);
    if frequency <= f64::from(phase) {
        return 0.0;
    }
    let ripples = medium.profile().sum_over_edges(|edge| {
        let mass = medium.screening_at(edge.height);
        let damping = if method.resums() { survival(problem, z, edge.time) } else { 1.0 };
        share(edge, frequency)
            * mass
            * mass
            * response(rate, mass * z * edge.time, k / mass)
            * damping
    });
    ripples / ((k * k / antenna.x.sqrt()).ln() - 2.0).max(1.0)
}

/// What a window that is open up to `phase` leaves out of the C or the A + B term.
pub fn lost_source(problem: &Problem, k: f64, phase: u32) -> f64 {
    let Problem { rate, method, medium, antenna, .. } = problem;
    let frequency = final_phase(antenna, k);
    if frequency <= f64::from(phase) {
        return 0.0;
    }
    medium.profile().sum_over_edges(|edge| {
        let damping =
            if method.decoheres() { survival(problem, antenna.size(), edge.time) } else { 1.0 };
        share(edge, frequency) * source_ripple(rate, &antenna.until(edge.time), k) * damping
    })
}
