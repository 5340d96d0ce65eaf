//! Several stages in one plot.

use super::figures::{curves, words};
use super::overlays::{assert_near, reaches};
use super::project::{Project, number};

const STUDY: &str = "\
parameters: {n0L: [1, 5], x: [0.5, 1, 2], Rc: 1}
stages:
  all: {kind: single_emitter, output: all}
  outside: {kind: cone_spectrum, output: outside, parameters: {emitter: gluon, cone_over_dn: 0}}
  result:
    kind: plot
    inputs: [all, outside]
    ratio: {column: stage, to: all, range: [0, 4]}
    labels: {stage: {all: a quark}}
";

#[test]
fn stages_of_two_kinds_are_told_apart_and_compared() {
    let project = Project::with(STUDY);
    project.run(&[]).never_says("warning");
    let svg = project.text("out/result.svg");
    let mut styles = curves(&svg).remove(0);
    styles.sort();
    styles.dedup();
    assert_eq!(styles.len(), 4);
    assert!(words(&project).contains("|a quark|outside|n0L = 1|n0L = 5|"), "{}", words(&project));
    // A gluon radiates C_A/C_F times what a quark does.
    assert_near(&reaches(&svg, "1.15")[1], &[[2.25 / 4.0; 2]; 2]);

    project.line("run study.yaml --stage result --cache other").exits(0).says("result.");
    assert_eq!(project.text("out/result.svg"), svg);
}

#[test]
fn a_reference_is_interpolated_and_one_without_x_is_a_level() {
    let project = Project::with(
        "\
parameters: {n0L: 5, Rc: 1}
stages:
  coarse: {kind: smed, output: coarse, parameters: {t_over_L: [0, 1]}}
  middle: {kind: smed, output: middle, parameters: {t_over_L: [0.5, 0.5001]}}
  result: {kind: plot, inputs: [coarse, middle], ratio: {column: stage, to: coarse, range: [0, 1]}}
",
    );
    project.run(&[]);
    let smed = |name: &str| number(&project.rows(&format!("out/{name}.csv"))[1], "smed");
    let expected = smed("middle") / smed("coarse").midpoint(1.0);
    assert_near(&reaches(&project.text("out/result.svg"), "1.15")[1], &[[expected; 2]]);

    let project = Project::with(
        "\
parameters: {n0L: 5, x: 1, cone_over_dn: 0}
stages:
  parent: {kind: cone_spectrum, parameters: {emitter: gluon}}
  pair: {kind: cone_spectrum, parameters: {emitter: g_to_gg, Rc: [0.001, 0.002]}}
  result: {kind: plot, inputs: [parent, pair], ratio: {column: stage, to: parent, range: [0, 2]}}
",
    );
    project.run(&[]);
    let frames = reaches(&project.text("out/result.svg"), "1.15");
    assert!(frames[0].len() == 2 && words(&project).contains("|parent|pair|"));
    // A narrow antenna radiates as its parent.
    assert_near(&frames[1], &[[0.5; 2]]);
}

#[test]
fn an_input_that_could_not_be_seen_is_refused() {
    for (from, to, cause) in [
        ("[all, outside]", "[all, all]", "has an input twice"),
        ("[all, outside]", "[all, harmonics]", "each of a kind with results"),
        ("    ratio:", "    y: error\n    x: {column: x}\n    #", "has no column `x`"),
        ("    ratio:", "    y: smed\n    #", "the input `all` has no column `smed`"),
    ] {
        let project = Project::with(STUDY.replace(from, to));
        if to.contains("y: ") {
            project.edit("cone_spectrum", "smed");
        }
        project.attempt("run", &[]).exits(2).says("study.yaml:").says(cause);
    }
}

#[test]
fn a_reference_is_not_interpolated_across_its_jump() {
    let project = Project::with(
        "\
parameters: {n0L: 5, Rc: 1, x: 1}
stages:
  fine: {kind: spectrum, parameters: {theta_over_dn: [0.7, 0.9, 1.1, 1.2, 1.21]}}
  coarse: {kind: spectrum, parameters: {theta_over_dn: [0.7, 1.2, 1.21]}}
  result: {kind: plot, inputs: [fine, coarse], ratio: {column: stage, to: coarse, range: [0, 2]}}
",
    );
    project.run(&[]);
    assert_near(&reaches(&project.text("out/result.svg"), "1.15")[1], &[[0.5; 2]]);
    assert_eq!(project.text("out/result.svg").matches("<circle").count(), 2);
}

#[test]
fn inputs_with_their_own_values_have_one_entry_each_and_share_the_title() {
    let project = Project::with(
        "\
parameters: {T_GeV: 0.3, L_fm: 4, omega_GeV: [1, 2], dn_rad: 0.1, theta_rad: 0.2, measure: per_rad}
stages:
  angle: {kind: spectrum}
  all: {kind: single_emitter}
  result: {kind: plot, inputs: [angle, all]}
",
    );
    project.run(&[]);
    for part in ["δn = 0.1 rad", "|ωdIq/dωdθ [rad−1], ωdI/dω|angle|all|ω [GeV]|"] {
        assert!(words(&project).contains(part), "{}", words(&project));
    }
}
