//! Losses, splittings and collisions.

use std::fs;

use qcd_antenna::{
    Emitter, Jet, Masses, Medium, Method, Process, Profile, Rate, Scales, Splitting, energy_loss,
    out_of_cone, splitting, stationary_rate,
};

use super::program::{bytes_in, program, scratch};
use super::{Outcome, angles, fastest, in_curves, seconds, solve, typical};

pub fn cones() -> Outcome {
    let (curve, angles) = (typical(Rate::Yukawa), angles(200));
    let outside = |rate: Rate, highest: f64| {
        seconds(|| {
            let radii = [1.0, 2.0, 4.0];
            let found = out_of_cone(
                &rate,
                Method::Full,
                &curve.medium,
                1.0,
                0.1..highest,
                0.3,
                &radii,
                1e-3,
            );
            assert!(
                found.is_ok_and(|all| all.iter().all(|energy| energy.error <= 1e-3 * energy.scale))
            );
        })
    };
    // T = 0.3 GeV, L = 4 fm, a radius of 0.4 and ω from 0.5 GeV on.
    let (Scales { omega_c, theta_c, .. }, plasma) =
        (Scales::new(0.4327, 4.0), Medium::brick(14.88)?);
    let loss = |emitter: Emitter, highest: f64| {
        let mut jet = Jet::new(Rate::Htl, Method::Full, plasma.clone(), emitter, 0.4 / theta_c);
        jet.opening = Some(0.2 / theta_c);
        seconds(|| {
            let found = energy_loss(&jet, 0.5 / omega_c..highest / omega_c, 0.3, 1e-3);
            assert!(found.is_ok_and(|loss| loss.energy.error <= 1e-3 * loss.scale));
        })
    };
    let [curve, times @ ..] = fastest(7, || {
        [
            seconds(|| solve(&curve, &angles, 1e-3)),
            outside(Rate::Yukawa, 1.0),
            outside(Rate::Htl, 1.0),
            outside(Rate::Yukawa, 10.0),
            loss(Emitter::Gluon, 100.0),
            loss(Emitter::Gluon, 1e3),
            loss(Emitter::GToGg, 100.0),
        ]
    });
    let names = [
        "out_of_cone, Yukawa",
        "HTL",
        "Yukawa up to x = 10",
        "a gluon's loss",
        "up to 1 TeV",
        "that of two gluons",
    ];
    in_curves(names, times, curve);
    let folder = scratch();
    let [time, memory] = program(folder.path(), &["jet", "--jobs", "2"]);
    println!(
        "jet: {time:.1} s in {memory:.0} MB, cache {:.1} MB",
        bytes_in(&folder.path().join("cache")) as f64 / 1e6
    );
    Ok(())
}

pub fn splittings() -> Outcome {
    let (curve, angles) = (typical(Rate::Yukawa), angles(200));
    let times = Vec::from_iter((1..=200).map(|i| f64::from(i) / 200.0));
    // T = 0.3 GeV, L = 4 fm and thermal masses.
    let parton = |profile: Profile, energy: f64| {
        let (medium, omega_c) = (
            Medium::new(14.88, profile).expect("a served medium"),
            Scales::new(0.4327, 4.0).omega_c,
        );
        let mut parton =
            Splitting::new(Rate::Htl, Method::Full, medium, Process::QToGq, energy / omega_c);
        parton.masses = Masses::thermal(1.6487, 0.6933, 0.3);
        parton
    };
    let history = |profile: Profile, z: f64| {
        seconds(|| {
            splitting(&parton(profile, 16.0), z, &times, 0.3, 1e-3).expect("a served splitting")
        })
    };
    let table = || {
        for parton in (0..100).map(|i| parton(Profile::Brick, 3.0 * 1.06_f64.powi(i))) {
            for z in (0..100).map(|i| 0.005 + 0.01 * f64::from(i)) {
                let rate = stationary_rate(&parton, z, 0.3, 1e-3);
                assert!(rate.is_ok_and(|rate| rate.error <= 1e-3 * rate.value));
            }
        }
    };
    let command = || {
        let (folder, pipeline) = (
            scratch(),
            "{parameters: {rate: htl, T_GeV: 0.3, L_fm: infinite, process: q_to_gq, masses: thermal, \
            E_GeV: {from: 3, to: 960, count: 100, scale: log}, z: {from: 0.005, to: 0.995, count: 100}}, stages: {rates: {kind: splitting}}}",
        );
        fs::write(folder.path().join("rates.yaml"), pipeline).expect("a writable folder");
        program(folder.path(), &["rates.yaml", "--jobs", "1"])[0]
    };
    let [curve, times @ ..] = fastest(5, || {
        [
            fastest(10, || [seconds(|| solve(&curve, &angles, 1e-3))])[0],
            history(Profile::Brick, 0.1875),
            history(Profile::Brick, 0.01),
            history(Profile::PowerLaw { t0: 0.1, exponent: 1.0 / 3.0 }, 0.1875),
            seconds(table),
            command(),
        ]
    });
    let names = [
        "a rate at 200 times",
        "for a gluon of 0.16 GeV",
        "in an expanding medium",
        "100 × 100 stationary rates",
        "from the command line",
    ];
    in_curves(names, times, curve);
    Ok(())
}

/// A gluon's loss on the paths of the shipped fireball, against a curve of the same rate.
pub fn paths() -> Outcome {
    let angles = angles(200);
    let run = |kind: &str, settings: &[&str], jobs: &str| {
        let (folder, grid) = (scratch(), include_str!("../../pipelines/data/fireball.txt"));
        let pipeline = format!(
            "{{parameters: {{profile: {{grid: grid.txt, mirror: true, freeze_out_GeV: 0.15}}, paths: 100, rate: htl, emitter: gluon, \
             cone_rad: 0.4, omega_min_GeV: 0.5, omega_max_GeV: 100, omega_GeV: 1, dn_rad: 0.3, theta_over_dn: {angles:?}}}, \
             stages: {{each: {{kind: {kind}}}, mean: {{kind: average, inputs: [each]}}}}}}"
        );
        let write = |name: &str, text: &str| {
            fs::write(folder.path().join(name), text).expect("a writable folder")
        };
        write("grid.txt", grid);
        write("paths.yaml", &pipeline);
        let settings = settings.iter().flat_map(|setting| ["--set", setting]);
        program(
            folder.path(),
            &Vec::from_iter(["paths.yaml", "--jobs", jobs].into_iter().chain(settings)),
        )
    };
    let loss = |settings: &[&str], jobs: &str| run("energy_loss", settings, jobs);
    for (rate, name) in [(Rate::Yukawa, "rate=yukawa"), (Rate::Htl, "rate=htl")] {
        let [curve, times @ ..] = fastest(2, || {
            [
                fastest(30, || [seconds(|| solve(&typical(rate.clone()), &angles, 1e-3))])[0],
                loss(&[name], "1")[0] / 100.0,
                loss(&[name, "theta_max_rad=1"], "1")[0] / 100.0,
                loss(&[name, "theta_max_rad=1", "tolerance=0.01"], "1")[0] / 100.0,
                run("spectrum", &[name, "paths=8"], "1")[0] / 8.0,
            ]
        });
        println!("{rate:?}: a curve {:.1} ms", 1e3 * curve);
        in_curves(
            [
                "a loss on one path",
                "up to 1 rad",
                "that to 1%",
                "a spectrum of 200 angles on one path",
            ],
            times,
            curve,
        );
    }
    let [one, _] = loss(&[], "1");
    let [few, few_memory, many, many_memory] = fastest(2, || {
        [loss(&[], "2"), loss(&["paths=1000"], "2")].as_flattened().try_into().expect("two pairs")
    });
    println!(
        "1000 paths / 100: time {:.1} ({many:.0} s), peak memory {:.2} ({many_memory:.0} MB); one thread / two = {:.2}",
        many / few,
        many_memory / few_memory,
        one / few
    );
    Ok(())
}
