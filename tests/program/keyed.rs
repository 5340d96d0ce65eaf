//! `--set` of one key of a map.

use super::project::{Project, STUDY};

const TWO: &str = "\
parameters:
  {rate: htl, emitter: gluon, omega_GeV: 2, profile: {bjorken: {tau0_fm: 0.6, T0_GeV: 0.3, freeze_out_GeV: 0.15}}}
stages:
  a: {kind: single_emitter}
  b.2: {kind: single_emitter, parameters: {omega_GeV: 3}}
";

fn bjorken(more: &str) -> String {
    format!("profile={{bjorken: {{tau0_fm: 0.6, {more}}}}}")
}

#[test]
fn one_key_gives_what_the_whole_map_would() {
    let project = Project::with(TWO);
    let keys = |settings: &[&str]| project.attempt("plan", settings).exits(0).keys();
    let (colder, hotter) = (
        bjorken("T0_GeV: 0.3, freeze_out_GeV: 0.17"),
        bjorken("T0_GeV: 0.4, freeze_out_GeV: 0.17"),
    );
    let (of_b, hotter_b) = (format!("b.2.{colder}"), format!("b.2.{hotter}"));
    for (keyed, whole) in [
        (&["profile.freeze_out_GeV=0.17"][..], &[colder.as_str()][..]),
        (&["profile.bjorken.freeze_out_GeV=0.17"], &[&colder]),
        (&["profile.freeze_out_GeV=0.17", "profile.T0_GeV=0.4"], &[&hotter]),
        (&[&colder, "profile.T0_GeV=0.4"], &[&hotter]),
        (&["profile.T0_GeV=0.5", &colder], &[&colder]),
        (&["b.2.profile.freeze_out_GeV=0.17"], &[&of_b]),
        (&[&colder, "b.2.profile.T0_GeV=0.4"], &[&colder, &hotter_b]),
        (&["L_fm=3", "profile.freeze_out_GeV=null"], &["L_fm=3", &bjorken("T0_GeV: 0.3")]),
    ] {
        assert!(keys(keyed) == keys(whole) && keys(whole) != keys(&[]), "{keyed:?}");
    }
    let expected = keys(&[&hotter]);
    project.write(
        "study.yaml",
        format!("{TWO}set: [profile.T0_GeV: 0.4, profile.freeze_out_GeV: 0.2]"),
    );
    assert!(keys(&["profile.freeze_out_GeV=0.17"]) == expected);
}

#[test]
fn a_key_of_a_plot_or_of_a_range_can_be_set() {
    let project = Project::with(STUDY);
    project.edit("x: 0.5", "x: {from: 0.5, to: 1, count: 3}");
    project.run(&["x.count=2", "plot.title=Mine", "plot.y.label=Yours"]);
    assert_eq!(project.rows("out/result.csv").len(), 2 * 4);
    assert!(["Mine", "Yours"].iter().all(|word| project.text("out/result.svg").contains(word)));
}

#[test]
fn a_key_that_cannot_be_set_is_refused_at_its_argument() {
    let project = Project::with(TWO);
    for (setting, cause) in [
        ("profile.freezeout_GeV=0.17", "unknown key `freezeout_GeV`"),
        ("profile.freeze_out_GeV=cold", "expected a number"),
        ("profile.T0_GeV.first=1", "`first` cannot be set"),
        ("rate.quantity=sigma", "`rate` is not given as a map"),
        ("c.profile.T0_GeV=1", "unknown stage"),
    ] {
        project
            .attempt("plan", &[setting])
            .exits(2)
            .says(&format!("--set {setting}: "))
            .says(cause);
    }
    let whole = bjorken("T0_GeV: 0.3, freeze_out_GeV: 0.2");
    project
        .attempt("plan", &["profile.T0_GeV=0.5", &whole])
        .says("this replaces --set profile.T0_GeV=0.5");
    project.write("study.yaml", TWO.replace("parameters:\n  {", "cases:\n  cool:\n    {"));
    project
        .attempt("plan", &["profile.T0_GeV=0.5"])
        .exits(0)
        .says("changes cases, but not their names");
}
