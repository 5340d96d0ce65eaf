//! The fireball that needs no file, the matched oscillator and the collisional loss.

use super::project::{Project, number};

const STUDY: &str = "\
parameters:
  {profile: {glauber: {nucleus: Pb, centrality: 0-10}}, paths: 16, rate: htl, dn_rad: 0.2, emitter: gluon, cone_rad: 0.4,
   omega_min_GeV: 1, omega_max_GeV: 8, pT_GeV: 100, spectral_index: 6, tolerance: 0.03}
stages:
  scales: {kind: decoherence, output: scales}
  loss: {kind: energy_loss, output: loss}
  factor: {kind: quenching_factor, output: factor}
  mean: {kind: average, inputs: [loss], output: mean}
";

#[test]
fn smaller_and_less_central_collisions_quench_less() {
    let project = Project::with(STUDY);
    project
        .run(&["profile={glauber: {nucleus: [Pb, Xe], centrality: [0-10, 40–50%], T0_GeV: 0.5}}"]);
    let rows = project.rows("out/mean.csv");
    assert_eq!(rows[3]["profile"], "Xe+Xe 40-50% (T0_GeV=0.5)");
    let losses = Vec::from_iter(rows.iter().map(|row| number(row, "energy_GeV")));
    assert!(losses[0] > 2.0 * losses[1] && losses[0] > losses[2] && losses[1] > losses[3]);
    let impacts =
        Vec::from_iter(project.rows("out/loss.csv").iter().map(|row| number(row, "b_fm")));
    assert!(impacts[..16].iter().all(|&b| b < 5.0) && impacts[16..32].iter().all(|&b| b > 9.8));
}

#[test]
fn a_class_that_cannot_be_is_refused_with_its_cause() {
    let project = Project::with(STUDY);
    for (keys, cause) in [
        ("nucleus: Pb, centrality: 10-0", "from a smaller to a larger percentage"),
        ("nucleus: Pb, centrality: 0-110", "between 0 and 100"),
        ("nucleus: Pb, centrality: central", "such as 0-10"),
        ("nucleus: U, centrality: 0-10", "radius_fm"),
        ("nucleus: Pb, centrality: 0-10, T0_GeV: 0.1", "freeze-out must be below"),
    ] {
        project.attempt("run", &[&format!("profile={{glauber: {{{keys}}}}}")]).exits(2).says(cause);
    }
    project.attempt("run", &["paths=null"]).exits(2).says("needs `paths`");
    project.attempt("run", &["b_fm=7"]).exits(2).says("of this centrality class");
    assert!(project.entries().is_empty());
}

#[test]
fn a_matched_oscillator_has_the_saturation_scale_of_its_rate_on_each_path() {
    let project = Project::with(STUDY);
    let scales = |settings: &[&str]| {
        project.run(settings).never_says("warning");
        project.rows("out/scales.csv")
    };
    let htl = scales(&["paths=4"]);
    let matched = scales(&["paths=4", "rate=oscillator", "qhat_GeV2_per_fm={match: htl}"]);
    assert_ne!(matched[0]["qhat_GeV2_per_fm"], matched[1]["qhat_GeV2_per_fm"]);
    for (htl, matched) in htl.iter().zip(&matched) {
        assert!((number(matched, "Qs_GeV") / number(htl, "Qs_GeV") - 1.0).abs() < 1e-7);
    }
}

/// In a brick a gluon loses q̂L/4T.
#[test]
fn the_collisional_loss_adds_to_the_loss_and_to_the_exponent_and_solves_nothing() {
    let (project, brick) =
        (Project::with(STUDY), ["profile=brick", "paths=null", "T_GeV=0.3", "L_fm=4"]);
    project.run(&brick);
    let outcome = project.run(&[&brick[..], &["elastic=[false, true]"]].concat());
    assert_eq!(outcome.computed(), "1 average, 1 energy_loss, 1 quenching_factor");
    let expected =
        number(&project.rows("out/scales.csv")[0], "qhat_matched_GeV2_per_fm") * 4.0 / 1.2;
    let [losses, factors] = [("loss", "energy_GeV"), ("factor", "Q")].map(|(name, column)| {
        Vec::from_iter(
            project.rows(&format!("out/{name}.csv")).iter().map(|row| number(row, column)),
        )
    });
    assert!(((losses[1] - losses[0]) / expected - 1.0).abs() < 1e-7);
    assert!(((factors[0] / factors[1]).ln() / (0.06 * expected) - 1.0).abs() < 1e-7);
}
