//! Tabulated rates, and the harmonic oscillator.

use std::f64::consts::PI;

use num_complex::Complex64 as c64;
use qcd_antenna_physics::{Error, Medium, Method, Rate, RateTable, single_emitter, spectrum};

use super::quadrature::{even, geometric, rule};
use super::{ALPHA_S, RATES, assert_close, assert_same_spectrum, brick, solve};

/// Twenty rows to a decade.
fn sampled(from: f64, decades: u32, function: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    even(0.0, f64::from(decades), 20 * decades)
        .map(|power| from * 10f64.powf(power))
        .map(|at| [at, function(at)])
        .collect()
}

fn assert_same_rate(table: RateTable, rate: &Rate) {
    for (method, opacity, rc, x) in [
        (Method::Full, 5.0, 1.0, 0.05),
        (Method::Full, 1.0, 3.0, 1.0),
        (Method::Glv, 2.0, 0.6, 1.0),
    ] {
        let [found, exact] =
            [&Rate::Table(table.clone()), rate].map(|rate| brick(rate, method, opacity, rc, x));
        assert_same_spectrum(&found, &exact, &[0.1, 0.8, 1.2, 4.0, 10.0], 1e-3);
    }
}

#[test]
fn a_table_of_a_models_potential_gives_its_spectrum() {
    for rate in RATES {
        assert_same_rate(
            RateTable::from_potential(&sampled(1e-3, 6, |q| rate.potential(q).unwrap()), [None; 2])
                .unwrap(),
            &rate,
        );
    }
}

#[test]
fn a_table_of_a_models_cross_section_gives_its_spectrum() {
    for rate in RATES {
        assert_same_rate(
            RateTable::from_cross_section(
                &sampled(1e-5, 9, |r| rate.dipole_cross_section(r)),
                [None; 2],
            )
            .unwrap(),
            &rate,
        );
    }
}

#[test]
fn a_table_may_be_even_start_at_zero_descend_and_have_another_unit() {
    let rows =
        even(2000.0, 0.0, 10_000).map(|q| [q, Rate::Yukawa.potential(q / 2.0).unwrap() / 4.0]);
    let table = Rate::Table(
        RateTable::from_potential(&Vec::from_iter(rows), [None; 2]).unwrap().in_unit(0.5).unwrap(),
    );
    for z in [1e-4, 0.1, 1.0, 5.0, 1e3] {
        assert_close(table.dipole_cross_section(z), Rate::Yukawa.dipole_cross_section(z), 2e-5);
    }
}

#[test]
fn stated_tails_continue_a_power_law() {
    // For V = q⁻³, σ = z/2π.
    let table = Rate::Table(
        RateTable::from_potential(&sampled(0.5, 1, |q| q.powi(-3)), [None, Some(-3.0)]).unwrap(),
    );
    for z in [1e-6, 1.0, 1e6] {
        assert_close(table.dipole_cross_section(z), z / (2.0 * PI), 1e-9);
    }
}

#[test]
fn a_tail_that_does_not_converge_is_refused_at_its_row() {
    for (exponent, tails, at) in [
        (-2, [None; 2], 20),
        (-4, [None; 2], 0),
        (-3, [None, Some(-1.0)], 20),
        (-3, [Some(-5.0), None], 0),
    ] {
        let refusal = RateTable::from_potential(&sampled(1.0, 1, |q| q.powi(exponent)), tails);
        assert!(
            matches!(&refusal, Err(Error::BadTable { row, cause }) if *row == at && cause.contains("converge")),
            "{refusal:?}"
        );
    }
}

/// (2/π) ln|cos ΩL|
fn oscillator(qhat: f64, x: f64) -> f64 {
    2.0 / PI * (c64::new(0.5, -0.5) * (2.0 * qhat / x).sqrt()).cos().norm().ln()
}

#[test]
fn the_oscillator_gives_its_closed_form() {
    for (qhat, x) in [(10.0, 0.003), (100.0, 1.0), (3.0, 1.0), (1.0, 30.0)] {
        let found = single_emitter(
            &Rate::Oscillator { qhat },
            Method::Full,
            &Medium::brick(1.0).unwrap(),
            x,
            ALPHA_S,
            1e-5,
        )
        .unwrap();
        assert!(
            (found.value - oscillator(qhat, x)).abs() <= found.error
                && found.error <= 1e-5 * found.value,
            "{qhat} {x}: {found:?}"
        );
    }
}

#[test]
fn the_error_of_one_emitter_covers_what_cancels_for_hard_gluons_in_the_oscillator() {
    let mut random = fastrand::Rng::with_seed(2026);
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    for _ in 0..300 {
        let (x, u, tolerance) = (between(1.0, 100.0), between(1e-3, 1.0), between(1e-7, 1e-2));
        let (rate, brick) = (Rate::Oscillator { qhat: u * x }, Medium::brick(1.0).unwrap());
        let found = single_emitter(&rate, Method::Full, &brick, x, ALPHA_S, tolerance).unwrap();
        // ln|cos ΩL| as a series in u, since its closed form cancels too.
        let term =
            |k: i32| 2.0 * (2.0 * u).powi(2 * k) / (1..=4 * k).map(f64::from).product::<f64>();
        let exact = (0.5 * (1..8).map(term).sum::<f64>()).ln_1p() / PI;
        assert!((found.value - exact).abs() <= found.error, "{u} {tolerance}: {found:?} {exact}");
    }
}

#[test]
fn the_oscillators_angular_spectrum_adds_up_to_its_closed_form() {
    let (angles, weights): (Vec<f64>, Vec<f64>) =
        rule(even(0.0, 9.0, 5).chain(geometric(9.0, 150.0)))
            .into_iter()
            // Broadened vacuum radiation leaves a tail in θ⁻³, for which the last node stands.
            .chain([(150.0, 75.0)])
            .unzip();
    let points =
        solve(&brick(&Rate::Oscillator { qhat: 4.0 }, Method::Full, 2.0, 2.0, 0.7), &angles, 1e-4);
    assert_close(
        points.iter().zip(weights).map(|(point, weight)| weight * point.independent).sum(),
        oscillator(8.0, 0.7),
        1e-5,
    );
    assert!(matches!(
        spectrum(
            &brick(&Rate::Oscillator { qhat: 4.0 }, Method::Glv, 1.0, 1.0, 1.0),
            ALPHA_S,
            &[2.0],
            1e-3
        ),
        Err(Error::Unsupported(_))
    ));
}
