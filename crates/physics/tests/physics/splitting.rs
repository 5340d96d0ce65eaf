//! Splittings at any fraction of the energy.

use std::f64::consts::PI;

use num_complex::Complex64 as c64;
use qcd_antenna_physics::model::units::{HBAR_C, matched_density, matched_mu};
use qcd_antenna_physics::observable::splitting::RateHistory;
use qcd_antenna_physics::refinement::memory::evaluate;
use qcd_antenna_physics::{
    DensityTable, Error, Estimate, Masses, Medium, Method, Process, Profile, Rate, Scales,
    Splitting, single_emitter, splitting, stationary_rate,
};

use super::reference::{number, rows};
use super::{ALPHA_S, RATES, assert_close};

const PROCESSES: [Process; 3] = [Process::QToGq, Process::GToGg, Process::GToQq];

/// In a plasma of this temperature, Debye mass and length, in GeV and fm.
fn in_plasma(
    rate: Rate,
    profile: Profile,
    process: Process,
    energy: f64,
    [temperature, debye_mass, length]: [f64; 3],
    alpha_s: f64,
) -> Splitting {
    let mu = matched_mu(debye_mass);
    let medium =
        Medium::new(matched_density(alpha_s) * temperature * length / HBAR_C, profile).unwrap();
    let mut parton = Splitting::new(
        rate,
        Method::Full,
        medium,
        process,
        energy / Scales::new(mu, length).omega_c,
    );
    parton.masses = Masses::thermal(debye_mass / mu, temperature / mu, alpha_s);
    parton
}

fn typical(process: Process, energy: f64) -> Splitting {
    in_plasma(Rate::Htl, Profile::Brick, process, energy, [0.3, 0.7134, 4.0], 0.3)
}

#[track_caller]
fn assert_covers(found: Estimate, exact: f64, slack: f64) {
    assert!(
        (found.value - exact).abs() <= found.error + slack * exact.abs(),
        "{found:?} is not {exact}"
    );
}

#[test]
fn the_reference_values_are_met_within_the_error_and_the_tolerance() {
    let rows = rows(include_str!("../reference/splitting.csv"));
    assert_eq!(rows.len(), 8);
    for row in rows {
        let process = PROCESSES
            [["q_to_gq", "g_to_gg", "g_to_qq"].iter().position(|name| *name == row[0]).unwrap()];
        let profile = match row[2] {
            "" => Profile::Brick,
            t0 => Profile::PowerLaw { t0: number(t0), exponent: number(row[3]) },
        };
        let [temperature, debye_mass, length, energy, z, spectrum, rate] =
            std::array::from_fn(|column| number(row[5 + column]));
        let model = RATES[usize::from(row[1] == "htl")].clone();
        let mut parton =
            in_plasma(model, profile, process, energy, [temperature, debye_mass, length], 0.3);
        if row[4] == "none" {
            parton.masses = Masses::default();
        }
        for tolerance in [1e-3, 1e-6] {
            let found = splitting(&parton, z, &[1.0], 0.3, tolerance).unwrap()[0];
            // The table is good to 1e-5, and its rates to 1e-7.
            assert_covers(found.spectrum, spectrum, 1e-5);
            assert_covers(found.rate, rate * length / HBAR_C, 1e-7);
            assert!(found.spectrum.error <= tolerance * spectrum, "{row:?}: {found:?}");
        }
    }
}

/// From the table that Schlichting and Soudi published with arXiv:2111.13731. A solve by
/// Chebyshev collocation shows that it is off by up to 4e-8.
#[test]
fn stationary_rates_are_the_published_ones() {
    let alpha_s = 1.662_382_553_144_73_f64.powi(2) / (4.0 * PI);
    for (energy, z, rates) in [
        (14.957_383_124, 0.001, [0.060_351_193_205, 0.060_351_433_858, 0.043_986_831_689]),
        (2_743.244_080_45, 0.5, [0.004_369_463_331, 0.004_957_986_958, 0.002_666_315_524]),
    ] {
        for (process, rate) in PROCESSES.into_iter().zip(rates) {
            let parton = in_plasma(
                Rate::Htl,
                Profile::Brick,
                process,
                energy,
                [1.0, 4.145_273_629_5_f64.sqrt(), HBAR_C],
                alpha_s,
            );
            for tolerance in [1e-2, 1e-7] {
                let found = stationary_rate(&parton, z, alpha_s, tolerance).unwrap();
                assert_covers(found, rate * process.splitting_function(z), 1e-7);
                assert!(found.error <= tolerance * found.value);
            }
        }
    }
}

#[test]
fn the_oscillator_has_its_closed_form_at_every_time() {
    let (qhat, z, times) = (30.0, 0.3, Vec::from_iter((0..=50).map(|i| 0.02 * f64::from(i))));
    // q̂ of the three partons, over the gluon's.
    let shares = [1.0 - z + 4.0 / 9.0 * z * z, 1.0 - z + z * z, 4.0 / 9.0 - z + z * z];
    for (process, share) in PROCESSES.into_iter().zip(shares) {
        for energy in [0.01, 5.0, 1e3] {
            let parton = Splitting::new(
                Rate::Oscillator { qhat },
                Method::Full,
                Medium::brick(1.0).unwrap(),
                process,
                energy,
            );
            let frequency = c64::new(0.0, -share * qhat / (energy * z * (1.0 - z))).sqrt();
            let factor = ALPHA_S * process.splitting_function(z) / PI;
            for (found, time) in
                splitting(&parton, z, &times, ALPHA_S, 1e-3).unwrap().into_iter().zip(&times)
            {
                let (phase, turned) =
                    (frequency * time, (c64::new(0.0, -2.0) * frequency * time).exp());
                let logarithm = (0.5 * (1.0 + turned)).norm().ln() - phase.im;
                assert_covers(found.spectrum, factor * logarithm, 0.0);
                assert_covers(
                    found.rate,
                    -factor * (frequency * (1.0 - turned) / (1.0 + turned)).im,
                    0.0,
                );
                assert!(
                    *time < 0.3 || found.rate.error <= 1.2e-3 * found.rate.value,
                    "{time}: {found:?}"
                );
            }
            assert_covers(
                stationary_rate(&parton, z, ALPHA_S, 1e-6).unwrap(),
                factor * frequency.re,
                0.0,
            );
        }
    }
}

#[test]
fn a_soft_massless_gluon_is_that_of_one_emitter() {
    let history = DensityTable::from_temperature(&[
        [0.0, 0.0],
        [1.0, 0.5],
        [2.0, 0.3],
        [2.5, 0.0],
        [3.0, 0.4],
        [5.0, 0.2],
    ]);
    let cooling =
        Medium::new(6.0, Profile::Table(history.unwrap())).unwrap().with_thermal_screening();
    for medium in [Medium::brick(4.0).unwrap(), cooling] {
        for (rate, method, x) in [
            (Rate::Yukawa, Method::Full, 0.03),
            (Rate::Htl, Method::Full, 2.0),
            (Rate::Htl, Method::Glv, 0.3),
        ] {
            let z = 1e-7;
            let parton =
                Splitting::new(rate.clone(), method, medium.clone(), Process::QToGq, x / z);
            let found = splitting(&parton, z, &[1.0], ALPHA_S, 1e-5).unwrap()[0].spectrum;
            let soft = single_emitter(&rate, method, &medium, x, ALPHA_S, 1e-5).unwrap();
            assert_close(z * found.value, soft.value, 2e-5);
        }
    }
}

#[test]
fn a_late_rate_is_the_stationary_one() {
    for method in [Method::Full, Method::GlvStrict] {
        let mut parton = typical(Process::GToGg, 1.0);
        parton.method = method;
        // The ripple has turned by 260 radians.
        let late = splitting(&parton, 0.01, &[1.0], 0.3, 1e-4).unwrap()[0].rate;
        assert_close(late.value, stationary_rate(&parton, 0.01, 0.3, 1e-5).unwrap().value, 1e-4);
    }
}

#[test]
fn an_earlier_time_is_the_end_of_a_shorter_medium() {
    let at = |length: f64, times: &[f64]| {
        let parton = in_plasma(
            Rate::Yukawa,
            Profile::Brick,
            Process::GToQq,
            8.0,
            [0.3, 0.7134, length],
            0.3,
        );
        splitting(&parton, 0.2, times, 0.3, 1e-6).unwrap()
    };
    let (long, short) = (at(8.0, &[2.0, 0.125, 0.0, 1.0]), at(1.0, &[1.0])[0]);
    assert_close(long[1].spectrum.value, short.spectrum.value, 2e-6);
    assert_close(long[1].rate.value / 8.0, short.rate.value, 2e-6);
    assert_eq!((long[0].spectrum.value, long[0].rate.value), (long[3].spectrum.value, 0.0));
    assert_eq!((long[2].spectrum.value, long[2].rate.value), (0.0, 0.0));
}

#[test]
fn the_rate_is_right_just_after_the_density_jumps() {
    let steps =
        DensityTable::from_density(&[[0.0, 1.0], [0.5, 1.0], [0.5 + 1e-9, 4.0], [1.0, 4.0]])
            .unwrap();
    let parton =
        in_plasma(Rate::Htl, Profile::Table(steps), Process::QToGq, 3.0, [0.4, 0.95, 10.0], 0.3);
    let times = [0.4, 0.5001, 0.501, 0.51, 0.55, 1.0];
    let [found, exact] =
        [1e-3, 1e-6].map(|tolerance| splitting(&parton, 0.1, &times, 0.3, tolerance).unwrap());
    for (found, exact) in found.iter().zip(&exact) {
        assert_covers(found.rate, exact.rate.value, 0.0);
    }
    // Each half is many formation times long.
    for (index, share) in [(0, 0.4), (5, 1.6)] {
        let mut brick = parton.clone();
        brick.medium = Medium::brick(share * parton.medium.opacity()).unwrap();
        assert_close(
            exact[index].rate.value,
            stationary_rate(&brick, 0.1, 0.3, 1e-6).unwrap().value,
            2e-6,
        );
    }
}

#[test]
fn a_medium_that_cools_at_once_emits_no_more_afterwards() {
    let medium =
        Medium::new(1.0, Profile::Exponential { t0: 0.02 }).unwrap().with_thermal_screening();
    let parton =
        Splitting::new(Rate::Oscillator { qhat: 1e4 }, Method::Full, medium, Process::GToGg, 8.0);
    let found = splitting(&parton, 0.002, &[0.5, 1.0], 0.3, 1e-4).unwrap();
    assert_close(found[0].spectrum.value, found[1].spectrum.value, 1e-6);
}

#[test]
fn all_times_take_one_small_solve() {
    let times = (1..=200).map(|i| f64::from(i) / 200.0).collect();
    let history = RateHistory::new(&typical(Process::QToGq, 16.0), 0.1875, times, 1e-3).unwrap();
    let (_, work) = evaluate(history, 1e-3).unwrap();
    assert!(work.nodes <= 700 && work.sweeps <= 25, "{work:?}");
}

#[test]
fn what_has_no_rate_is_refused() {
    let mut parton = typical(Process::GToQq, 16.0);
    for z in [0.0, 1.0, -0.2, f64::NAN] {
        assert!(matches!(
            splitting(&parton, z, &[1.0], 0.3, 1e-3),
            Err(Error::OutOfRange { name: "z", .. })
        ));
    }
    assert!(matches!(splitting(&parton, 0.5, &[-1.0], 0.3, 1e-3), Err(Error::OutOfRange { .. })));
    parton.masses.quark = 0.0;
    assert!(
        stationary_rate(&parton, 0.5, 0.3, 1e-3)
            .unwrap_err()
            .to_string()
            .contains("decay in vacuum")
    );
    (parton.masses, parton.method) = (Masses::default(), Method::Glv);
    assert!(matches!(stationary_rate(&parton, 0.5, 0.3, 1e-3), Err(Error::Unbounded { .. })));
    parton.medium = Medium::new(3.0, Profile::Exponential { t0: 1.0 }).unwrap();
    assert!(stationary_rate(&parton, 0.5, 0.3, 1e-3).unwrap_err().to_string().contains("brick"));
}
