//! Whatever a run ignores, drops or replaces, it says.

use super::project::{Project, ROOT, Row, STUDY, files_in};

fn column(rows: &[Row], name: &str) -> Vec<String> {
    rows.iter().step_by(4).map(|row| row[name].clone()).collect()
}

#[test]
fn the_shipped_pipelines_get_no_warning() {
    let names = files_in(format!("{ROOT}/pipelines").as_ref()).into_keys();
    for name in names.filter(|name| !name.starts_with("data")) {
        let planned = Project::empty().line(&format!("plan {}", name.with_extension("").display()));
        planned.exits(0).never_says("warning");
    }
}

#[test]
fn a_parameter_that_nothing_reads_is_named() {
    let project = Project::with(STUDY);
    let plan = |settings: &[&str]| project.attempt("plan", settings).exits(0);
    plan(&["phi=1"]).says("warning: --set phi=1: `phi` is ignored");
    plan(&["x=1", "x=2"]).says("note: --set x=2: this replaces --set x=1");
    plan(&["spectrum.qhat=2"]).says("`qhat` is ignored");
    plan(&["rate=oscillator", "qhat=2"]).says("warning: study.yaml:2: `n0L` is ignored");
    plan(&["rate=[oscillator, htl]", "qhat=2", "n0L=1", "phi=null"]).never_says("warning");
    project.edit("stages:", "cases: {a: {K: 1}, b: {}}\nstages:");
    plan(&[]).says("study.yaml:6: `K` is ignored");
}

#[test]
fn a_sweep_that_a_rate_ignores_gives_it_one_curve() {
    let project = Project::with(STUDY);
    project
        .run(&["rate=[yukawa, oscillator]", "n0L=[1, 2]", "qhat=[3, 4]"])
        .says("each curve once");
    let rows = project.rows("out/result.csv");
    assert_eq!(column(&rows, "n0L"), ["1", "2", "", ""]);
    assert_eq!(column(&rows, "qhat"), ["", "", "3", "4"]);
}

#[test]
fn a_stage_without_work_says_so() {
    let project = Project::with(STUDY);
    project
        .line("run study.yaml --stage h --set solver=position")
        .exits(0)
        .says("stage `h` writes nothing");
    assert!(project.outputs().is_empty());
}

#[test]
fn a_setting_wins_over_the_files_other_way_to_give_it() {
    let project = Project::with(STUDY.replace("x: 0.5", "x: [0.5, 1]\n  mu_GeV: 1\n  L_fm: 4"));
    let plan = |settings: &[&str]| project.attempt("plan", settings).exits(0);
    let keys = plan(&["omega_GeV=5", "x=null"]).never_says("note").keys();
    assert_eq!(
        plan(&["omega_GeV=5"]).says("note: --set omega_GeV=5: this replaces `x`").keys(),
        keys
    );
    project.line("bundle study.yaml s.zip --results-only --set x=2").exits(0);
    assert_eq!(project.line("plan s.zip --json --set omega_GeV=5").exits(0).keys(), keys);

    project.write("T.txt", "0 0.3\n2 0.2\n");
    plan(&["profile={table: T.txt, quantity: temperature, units: [fm, GeV]}"])
        .says("replaces `L_fm`")
        .says("replaces `n0L`");
    project.edit("stages:", "in_step: [x, n0L]\nstages:");
    project.run(&["omega_GeV=[5, 6]", "n0L=[1, 2]"]);
    assert_eq!(column(&project.rows("out/result.csv"), "omega_GeV"), ["5", "6"]);
}

#[test]
fn a_case_that_a_setting_changes_loses_its_name() {
    let cases =
        "cases: {resummed: {}, first: {method: glv}, thin: {n0L: 1, method: full}}\nstages:";
    let plot =
        "ratio: {column: case, to: resummed}, labels: {case: {resummed: Resummed}}, panel_size";
    let project = Project::with(STUDY.replace("stages:", cases).replace("panel_size", plot));
    project.run(&["Rc=2"]).never_says("warning");
    project
        .run(&["method=glv"])
        .says("warning: --set method=glv: this changes the case `resummed`");
    assert_eq!(
        column(&project.rows("out/result.csv"), "case"),
        ["method=glv", "first", "method=glv, n0L=1"]
    );
    assert!(!project.text("out/result.svg").contains("esummed"));
    project.run(&["method=glv_strict"]);
    assert_eq!(project.rows("out/result.csv").len(), 2 * 4);
}

#[test]
fn points_that_a_log_axis_cannot_show_are_counted() {
    let project =
        Project::with(STUDY.replace("panel_size", "y: {column: ab_term, scale: log}, panel_size"));
    for _cold_and_warm in 0..2 {
        let outcome = project.run(&[]);
        let rows = project.rows("out/result.csv");
        let negative = rows.iter().filter(|row| row["ab_term"].starts_with('-')).count();
        outcome
            .says(&format!("warning: stage `plot`: a logarithmic axis leaves out {negative} of"));
    }
}

#[test]
fn the_critical_angle_is_shown_with_its_definition() {
    let project = Project::with(STUDY.replace("panel_size", "colour: theta_c_rad, panel_size"));
    project.run(&["mu_GeV=[0.5, 1]", "L_fm=4"]);
    let picture = project.text("out/result.svg");
    assert!(picture.contains("2/(") && !picture.contains("theta_c_rad"));
    project.line("show out/result.svg").exits(0).says("theta_c_rad (θ̄_c = 2/(μL))");
}

#[test]
fn a_message_comes_first_and_then_only_what_tells_its_curve_apart() {
    let project = Project::with(
        "parameters: {rate: htl, T_GeV: 0.2, L_fm: 1, dn_rad: 0.01}\nstages: {s: {kind: decoherence}}",
    );
    let message = "note: stage `s`: `t_d_over_L` is empty, as S_med stays above 1/e";
    project.run(&[]).says(&format!("{message}\n"));
    project
        .run(&["L_fm={from: 1, to: 2, count: 4}", "dn_rad=[0.01, 3]"])
        .says(&format!("{message} (at L_fm=1 dn_rad=0.01 and 3 more)\n"));
}

#[test]
fn a_coupling_other_than_the_default_is_in_the_table_and_the_title() {
    let project = Project::with(STUDY.replace(", panel_size: [90, 60]", ""));
    let is_in_title = || {
        let labels = super::figures::labels(&project.text("out/result.svg"));
        labels.iter().any(|label| label.contains("αs = 0."))
    };
    project.run(&[]);
    assert!(!project.rows("out/result.csv")[0].contains_key("alpha_s") && !is_in_title());
    project.run(&["alpha_s=0.4"]);
    assert_eq!(column(&project.rows("out/result.csv"), "alpha_s"), ["0.4"]);
    assert!(is_in_title());
}
