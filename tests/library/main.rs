//! The physics, through the public interface, against what is known without it.

mod first_order;
mod functions;
mod laws;
mod paper_order;
mod quadrature;
mod reference;
mod resolution;

use qcd_antenna::{Antenna, Medium, Method, Point, Problem, Rate, spectrum};

/// This makes α_s C_F = 1.
const ALPHA_S: f64 = 0.75;
const RATES: [Rate; 2] = [Rate::Yukawa, Rate::Htl];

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

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}
