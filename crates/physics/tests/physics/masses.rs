//! Thermal gluons and heavy legs. The tests of the pattern have their first order by direct quadrature.

use std::f64::consts::PI;

use qcd_antenna_physics::plasma::{Interaction, Plasma, ScreeningMass};
use qcd_antenna_physics::{
    Emitter, EmitterMasses, Error, Jet, Medium, Method, Point, Problem, Process, Profile, Rate,
    Solver, Splitting, cone_spectrum, energy_loss, h_function, partition, quenching_factor,
    splitting,
};
use rayon::prelude::*;

use super::cones::{jet, spectrum};
use super::pattern::radiation;
use super::quadrature::{even, geometric, rule};
use super::reference::{number, rows};
use super::{ALPHA_S, METHODS, assert_close, assert_same_spectrum, brick, solve};

fn with_masses(mut problem: Problem, masses: EmitterMasses) -> Problem {
    problem.antenna = problem.antenna.with_masses(masses).unwrap();
    problem
}

fn cooling(opacity: f64) -> Medium {
    Medium::new(opacity, Profile::PowerLaw { t0: 0.2, exponent: 0.4 })
        .unwrap()
        .with_thermal_screening()
}

#[test]
fn the_reference_table_of_masses() {
    let rows = rows(include_str!("../reference/masses.csv"));
    assert_eq!(rows.len(), 6);
    rows.par_iter().for_each(|row| {
        let at = |column: usize| number(row[column]);
        let mut interaction =
            Interaction::new(if row[0] == "htl" { Rate::Htl } else { Rate::Yukawa }, 0.3);
        interaction.screening_mass = Some(ScreeningMass::Debye(at(2)));
        let plasma = Plasma::brick(at(1), at(3)).unwrap().scaled(&interaction).unwrap();
        let mut jet = plasma.jet(Emitter::Octet, at(7));
        (jet.opening, jet.axis) = (Some(plasma.angle(at(5))), at(6));
        let dead_cones = [at(8) / at(10), at(9) / at(11)].map(|angle| plasma.angle(angle));
        jet.masses = EmitterMasses::new(plasma.thermal_masses.gluon, dead_cones);
        for tolerance in [1e-2, 1e-5] {
            let found = spectrum(&jet, plasma.x(at(4)), tolerance);
            for (term, column) in found.terms.unwrap().into_iter().zip(12..) {
                assert!(
                    (term - at(column)).abs() <= 0.75 * found.error + 1e-5 * at(12),
                    "{row:?}: {found:?}"
                );
            }
        }
    });
}

#[test]
fn vanishing_masses_give_the_massless_results() {
    let tiny = [EmitterMasses::new(1e-7, [0.0; 2]), EmitterMasses::new(0.0, [1e-7, 0.0])];
    METHODS.into_par_iter().enumerate().for_each(|(index, method)| {
        let (light, masses) = (brick(&Rate::Htl, method, 2.0, 1.5, 1.2), tiny[index % 2]);
        let massive = with_masses(light.clone(), masses);
        assert_same_spectrum(&massive, &light, &[0.02, 0.7, 0.999, 1.01, 1.8, 9.0], 1e-3);
        let [found, exact] =
            [&massive, &light].map(|own| radiation(own, &[0.4, 1.5], &[0.3, 2.0], 1e-3));
        for (found, exact) in found.iter().zip(exact) {
            assert!((found.octet - exact.octet).abs() <= found.error, "{found:?} {exact:?}");
        }
        // A cone with a leg outside, one whose interference is switched off, and one whose edge is faded out.
        for (x, cone) in [(1.2, 0.9), (8.0, 2.0), (8.0, 30.0)] {
            let mut jet = jet(&Rate::Htl, 2.0, Emitter::QToQg, 1.5, cone);
            (jet.method, jet.axis) = (method, 0.3);
            let exact = spectrum(&jet, x, 1e-2);
            jet.masses = masses;
            let found = spectrum(&jet, x, 1e-2);
            assert!(
                (found.value - exact.value).abs() <= 0.2 * found.error,
                "{jet:?}: {found:?} {exact:?}"
            );
        }
    });
}

#[test]
fn the_vacuum_has_its_dead_cone() {
    let dead_cone = 0.6;
    let problem = with_masses(
        brick(&Rate::Yukawa, Method::Full, 1.0, 2.0, 1.0),
        EmitterMasses::new(0.0, [2.0 * dead_cone; 2]),
    );
    // On the line through the legs, the singlet is the square of the difference of their amplitudes.
    let angles = [0.01, 0.3, 0.6, 3.0];
    for (point, angle) in radiation(&problem, &angles, &[PI], 1e-2).iter().zip(angles) {
        let amplitude = |theta: f64| theta / (theta * theta + dead_cone * dead_cone);
        assert_close(
            point.vacuum_singlet,
            ((amplitude(angle) - amplitude(1.0 + angle)) / PI).powi(2),
            1e-11,
        );
    }
    let on_the_leg = radiation(&problem, &[1.0], &[0.0], 1e-2)[0];
    assert_close(on_the_leg.vacuum_singlet, (PI * (1.0 + dead_cone * dead_cone)).powi(-2), 1e-12);
}

/// The last two have M z of thousands across the mesh.
#[test]
fn one_massive_emitter_over_all_angles_is_a_soft_splitting() {
    let oscillator = Rate::Oscillator { qhat: 40.0 };
    let cases = [
        (Rate::Htl, Medium::brick(10.0).unwrap(), 2.0, [1.2, 0.0]),
        (Rate::Yukawa, cooling(5.0), 6.0, [1.2, 1.5]),
        (oscillator, cooling(1.0), 0.5, [0.0, 9.0]),
        (Rate::Htl, Medium::brick(3.0).unwrap(), 1e-4, [1.2, 0.0]),
        (Rate::Yukawa, Medium::brick(3.0).unwrap(), 400.0, [0.0, 2.0]),
    ];
    cases.into_par_iter().for_each(|(rate, medium, x, [gluon, dead_cone])| {
        let mut jet = Jet::new(rate.clone(), Method::Full, medium.clone(), Emitter::Quark, 0.0);
        jet.masses = EmitterMasses::new(gluon, [dead_cone, 0.0]);
        let (found, z) = (spectrum(&jet, x, 1e-4), 1e-7);
        let mut parton = Splitting::new(rate, Method::Full, medium, Process::QToGq, x / z);
        parton.masses.gluon = f64::hypot(gluon, x * dead_cone);
        let exact = splitting(&parton, z, &[1.0], 1.0, 1e-5).unwrap()[0].spectrum.times(z);
        assert!(
            (found.value - exact.value).abs() <= found.error + exact.error,
            "{x}: {found:?} is not {exact:?}"
        );
    });
}

#[test]
fn a_spectrum_and_its_partition_are_the_integrals_of_the_pattern() {
    let cases = [
        (Method::Full, EmitterMasses::new(0.8, [1.5, 0.3])),
        (Method::Glv, EmitterMasses::new(0.0, [0.4, 2.0])),
        (Method::Full, EmitterMasses::new(0.0, [1.5, 0.0])),
    ];
    cases.into_par_iter().for_each(|(method, masses)| {
        let mut problem = with_masses(brick(&Rate::Htl, method, 3.0, 1.5, 1.2), masses);
        problem.medium = cooling(3.0);
        let (angles, (azimuths, weights)): (_, (Vec<_>, Vec<_>)) =
            ([0.1, 0.8, 1.3, 3.0], rule(even(0.0, PI, 6)).into_iter().unzip());
        let points = radiation(&problem, &angles, &azimuths, 1e-3);
        let shares = partition(&problem, ALPHA_S, &angles, 1e-3).unwrap();
        for (found, circle) in shares.iter().zip(points.chunks(azimuths.len())) {
            let sum = |of: fn(&qcd_antenna_physics::Radiation) -> f64| -> f64 {
                circle
                    .iter()
                    .zip(&weights)
                    .map(|(point, weight)| 2.0 * found.theta_over_dn * weight * of(point))
                    .sum()
            };
            let exact = [sum(|point| point.quark), sum(|point| point.quark_usual)];
            let off = (found.quark - exact[0]).abs().max((found.quark_usual - exact[1]).abs());
            assert!(
                off <= found.error + sum(|point| point.error),
                "{masses:?}: {found:?} is not {exact:?}"
            );
        }
    });
}

/// The cone switches the interference off at first, and the spectra follow it to the end.
#[test]
fn all_angles_hold_the_spectra_of_both_legs() {
    let (angles, weights): (Vec<f64>, Vec<f64>) =
        rule(geometric(1e-3, 1.0).chain(geometric(1.0, 200.0))).into_iter().unzip();
    let [first, second] =
        [[3.0, 0.5], [0.5, 3.0]].map(|dead_cones| EmitterMasses::new(0.6, dead_cones));
    let light = brick(&Rate::Yukawa, Method::Full, 1.5, 2.0, 1.0);
    let points =
        [first, second].map(|masses| solve(&with_masses(light.clone(), masses), &angles, 1e-3));
    let sum = |pick: fn(&Point) -> f64| -> f64 {
        points
            .iter()
            .flat_map(|leg| leg.iter().zip(&weights))
            .map(|(point, weight)| weight * pick(point))
            .sum()
    };
    let mut jet = jet(&Rate::Yukawa, 1.5, Emitter::Singlet, 2.0, 0.0);
    jet.masses = first;
    let found = cone_spectrum(&jet, 1.0, ALPHA_S, 1e-3).unwrap();
    // Beyond the last angle the spectrum falls about as its third power.
    let beyond: f64 = points.iter().map(|leg| 100.0 * leg[leg.len() - 1].quark()).sum();
    let off = (found.value - sum(Point::quark) - beyond).abs();
    assert!(
        off <= found.error + sum(|point| point.error) + 0.2 * beyond,
        "{found:?} is off by {off}"
    );
}

#[test]
fn on_a_massless_leg_beside_a_heavy_one_the_pattern_is_the_mean_over_directions() {
    let problem = with_masses(
        brick(&Rate::Yukawa, Method::Full, 2.0, 1.0, 1.0),
        EmitterMasses::new(0.0, [0.8, 0.0]),
    );
    let [on_it] = radiation(&problem, &[1.0], &[0.0], 1e-4)[..] else { unreachable!() };
    let around =
        radiation(&problem, &[0.999, 0.001_f64.hypot(1.0), 1.001], &[0.0, 0.001_f64.atan()], 1e-4);
    let mean = 0.25 * (around[0].octet + around[4].octet) + 0.5 * around[3].octet;
    assert_close(on_it.octet, mean, 1e-3);
    assert_eq!(on_it.vacuum_octet, f64::INFINITY);
}

#[test]
fn a_dead_cone_makes_the_energy_over_all_angles_finite() {
    let mut jet = jet(&Rate::Htl, 5.0, Emitter::Quark, 1.0, 0.0);
    assert!(matches!(energy_loss(&jet, 0.1.., 0.3, 1e-3), Err(Error::Unbounded { .. })));
    jet.masses = EmitterMasses::new(1.2, [0.5, 0.0]);
    let [open, closed] =
        [energy_loss(&jet, 0.1.., 0.3, 1e-3), energy_loss(&jet, 0.1..1e6, 0.3, 1e-4)]
            .map(|loss| loss.unwrap().energy);
    assert!(
        (open.value - closed.value).abs() <= open.error && open.error < 1e-3 * open.value,
        "{open:?} {closed:?}"
    );
    let [open, closed] = [
        quenching_factor(&jet, .., 0.1, 0.3, 1e-3),
        quenching_factor(&jet, 1e-6..1e6, 0.1, 0.3, 1e-4),
    ]
    .map(Result::unwrap);
    assert!((open.value - closed.value).abs() <= open.error, "{open:?} {closed:?}");
}

#[test]
fn masses_that_make_no_sense_are_refused() {
    let heavy = EmitterMasses::new(0.0, [1.0, 1.0]);
    for (emitter, masses) in [
        (Emitter::Gluon, heavy),
        (Emitter::QToQg, heavy),
        (Emitter::Octet, EmitterMasses::new(f64::NAN, [0.0; 2])),
        (Emitter::Octet, EmitterMasses::new(0.0, [1.0, -1.0])),
    ] {
        let mut jet = jet(&Rate::Yukawa, 1.0, emitter, 1.0, 2.0);
        jet.masses = masses;
        assert!(cone_spectrum(&jet, 1.0, 0.3, 1e-3).is_err(), "{jet:?}");
    }
    let problem = with_masses(brick(&Rate::Yukawa, Method::Full, 1.0, 1.0, 1.0), heavy);
    assert!(h_function(&problem.rate, &problem.antenna, 0.5, &[2.0], 1e-3).is_err());
    assert!(qcd_antenna_physics::paper_order::spectrum(&problem, 0.3, &[2.0], 1e-3).is_err());
    let refusal =
        qcd_antenna_physics::spectrum(&problem.with_solver(Solver::Momentum), 0.3, &[2.0], 1e-3);
    assert!(refusal.unwrap_err().to_string().contains("momentum space serves no masses"));
}
