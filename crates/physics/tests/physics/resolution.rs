//! The served range, the honesty of the error, and what a solve costs.

use qcd_antenna_physics::{Antenna, Error, Medium, Method, Rate, spectrum};
use rayon::prelude::*;

use super::{ALPHA_S, RATES, brick, largest_difference, solve, terms};

#[test]
fn the_error_covers_the_distance_from_a_finer_solve() {
    (0..60).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let (rate, method) = (
            &RATES[random.usize(..2)],
            [Method::Full, Method::Glv, Method::GlvStrict][random.usize(..3)],
        );
        let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
        let (opacity, rc) = (between(0.1, 50.0), between(0.01, 20.0));
        let x = between(1e-3, (30.0 / (rc * rc)).min(100.0));
        // A moderate K²/x keeps the finer solve quick. The coverage benchmark goes further.
        let widest = (300.0 / (x * rc * rc)).sqrt().min(100.0);
        let (problem, angles) =
            (brick(rate, method, opacity, rc, x), [(); 4].map(|()| between(0.01, widest)));
        for (point, exact) in
            solve(&problem, &angles, 1e-3).iter().zip(solve(&problem, &angles, 1e-6))
        {
            assert!(
                largest_difference(terms(point), terms(&exact)) <= point.error,
                "{problem:?} {point:?} {exact:?}"
            );
        }
    });
}

#[test]
fn the_corners_of_the_range_converge() {
    let corners = [
        (0.01, 1e-3, 100.0),
        (0.01, 100.0, 100.0),
        (20.0, 1e-3, 100.0),
        (20.0, 25.0, 1.0),
        (10.0, 1.0, 100.0),
    ];
    corners.par_iter().for_each(|&(rc, x, widest)| {
        for rate in RATES {
            assert!(
                solve(&brick(&rate, Method::Full, 50.0, rc, x), &[0.01, 0.5, widest], 1e-3)[2]
                    .scale()
                    > 0.0
            );
        }
    });
}

#[test]
fn a_tiny_term_is_not_lost_to_rounding() {
    // In the cone, A + B is 1e-11 of the vacuum term that it is a change of.
    let problem = brick(&Rate::Htl, Method::GlvStrict, 1.0, 0.01, 1e-3);
    let [coarse, fine] = [1e-3, 1e-7].map(|tolerance| solve(&problem, &[0.5], tolerance)[0]);
    assert!((coarse.ab_term / fine.ab_term - 1.0).abs() < 1e-5);
}

/// What the time steps cannot follow is largest here, and only more steps remove it.
#[test]
fn a_wide_antenna_converges_in_time() {
    let problem = brick(&Rate::Yukawa, Method::GlvStrict, 1.0, 18.8, 0.05);
    assert!(solve(&problem, &[0.01, 3.0], 1e-6).iter().all(|point| point.holds(1e-6)));
}

#[test]
fn htl_is_served_close_to_its_singular_point_and_refused_closer() {
    let problem = brick(&Rate::Htl, Method::Full, 2.0, 1.0, 0.1);
    assert!(spectrum(&problem, ALPHA_S, &[1.0 + 1.1e-8], 1e-12).unwrap().points[0].holds(1e-4));
    assert!(matches!(
        spectrum(&problem, ALPHA_S, &[1.0 + 1e-11], 1e-3),
        Err(Error::OutOfRange { .. })
    ));
}

#[test]
fn an_impossible_tolerance_is_reported_with_the_best_result() {
    let problem = brick(&Rate::Yukawa, Method::Full, 1.0, 1.0, 0.3);
    let result = spectrum(&problem, ALPHA_S, &[2.0], 1e-14).unwrap();
    assert!(!result.converged && result.points[0].holds(1e-8));
}

#[test]
fn what_is_not_served_is_refused_by_name() {
    let named = |error: Error| error.to_string().split(" = ").next().unwrap().to_owned();
    let problem = brick(&Rate::Yukawa, Method::Full, 1.0, 10.0, 10.0);
    assert_eq!(named(Medium::brick(-1.0).unwrap_err()), "n0L");
    assert_eq!(named(Antenna::new(f64::NAN, 1.0).unwrap_err()), "Rc");
    assert_eq!(named(Antenna::new(1.0, 0.0).unwrap_err()), "x");
    assert_eq!(
        named(spectrum(&problem, 0.3, &[11.0], 1e-3).unwrap_err()),
        "x·Rc²·max(1, theta_over_dn)"
    );
    assert_eq!(named(spectrum(&problem, 0.3, &[1.0], 0.0).unwrap_err()), "tolerance");
}
