//! Splittings against their opening angle, heavy quarks in them, and energy correlators.

use std::f64::consts::PI;

use num_complex::Complex64 as c64;
use qcd_antenna_physics::plasma::{Interaction, Plasma, ScreeningMass};
use qcd_antenna_physics::{
    Convergence, Correlator, Emitter, Jet, Masses, Medium, Method, PairLoss, Process, Profile,
    Rate, Splitting, energy_correlator, quenching_factor, splitting, splitting_spectrum,
    stationary_rate,
};
use rayon::prelude::*;

use super::quadrature::{even, geometric, integrate, rule};
use super::reference::{number, rows};
use super::{ALPHA_S, assert_close, brick, solve};

const PROCESSES: [Process; 3] = [Process::QToGq, Process::GToGg, Process::GToQq];
/// C_a, C_b and C_c of each process, over C_A.
const CASIMIRS: [[f64; 3]; 3] =
    [[4.0 / 9.0, 1.0, 4.0 / 9.0], [1.0; 3], [1.0, 4.0 / 9.0, 4.0 / 9.0]];

fn parton(rate: Rate, process: Process, energy: f64, heavy: f64) -> Splitting {
    let mut parton =
        Splitting::new(rate, Method::Full, Medium::brick(6.0).unwrap(), process, energy);
    parton.masses.heavy = if process == Process::GToGg { 0.0 } else { heavy };
    parton
}

/// The shares of the daughters' distance and their weights, in v₃ and in v₂.
fn cross_sections([a, b, c]: [f64; 3], z: f64) -> [Vec<(f64, f64)>; 2] {
    [
        vec![(1.0, 0.5 * (b + c - a)), (z, 0.5 * (a + c - b)), (1.0 - z, 0.5 * (a + b - c))],
        vec![(1.0 - z, b), (z, c)],
    ]
}

#[test]
fn the_reference_table_of_openings() {
    let rows = rows(include_str!("../reference/angles.csv"));
    assert_eq!(rows.len(), 12);
    for case in rows.chunks(3) {
        let (row, column) =
            (&case[0], |index: usize| Vec::from_iter(case.iter().map(|row| number(row[index]))));
        let at = |index: usize| number(row[index]);
        let mut interaction =
            Interaction::new(if row[1] == "htl" { Rate::Htl } else { Rate::Yukawa }, 0.3);
        interaction.screening_mass = Some(ScreeningMass::Debye(at(5)));
        let plasma = Plasma::brick(at(4), at(6)).unwrap().scaled(&interaction).unwrap();
        let process = PROCESSES
            [["q_to_gq", "g_to_gg", "g_to_qq"].iter().position(|own| *own == row[0]).unwrap()];
        let rate = if row[1] == "htl" { Rate::Htl } else { Rate::Yukawa };
        let mut parton =
            Splitting::new(rate, Method::Full, plasma.medium.clone(), process, plasma.x(at(7)));
        parton.masses = if row[2] == "thermal" { plasma.thermal_masses } else { Masses::default() };
        parton.masses.heavy = plasma.x(at(3)) * plasma.angle(1.0);
        let openings = Vec::from_iter(column(9).into_iter().map(|angle| plasma.angle(angle)));
        let largest = column(11).into_iter().map(f64::abs).fold(0.0, f64::max);
        for tolerance in [1e-2, 1e-5] {
            let total = splitting(&parton, at(8), &[1.0], 0.3, tolerance).unwrap()[0].spectrum;
            assert!(
                (total.value - at(10)).abs() <= total.error + 1e-5 * at(10),
                "{row:?}: {total:?}"
            );
            let found = splitting_spectrum(&parton, at(8), &openings, 0.3, tolerance).unwrap();
            assert!(found.meets(tolerance), "{row:?}: {found:?}");
            for (i, (found, angle)) in found.iter().zip(column(9)).enumerate() {
                assert_close(found.vacuum / angle, column(12)[i], 1e-6);
                let difference = (found.medium.value / angle - column(11)[i]).abs();
                assert!(
                    difference <= found.medium.error / angle + 1e-5 * largest,
                    "{row:?}: {found:?}"
                );
            }
        }
    }
}

/// These are the quasi-collinear splitting functions of Catani, Dittmaier and Trócsányi, hep-ph/0011222.
#[test]
fn the_vacuum_has_the_quasi_collinear_splitting_functions() {
    let (energy, mass, z, opening) = (40.0, 3.0_f64, 0.3, 0.25);
    let k2 = (energy * z * (1.0 - z) * opening) * (energy * z * (1.0 - z) * opening);
    let [radiated, pair] = [k2 + z * z * mass * mass, k2 + mass * mass];
    let spin = 2.0 * z * (1.0 - z) * mass * mass;
    for (process, expected) in [
        (
            Process::QToGq,
            4.0 / 3.0 * ((1.0 + (1.0 - z) * (1.0 - z)) / z - spin / radiated) / radiated,
        ),
        (Process::GToQq, 0.5 * (1.0 - 2.0 * z * (1.0 - z) + spin / pair) / pair),
    ] {
        let found = splitting_spectrum(
            &parton(Rate::Htl, process, energy, mass),
            z,
            &[opening],
            ALPHA_S,
            0.1,
        );
        assert_close(found.unwrap()[0].vacuum, ALPHA_S / PI * k2 * expected, 1e-12);
    }
}

#[test]
fn the_integral_over_openings_is_the_splitting() {
    let cooling = Medium::new(9.0, Profile::PowerLaw { t0: 0.2, exponent: 0.4 })
        .unwrap()
        .with_thermal_screening();
    let cases = PROCESSES.into_iter().flat_map(|process| [(process, 0.0), (process, 3.0)]);
    Vec::from_iter(cases).into_par_iter().for_each(|(process, heavy)| {
        let mut parton = parton(Rate::Yukawa, process, 8.0, heavy);
        if heavy > 0.0 {
            (parton.medium, parton.masses.gluon, parton.masses.quark) = (cooling.clone(), 1.2, 0.8);
        }
        let rule = rule(geometric(1e-3, 600.0).chain(even(1.0, 8.0, 30)));
        let openings = Vec::from_iter(rule.iter().map(|(opening, _)| *opening));
        let found = splitting_spectrum(&parton, 0.35, &openings, ALPHA_S, 1e-4).unwrap();
        let sum: f64 =
            rule.iter().zip(found).map(|((at, weight), own)| weight / at * own.medium.value).sum();
        assert_close(
            sum,
            splitting(&parton, 0.35, &[1.0], ALPHA_S, 1e-5).unwrap()[0].spectrum.value,
            3e-4,
        );
    });
}

#[test]
fn a_soft_gluon_has_the_spectrum_of_one_emitter() {
    let (x, z, openings) = (1.5, 1e-6, [0.3, 1.1, 2.0, 6.0]);
    for method in [Method::Full, Method::Glv] {
        let mut parton = parton(Rate::Htl, Process::QToGq, x / z, 0.0);
        parton.method = method;
        let found = splitting_spectrum(&parton, z, &openings, ALPHA_S, 1e-4).unwrap();
        let expected = solve(&brick(&Rate::Htl, method, 6.0, 1.0, x), &openings, 1e-5);
        for ((found, expected), opening) in found.iter().zip(expected).zip(openings) {
            let difference = z * found.medium.value - opening * expected.independent;
            assert!(
                difference.abs() <= z * (found.medium.error + 2e-5 * found.medium.scale),
                "{found:?} {expected:?}"
            );
        }
    }
}

#[test]
fn first_order_is_a_quadrature_over_the_kick() {
    let (z, energy, heavy) = (0.35, 12.0, 2.0);
    let x = energy * z * (1.0 - z);
    let kicks = rule(even(0.0, 30.0, 60).chain(geometric(30.0, 1e4)));
    let directions = rule(even(0.0, PI, 8));
    for (index, squared_mass, flip) in
        [(0, z * z * heavy * heavy, 4.0 / 3.0 * z * z * z), (2, heavy * heavy, 0.5)]
    {
        let mut parton = parton(Rate::Yukawa, PROCESSES[index], energy, heavy);
        parton.method = Method::Glv;
        let (function, [forming, formed]) =
            (PROCESSES[index].splitting_function(z), cross_sections(CASIMIRS[index], z));
        // The product of the amplitudes at two momenta, where the second has had the time to form.
        let product = |first: c64, second: c64| {
            let [outer, inner] = [first, second].map(|k| k.norm_sqr() + squared_mass);
            (function * (first * second.conj()).re + flip * heavy * heavy) / (outer * inner)
                * (1.0 - (inner / x).sin() * x / inner)
        };
        for opening in [0.4, 1.5] {
            let (k, mut sum) = (c64::from(x * opening), 0.0);
            for (&(q, radial), &(phi, angular)) in
                kicks.iter().flat_map(|q| directions.iter().map(move |phi| (q, phi)))
            {
                let kicked = |share: f64| k - c64::from_polar(share * q, phi);
                let inside: f64 = forming
                    .iter()
                    .map(|&(share, own)| own * (product(k, k) - product(k, kicked(share))))
                    .sum();
                let after: f64 = formed
                    .iter()
                    .map(|&(share, own)| {
                        own * (product(k, k) - product(kicked(share), kicked(share)))
                    })
                    .sum();
                sum += 2.0 * radial * angular * q / (PI * (q * q + 1.0).powi(2)) * (inside - after);
            }
            let found =
                splitting_spectrum(&parton, z, &[opening], ALPHA_S, 1e-5).unwrap()[0].medium;
            let expected = ALPHA_S / PI * k.norm_sqr() * 2.0 * 6.0 * sum;
            assert!(
                (found.value - expected).abs() <= found.error + 1e-5 * found.scale,
                "{found:?} is not {expected}"
            );
        }
    }
}

/// χ is −(ix/r) exp(−ar²) with a = −(ixΩ/4) cot Ωs, and the later broadening is exp(−br²).
#[test]
fn the_oscillator_has_its_closed_form_at_every_opening() {
    let (qhat, z, openings) = (30.0, 0.3, [0.05, 0.2, 0.5, 1.0, 2.0]);
    for (process, casimirs) in PROCESSES.into_iter().zip(CASIMIRS) {
        let [forming, formed] = cross_sections(casimirs, z).map(|terms| {
            qhat * terms.iter().map(|(share, weight)| weight * share * share).sum::<f64>()
        });
        for x in [0.3, 5.0, 40.0] {
            let mut parton = parton(Rate::Oscillator { qhat }, process, x / (z * (1.0 - z)), 0.0);
            parton.medium = Medium::brick(1.0).unwrap();
            let frequency = c64::new(0.0, -forming / x).sqrt();
            let a = |s: f64| c64::new(0.0, -0.25 * x) * frequency / (frequency * s).tan();
            let found = splitting_spectrum(&parton, z, &openings, ALPHA_S, 1e-4).unwrap();
            for (found, opening) in found.iter().zip(openings) {
                let k2 = x * x * opening * opening;
                let inside = integrate(even(0.0, 1.0, 200), |s| {
                    let width = a(s) + 0.25 * formed * (1.0 - s);
                    (c64::new(0.0, 2.0 * x) * a(s) / width * (-0.25 * k2 / width).exp()).re
                });
                let outside = 2.0 * x * x / k2 * (1.0 - (-0.25 * k2 / a(1.0)).exp()).re;
                let expected = found.vacuum * k2 / (x * x) * (inside - outside);
                assert!(
                    (found.medium.value - expected).abs() <= found.medium.error,
                    "{x} {opening}: {found:?} is not {expected}"
                );
            }
        }
    }
}

#[test]
fn a_heavy_quarks_late_rate_is_the_stationary_one() {
    for process in [Process::QToGq, Process::GToQq] {
        let mut parton = parton(Rate::Htl, process, 0.2, 2.0);
        parton.medium = Medium::brick(400.0).unwrap();
        let late = splitting(&parton, 0.6, &[1.0], ALPHA_S, 1e-5).unwrap()[0].rate.value;
        assert_close(stationary_rate(&parton, 0.6, ALPHA_S, 1e-5).unwrap().value, late, 1e-4);
    }
}

fn correlator(emitter: Emitter) -> Correlator {
    Correlator::new(Rate::Yukawa, Method::Full, Medium::brick(6.0).unwrap(), emitter, 20.0)
}

#[test]
fn a_correlator_is_the_integral_of_its_splittings() {
    let openings = [0.2, 1.3];
    // ∫dz z(1 − z) P(z) is 3C_F/4, and for a gluon 7C_A/10 + n_f/20.
    for (emitter, heavy, weight, moment, counts) in [
        (Emitter::Quark, 0.0, 1.0, Some(1.0), [1.0, 0.0, 0.0]),
        (Emitter::Gluon, 0.0, 1.0, Some(2.1 + 0.15), [0.0, 0.5, 3.0]),
        (Emitter::Quark, 3.0, 2.0, None, [1.0, 0.0, 0.0]),
    ] {
        let mut own = correlator(emitter);
        (own.masses.heavy, own.weight, own.largest_fraction) =
            (heavy, weight, (heavy > 0.0).then_some(0.9));
        let found = energy_correlator(&own, &openings, ALPHA_S, 1e-3).unwrap();
        assert!(found.meets(1e-3), "{found:?}");
        let edges =
            geometric(1e-3, 0.1).chain([1e-5]).chain(even(0.1, 0.9, 8)).chain([0.97, 0.99, 0.9999]);
        let nodes = rule(edges.filter(|&z| z <= own.largest_fraction.unwrap_or(1.0) + 1e-9));
        let of_node = |&(z, share): &(f64, f64)| {
            let mut sums = [[0.0; 2]; 2];
            for (process, count) in
                PROCESSES.into_iter().zip(counts).filter(|(_, count)| *count > 0.0)
            {
                let spectrum = splitting_spectrum(
                    &parton(Rate::Yukawa, process, 20.0, heavy),
                    z,
                    &openings,
                    ALPHA_S,
                    1e-3,
                );
                for (sum, at) in sums.iter_mut().zip(spectrum.unwrap()) {
                    let factor = count * share * (z * (1.0 - z)).powf(weight);
                    *sum = [sum[0] + factor * at.medium.value, sum[1] + factor * at.vacuum];
                }
            }
            sums
        };
        let terms: Vec<_> = nodes.par_iter().map(of_node).collect();
        for (index, found) in found.iter().enumerate() {
            let [medium, vacuum] =
                [0, 1].map(|i| terms.iter().map(|sums| sums[index][i]).sum::<f64>());
            assert!(
                (found.medium.value - medium).abs()
                    <= found.medium.error + 1e-4 * found.medium.scale,
                "{found:?} is not {medium}"
            );
            match moment {
                Some(moment) => assert_close(found.vacuum, ALPHA_S / PI * moment, 1e-9),
                None => assert_close(found.vacuum, vacuum, 1e-6),
            }
        }
    }
}

#[test]
fn a_narrow_pair_is_quenched_as_its_parent_and_a_wide_one_more() {
    for emitter in [Emitter::Quark, Emitter::Gluon] {
        let (mut own, mut loss) = (correlator(emitter), PairLoss::new(2.0, 5.0));
        loss.energies = [Some(0.3), Some(2.0)];
        own.loss = Some(loss);
        let jet = Jet::new(Rate::Yukawa, Method::Full, own.medium.clone(), emitter, 2.0);
        let alone = quenching_factor(&jet, 0.3..2.0, 0.25, 0.3, 1e-2).unwrap().value;
        let found = energy_correlator(&own, &[1e-3, 1.0], 0.3, 1e-2).unwrap();
        let [narrow, wide] = [0, 1].map(|i| {
            let [quenched, factor] = found[i].quenched.unwrap();
            assert_eq!(factor.value, alone);
            quenched.value / (found[i].medium.value + found[i].vacuum)
        });
        assert_close(narrow, alone, 2e-3);
        assert!(wide < 0.9 * alone, "{wide} {alone}");
    }
}
