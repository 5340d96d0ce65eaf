//! A spectrum in the measures that papers use.

use std::f64::consts::TAU;

use super::figures::{curves, words};
use super::overlays::assert_near;
use super::project::{Project, Row, number};

const STUDY: &str = "\
parameters: {T_GeV: 0.3, L_fm: 4, dn_rad: 0.15, omega_GeV: 3, theta_rad: [0.03, 0.1, 0.4]}
stages:
  spectrum: {kind: spectrum, output: result}
  result: {kind: plot, inputs: [spectrum]}
";

fn rows(project: &Project, settings: &[&str]) -> Vec<Row> {
    project.run(settings);
    project.rows("out/result.csv")
}

/// R is that of a quark alone, so over all angles it is `single_emitter`, which the other solver gives.
#[test]
fn each_measure_integrates_to_the_same_number_of_gluons() {
    let project = Project::with(format!("{STUDY}  alone: {{kind: single_emitter}}\n"));
    let (angles, step) =
        ("theta_rad={from: 0.001, to: 100, count: 401, scale: log}", 1e5_f64.ln() / 400.0);
    // What each measure must be multiplied by to be integrated over ln θ.
    type Jacobian = fn(f64) -> f64;
    let jacobians: [(&str, Jacobian, &str); 4] = [
        ("per_theta_over_dn", |theta| theta / 0.15, "xd2Iq/dxd(θ/δn)"),
        ("per_rad", |theta| theta, "ωdIq/dωdθ [rad−1]"),
        ("per_kT2", |theta| TAU * (3.0 * theta).powi(2), "ωdIq/dωd2k⊥ [GeV−2]"),
        ("lund", |_| 1.0, "dIq/dlnωdlnθ"),
    ];
    for (measure, jacobian, label) in jacobians {
        let rows = rows(&project, &[angles, &format!("measure={measure}")]);
        let terms = rows
            .iter()
            .map(|row| step * number(row, "independent") * jacobian(number(row, "theta_rad")));
        let (sum, whole) =
            (terms.sum::<f64>(), number(&project.rows("out/alone.csv")[0], "x_dI_dx"));
        assert!((sum / whole - 1.0).abs() < 2e-3, "{measure}: {sum} against {whole}");
        assert!(words(&project).contains(&format!("|{label}|")), "{}", words(&project));
    }
}

#[test]
fn a_measure_scales_every_term_and_the_error_and_solves_nothing_anew() {
    for (kind, computed, columns) in [
        (
            "spectrum",
            "1 plot, 1 spectrum",
            &["independent", "c_term", "ab_term", "quark", "error"][..],
        ),
        ("partition", "1 partition, 1 plot", &["quark", "quark_usual", "error"]),
    ] {
        let project = Project::with(STUDY.replace("kind: spectrum", &format!("kind: {kind}")));
        let usual = rows(&project, &[]);
        assert_eq!(project.run(&["measure=lund"]).computed(), computed);
        for (usual, lund) in usual.iter().zip(project.rows("out/result.csv")) {
            let holds = |name: &&str| {
                (number(&lund, name) / number(usual, name) / number(usual, "theta_over_dn") - 1.0)
                    .abs()
                    < 1e-14
            };
            assert!(columns.iter().all(holds) && lund["measure"] == "lund");
        }
    }
}

#[test]
fn a_measure_holds_on_paths_and_in_their_average() {
    let project = Project::with(STUDY.replace("T_GeV: 0.3, L_fm: 4", "profile: {grid: grid.txt, mirror: true, freeze_out_GeV: 0.15}, paths: 2, tolerance: 0.01").replace("spectrum: {kind: spectrum,", "each: {kind: spectrum}\n  spectrum: {kind: average, inputs: [each],"));
    project.write("grid.txt", include_str!("../../pipelines/data/fireball.txt"));
    for (usual, per_rad) in rows(&project, &[]).iter().zip(rows(&project, &["measure=per_rad"])) {
        for name in ["quark", "error", "sampling_error"] {
            assert!(
                (0.15 * number(&per_rad, name) / number(usual, name) - 1.0).abs() < 1e-12,
                "{name}"
            );
        }
    }
}

#[test]
fn a_measure_in_radians_or_gev_needs_physical_units() {
    let project = Project::with(super::project::STUDY);
    for measure in ["measure=per_rad", "measure=per_kT2"] {
        project
            .attempt("run", &[measure])
            .exits(2)
            .says(&format!("--set {measure}"))
            .says("also needs `L_fm`");
    }
    project.run(&["measure=[lund, per_theta_over_dn]"]);
    assert!(words(&project).contains("|dI/dlnωdlnθ|"));
}

#[test]
fn a_transverse_momentum_stands_for_the_angle() {
    let project = Project::with(STUDY);
    let usual = rows(&project, &[]);
    project.run(&["kT_GeV=[0.09, 0.3, 1.2]"]).says("this replaces `theta_rad`");
    for (usual, own) in usual.iter().zip(project.rows("out/result.csv")) {
        assert!((number(&own, "quark") - number(usual, "quark")).abs() < 1e-12);
        assert!((number(&own, "kT_GeV") - 3.0 * number(usual, "theta_rad")).abs() < 1e-14);
    }
    assert!(words(&project).ends_with("|k⊥ [GeV]|"));

    // Against ω the angle changes along a curve, and the momentum keeps its digits.
    project.edit("[spectrum]}", "[spectrum], x: omega_GeV}");
    let found =
        rows(&project, &["kT_GeV=[0.9876543210987654, 2]", "omega_GeV={from: 1, to: 5, count: 7}"]);
    assert!(found.iter().all(|row| ["0.9876543210987654", "2"].contains(&row["kT_GeV"].as_str())));
    assert_eq!(curves(&project.text("out/result.svg"))[0].len(), 2);

    project.edit("dn_rad:", "kT_GeV: 1, dn_rad:");
    project.attempt("run", &[]).exits(2).says("`theta_rad` and `kT_GeV` give the same quantity");
}

/// The corners of what a map has values for, as shares of its frame from the bottom left.
fn corners(svg: &str) -> Vec<[f64; 2]> {
    let paths = Vec::from_iter(
        svg.split("<g clip-path").nth(1).unwrap().split("<path d=\"M").skip(1).take(2),
    );
    let [frame, field] = [0, 1].map(|index| {
        let numbers = paths[index]
            .split('"')
            .next()
            .unwrap()
            .split(['L', ' '])
            .map(|text| text.parse::<f64>().unwrap());
        Vec::from_iter(numbers).as_chunks::<2>().0.to_vec()
    });
    let shares = field.iter().map(|at| {
        [0, 1].map(|axis| (at[axis] - frame[3][axis]) / (frame[1][axis] - frame[3][axis]))
    });
    let outline = Vec::from_iter(shares);
    let furthest = |[x, y]: [f64; 2]| {
        *outline
            .iter()
            .max_by(|a, b| (x * a[0] + y * a[1]).total_cmp(&(x * b[0] + y * b[1])))
            .unwrap()
    };
    [[-1.0, -0.1], [-0.1, 1.0], [1.0, 0.1], [0.1, -1.0]].map(furthest).to_vec()
}

#[test]
fn a_spectrum_over_energy_and_angle_is_a_lund_plane() {
    let project = Project::with(STUDY);
    let energies = "omega_GeV={from: 1, to: 10, count: 8, scale: log}";
    let angles = "={from: 0.05, to: 0.5, count: 8, scale: log}";
    project.run(&[energies, &format!("theta_rad{angles}")]);
    assert_eq!(curves(&project.text("out/result.svg"))[0].len(), 8);
    // At the widest angle, on the left, k⊥ = ωθ is ten times that at the narrowest.
    for (name, expected) in [
        ("theta_rad", [[0.0, 0.5], [0.0, 1.0], [1.0, 0.5], [1.0, 0.0]]),
        ("kT_GeV", [[0.0, 1.0], [0.0, 1.0], [1.0, 0.0], [1.0, 0.0]]),
    ] {
        project.run(&[energies, &format!("{name}{angles}"), "measure=lund"]);
        assert_near(&corners(&project.text("out/result.svg")), &expected);
        assert!(
            words(&project).ends_with("|dIq/dlnωdlnθ|")
                && words(&project).contains("|ln(1/θ)|ln(k⊥/GeV)|")
        );
    }
    project.edit("[spectrum]}", "[spectrum], map: independent, marks: {y: -2, label: line}}");
    project.run(&["x=[0.1, 0.2]", "T_GeV=[0.3, 0.4]"]);
    assert_eq!(words(&project).matches("|line|").count(), 2);
    project.attempt("run", &[]).exits(2).says("several angles and several energies");
}

#[test]
fn a_map_of_a_rate_with_a_band_shows_its_central_table() {
    let project = Project::with(STUDY.replace("[spectrum]}", "[spectrum], map: quark}"));
    project.write("rate.txt", include_str!("../../pipelines/data/rate.txt"));
    let [with, without] = ["band: [3, 4]", ""].map(|band| {
        let rate = format!("rate={{table: rate.txt, columns: [1, 2], matched: true, {band}}}");
        project.run(&[&rate, "omega_GeV=[2, 3]", "tolerance=0.01"]);
        project.text("out/result.svg").split("</metadata>").nth(1).unwrap().to_owned()
    });
    assert!(with == without);
}

#[test]
fn measures_that_differ_are_named_and_not_compared_in_silence() {
    let project =
        Project::with(STUDY.replace("stages:", "cases: {a: {measure: lund}, b: {}}\nstages:"));
    assert_eq!(rows(&project, &[])[3]["measure"], "per_theta_over_dn");
    assert!(words(&project).contains("|dI/dlnωdlnθ|xd2I/dxd(θ/δn)|"), "{}", words(&project));
    project.edit(
        "[spectrum]}",
        "[spectrum], ratio: {column: case, to: a}}\n  other: {kind: pattern, parameters: {phi: 1}}",
    );
    project.run(&[]).says("in different measures");
    project
        .run(&["measure=per_rad"])
        .says("stage `other` has no `measure`")
        .never_says("in different measures");
    project.run(&["kT_GeV=[1, 3.5]"]).says("some k⊥ is above ω");
}
