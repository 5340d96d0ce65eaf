//! Thermal gluons and heavy quarks, from the command line.

use super::project::{Project, ROOT, Row, number};

const PAIR: &str = "\
parameters:
  {T_GeV: 0.3, L_fm: 3, rate: htl, dn_rad: 0.15, omega_GeV: 2, theta_rad: [0.05, 0.3], phi: [1, 2], emitter: octet, cone_rad: 0.4,
   omega_min_GeV: 1, omega_max_GeV: 3, pT_GeV: 50, spectral_index: 5, loss_GeV: [1, 2], tolerance: 0.01}
stages:
  spectrum: {kind: spectrum, output: spectrum}
  pattern: {kind: pattern, output: pattern}
  partition: {kind: partition, output: partition}
  split: {kind: out_of_cone, output: split}
  cone: {kind: cone_spectrum, output: cone}
  loss: {kind: energy_loss, output: loss}
  factor: {kind: quenching_factor, output: factor}
  weight: {kind: quenching_weight, output: weight}
";
const BEAUTY: [&str; 3] = ["quark_mass_GeV=4.8", "E_GeV=40", "z=0.6"];

fn with_beauty<'a>(more: &[&'a str]) -> Vec<&'a str> {
    let is_replaced =
        |own: &&str| more.iter().any(|new| new.split('=').next() == own.split('=').next());
    BEAUTY.into_iter().filter(|own| !is_replaced(own)).chain(more.iter().copied()).collect()
}

#[test]
fn the_reference_table_of_masses_in_physical_units() {
    let project = Project::empty();
    let rows = project.rows(&format!("{ROOT}/crates/physics/tests/reference/masses.csv"));
    assert_eq!(rows.len(), 6);
    for row in rows {
        let given = ["rate", "T_GeV", "mD_GeV", "L_fm", "omega_GeV", "dn_rad", "axis", "cone_rad"]
            .map(|name| format!("{name}: {}", row[name]));
        let [mass, first, second] = ["m1_GeV", "E1_GeV", "E2_GeV"].map(|name| number(&row, name));
        let emitter = if number(&row, "m2_GeV") == mass { "octet" } else { "q_to_qg" };
        project.write(
            "study.yaml",
            format!(
                "parameters: {{{}, masses: thermal, emitter: {emitter}, quark_mass_GeV: {mass}, E_GeV: {}, z: {}}}\n\
                 stages: {{cone: {{kind: cone_spectrum, output: cone}}}}",
                given.join(", "),
                first + second,
                first / (first + second)
            ),
        );
        project.run(&[]);
        let ours = project.rows("out/cone.csv").remove(0);
        for (column, theirs) in [("first_leg", "R"), ("second_leg", "R_bar"), ("interference", "J")]
        {
            let difference = number(&ours, column) / 0.3 - number(&row, theirs);
            assert!(difference.abs() < 1e-3 * number(&row, "R"), "{column}: {ours:?}");
        }
    }
}

#[test]
fn every_kind_feels_both_masses_and_returns_to_its_massless_value() {
    let project = Project::with(PAIR);
    let results = [
        ("spectrum", "independent"),
        ("pattern", "octet"),
        ("partition", "quark"),
        ("split", "octet"),
        ("cone", "x_dI_dx"),
        ("loss", "energy_GeV"),
        ("factor", "Q"),
        ("weight", "p0"),
    ];
    let values = |settings: &[&str]| {
        project.run(settings).never_says("warning");
        results.map(|(name, column)| number(&project.rows(&format!("out/{name}.csv"))[0], column))
    };
    let massless = values(&[]);
    let [light, heavy, thermal] =
        [with_beauty(&["quark_mass_GeV=1e-4"]), with_beauty(&[]), vec!["masses=thermal"]]
            .map(|settings| values(&settings));
    for (i, name) in results.iter().enumerate() {
        let change = |values: [f64; 8]| (values[i] / massless[i] - 1.0).abs();
        assert!(change(light) < 1e-3, "{name:?}");
        assert!(change(heavy) > 0.01 && change(thermal) > 0.01, "{name:?}");
    }
}

#[test]
fn a_massless_study_has_no_new_columns_and_no_use_for_a_splittings_energy() {
    let project = Project::with(format!(
        "{PAIR}  rate: {{kind: splitting, parameters: {{process: g_to_gg}}, output: rate}}\n"
    ));
    project.edit("T_GeV: 0.3,", "T_GeV: 0.3, E_GeV: [20, 40], z: 0.3,");
    project.run(&[]).never_says("warning");
    assert_eq!(project.rows("out/rate.csv")[0]["masses"], "none");
    for (name, count) in [("spectrum", 2), ("loss", 1)] {
        let rows = project.rows(&format!("out/{name}.csv"));
        assert_eq!(rows.len(), count);
        for column in ["masses", "quark_mass_GeV", "E_GeV", "z", "vacuum"] {
            assert!(!rows[0].contains_key(column), "{name}: {column}");
        }
    }
}

#[test]
fn masses_lower_the_loss_on_paths_and_raise_r_aa() {
    let project = Project::with(
        "parameters:
  {profile: {glauber: {nucleus: Pb, centrality: 30-40}}, paths: 4, rate: htl, cone_rad: 0.4, omega_min_GeV: 1, omega_max_GeV: 5,
   masses: [none, thermal], tolerance: 0.01}
stages:
  each: {kind: energy_loss, parameters: {emitter: quark, quark_mass_GeV: [0, 4.8], E_GeV: 12}}
  loss: {kind: average, inputs: [each], output: loss}
  jets: {kind: raa, parameters: {pT_GeV: 100}}
  raa: {kind: average, inputs: [jets], output: raa}
",
    );
    project.run(&[]).never_says("warning");
    let of = |rows: &[Row], masses: &str, column: &str| {
        Vec::from_iter(
            rows.iter().filter(|row| row["masses"] == masses).map(|row| number(row, column)),
        )
    };
    let (loss, raa) = (project.rows("out/loss.csv"), project.rows("out/raa.csv"));
    let [bare, thermal] = ["none", "thermal"].map(|masses| of(&loss, masses, "energy_GeV"));
    assert!(bare[1] < 0.9 * bare[0] && thermal[0] < 0.95 * bare[0] && thermal[1] < bare[1]);
    assert!(of(&raa, "thermal", "R_AA")[0] > of(&raa, "none", "R_AA")[0] + 0.005);
}

#[test]
fn a_mass_that_makes_no_sense_is_refused_before_any_work() {
    let project = Project::with(PAIR);
    for (settings, cause) in [
        (vec!["quark_mass_GeV=4.8"], "`quark_mass_GeV` also needs `E_GeV`"),
        (vec!["quark_mass_GeV=4.8", "E_GeV=40"], "for an antenna `z`"),
        (with_beauty(&["z=0.9"]), "a quark's energy, 4 GeV, is below its mass, 4.8 GeV"),
        (with_beauty(&["emitter=g_to_gg"]), "this `emitter` has no quark"),
        (with_beauty(&["emitter=gluon"]), "this `emitter` has no quark"),
        (with_beauty(&["quark_mass_GeV=-1"]), "quark_mass_GeV"),
        (with_beauty(&["solver=momentum"]), "momentum space serves no masses"),
        (vec!["masses=thermal", "solver=momentum"], "momentum space serves no masses"),
    ] {
        project.attempt("run", &settings).exits(2).says(cause);
    }
    project.edit("T_GeV: 0.3,", "n0L: 5, mu_GeV: 0.5,");
    project.attempt("run", &["masses=thermal"]).exits(2).says("needs a temperature");
    assert!(project.entries().is_empty());
}

#[test]
fn hard_and_slow_gluons_and_kinds_without_masses_get_a_warning() {
    let project = Project::with(PAIR);
    let only = |stage: &str, settings: &[&str]| {
        let settings = settings.iter().map(|setting| format!(" --set {setting}"));
        project
            .line(&format!("run study.yaml --stage {stage}{}", String::from_iter(settings)))
            .exits(0)
    };
    only("loss", &with_beauty(&["E_GeV=13"]))
        .says("over half the energy of a leg, which is 5.2 GeV");
    only("spectrum", &with_beauty(&["omega_GeV=9"])).says("lower `omega_GeV`");
    only("cone", &["masses=thermal", "omega_GeV=0.4"]).says("less energy than their thermal mass");
    only("loss", &["masses=thermal", "omega_min_GeV=0.4"]).says("raise `omega_min_GeV`");
    project.edit("kind: spectrum", "kind: single_emitter");
    only("spectrum", &["masses=thermal"]).says("stage `spectrum` is computed without `masses`");
}

#[test]
fn the_pipeline_heavy_shows_the_dead_cone_and_the_order_of_the_losses() {
    let project = Project::empty();
    project.line("run heavy --set tolerance=0.01").exits(0).never_says("warning");
    let first = |name: &str, mass: f64, column: &str| {
        let rows = project.rows(&format!("out/heavy-{name}.csv"));
        number(rows.iter().find(|row| number(row, "quark_mass_GeV") == mass).unwrap(), column)
    };
    assert!(first("dead-cone", 4.8, "with_vacuum") > 10.0 * first("dead-cone", 4.8, "vacuum"));
    let [light, charm, beauty] = [0.0, 1.5, 4.8].map(|mass| first("loss", mass, "energy_GeV"));
    assert!(light > charm && charm > beauty && beauty > 0.0);
    assert!(project.text("out/heavy-pair.svg").contains("charm"));
}
