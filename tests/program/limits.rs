//! Input past a stated limit, which is refused at once and in little memory.
#![cfg(target_os = "linux")]

use super::project::{Outcome, PROGRAM, Project};

/// `verb` on `study`, with 2 GB of address space and few threads to take their share of it.
fn capped(project: &Project, verb: &str, study: &str) -> Outcome {
    project.write("study.yaml", study);
    let script = format!("ulimit -v 2000000; exec \"$0\" {verb} study.yaml");
    Outcome::of(project.command("sh").env("RAYON_NUM_THREADS", "2").args(["-c", &script, PROGRAM]))
}

fn range(from: f64, to: f64, count: u32) -> String {
    format!("{{from: {from}, to: {to}, count: {count}}}")
}

#[test]
fn every_kind_is_refused_past_the_limit_on_tasks_or_rows() {
    let project = Project::empty();
    project.write("grid.txt", include_str!("../../pipelines/data/fireball.txt"));
    let grid = "profile: {grid: grid.txt, freeze_out_GeV: 0.15}";
    let (million, thirty) = (range(0.1, 0.9, 1_000_000), range(1.0, 2.0, 30));
    let sweep = format!("T_GeV: {million}, L_fm: {thirty}");
    let kinds = [
        "spectrum",
        "pattern",
        "partition",
        "cone_spectrum",
        "energy_loss",
        "quenching_factor",
        "quenching_weight",
        "raa",
        "groomed_radius",
        "out_of_cone",
        "decoherence",
        "single_emitter",
        "splitting",
        "smed",
        "paper_g",
        "paper_f",
    ];
    let hidden = [
        ("fireball", format!("{grid}, tau_fm: {}", range(0.6, 6.0, 100_000))),
        ("smed", format!("Rc: 1, n0L: {million}")),
        ("out_of_cone", format!("Rc: 1, cone_over_dn: 2, n0L: {million}")),
        (
            "splitting",
            format!(
                "process: q_to_gq, T_GeV: 0.3, L_fm: 4, z: {million}, E_GeV: {}",
                range(10.0, 99.0, 10)
            ),
        ),
    ];
    for (kind, parameters) in kinds.map(|kind| (kind, sweep.clone())).into_iter().chain(hidden) {
        let study = format!("parameters: {{{parameters}}}\nstages: {{s: {{kind: {kind}}}}}");
        for verb in ["plan", "run"] {
            capped(&project, verb, &study).exits(2).says("; the limit is ");
        }
    }
}

#[test]
fn a_short_text_cannot_stand_for_more_values_than_fit() {
    let (project, million) = (Project::empty(), range(0.1, 0.9, 1_000_000));
    let lines = |line: &dyn Fn(u32) -> String| String::from_iter((0..500).map(line));
    let stages = lines(&|index| {
        format!("  s{index}: {{kind: smed, parameters: {{t_over_L: {million}}}}}\n")
    });
    capped(&project, "plan", &format!("stages:\n{stages}"))
        .exits(2)
        .says("limit of 10000000 values");
    let cases = lines(&|index| format!("  c{index}: {{n0L: {index}}}\n"));
    let study = format!(
        "parameters: {{Rc: 1, t_over_L: {million}}}\ncases:\n{cases}stages: {{s: {{kind: smed}}}}"
    );
    capped(&project, "plan", &study).exits(2).says("500000000 table rows");
}

#[test]
fn an_overlay_has_a_limit_and_fits_below_it() {
    let project = Project::empty();
    let study = "parameters: {n0L: [1, 2], Rc: 1}\nstages:\n  s: {kind: smed}\n  p: {kind: plot, inputs: [s], overlay: {table: t.txt}}";
    let points =
        |count: u32| String::from_iter((0..count).map(|row| format!("{row} {}\n", row % 97)));
    project.write("t.txt", points(300_000));
    capped(&project, "run", study)
        .exits(2)
        .says("300000 points; the limit of an overlay is 200000");
    project.write("t.txt", points(120_000));
    capped(&project, "run", &study.replace("overlay:", "rows: n0L, overlay:"))
        .exits(2)
        .says("draw 240000 points");
    capped(&project, "run", study).exits(0);
}

#[test]
fn a_fireball_at_many_times_is_maps_or_is_refused() {
    let project = Project::empty();
    project.write("grid.txt", include_str!("../../pipelines/data/fireball.txt"));
    let study = |times: u32| {
        format!(
            "parameters: {{profile: {{grid: grid.txt, freeze_out_GeV: 0.15}}, tau_fm: {}}}
stages:\n  s: {{kind: fireball}}\n  p: {{kind: plot, inputs: [s], panel_size: [60, 60]}}",
            range(1.0, 5.0, times)
        )
    };
    capped(&project, "run", &study(17)).exits(0).never_says("legend");
    let labels = super::figures::labels(&project.text("out/p.svg"));
    assert_eq!(labels.iter().filter(|label| label.contains("τ = ")).count(), 17, "{labels:?}");
    capped(&project, "run", &study(101)).exits(2).says("101 panels; the limit is 100");
}
