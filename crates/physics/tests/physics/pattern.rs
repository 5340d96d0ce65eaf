//! The radiation in every direction, and the energy outside a cone.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64 as c64;
use qcd_antenna_physics::{
    DensityTable, EmitterMasses, Medium, Method, Problem, Profile, Radiation, Rate, Solver,
    out_of_cone, partition, pattern, single_emitter,
};
use rayon::prelude::*;

use super::quadrature::{even, geometric, integrate, rule};
use super::{ALPHA_S, RATES, SOLVERS, assert_close, brick, largest_difference, solve};

pub fn radiation(
    problem: &Problem,
    angles: &[f64],
    azimuths: &[f64],
    tolerance: f64,
) -> Vec<Radiation> {
    let result = pattern(problem, ALPHA_S, angles, azimuths, tolerance).unwrap();
    assert!(result.converged, "{problem:?}: {:?}", result.points);
    result.points
}

/// Transverse vectors are complex numbers here.
fn dot(a: c64, b: c64) -> f64 {
    (a * b.conj()).re
}

/// The paper's δn² R, δn² C and δn²(A + B) at first order in a brick of unit opacity, with the
/// time integrals done by hand. The antiquark is at `d`, and the gluon at `kappa`. `masses` are the
/// gluon's effective masses on the two legs.
fn first_order(rate: &Rate, x: f64, masses: [f64; 2], d: c64, kappa: c64) -> [f64; 3] {
    let sinc = |phase: f64| if phase == 0.0 { 1.0 } else { phase.sin() / phase };
    let energy = |q: c64, leg: usize| (q - [c64::ZERO, d][leg]).norm_sqr() + masses[leg].powi(2);
    let field = |q: c64, leg: usize| (q - [c64::ZERO, d][leg]) / energy(q, leg);
    let vacuum = |q: c64| 4.0 * d.norm_sqr() * dot(field(q, 0), field(q, 1));
    let integrand = |q: c64| {
        let (potential, interference) =
            (rate.potential((q - kappa).norm()).unwrap(), sinc((energy(q, 1) - energy(q, 0)) / x));
        let formation = sinc(energy(q, 0) / x) * (-(q.norm() / 10.0).powi(12)).exp();
        let kernel = |leg: usize, interference: f64| {
            4.0 * d.norm_sqr()
                * potential
                * dot(field(q, 0) - field(kappa, 0), field(q, leg))
                * (interference - formation)
        };
        [
            kernel(0, 1.0),
            kernel(1, interference),
            0.5 * potential * (interference - 1.0) * (vacuum(kappa) - vacuum(q)),
        ]
    };
    // Polar coordinates around each of the three poles, with weights that add up to one.
    let (poles, mut sums) = ([c64::ZERO, d, kappa], [0.0; 3]);
    for (radius, weight) in rule(even(0.0, 16.0, 48).chain(geometric(0.03, 1e5))) {
        for (pole, step) in
            poles.into_iter().flat_map(|pole| (0..200).map(move |step| (pole, step)))
        {
            let q = pole + radius * c64::cis(TAU * (f64::from(step) + 0.3) / 200.0);
            let share = radius.powi(-6)
                / poles.iter().map(|pole| (q - pole).norm_sqr().powi(-3)).sum::<f64>();
            sums.iter_mut()
                .zip(integrand(q))
                .for_each(|(sum, value)| *sum += weight * radius * share * value / (200.0 * TAU));
        }
    }
    sums
}

#[test]
fn strict_first_order_is_the_papers_double_integral() {
    let (angles, azimuths) = ([0.3, 1.0, 2.2], [0.25, 1.4, 3.0]);
    let (none, beauty_and_gluon) = (EmitterMasses::default(), EmitterMasses::new(0.0, [1.2, 0.0]));
    let cases = [
        (Rate::Yukawa, 1.0, 1.0, none),
        (Rate::Yukawa, 2.0, 0.7, none),
        (Rate::Htl, 1.5, 0.8, none),
        (Rate::Yukawa, 2.0, 0.7, beauty_and_gluon),
        (Rate::Htl, 1.5, 0.8, EmitterMasses::new(0.7, [0.5, 2.0])),
    ];
    cases.par_iter().for_each(|(rate, rc, x, masses)| {
        let mut problem = brick(rate, Method::GlvStrict, 1.0, *rc, *x);
        problem.antenna = problem.antenna.with_masses(*masses).unwrap();
        let [own, other] = masses.dead_cones.map(|angle| masses.gluon.hypot(x * angle));
        let points = radiation(&problem, &angles, &azimuths, 1e-4);
        for (point, (angle, phi)) in
            points.iter().zip(angles.into_iter().flat_map(|angle| azimuths.map(|phi| (angle, phi))))
        {
            let (d, kappa) = (c64::from(x * rc), x * rc * angle * c64::cis(phi));
            let ([r, c, ab], [r_bar, c_bar, _]) = (
                first_order(rate, *x, [own, other], d, kappa),
                first_order(rate, *x, [other, own], -d, kappa - d),
            );
            let j = ab + 0.5 * (c + c_bar);
            let singlet = r + r_bar - 2.0 * j;
            let found = [
                point.quark,
                point.antiquark,
                point.quark_usual,
                point.antiquark_usual,
                point.singlet,
                point.octet,
            ];
            for (found, exact) in found.into_iter().zip([
                r - c - ab,
                r_bar - c_bar - ab,
                r - j,
                r_bar - j,
                singlet,
                singlet + 2.25 * j,
            ]) {
                assert!(
                    (found - exact / (TAU * TAU)).abs() <= point.error,
                    "{rate:?} {angle} {phi}: {point:?} has not {}",
                    exact / (TAU * TAU)
                );
            }
            let [own, other] = [(kappa, own), (kappa - d, other)]
                .map(|(kappa, mass)| 2.0 * d.re * kappa / (kappa.norm_sqr() + mass * mass) / TAU);
            assert_close(point.vacuum_singlet, (own - other).norm_sqr(), 1e-12);
            assert_close(
                point.vacuum_octet,
                (own - other).norm_sqr() + 2.25 * dot(own, other),
                1e-12,
            );
        }
    });
}

/// Each solver expands around the quark, so it takes the two to show the symmetry.
#[test]
fn the_two_solvers_agree_when_the_legs_are_exchanged() {
    let (problem, here) = (brick(&Rate::Htl, Method::Full, 3.0, 1.5, 0.4), c64::new(2.4, 0.3));
    let [one, other] =
        [(here, Solver::Momentum), (1.0 - here, Solver::Position)].map(|(place, solver)| {
            radiation(&problem.clone().with_solver(solver), &[place.norm()], &[place.arg()], 1e-3)
                [0]
        });
    for (a, b) in
        [(one.singlet, other.singlet), (one.octet, other.octet), (one.quark, other.antiquark)]
    {
        assert!((a - b).abs() <= one.error + other.error, "{one:?} {other:?}");
    }
    assert!((one.quark - other.quark).abs() > 10.0 * one.error);
}

#[test]
fn the_two_solvers_agree_in_every_direction_and_on_the_antiquark() {
    let (angles, azimuths) = ([0.001, 0.5, 1.0, 1.001, 3.0], [0.0, 0.01, 1.2, PI]);
    let cases =
        [(Rate::Htl, Method::Full), (Rate::Yukawa, Method::Glv), (Rate::Yukawa, Method::GlvStrict)];
    cases.par_iter().for_each(|(rate, method)| {
        let mut problem = brick(rate, *method, 1.0, 1.2, 0.7);
        problem.medium = Medium::new(4.0, Profile::PowerLaw { t0: 0.2, exponent: 1.0 }).unwrap();
        let problems = SOLVERS.map(|solver| problem.clone().with_solver(solver));
        let [one, other] =
            problems.each_ref().map(|problem| radiation(problem, &angles, &azimuths, 1e-3));
        for (one, other) in one.iter().zip(&other) {
            let [a, b] = [one, other]
                .map(|point| [point.quark, point.antiquark_usual, point.singlet, point.octet]);
            assert!(
                largest_difference(a, b) <= one.error + other.error,
                "{method:?}: {one:?} {other:?}"
            );
        }
        let [one, other] =
            problems.map(|problem| partition(&problem, ALPHA_S, &[0.4, 1.0, 2.0], 1e-3).unwrap());
        for (one, other) in one.iter().zip(other) {
            assert!(other.error <= 1e-3 * other.scale);
            assert!(
                (one.quark_usual - other.quark_usual).abs() <= one.error + other.error,
                "{one:?} {other:?}"
            );
        }
    });
}

#[test]
fn a_closed_singlet_is_silent_and_a_closed_octet_is_one_gluon() {
    for rate in RATES {
        // The singlet vanishes as R_c² ln R_c, and the octet's anisotropy as R_c.
        let [wider, narrower] = [1e-3, 2e-4].map(|rc| {
            let (problem, angle) = (brick(&rate, Method::Full, 4.0, rc, 0.5), 1.5 / rc);
            let alone = solve(&problem, &[angle], 1e-4)[0].independent / (TAU * angle);
            let point = radiation(&problem, &[angle], &[2.0], 1e-4)[0];
            assert_close(point.octet, 2.25 * alone, rc);
            point.singlet / alone
        });
        assert!(wider.abs() < 1e-3 && narrower.abs() < wider.abs() / 15.0, "{wider} {narrower}");
    }
}

#[test]
fn the_error_covers_a_finer_solve_in_a_dense_and_jagged_medium() {
    let table =
        DensityTable::from_temperature(&[[0.0, 3.0], [0.3, 1.0], [0.8, 1.5], [1.0, 0.0]]).unwrap();
    let (angles, azimuths) = ([0.001, 0.5, 0.999, 1.0, 2.5], [0.0, 0.002, 1.2, PI]);
    [(Rate::Yukawa, Method::Full), (Rate::Htl, Method::Full), (Rate::Yukawa, Method::Glv)]
        .par_iter()
        .for_each(|(rate, method)| {
            let mut problem = brick(rate, *method, 1.0, 2.0, 0.3);
            problem.medium = Medium::new(8.0, Profile::Table(table.clone())).unwrap();
            for (point, exact) in radiation(&problem, &angles, &azimuths, 1e-3)
                .iter()
                .zip(radiation(&problem, &angles, &azimuths, 1e-5))
            {
                assert!(
                    (point.singlet - exact.singlet).abs().max((point.octet - exact.octet).abs())
                        <= point.error,
                    "{point:?} {exact:?}"
                );
            }
        });
}

#[test]
fn on_the_antiquark_it_is_the_mean_over_directions() {
    let points = radiation(
        &brick(&Rate::Yukawa, Method::Full, 2.0, 1.0, 1.0),
        &[0.999, 1.0, 1.001],
        &[0.0, 0.001],
        1e-4,
    );
    let [inside, _, on, beside, outside, _] = std::array::from_fn(|index| points[index].singlet);
    // The circle through the antiquark leans inward from the perpendicular by half its azimuth.
    let across = beside - 0.0005 * 0.5 * (inside - outside);
    assert_close(on, 0.25 * (inside + outside) + 0.5 * across, 1e-3);
    assert!(inside * outside < 0.0 && points[2].vacuum_singlet == f64::INFINITY);
}

#[test]
fn all_that_a_closed_octet_radiates_is_the_energy_of_one_gluon() {
    let medium = Medium::brick(3.0).unwrap();
    let energy =
        out_of_cone(&Rate::Yukawa, Method::Full, &medium, 1e-3, 0.05..2.0, ALPHA_S, &[0.0], 1e-3)
            .unwrap()[0];
    let alone = integrate([0.05_f64.ln(), 2f64.ln()], |u| {
        u.exp()
            * single_emitter(&Rate::Yukawa, Method::Full, &medium, u.exp(), ALPHA_S, 1e-5)
                .unwrap()
                .value
    });
    assert!(
        (energy.octet - 2.25 * alone).abs() <= energy.error && energy.error <= 1e-3 * energy.scale,
        "{energy:?} {alone}"
    );
    assert!(energy.singlet.abs() < 1e-3 * alone);
}

#[test]
fn the_energy_between_two_cones_is_the_integral_of_the_pattern() {
    let (problem, width) = (brick(&Rate::Yukawa, Method::Full, 3.0, 1.5, 0.6), 1e-4);
    let energies = out_of_cone(
        &problem.rate,
        problem.method,
        &problem.medium,
        1.5,
        0.6 - width / 2.0..0.6 + width / 2.0,
        ALPHA_S,
        &[0.0, 0.3, 0.8, 1.3],
        1e-4,
    )
    .unwrap();
    let (angles, weights): (Vec<f64>, Vec<f64>) =
        rule(geometric(1e-3, 1.0).chain(geometric(1.0, 3000.0))).into_iter().unzip();
    let total: f64 = solve(&problem, &angles, 1e-3)
        .iter()
        .zip(weights)
        .map(|(point, weight)| 2.0 * weight * point.quark())
        .sum();
    assert!(
        (energies[0].singlet - width * total).abs() <= energies[0].error,
        "{:?} {total}",
        energies[0]
    );

    // On a circle around the quark, a ring around the axis is an interval of azimuths.
    for (inner, outer, radii, edges) in
        [(0, 1, [0.0, 0.3], vec![0.2, 0.8]), (2, 3, [0.8, 1.3], vec![0.3, 0.8, 1.3, 1.8])]
    {
        let (azimuths, circles) = (
            Vec::from_iter(even(0.0, PI, 1000)),
            rule(edges.windows(2).flat_map(|pair| {
                even(0.0, PI, 6)
                    .map(|psi| pair[0] + (pair[1] - pair[0]) * (0.5 * psi).sin().powi(2))
            })),
        );
        let points = radiation(
            &problem,
            &Vec::from_iter(circles.iter().map(|circle| circle.0)),
            &azimuths,
            1e-3,
        );
        let mut sum = 0.0;
        for ((r, weight), circle) in circles.iter().zip(points.chunks(azimuths.len())) {
            let [from, to] = radii
                .map(|radius: f64| ((r * r + 0.25 - radius * radius) / r).clamp(-1.0, 1.0).acos());
            let arc = |(point, phi): (&Radiation, &f64)| {
                point.octet * ((phi + PI / 2000.0).min(to) - (phi - PI / 2000.0).max(from)).max(0.0)
            };
            sum += 2.0 * r * weight * circle.iter().zip(&azimuths).map(arc).sum::<f64>();
        }
        assert!(
            (energies[inner].octet - energies[outer].octet - width * sum).abs()
                <= energies[inner].error + energies[outer].error,
            "{energies:?} {sum}"
        );
        assert!(width * sum.abs() > 100.0 * energies[inner].error);
    }
}

#[test]
fn the_usual_share_in_a_very_narrow_cone_is_the_same_in_both_solvers_within_their_errors() {
    let cases = [(Rate::Yukawa, 0.01, 0.01), (Rate::Htl, 0.01, 0.001), (Rate::Htl, 0.003, 0.01)];
    cases.into_par_iter().for_each(|(rate, rc, x)| {
        let shares = |solver: Solver, tolerance: f64| {
            let problem = brick(&rate, Method::Full, 5.0, rc, x).with_solver(solver);
            partition(&problem, ALPHA_S, &[0.05, 0.5], tolerance).unwrap()
        };
        let exact = shares(Solver::Position, 1e-7);
        for solver in SOLVERS {
            for (found, exact) in shares(solver, 1e-5).iter().zip(&exact) {
                let miss = (found.quark_usual - exact.quark_usual).abs();
                assert!(miss <= found.error + exact.error, "{solver:?}: {found:?} {exact:?}");
                assert!(found.error <= 1e-5 * found.scale, "{solver:?}: {found:?}");
            }
        }
    });
}
