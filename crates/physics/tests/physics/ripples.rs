//! The ripples that momentum space does not follow node by node, against position space, which does.

use qcd_antenna_physics::resolution::asymptote::missed_by_asymptote;
use qcd_antenna_physics::resolution::plan::Plan;
use qcd_antenna_physics::resolution::ripples::lost_chirp;
use qcd_antenna_physics::{Antenna, Medium, Method, Problem, Profile, Rate, Solver};
use rayon::prelude::*;

use super::{brick, largest_difference, solve, terms};

fn assert_covered(problem: &Problem, angles: &[f64], tolerance: f64) {
    let exact = solve(&problem.clone().with_solver(Solver::Position), angles, 0.1 * tolerance);
    for (point, exact) in solve(problem, angles, tolerance).iter().zip(exact) {
        let difference = largest_difference(terms(point), terms(&exact));
        assert!(difference <= point.error + exact.error, "{problem:?} {point:?} {exact:?}");
    }
}

#[test]
fn the_chirps_asymptote_stands_for_the_chirp_within_the_error() {
    let cooling = Profile::PowerLaw { t0: 1.0, exponent: 1.0 };
    let cases = [
        (Rate::Htl, Method::Full, 0.3, Profile::Brick, 1.0, 8.0),
        (Rate::Htl, Method::Full, 1.0, cooling, 0.5, 30.0),
        (Rate::Htl, Method::Glv, 0.2, Profile::Brick, 0.3, 10.0),
        (Rate::Htl, Method::GlvStrict, 1.0, Profile::Brick, 6.4, 12.0),
        (Rate::Yukawa, Method::Full, 1.0, Profile::Brick, 0.3, 90.0),
    ];
    cases.into_par_iter().for_each(|(rate, method, opacity, profile, rc, x)| {
        let problem = Problem::new(
            rate,
            method,
            Medium::new(opacity, profile).unwrap(),
            Antenna::new(rc, x).unwrap(),
        );
        // One period of the chirp.
        let momenta = [0.0, 1.5, 3.0, 4.5].map(|turn: f64| (x * (330.0 + turn)).sqrt());
        let angles = momenta.map(|k| k / (x * rc));
        let phase = Plan::for_averages(&problem, &angles, 1e-3).unwrap().coarse[0].chirp_phase();
        let missed = missed_by_asymptote(&problem, momenta[0], phase).unwrap();
        assert!(lost_chirp(&problem, momenta[0], phase) > 4.0 * missed, "{problem:?}");
        assert_covered(&problem, &angles, 1e-3);
    });
}

#[test]
fn a_fast_source_is_integrated_as_its_waves() {
    [(Rate::Htl, Method::Full), (Rate::Yukawa, Method::Glv)].into_par_iter().for_each(
        |(rate, method)| {
            assert_covered(&brick(&rate, method, 0.5, 7.0, 10.0), &[0.03, 0.5, 0.98, 1.05], 1e-4);
        },
    );
}
