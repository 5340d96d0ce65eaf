//! Splittings against their opening angle, and energy correlators, from the command line.

use super::project::{Project, ROOT, number};

const STUDY: &str = "\
parameters: {rate: htl, T_GeV: 0.3, L_fm: 2, E_GeV: 40, z: 0.3, process: q_to_gq, emitter: quark, dn_rad: [0.05, 0.3], tolerance: 0.01}
stages:
  pairs: {kind: splitting_spectrum, output: pairs}
  energies: {kind: energy_correlator, output: energies}
";
const LOSS: [&str; 5] =
    ["quenching=true", "cone_rad=0.4", "spectral_index=5", "omega_min_GeV=1", "omega_max_GeV=5"];

#[test]
fn the_reference_table_of_openings_in_physical_units() {
    let project = Project::empty();
    let rows = project.rows(&format!("{ROOT}/crates/physics/tests/reference/angles.csv"));
    assert_eq!(rows.len(), 12);
    for row in rows {
        let given = [
            "process",
            "rate",
            "masses",
            "quark_mass_GeV",
            "T_GeV",
            "mD_GeV",
            "L_fm",
            "E_GeV",
            "z",
            "dn_rad",
        ]
        .map(|name| format!("{name}: {}", row[name]));
        project.write(
            "study.yaml",
            format!(
                "parameters: {{{}, tolerance: 1e-4}}\n\
                 stages: {{at: {{kind: splitting_spectrum, output: at}}, all: {{kind: splitting, output: all}}}}",
                given.join(", ")
            ),
        );
        project.run(&[]).never_says("warning");
        let [at, all] =
            ["at", "all"].map(|name| project.rows(&format!("out/{name}.csv")).remove(0));
        for (ours, column) in [(&at, "dI_dz_dtheta"), (&at, "vacuum"), (&all, "dI_dz")] {
            assert!(
                (number(ours, column) / number(&row, column) - 1.0).abs() < 1e-3,
                "{column}: {ours:?}"
            );
        }
        let ratio = number(&row, "dI_dz_dtheta") / number(&row, "vacuum");
        assert!((number(&at, "F_med") / ratio - 1.0).abs() < 1e-3);
    }
}

#[test]
fn more_openings_and_another_weight_solve_nothing() {
    let project = Project::with(STUDY);
    project.run(&[]).never_says("warning");
    for change in ["dn_rad=[0.02, 0.05, 0.1, 0.3]", "weight=2.5"] {
        let computed = project.run(&[change]).select("kind", "status", "computed");
        assert!(computed.iter().any(|kind| kind == "energy_correlator"), "{change}");
        assert!(computed.iter().all(|kind| kind != "kernel_evolution"), "{change}");
    }
}

#[test]
fn extreme_weights_and_masses_meet_the_tolerance() {
    let project = Project::with(STUDY);
    let plasma = ["L_fm=4", "E_GeV=100", "dn_rad=[0.01, 0.1, 0.5]", "tolerance=1e-3"];
    for more in ["weight=[0.1, 20]", "quark_mass_GeV=1e-9"] {
        project.run(&[&plasma[..], &[more]].concat()).never_says("warning");
    }
}

#[test]
fn a_relative_momentum_stands_for_the_opening() {
    let project = Project::with(STUDY);
    project.run(&[]);
    let by_angle = project.rows("out/pairs.csv");
    assert_eq!(by_angle[1]["kT_GeV"], "2.52");
    project.edit("output: pairs}", "output: pairs, parameters: {dn_rad: null, kT_GeV: [0.42, 2.52]}}\n  plot: {kind: plot, inputs: [pairs]}");
    project.run(&[]).never_says("warning");
    for (found, expected) in project.rows("out/pairs.csv").iter().zip(&by_angle) {
        for column in ["dn_rad", "kT_GeV", "dI_dz_dtheta"] {
            assert!((number(found, column) / number(expected, column) - 1.0).abs() < 1e-9);
        }
    }
    assert!(project.text("out/plot.svg").contains("[GeV]"));
}

#[test]
fn the_loss_of_wide_pairs_lowers_the_correlator() {
    let project = Project::with(STUDY);
    project.run(&[]);
    let plain = project.rows("out/energies.csv");
    assert!(
        ["quenched", "cone_rad", "spectral_index"].iter().all(|name| !plain[0].contains_key(*name))
    );
    project.run(&LOSS).never_says("warning");
    let rows = project.rows("out/energies.csv");
    let [narrow, wide] =
        [0, 1].map(|i| number(&rows[i], "quenched_ratio") / number(&plain[i], "medium_ratio"));
    assert!(wide < narrow && narrow < 1.0 && wide > 0.3, "{narrow} {wide}");
}

#[test]
fn an_average_over_paths_divides_its_means() {
    let project = Project::with(format!(
        "{STUDY}  mean: {{kind: average, inputs: [pairs], output: mean}}\n  jets: {{kind: average, inputs: [energies], output: jets}}\n"
    ));
    project.edit(
        "T_GeV: 0.3, L_fm: 2,",
        "profile: {glauber: {nucleus: Pb, centrality: 30-40}}, paths: 2, masses: thermal,",
    );
    project.edit("[0.05, 0.3]", "0.1");
    for (settings, ratios) in [
        (
            &[][..],
            [
                ("mean", "F_med", "dI_dz_dtheta", "vacuum"),
                ("jets", "medium_ratio", "dSigma_dtheta", "vacuum"),
            ],
        ),
        (&LOSS, [("jets", "quenched_ratio", "quenched", "quenched_vacuum"); 2]),
    ] {
        project.run(settings).never_says("warning");
        for (name, ratio, above, below) in ratios {
            let row = project.rows(&format!("out/{name}.csv")).remove(0);
            assert!(
                (number(&row, ratio) * number(&row, below) / number(&row, above) - 1.0).abs()
                    < 1e-12
            );
        }
    }
}

#[test]
fn what_cannot_split_is_refused_and_a_wide_opening_gets_a_warning() {
    let project = Project::with(STUDY);
    for (settings, cause) in [
        (&["dn_rad=[0, 0.1]"][..], "dn_rad"),
        (&["dn_rad=-0.1"], "dn_rad"),
        (&["dn_rad=null"], "dn_rad"),
        (&["kT_GeV=1"], "give the same quantity"),
        (&["quark_mass_GeV=4.8", "z=0.9"], "a quark's energy, 4 GeV, is below its mass"),
        (
            &["quark_mass_GeV=4.8", "z=0.1", "process=g_to_qq"],
            "a quark's energy, 4 GeV, is below its mass",
        ),
        (&["quark_mass_GeV=1.5", "process=g_to_gg"], "has no quark"),
        (&["quark_mass_GeV=1.5", "emitter=gluon"], "only light quarks"),
        (&["emitter=octet"], "a quark or a gluon"),
        (&["weight=0"], "weight"),
        (&["quenching=true"], "cone_rad"),
    ] {
        project.attempt("run", settings).exits(2).says(cause);
    }
    assert!(project.entries().is_empty());
    project.run(&["dn_rad=1.2"]).says("some openings are beyond 1 rad");
}

#[test]
fn the_pipeline_correlator_shows_more_wide_pairs_and_more_charm() {
    let project = Project::empty();
    project.line("run correlator --set tolerance=0.01").exits(0).never_says("warning");
    let largest = |name: &str, column: &str| {
        let rows = project.rows(&format!("out/{name}.csv"));
        rows.iter().map(|row| number(row, column)).fold(0.0, f64::max)
    };
    assert!(
        largest("correlator", "medium_ratio") > 1.3 && largest("correlator-charm", "F_med") > 0.2
    );
    assert!(project.text("out/correlator-lund.svg").contains("ln"));
}
