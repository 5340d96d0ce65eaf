//! The physics, through the public interface, against what is known without it.

mod collisions;
mod cones;
mod decoherence;
mod first_order;
mod flow;
mod functions;
mod glauber;
mod laws;
mod losses;
mod masses;
mod media;
mod openings;
mod paper_order;
mod pattern;
mod plasmas;
mod quadrature;
mod rate_grids;
mod rates;
mod reference;
mod resolution;
mod ripples;
mod showers;
mod splitting;
mod work;

use qcd_antenna_physics::{Antenna, Medium, Method, Point, Problem, Rate, Solver, spectrum};

/// This makes α_s C_F = 1.
const ALPHA_S: f64 = 0.75;
const RATES: [Rate; 2] = [Rate::Yukawa, Rate::Htl];

const SOLVERS: [Solver; 2] = [Solver::Momentum, Solver::Position];
const METHODS: [Method; 3] = [Method::Full, Method::Glv, Method::GlvStrict];

fn brick(rate: &Rate, method: Method, opacity: f64, rc: f64, x: f64) -> Problem {
    Problem::new(
        rate.clone(),
        method,
        Medium::brick(opacity).unwrap(),
        Antenna::new(rc, x).unwrap(),
    )
}

fn solve(problem: &Problem, angles: &[f64], tolerance: f64) -> Vec<Point> {
    let result = spectrum(problem, ALPHA_S, angles, tolerance).unwrap();
    assert!(result.converged, "{problem:?}");
    result.points
}

fn terms(point: &Point) -> [f64; 4] {
    [point.independent, point.c_term, point.ab_term, point.quark()]
}

fn largest_difference(found: [f64; 4], expected: [f64; 4]) -> f64 {
    assert!(found.iter().all(|value| value.is_finite()));
    found.iter().zip(expected).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// `found` is within its own error of `exact`, which is solved to a hundredth of the tolerance.
#[track_caller]
fn assert_same_spectrum(found: &Problem, exact: &Problem, angles: &[f64], tolerance: f64) {
    for (point, exact) in
        solve(found, angles, tolerance).iter().zip(solve(exact, angles, 0.01 * tolerance))
    {
        assert!(
            largest_difference(terms(point), terms(&exact)) <= point.error + exact.error,
            "{found:?}: {point:?} is not {exact:?}"
        );
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}
