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
