//! The stages that resolve the azimuth, and their heat maps.

use std::f64::consts::PI;

use super::figures::{frames, labels};
use super::project::{Project, STUDY, number};

fn project() -> Project {
    let study = STUDY.replace("kind: spectrum", "kind: pattern").replace(
        "[0.2, 0.5, 2, 8]",
        "[0.2, 0.5, 1, 2]\n  phi: {from: 0, to: 3.141592653589793, count: 41}",
    );
    Project::with(study)
}

#[test]
fn the_shipped_pipeline_has_its_columns_and_is_finite_but_for_the_vacuum_on_a_leg() {
    let project = Project::empty();
    project
        .antenna(&["run", "pattern", "--set", "theta_over_dn=[0.5, 1]", "--set", "phi=[0, 1]"])
        .exits(0);
    let header = "rate,method,n0L,Rc,x,theta_over_dn,phi,quark,antiquark,singlet,octet,vacuum_singlet,vacuum_octet,quark_usual,antiquark_usual,error\n";
    assert!(project.text("out/pattern.csv").starts_with(header));
    for (index, row) in project.rows("out/pattern.csv").iter().enumerate() {
        assert!(
            (number(row, "quark") + number(row, "antiquark") - number(row, "singlet")).abs()
                < 1e-14
        );
        assert!(
            number(row, "octet").is_finite()
                && (number(row, "vacuum_octet") == f64::INFINITY) == (index == 2)
        );
    }
    project.antenna(&["run", "pattern", "--set", "theta_over_dn=0.5", "--set", "phi=1"]).exits(0);
}

#[test]
fn the_tables_of_the_solver_are_those_of_momentum_space_and_change_no_result() {
    let project = project();
    project.edit("[0.2, 0.5, 1, 2]", "0.5");
    let columns = |name: &str| project.text(name).lines().next().unwrap().to_owned();
    project.line("run study.yaml --stage kernel").exits(0);
    assert!(columns("out/kernel.csv").contains(",q,opacity_left,pulse"));
    project.run(&[]);
    let result = project.text("out/result.csv");
    project.edit("kind: rate_harmonics", "kind: rate_harmonics, output: operators");
    project.run(&[]).never_says("writes nothing").says("and again in momentum space");
    assert_eq!(project.text("out/result.csv"), result);
    assert!(columns("out/operators.csv").ends_with(",k,q,L0,G0"));
    assert!(!columns("out/result.csv").contains("solver"));
}

#[test]
fn it_takes_position_space_unless_a_solver_is_named() {
    let project = project();
    let computed = project.run(&[]).computed();
    assert!(computed.starts_with("2 g_broadening") && !computed.contains("rate_harmonics"));
    assert_eq!(project.run(&["solver=position"]).computed(), "1 plot");
    project.run(&["rate=[yukawa, oscillator]", "qhat=2"]);
    assert!(project.rows("out/result.csv").iter().all(|row| row["solver"] == "position"));
}

#[test]
fn in_momentum_space_it_shares_the_cache_with_the_spectrum_and_with_itself() {
    let project = project();
    project.edit("  phi:", "  solver: momentum\n  phi:");
    let spectrum = project.line("run spectrum --json --set x=0.5").exits(0).select(
        "key",
        "kind",
        "kernel_evolution",
    );
    let first = project.run(&[]);
    assert_eq!(
        first.select("key", "status", "reused").iter().filter(|key| spectrum.contains(key)).count(),
        2
    );
    assert_eq!(
        project.run(&["phi=[0.1, 2]", "theta_over_dn=[0.3, 1.5]"]).computed(),
        "1 pattern, 1 plot"
    );
    let denser = project.run(&["n0L=4"]).computed();
    assert!(
        denser.contains("kernel_evolution")
            && !denser.contains("rate_harmonics")
            && !denser.contains("h_initial")
    );
}

#[test]
fn the_usual_partition_is_the_integral_of_its_pattern() {
    let project = project();
    project.edit("  plot:", "  partition: {kind: partition, inputs: [broadening]}\n  plot:");
    project.run(&["theta_over_dn=[0.2, 0.5, 2]"]);
    let (averages, pattern) = (project.rows("out/partition.csv"), project.rows("out/result.csv"));
    assert_eq!(averages.len(), 3);
    for (average, circle) in averages.iter().zip(pattern.chunks(41)) {
        let trapezoid = |column: &str| {
            PI / 40.0
                * number(average, "theta_over_dn")
                * circle
                    .windows(2)
                    .map(|pair| number(&pair[0], column) + number(&pair[1], column))
                    .sum::<f64>()
        };
        for column in ["quark", "quark_usual"] {
            assert!(
                (trapezoid(column) - number(average, column)).abs()
                    <= number(average, "error") + trapezoid("error")
            );
        }
        assert!(
            (number(average, "quark") - number(average, "quark_usual")).abs()
                > 10.0 * number(average, "error")
        );
    }
}

#[test]
fn a_map_has_both_signs_and_both_legs_in_each_panel() {
    let project = project();
    project.edit("panel_size: [90, 60]", "map: [singlet, octet]");
    project.run(&[]);
    let svg = project.text("out/result.svg");
    let fills: Vec<u32> = svg
        .split(" fill=\"#")
        .skip(1)
        .map(|rest| u32::from_str_radix(&rest[..6], 16).unwrap())
        .collect();
    assert!(
        fills.iter().any(|fill| fill >> 16 > (fill & 255) + 50)
            && fills.iter().any(|fill| (fill >> 16) + 50 < fill & 255)
    );
    assert_eq!(svg.matches("<circle").count(), 4);

    project.edit("map: [singlet, octet]", "x: phi");
    project.run(&[]);
    assert_eq!(project.text("out/result.svg").matches("<circle").count(), 0);
    project.edit("x: phi", "map: octet, colour: x");
    project.attempt("run", &[]).exits(2).says("a map has no curves");
}

#[test]
fn a_map_says_that_its_axes_stay_linear() {
    let project = project();
    project.edit("panel_size: [90, 60]", "map: {column: octet, scale: log}");
    project.run(&[]).never_says("not logarithmic");
    project.edit("scale: log}}", "scale: log}, y: {scale: log}}");
    project.run(&[]).says("`y` is not logarithmic").never_says("`x` is not");
}

#[test]
fn the_labels_at_the_ends_of_neighbouring_panels_do_not_meet() {
    // Half of "1000" and half of "−1000", in points.
    const OVERHANG: f64 = 19.9;
    for shown in ["map: octet", "y: {column: octet, range: [0, 4], scale: linear}"] {
        let project = project();
        let axis = "x: {range: [-1000, 1000], scale: linear}";
        project.edit("panel_size: [90, 60]", &format!("{shown}, {axis}, columns: Rc"));
        project.run(&["Rc=[1, 2]", "x=1", "phi=[0, 1]"]);
        let svg = project.text("out/result.svg");
        assert!(labels(&svg).windows(2).any(|pair| pair == ["−1000", "−500"]), "{shown}");
        let sides = frames(&svg);
        let ([left, _, width, _], [next, ..]) = (sides[0], sides[sides.len() - 1]);
        assert!(next - left - width > OVERHANG, "{shown}: {sides:?}");
    }
}

#[test]
fn the_oscillator_has_a_pattern_and_a_partition() {
    let project = project();
    project.edit("  plot:", "  partition: {kind: partition}\n  plot:");
    project.run(&["rate=oscillator", "qhat=5", "theta_over_dn=0.5", "tolerance=1e-2"]);
    let (average, circle) =
        (project.rows("out/partition.csv").remove(0), project.rows("out/result.csv"));
    let values = Vec::from_iter(circle.iter().map(|row| number(row, "quark_usual")));
    let integral = 0.5 * PI / 40.0 * values.windows(2).map(|pair| pair[0] + pair[1]).sum::<f64>();
    assert_eq!(average["solver"], "position");
    assert!((integral - number(&average, "quark_usual")).abs() <= number(&average, "error"));
}

#[test]
fn what_it_cannot_serve_is_refused_at_once() {
    let project = project();
    project.attempt("run", &["Rc=20"]).exits(2).says("for a pattern");
    project.attempt("run", &["phi=90"]).exits(2).says("phi = 90 is outside");
    let cone = Project::with(
        "parameters: {n0L: 1, Rc: 1, x_min: 2, x_max: 1, cone_over_dn: 1}\nstages: {cone: {kind: out_of_cone}}",
    );
    cone.attempt("run", &[]).exits(2).says("x_min = 2");
}

#[test]
fn less_energy_leaves_a_wider_cone() {
    let project = Project::with(
        "parameters: {n0L: 1, Rc: 1, x_min: 0.2, x_max: 0.4, cone_over_dn: [1, 2, 3], tolerance: 1e-2}\nstages: {cone: {kind: out_of_cone}}",
    );
    project.run(&[]);
    let energies: Vec<f64> =
        project.rows("out/cone.csv").iter().map(|row| number(row, "singlet")).collect();
    assert!(energies[0] > energies[1] && energies[1] > energies[2] && energies[2] > 0.0);
}
