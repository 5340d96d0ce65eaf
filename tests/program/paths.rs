//! Each result on a path has its own key, and the spectra behind them share their files.

use std::fs;

use super::project::{Outcome, Project};

const STUDY: &str = "\
parameters:
  {profile: {grid: grid.txt, mirror: true, freeze_out_GeV: 0.15}, paths: 4, emitter: gluon, cone_rad: [0.4, 0.6],
   omega_min_GeV: 1, omega_max_GeV: 10, pT_GeV: 50, spectral_index: 6, tolerance: 0.01}
stages:
  each: {kind: quenching_factor, output: each}
";

fn project() -> Project {
    let project = Project::with(STUDY);
    project.write("grid.txt", include_str!("../../pipelines/data/fireball.txt"));
    project
}

fn computed(outcome: &Outcome) -> usize {
    outcome.select("key", "status", "computed").len()
}

fn packs(project: &Project) -> Vec<std::path::PathBuf> {
    let mut entries = project.entries();
    entries.retain(|entry| entry.to_string_lossy().ends_with("7061636b.parquet"));
    entries
}

#[test]
fn another_stage_radius_or_momentum_computes_only_what_is_new() {
    let project = project();
    // On each path: a spectrum and a factor for each radius, and one file for both spectra.
    assert_eq!(computed(&project.run(&[])), 4 * 2 * 2);
    assert_eq!((project.entries().len(), packs(&project).len()), (4 * 3, 4));
    let before = project.text("out/each.csv");

    project.write(
        "study.yaml",
        format!("{STUDY}  other: {{kind: energy_loss, parameters: {{cone_rad: [0.2, 0.4]}}}}"),
    );
    let outcome = project.run(&[]);
    assert_eq!(outcome.select("stage", "status", "computed"), ["other"; 4 * 3]);
    assert_eq!(project.text("out/each.csv"), before);

    project.write("study.yaml", STUDY);
    assert_eq!(computed(&project.run(&["cone_rad=[0.2, 0.3, 0.4]"])), 4 * (1 + 2));
    assert_eq!(computed(&project.run(&["cone_rad=[0.2, 0.6]", "pT_GeV=80"])), 4 * 2);
}

#[test]
fn a_number_is_the_same_to_the_last_bit_whatever_else_was_asked_for() {
    let (alone, among) = (project(), project());
    let antenna = ["emitter=g_to_gg", "dn_rad=0.05", "paths=2"];
    alone.run(&[&antenna[..], &["cone_rad=0.4"]].concat());
    among.run(&[&antenna[..], &["cone_rad=[0.1, 0.4, 0.9]", "pT_GeV=[20, 50]"]].concat());
    let among = among.rows("out/each.csv");
    assert!(alone.rows("out/each.csv").iter().all(|row| among.contains(row)));
}

#[test]
fn the_spectra_in_packs_are_shared_kept_shown_and_mended_as_any_task() {
    let project = project();
    project.run(&["cone_rad=0.4"]);
    let keys = project.run(&[]).keys();
    assert_eq!(packs(&project).len(), 2 * 4);
    let needs_no_solve = |line: &str| {
        let outcome = project.line(&format!("{line} --json --set pT_GeV=70")).exits(0);
        assert_eq!(computed(&outcome), outcome.tasks().len() / 2, "{line}");
    };

    project.line("bundle study.yaml study.zip --inner-tables").exits(0);
    needs_no_solve("run study.zip --cache from-bundle");
    needs_no_solve("run study.zip --cache one-radius --set cone_rad=0.6");
    project.line("push study.yaml remote").exits(0).says("12 artifacts");
    project.line("pull study.yaml remote --cache pulled").exits(0);
    needs_no_solve("run study.yaml --cache pulled");
    needs_no_solve("run study.yaml --cache fewer --remote remote --set cone_rad=0.6");
    needs_no_solve("run study.yaml --cache copied --remote cache");
    project.line("verify study.yaml").exits(0);
    let member = keys.iter().find(|key| key.ends_with("6d656d62")).unwrap();
    project.line(&format!("show {}", &member[..12])).exits(0).says("cone_emission");

    project.line("cache gc --keep study.yaml --set cone_rad=0.6").exits(0);
    assert_eq!((project.entries().len(), packs(&project).len()), (2 * 4, 4));
    fs::write(&packs(&project)[0], "damaged").unwrap();
    project.run(&["cone_rad=0.7"]).says("was not used");
    project.line("cache verify").exits(0);
    let outcome = project.run(&["cone_rad=0.6", "pT_GeV=70"]).never_says("warning");
    assert_eq!(computed(&outcome), 4 + 1);
}
