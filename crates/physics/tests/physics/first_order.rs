//! First order in opacity by direct quadrature, in corners that the reference tables lack.

use std::f64::consts::PI;

use qcd_antenna_physics::{Method, Rate};

use super::quadrature::{around, even, geometric, integrate};
use super::{RATES, assert_close, brick, solve};

/// The paper's formula for the independent term in a brick of unit opacity.
fn independent(rate: &Rate, rc: f64, x: f64, angle: f64) -> f64 {
    let k = angle * x * rc;
    let g = |q: f64| rate.harmonic(0, k, q).unwrap() - q / k * rate.harmonic(1, k, q).unwrap();
    // The sine is followed to well beyond K, and then dropped where its integral vanishes.
    let turns = ((1.5 * k + 10.0).powi(2) / x / PI).clamp(1000.0, 30_000.0).ceil() + 0.5;
    let resolved = (turns * PI * x).sqrt();
    let phases = even(0.0, turns * PI, turns as u32).map(|phase| (phase * x).sqrt());
    let edges =
        phases.chain(around(k, 0.5 * k, 12)).chain(geometric(1e-3 * k.min(x), 1e4 * resolved));
    let formation = |q: f64| if q < resolved { 1.0 - (q * q / x).sin() / (q * q / x) } else { 1.0 };
    4.0 / PI * angle * (x * rc).powi(2) * integrate(edges, |q| formation(q) * g(q) / q)
}

#[test]
fn the_independent_term_holds_where_it_ripples() {
    for rate in RATES {
        for (rc, x, angles) in [
            (0.3, 100.0, [0.01, 3.1, 7.3]),
            (20.0, 1e-3, [0.01, 9.0, 100.0]),
            (0.01, 1e-3, [0.01, 2.0, 100.0]),
            (3.0, 10.0, [0.3, 1.1, 8.0]),
        ] {
            for point in solve(&brick(&rate, Method::GlvStrict, 1.0, rc, x), &angles, 1e-3) {
                let exact = independent(&rate, rc, x, point.theta_over_dn);
                assert!(
                    (point.independent - exact).abs() <= point.error,
                    "{rate:?} {rc} {x}: {point:?} is not {exact}"
                );
            }
        }
    }
}

#[test]
fn one_emitter_gives_the_glv_energy_spectrum() {
    for x in [0.05, 1.0, 10.0] {
        let edges = even(0.0, 4000.0, 2000).chain(geometric(1e-3, 1e9));
        let closed_form = 2.0 / PI
            * integrate(edges, |y| {
                (y - if y < 4000.0 { y.sin() } else { 0.0 }) / (y * y * (1.0 + x * y))
            });
        assert_close(
            super::laws::one_emitter(&Rate::Yukawa, Method::Glv, 1.0, x),
            closed_form,
            3e-5,
        );
    }
}
