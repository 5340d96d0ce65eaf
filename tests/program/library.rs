//! The library under its public name. The physics has its own tests, in its own crate.

#[expect(unused_imports, reason = "every path of the first release must stay")]
use qcd_antenna::{
    Antenna, DensityTable, Energy, Error, Estimate, HtlMatching, Medium, Method, Pattern, Point,
    Problem, Profile, Radiation, Rate, RateTable, Solver, Spectrum, Work, h_function, out_of_cone,
    paper_order, partition, pattern, program, single_emitter, smed, spectrum,
};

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
