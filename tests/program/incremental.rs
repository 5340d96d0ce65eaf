//! What a change recomputes, and what it must not.

use super::project::{Outcome, PROGRAM, Project, STUDY};

const ONE_CURVE: &str =
    "6 g_broadening, 2 h_initial, 4 kernel_evolution, 1 plot, 6 rate_harmonics, 1 smed, 1 spectrum";
const ONE_MEDIUM: &str = "6 g_broadening, 4 kernel_evolution, 1 plot, 1 smed, 1 spectrum";

#[test]
fn a_first_run_computes_every_kind_and_a_second_nothing() {
    let project = Project::with(STUDY);
    assert_eq!(
        project
            .run(&[])
            .says("21 tasks computed, 0 reused")
            .says("out/result.{csv,parquet,svg,pdf,png}")
            .computed(),
        ONE_CURVE
    );
    let modified = || project.path("out/result.csv").metadata().unwrap().modified().unwrap();
    let before = modified();
    assert_eq!(project.run(&[]).says("0 tasks computed, 21 reused").computed(), "");
    assert_eq!(modified(), before);
}

#[test]
fn spelling_place_and_jobs_recompute_nothing() {
    let project = Project::warm();
    let respelt = STUDY
        .replace("  n0L: 5\n  Rc: 1\n", "  Rc: 1.0 # a comment\n  n0L: 5.0\n  alpha_s: 3e-1\n")
        .replace("h, kernel]", "kernel, h]");
    project.write(
        "elsewhere/other.yaml",
        respelt
            .replace("harmonics]", "m]")
            .replace("[harmonics,", "[m,")
            .replace("  harmonics:", "  m:"),
    );
    assert_eq!(
        project.line("run elsewhere/other.yaml --json --jobs 1 --out there").exits(0).computed(),
        ""
    );
}

#[test]
fn a_style_recomputes_only_its_plot() {
    let project =
        Project::with(format!("{STUDY}  second: {{kind: plot, inputs: [spectrum], y: error}}\n"));
    project.run(&[]);
    project.edit("panel_size", "colour: {styles: green}, panel_size");
    assert_eq!(project.run(&[]).select("stage", "status", "computed"), ["plot"]);
}

#[test]
fn alpha_s_recomputes_nothing_before_the_spectrum() {
    assert_eq!(Project::warm().run(&["alpha_s=0.2"]).computed(), "1 plot, 1 spectrum");
}

#[test]
fn angles_in_the_covered_range_recompute_nothing_before_the_spectrum() {
    for rate in ["rate=yukawa", "rate=htl"] {
        let project = Project::with(STUDY);
        project.run(&[rate]);
        for angles in ["0.3", "[1, 10]", "{from: 0.1, to: 10, count: 200, scale: log}"] {
            assert_eq!(
                project.run(&[rate, &format!("theta_over_dn={angles}")]).computed(),
                "1 plot, 1 spectrum"
            );
        }
    }
}

#[test]
fn the_medium_keeps_the_harmonics_and_h() {
    for rate in ["rate=yukawa", "rate=htl"] {
        let project = Project::with(STUDY);
        // HTL has one grid for dense media, and one for all others.
        project.run(&[rate]);
        assert!(!project.run(&[rate, "n0L=0.5"]).computed().contains("h_initial"));
        for medium in ["n0L=4.6", "n0L=1", "n0L=20", "profile={power_law: {t0: 0.1, exponent: 1}}"]
        {
            assert_eq!(project.run(&[rate, medium]).computed(), ONE_MEDIUM, "{rate} {medium}");
        }
    }
}

#[test]
fn the_opening_keeps_the_independent_evolution() {
    let project = Project::warm();
    for rc in ["Rc=0.6", "Rc=3"] {
        let computed = project.run(&[rc]).computed();
        assert_eq!(
            computed,
            "4 g_broadening, 2 h_initial, 2 kernel_evolution, 1 plot, 4 rate_harmonics, 1 smed, 1 spectrum"
        );
    }
}

#[test]
fn one_more_value_leaves_the_others() {
    let project = Project::warm();
    let alone = project.rows("out/result.csv");
    assert_eq!(project.run(&["n0L=[5, 2, 5]"]).computed(), ONE_MEDIUM);
    assert_eq!(project.rows("out/result.csv")[..4], alone);
}

#[test]
fn results_do_not_depend_on_jobs_or_on_what_was_cached() {
    let sweep = "run study.yaml --set n0L=[1,5] --set rate=[yukawa,htl]";
    let (alone, helped) = (Project::with(STUDY), Project::warm());
    helped.run(&["tolerance=1e-5"]);
    alone.line(&format!("{sweep} --jobs 1")).exits(0);
    helped.line(&format!("{sweep} --jobs 5")).exits(0);
    assert!(alone.outputs() == helped.outputs());
}

#[test]
fn inner_entries_are_not_needed_while_the_results_are_there() {
    let project = Project::warm();
    for key in project.run(&[]).select("key", "kind", "rate_harmonics") {
        std::fs::remove_file(project.entry(&key)).unwrap();
    }
    assert_eq!(project.run(&[]).select("kind", "status", "skipped"), ["rate_harmonics"; 6]);
}

#[test]
fn the_environment_names_the_cache_unless_the_command_line_does() {
    let project = Project::with(STUDY);
    let run = |more: &[&str]| {
        Outcome::of(
            project
                .command(PROGRAM)
                .env("ANTENNA_CACHE", "shared")
                .args(["run", "study.yaml", "--json"])
                .args(more),
        )
    };
    run(&[]).exits(0);
    assert!(project.path("shared/v1").is_dir() && !project.path("cache").exists());
    assert_eq!(run(&["--cache", "own"]).exits(0).computed(), ONE_CURVE);
}

const SHORT: &str = "\
parameters: {n0L: 5, Rc: 1, x: 0.5, theta_over_dn: [0.2, 0.5, 2, 8]}
stages:
  spectrum: {kind: spectrum, output: result}
  plot: {kind: plot, inputs: [spectrum], output: result, panel_size: [90, 60]}
";

#[test]
fn implied_stages_are_those_that_are_written_out() {
    let (short, long) = (Project::with(SHORT), Project::with(STUDY));
    for settings in [&[][..], &["solver=position"]] {
        assert_eq!(short.run(settings).stdout, long.run(settings).stdout);
        assert!(short.outputs() == long.outputs());
    }
    for arguments in [
        "plan study.yaml --set Rc=2",
        "plan study.yaml --dot",
        "run study.yaml --json --stage kernel",
    ] {
        assert_eq!(short.line(arguments).exits(0).stdout, long.line(arguments).exits(0).stdout);
    }
    short.line("run study.yaml --stage kernel_evolution").exits(0).says("out/kernel.{csv,parquet}");
    assert!(short.outputs() == long.outputs());
}

#[test]
fn a_declared_stage_is_not_taken_over_by_one_that_names_no_inputs() {
    let project =
        Project::with(format!("{SHORT}  smed: {{kind: smed, parameters: {{t_over_L: 1}}}}\n"));
    assert_eq!(project.run(&[]).select("stage", "kind", "smed"), ["implied-smed", "smed"]);
    assert_eq!(project.rows("out/smed.csv").len(), 1);
}

#[test]
fn a_new_coupling_solves_nothing_for_the_energy_outside_a_cone() {
    let project = Project::with(
        "parameters: {n0L: 1, Rc: 1, x_min: 0.2, x_max: 0.4, cone_over_dn: 1, tolerance: 1e-2}\nstages: {cone: {kind: out_of_cone, inputs: []}}",
    );
    let energy = || super::project::number(&project.rows("out/cone.csv")[0], "singlet");
    // The spectrum that is integrated is a task of its own.
    assert_eq!(project.run(&[]).computed(), "2 out_of_cone");
    let first = energy();
    assert_eq!(project.run(&["alpha_s=0.15"]).computed(), "1 out_of_cone");
    assert_eq!(energy(), 0.5 * first);
    assert_eq!(project.run(&["n0L=1.2"]).computed(), "2 out_of_cone");
}

#[test]
fn a_plots_key_holds_no_label_or_column_that_it_does_not_show() {
    let project = Project::with(SHORT);
    let key = |report: super::project::Outcome| report.select("key", "kind", "plot").remove(0);
    let first = key(project.run(&[]));
    let entry = std::fs::read(project.entry(&first)).unwrap();
    let recipe = flow::store::artifact::Artifact::open(entry)
        .unwrap()
        .provenance
        .recipe
        .parameters
        .to_string();
    assert!(recipe.contains("Yukawa") && recipe.contains("theta_over_dn"));
    for unshown in ["HTL", "ab_term", "mu_GeV", "x_min", "error"] {
        assert!(!recipe.contains(unshown), "{unshown} in {recipe}");
    }
    project.edit("panel_size:", "labels: {quantity: {c_term: unseen}}, panel_size:");
    assert_eq!(key(project.run(&[])), first);
    project.edit("c_term: unseen", "quark: seen");
    assert_ne!(key(project.run(&[])), first);
}

#[test]
fn the_cache_of_a_curve_stays_small() {
    let project = Project::with(STUDY);
    project.run(&["rate=htl"]);
    let bytes: u64 = project.entries().iter().map(|entry| entry.metadata().unwrap().len()).sum();
    assert!(bytes < 520_000, "{bytes}");
}
