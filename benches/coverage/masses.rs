//! Thermal gluons and heavy quarks, in the plasmas of the LHC.

use qcd_antenna::{Antenna, Emitter, EmitterMasses, Jet, Problem, Scales};

use super::Shape;
use super::jets::{Plasma, Point, plasma};

/// m_D/√2, in units of μ.
const THERMAL_MASS: f64 = 1.165_822;
/// The largest x·R_c²·max(1, θ/δn), K²/x and M²/x of a spectrum or a pattern, and their largest opacity.
const RESOLVED: [f64; 4] = [20.0, 100.0, 100.0, 50.0];

/// Draws a jet with masses, and returns it with its scales and with half its softer leg's energy in GeV.
///
/// The quark's mass is up to 5 GeV, and each leg has from twice that to 1 TeV. All are uniform in the logarithm.
fn jet(random: &mut fastrand::Rng, profile: Shape) -> (Jet, Scales, f64) {
    let Plasma { rate, method, medium, scales, .. } = plasma(random, profile);
    let emitter =
        [Emitter::Quark, Emitter::Singlet, Emitter::Octet, Emitter::QToQg][random.usize(..4)];
    let (gluon, is_total) =
        (if random.bool() { THERMAL_MASS } else { 0.0 }, random.usize(..8) == 0);
    let (is_even, axis) = (random.usize(..3) == 0, random.f64());
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let (mass, radius) = (between(0.5, 5.0), between(0.05, 1.0));
    let first = between(2.0 * mass, 1e3);
    let energies = [first, if is_even { first } else { between(2.0 * mass, 1e3) }];
    let mut jet = Jet::new(
        rate,
        method,
        medium,
        emitter,
        if is_total { 0.0 } else { radius / scales.theta_c },
    );
    (jet.opening, jet.axis) = (Some(radius * between(0.02, 1.0) / scales.theta_c), axis);
    let dead_cone =
        |leg: usize| f64::from(emitter.quark_legs()[leg]) * mass / energies[leg] / scales.theta_c;
    jet.masses = EmitterMasses::new(gluon, [0, 1].map(dead_cone));
    (jet, scales, 0.5 * energies[0].min(energies[1]))
}

/// The gluons go from 0.1 GeV to `hardest` GeV, but stay soft.
pub fn draw(seed: usize, profile: Shape, hardest: f64) -> Point {
    let mut random = fastrand::Rng::with_seed(2026 + seed as u64);
    let (jet, scales, soft) = jet(&mut random, profile);
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64()) / scales.omega_c;
    let hardest = hardest.min(soft);
    Point {
        jet,
        ends: [Some(between(0.1, 0.5)), Some(hardest / scales.omega_c)],
        x: between(0.1, hardest),
    }
}

/// Draws a problem and a θ/δn.
pub fn draw_resolved(seed: usize, profile: Shape) -> (Problem, f64) {
    let mut random = fastrand::Rng::with_seed(2026 + seed as u64);
    loop {
        let (Jet { rate, method, medium, opening, masses, .. }, scales, soft) =
            jet(&mut random, profile);
        let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
        let (rc, x, angle) = (
            opening.expect("it was drawn"),
            between(0.1, soft) / scales.omega_c,
            between(0.03, 30.0),
        );
        let heaviest = masses.gluon.hypot(x * masses.dead_cones[0].max(masses.dead_cones[1]));
        let sizes = [
            x * rc * rc * angle.max(1.0),
            x * (rc * angle).powi(2),
            heaviest * heaviest / x,
            medium.opacity(),
        ];
        let is_served = !matches!(rate, qcd_antenna::Rate::Oscillator { qhat } if qhat > 1e3);
        if is_served
            && sizes.iter().zip(RESOLVED).all(|(size, most)| *size <= most)
            && let Ok(antenna) = Antenna::new(rc, x).and_then(|antenna| antenna.with_masses(masses))
        {
            return (Problem::new(rate, method, medium, antenna), angle);
        }
    }
}
