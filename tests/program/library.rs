//! The library under its public name. The physics has its own tests, in its own crate.

#[expect(unused_imports, reason = "every path of the first release must stay")]
use qcd_antenna::{
    Antenna, DensityTable, Energy, Error, Estimate, HtlMatching, Medium, Method, Pattern, Point,
    Problem, Profile, Radiation, Rate, RateTable, Solver, Spectrum, Work, h_function, out_of_cone,
    paper_order, partition, pattern, program, single_emitter, smed, spectrum,
};

use qcd_antenna::plasma::{Bjorken, Fireball, Interaction, Paths, Plasma, ScaledPlasma, Transport};
use qcd_antenna::{Emitter, energy_loss};

use super::project::{Project, number};

#[test]
fn the_library_and_the_program_give_the_same_bits() {
    let project = Project::with(
        "parameters: {n0L: 2, Rc: 1, x: 0.5, theta_over_dn: [0.5, 2]}\nstages: {s: {kind: spectrum}, p: {kind: partition}}",
    );
    project.run(&[]);
    let column = |file: &str, name: &str| {
        Vec::from_iter(project.rows(file).iter().map(|row| number(row, name)))
    };
    let problem = Problem::new(
        Rate::Yukawa,
        Method::Full,
        Medium::brick(2.0).unwrap(),
        Antenna::new(1.0, 0.5).unwrap(),
    );
    let points = spectrum(&problem, 0.3, &[0.5, 2.0], 1e-3).unwrap().points;
    assert_eq!(Vec::from_iter(points.iter().map(Point::quark)), column("out/s.csv", "quark"));
    let shares = partition(&problem, 0.3, &[0.5, 2.0], 1e-3).unwrap();
    assert_eq!(
        Vec::from_iter(shares.iter().map(|shares| shares.quark_usual)),
        column("out/p.csv", "quark_usual")
    );
}

#[test]
fn the_library_and_the_program_give_the_same_loss_in_each_plasma() {
    let loss = |plasma: &ScaledPlasma| {
        let jet = plasma.jet(Emitter::Gluon, 0.4);
        let loss = energy_loss(&jet, plasma.x(1.0)..plasma.x(300.0), 0.3, 0.03)?;
        Ok(loss.energy.times(plasma.scales.omega_c))
    };
    let project = Project::with(
        "parameters: {rate: htl, emitter: gluon, cone_rad: 0.4, omega_min_GeV: 1, omega_max_GeV: 300, tolerance: 0.03}
stages: {each: {kind: energy_loss}, mean: {kind: average, inputs: [each]}}",
    );
    let agrees = |settings: &[&str], columns: &[(&str, f64)]| {
        project.run(settings);
        let row = project.rows("out/mean.csv").remove(0);
        for (column, value) in columns {
            assert!((number(&row, column) / value - 1.0).abs() < 1e-9, "{value}: {row:?}");
        }
    };
    let (htl, oscillator) =
        (Interaction::new(Rate::Htl, 0.3), Interaction::new(Transport::OverT3(9.0), 0.3));
    project.write("T.txt", "1 0.4\n2 0.3\n4 0.2\n");
    for (plasma, interaction, settings) in [
        (Plasma::brick(0.3, 4.0), &htl, &["T_GeV=0.3", "L_fm=4"][..]),
        (
            Plasma::brick(0.3, 4.0),
            &oscillator,
            &["T_GeV=0.3", "L_fm=4", "rate=oscillator", "qhat_over_T3=9"],
        ),
        (
            Bjorken::new(0.6, 0.45).plasma(3.0),
            &htl,
            &["profile={bjorken: {tau0_fm: 0.6, T0_GeV: 0.45}}", "L_fm=3"],
        ),
        (
            Plasma::history(&[[1.0, 0.4], [2.0, 0.3], [4.0, 0.2]]),
            &htl,
            &[
                "profile={table: T.txt, quantity: temperature, units: [fm, GeV]}",
                "screening=thermal",
            ],
        ),
    ] {
        let found: Result<Estimate, Error> = loss(&plasma.unwrap().scaled(interaction).unwrap());
        agrees(settings, &[("energy_GeV", found.unwrap().value)]);
    }

    let (times, places) = ([0.5, 1.5, 3.0, 6.0], [-6.0, -3.0, 0.0, 3.0, 6.0]);
    let temperature =
        |tau: f64, x: f64, y: f64| (0.5 - 0.06 * tau - 0.01 * (x * x + y * y)).max(0.0);
    let mut grid = String::new();
    for (tau, x) in times.into_iter().flat_map(|tau| places.map(|x| (tau, x))) {
        grid.extend(places.map(|y| format!("{tau} {x} {y} {}\n", temperature(tau, x, y))));
    }
    project.write("grid.txt", grid);
    let fireball = Fireball::from_fn(&times, &places, &places, temperature).unwrap();
    let fireball = fireball.with_freeze_out(0.15).unwrap();
    let mean = Paths::through(&fireball, 16).unwrap().average(&htl, loss).unwrap();
    agrees(
        &["profile={grid: grid.txt, freeze_out_GeV: 0.15}", "paths=16"],
        &[
            ("energy_GeV", mean.value),
            ("energy_GeV_error", mean.error),
            ("sampling_error", mean.sampling_error),
        ],
    );
}
