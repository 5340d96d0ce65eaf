//! A plasma that flows.

use std::f64::consts::PI;

use qcd_antenna_physics::plasma::{Fireball, Interaction, Path, Plasma, ScaledPlasma, Transport};
use qcd_antenna_physics::{
    Emitter, Estimate, Medium, Rate, decoherence, elastic_loss, energy_loss,
};

use super::assert_close;

const SIDES: [f64; 2] = [-20.0, 20.0];
const HBAR_C: f64 = 0.197_326_980_4;

/// A plasma that lasts for 4 fm, whose temperature and velocity along x are given at each of `times`.
fn flowing(times: &[f64], temperature: fn(f64) -> f64, speed: impl Fn(f64) -> f64) -> Fireball {
    let fireball = Fireball::from_fn(times, &SIDES, &SIDES, |tau, _, _| temperature(tau)).unwrap();
    let along_x = Vec::from_iter(times.iter().flat_map(|&tau| [speed(tau); 4]));
    fireball.with_flow(along_x, vec![0.0; 4 * times.len()]).unwrap()
}

fn along(fireball: &Fireball, direction: f64, interaction: &Interaction) -> ScaledPlasma {
    fireball.plasma(&Path { start: [0.0; 2], direction }).unwrap().scaled(interaction).unwrap()
}

fn loss(plasma: &ScaledPlasma, tolerance: f64) -> Estimate {
    let (jet, range) = (plasma.jet(Emitter::Gluon, 0.4), plasma.x(1.0)..plasma.x(10.0));
    energy_loss(&jet, range, 0.3, tolerance).unwrap().energy.times(plasma.scales.omega_c)
}

#[test]
fn a_uniform_flow_is_a_brick_of_another_density() {
    let fireball = flowing(&[0.0, 1.5, 4.0], |_| 0.3, |_| 0.6);
    let brick = Plasma::brick(0.3, 4.0).unwrap();
    // At this speed γ is 1.25.
    for (direction, factor) in [(0.0, 0.5), (0.5 * PI, 1.25), (PI, 2.0)] {
        let htl = Interaction::new(Rate::Htl, 0.3);
        let mut denser = brick.scaled(&htl).unwrap();
        denser.medium = Medium::brick(factor * denser.medium.opacity()).unwrap();
        let oscillator = |qhat: f64| Interaction::new(Transport::GeV2PerFm(qhat), 0.3);
        for (found, expected) in [
            (along(&fireball, direction, &htl), denser),
            (
                along(&fireball, direction, &oscillator(1.0)),
                brick.scaled(&oscillator(factor)).unwrap(),
            ),
        ] {
            assert_close(found.temperature, 0.3, 1e-12);
            let [found, expected] = [&found, &expected].map(|plasma| loss(plasma, 1e-3));
            assert!((found.value - expected.value).abs() < found.error + expected.error);
        }
    }
}

/// The plasma cools as it speeds up, so that the density is not in proportion to the temperature.
fn accelerating() -> (Fireball, impl Fn(f64) -> f64) {
    let fireball = flowing(&[0.0, 1.0, 4.0], |tau| 0.4 - 0.05 * tau, |tau| 0.2 * tau);
    (fireball, |tau: f64| ((1.0 - 0.2 * tau) / (1.0 + 0.2 * tau)).sqrt())
}

fn integral(function: impl Fn(f64) -> f64) -> f64 {
    (0..40_000).map(|step| 1e-4 * function(1e-4 * (f64::from(step) + 0.5))).sum()
}

#[test]
fn the_density_follows_the_flow_and_the_screening_follows_the_temperature() {
    let (fireball, factor) = accelerating();
    let plasma = along(&fireball, 0.0, &Interaction::new(Transport::OverT3(5.0), 0.3));
    // The oscillator has q̂ ∝ nμ², and decoheres where θ² ∫dt t² q̂/4 is 1.
    let qhat = |tau: f64| 5.0 * (0.4 - 0.05 * tau).powi(3) * factor(tau);
    let exact = (4.0 * HBAR_C.powi(3) / integral(|tau| tau * tau * qhat(tau))).sqrt();
    let scales = decoherence(&plasma.rate, &plasma.medium, None).unwrap();
    assert_close(scales.opening.unwrap().value * plasma.scales.theta_c, exact, 1e-6);
    let Rate::Oscillator { qhat } = plasma.rate else { panic!("the rate is an oscillator") };
    assert_close(scales.qhat_at_mean_temperature.unwrap().value, qhat, 1e-6);
}

#[test]
fn the_drag_is_that_of_the_plasma_at_rest() {
    let plasma = along(&accelerating().0, 0.0, &Interaction::new(Transport::OverT3(5.0), 0.3));
    let drag = elastic_loss(&plasma.jet(Emitter::Gluon, 0.4), plasma.temperature).unwrap();
    let exact = integral(|tau| 5.0 * (0.4 - 0.05 * tau).powi(2) / 4.0) / HBAR_C;
    assert_close(drag.value * plasma.scales.omega_c, exact, 1e-6);
}

#[test]
fn the_error_of_a_loss_covers_in_a_ragged_flow() {
    let times = Vec::from_iter((0..=20).map(|step| 0.2 * f64::from(step)));
    let fireball =
        flowing(&times, |tau| 0.4 - 0.05 * tau, |tau| 0.15 * tau + 0.2 * (7.0 * tau).sin());
    let plasma = along(&fireball, 0.3, &Interaction::new(Rate::Htl, 0.3));
    let [coarse, fine] = [1e-2, 1e-5].map(|tolerance| loss(&plasma, tolerance));
    assert!((coarse.value - fine.value).abs() < coarse.error, "{coarse:?} {fine:?}");
}

#[test]
fn a_speed_of_light_and_a_missing_velocity_are_refused() {
    let fireball = || Fireball::from_fn(&[0.0, 1.0], &SIDES, &SIDES, |_, _, _| 0.3).unwrap();
    for speeds in [vec![0.8; 8], vec![f64::NAN; 8], vec![0.1; 7]] {
        assert!(fireball().with_flow(speeds.clone(), speeds).is_err());
    }
}

#[test]
fn the_event_plane_is_the_short_axis_wherever_the_fireball_is() {
    let places = Vec::from_iter((-60..=60).map(|node| 0.25 * f64::from(node)));
    for plane in [-1.2, 0.0, 0.4] {
        let temperature = |_: f64, x: f64, y: f64| {
            let (sine, cosine) = f64::sin_cos(plane);
            let [short, long] = [(x - 1.0) * cosine + y * sine, y * cosine - (x - 1.0) * sine];
            0.4 * (-short * short / 8.0 - long * long / 20.0).exp()
        };
        let fireball = Fireball::from_fn(&[0.6, 1.0], &places, &places, temperature).unwrap();
        assert!((fireball.event_plane() - plane).abs() < 1e-9);
    }
}
