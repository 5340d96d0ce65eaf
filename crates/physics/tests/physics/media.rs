//! Densities with jumps and corners, and a screening mass that changes.

use std::f64::consts::PI;

use qcd_antenna_physics::{
    Antenna, DensityTable, Emitter, Error, Jet, Medium, Method, Problem, Profile, Rate, Solver,
    cone_spectrum, single_emitter, smed, spectrum,
};

use super::quadrature::{around, even, geometric, integrate};
use super::{ALPHA_S, METHODS, RATES, SOLVERS, assert_close, assert_same_spectrum, brick, solve};

const ANGLES: [f64; 5] = [0.2, 0.9, 1.0, 2.0, 7.0];

fn problem(rate: &Rate, method: Method, profile: Profile) -> Problem {
    Problem::new(
        rate.clone(),
        method,
        Medium::new(4.0, profile).unwrap(),
        Antenna::new(2.0, 0.6).unwrap(),
    )
}

fn sampled(rows: u32, shape: impl Fn(f64) -> f64) -> Profile {
    Profile::Table(
        DensityTable::from_density(&Vec::from_iter(
            even(0.0, 1.0, rows).map(|t| [0.4 + 3.0 * t, shape(t)]),
        ))
        .unwrap(),
    )
}

/// A medium that fills the first `share` of L.
fn stopping_at(share: f64) -> Profile {
    Profile::Table(DensityTable::from_temperature(&[[0.0, 0.3], [share, 0.3], [1.0, 0.0]]).unwrap())
}

#[test]
fn a_flat_table_is_the_brick() {
    for solver in SOLVERS {
        let flat = problem(&Rate::Htl, Method::Full, sampled(50, |_| 7.0)).with_solver(solver);
        assert_same_spectrum(&flat, &brick(&Rate::Htl, Method::Full, 4.0, 2.0, 0.6), &ANGLES, 1e-4);
    }
}

#[test]
fn a_medium_that_stops_is_a_shorter_brick() {
    for (solver, rate, method) in SOLVERS
        .into_iter()
        .flat_map(|solver| RATES.map(|rate| (solver, rate)))
        .zip(METHODS.into_iter().cycle())
        .map(|((solver, rate), method)| (solver, rate, method))
    {
        let stopping = problem(&rate, method, stopping_at(0.3)).with_solver(solver);
        assert_same_spectrum(
            &stopping,
            &brick(&rate, method, 4.0, 2.0 * 0.3, 0.6 / 0.3),
            &ANGLES,
            1e-4,
        );
    }
}

#[test]
fn the_solvers_agree_on_corners_and_gaps() {
    let rows = [
        [0.0, 0.0],
        [0.13, 2.0],
        [0.4, 1.0],
        [0.4 + 1e-9, 0.0],
        [0.7, 0.0],
        [0.71, 3.0],
        [1.0, 0.2],
    ];
    for (rate, method) in
        [(Rate::Yukawa, Method::Full), (Rate::Yukawa, Method::Glv), (Rate::Htl, Method::Full)]
    {
        let jagged =
            problem(&rate, method, Profile::Table(DensityTable::from_density(&rows).unwrap()));
        assert_same_spectrum(&jagged, &jagged.clone().with_solver(Solver::Position), &ANGLES, 1e-4);
    }
}

#[test]
fn a_fine_table_of_a_smooth_law_is_that_law_and_takes_few_more_steps() {
    let table = problem(&Rate::Yukawa, Method::Full, sampled(5000, |t| (-t / 0.3).exp()));
    let law = problem(&Rate::Yukawa, Method::Full, Profile::Exponential { t0: 0.3 });
    assert_same_spectrum(&table, &law, &ANGLES, 1e-3);
    let [table, law] =
        [table, law].map(|problem| spectrum(&problem, ALPHA_S, &ANGLES, 1e-3).unwrap().work.steps);
    assert!(table <= 2 * law, "{table} {law}");
}

/// Bjorken's law in 1081 rows, with noise of this width.
fn noisy(width: f64) -> Profile {
    let mut random = fastrand::Rng::with_seed(1);
    let rows = even(0.6, 6.0, 1080).map(|t| [t, (1.0 + width * (random.f64() - 0.5)) / t.cbrt()]);
    Profile::Table(DensityTable::from_temperature(&Vec::from_iter(rows)).unwrap())
}

#[test]
fn the_short_steps_of_a_noisy_history_leave_no_chirp_that_the_panels_miss() {
    let (medium, antenna) =
        (Medium::new(0.1, noisy(0.3)).unwrap(), Antenna::new(2.8, 0.1).unwrap());
    let (problem, angles) = (
        Problem::new(Rate::Yukawa, Method::Full, medium, antenna),
        Vec::from_iter(even(10.0, 19.8, 49)),
    );
    let exact = solve(&problem.clone().with_solver(Solver::Position), &angles, 1e-4);
    for (point, exact) in solve(&problem, &angles, 1e-3).iter().zip(exact) {
        assert!((point.c_term - exact.c_term).abs() <= point.error, "{point:?} {exact:?}");
    }
}

#[test]
fn noise_on_a_history_takes_little_more_work_and_is_not_smoothed_away() {
    for solver in SOLVERS {
        let [smooth, rough] = [0.0, 0.035].map(|width| {
            let problem = problem(&Rate::Yukawa, Method::Full, noisy(width)).with_solver(solver);
            spectrum(&problem, ALPHA_S, &ANGLES, 1e-3).unwrap()
        });
        assert!(
            rough.converged && 2 * rough.work.steps <= 3 * smooth.work.steps,
            "{:?} {:?}",
            rough.work,
            smooth.work
        );
    }
    let medium = Medium::new(4.0, noisy(0.5)).unwrap();
    let exponent = integrate(even(0.0, 1.0, 1080), |t| {
        0.5 * medium.density(t) * Rate::Htl.dipole_cross_section(4.0 * t)
    });
    assert_close(-smed(&Rate::Htl, &medium, 2.0, &[1.0]).unwrap()[0].value.ln(), exponent, 1e-9);
}

#[test]
fn the_solvers_agree_on_a_noisy_history_down_to_small_angles() {
    let [momentum, position] =
        SOLVERS.map(|solver| problem(&Rate::Htl, Method::Full, noisy(0.2)).with_solver(solver));
    assert_same_spectrum(&position, &momentum, &[0.02, 0.2, 2.0], 1e-3);
}

#[test]
fn a_cone_converges_in_a_history_that_ends_early() {
    let rows = [[0.0, 0.5], [1.0, 1.0], [2.0, 0.3], [3.0, 0.8], [5.0, 0.0]];
    let medium =
        Medium::new(1.8, Profile::Table(DensityTable::from_temperature(&rows).unwrap())).unwrap();
    let mut jet = Jet::new(Rate::Yukawa, Method::GlvStrict, medium, Emitter::Octet, 0.23);
    jet.opening = Some(0.035);
    let found = cone_spectrum(&jet, 20.0, ALPHA_S, 1e-3).unwrap();
    assert!(found.error <= 1e-3 * found.scale, "{found:?}");
}

#[test]
fn a_medium_twice_as_hot_and_half_as_long_is_a_brick_with_twice_the_screening_mass() {
    for (rate, method) in [(Rate::Yukawa, Method::Glv), (Rate::Htl, Method::Full)] {
        // The second half is all but empty, and so halves the mean temperature.
        let rows = [[0.0, 1.0], [0.5, 1.0], [0.5 + 1e-12, 1e-12], [1.0, 1e-12]];
        let mut hot =
            problem(&rate, method, Profile::Table(DensityTable::from_temperature(&rows).unwrap()));
        hot.medium = hot.medium.with_thermal_screening();
        assert_eq!(hot.solver(), Solver::Position);
        assert_same_spectrum(&hot, &brick(&rate, method, 4.0, 2.0, 0.3), &ANGLES, 1e-4);
        assert!(matches!(
            spectrum(&hot.with_solver(Solver::Momentum), ALPHA_S, &ANGLES, 1e-3),
            Err(Error::Unsupported(_))
        ));
    }
}

#[test]
fn zeros_after_the_medium_do_not_change_its_screening_mass() {
    let mut stopping = problem(&Rate::Yukawa, Method::Full, stopping_at(0.5));
    stopping.medium = stopping.medium.with_thermal_screening();
    assert_same_spectrum(
        &stopping,
        &brick(&Rate::Yukawa, Method::Full, 4.0, 1.0, 1.2),
        &ANGLES,
        1e-3,
    );
}

#[test]
fn a_cooling_medium_agrees_with_first_order_by_quadrature() {
    let medium = Medium::new(1.0, Profile::PowerLaw { t0: 0.2, exponent: 0.5 })
        .unwrap()
        .with_thermal_screening();
    let (rate, rc, x, angle) = (Rate::Yukawa, 1.5, 0.8, 1.7);
    // With a unit opacity, n(s) is also μ(s).
    let over_time = |integrand: &dyn Fn(f64, f64) -> f64| {
        integrate([0.0, 0.01, 0.1, 0.4, 1.0], |s| {
            medium.density(s) * integrand(s, medium.density(s))
        })
    };
    // ∫ dy/y (1 − cos y) f(y). The cosine is dropped where its integral vanishes.
    let formed = |f: &dyn Fn(f64) -> f64| {
        integrate(
            even(0.0, 600.0 * PI, 600).chain(geometric(1e-6, 1e9)).chain(around(1.0, 1.0, 3)),
            |y| (1.0 - if y < 600.0 * PI { y.cos() } else { 0.0 }) / y * f(y),
        )
    };

    let total = 2.0 / PI * over_time(&|s, mu| formed(&|y| 1.0 / (1.0 + x * y / (s * mu * mu))));
    assert_close(
        single_emitter(&rate, Method::Glv, &medium, x, ALPHA_S, 1e-6).unwrap().value,
        total,
        3e-6,
    );

    let k = angle * x * rc;
    let g = |q: f64, mu: f64| {
        (rate.harmonic(0, k / mu, q / mu).unwrap()
            - q / k * rate.harmonic(1, k / mu, q / mu).unwrap())
            / (mu * mu)
    };
    let independent = 2.0 / PI
        * angle
        * (x * rc).powi(2)
        * over_time(&|s, mu| formed(&|y| g((y * x / s).sqrt(), mu)));
    let problem =
        Problem::new(rate.clone(), Method::GlvStrict, medium.clone(), Antenna::new(rc, x).unwrap());
    assert_close(solve(&problem, &[angle], 1e-6)[0].independent, independent, 3e-6);

    let exponent = over_time(&|s, mu| 0.5 * rate.dipole_cross_section(2.0 * rc * s * mu));
    assert_close(smed(&rate, &medium, rc, &[1.0]).unwrap()[0].value, (-exponent).exp(), 1e-8);
}
