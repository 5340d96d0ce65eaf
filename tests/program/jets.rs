//! What a jet loses, in GeV.

use std::f64::consts::{E, PI};

use qcd_antenna::{Emitter, Jet, Medium, Method, Rate, Scales, energy_loss};

use super::project::{Outcome, Project, number};

const LOSS: &str = "\
parameters: {rate: htl, T_GeV: 0.3, L_fm: 4, emitter: [quark, gluon], cone_rad: 0.4, omega_min_GeV: 0.5, omega_max_GeV: 100}
stages:
  loss: {kind: energy_loss}
";

const PAIR: &str = "\
parameters: {n0L: 8, mu_GeV: 0.5, L_fm: 4, emitter: singlet, dn_rad: 0.1, cone_rad: 0.4, theta_max_rad: 1,
  omega_min_GeV: 1, omega_max_GeV: 10, pT_GeV: 100, spectral_index: 5}
stages: {loss: {kind: energy_loss}, factor: {kind: quenching_factor}}
";

fn solves(outcome: &Outcome) -> usize {
    let kinds = outcome.select("kind", "status", "computed");
    kinds
        .iter()
        .filter(|kind| ["kernel_evolution", "g_broadening", "smed"].contains(&kind.as_str()))
        .count()
}

#[test]
fn three_lines_give_the_loss_in_gev_that_the_library_gives() {
    let project = Project::with(LOSS);
    project.run(&[]).never_says("warning");
    let rows = project.rows("out/loss.csv");
    let (debye, length) = (0.3 * (4.0 * PI * 0.3 * 1.5).sqrt(), 4.0 / 0.197_326_980_4);
    let Scales { omega_c, theta_c, .. } = Scales::new(debye / E.sqrt(), 4.0);
    let medium = Medium::brick(E * 0.3 * 3.0 * 0.3 * length).unwrap();
    for (row, emitter) in rows.iter().zip([Emitter::Quark, Emitter::Gluon]) {
        let jet = Jet::new(Rate::Htl, Method::Full, medium.clone(), emitter, 0.4 / theta_c);
        let loss = energy_loss(&jet, 0.5 / omega_c..100.0 / omega_c, 0.3, 1e-3).unwrap();
        for (column, exact) in [
            ("mD_GeV", debye),
            ("gluons", loss.gluons.value),
            ("energy_GeV", omega_c * loss.energy.value),
            ("energy_GeV_error", omega_c * loss.energy.error),
        ] {
            assert!((number(row, column) / exact - 1.0).abs() < 1e-6, "{column}: {row:?}");
        }
    }

    project.run(&["theta_max_rad=1"]).never_says("warning");
    let cut = project.rows("out/loss.csv").remove(0);
    let share = 1.0 - number(&cut, "energy") / number(&rows[0], "energy");
    assert!(
        (number(&rows[0], "beyond_1_rad") - share).abs() < 1e-3
            && !cut.contains_key("beyond_1_rad")
    );
    project.run(&["n_f=0"]);
    assert!(
        (number(&project.rows("out/loss.csv")[0], "mD_GeV") / debye - 1.5_f64.powf(-0.5)).abs()
            < 1e-12
    );
    project.run(&["n_f=0", "mD_GeV=0.7"]).says("`n_f` is ignored");
}

#[test]
fn an_opening_is_said_to_be_ignored_for_one_parton() {
    let project = Project::with(LOSS);
    project
        .attempt("plan", &["dn_rad=0.1", "axis=0.2"])
        .exits(0)
        .says("`dn_rad` is ignored")
        .says("`axis` is ignored");
}

#[test]
fn colour_coupling_and_momentum_solve_nothing_anew() {
    let project = Project::with(PAIR);
    assert_eq!(solves(&project.run(&[])), 0, "the solver's steps are not stored");
    assert!(project.entries().len() < 10);
    for (setting, computed) in [
        ("alpha_s=0.2", "1 energy_loss, 1 quenching_factor"),
        ("emitter=[octet, q_to_qg, g_to_gg]", "3 energy_loss, 3 quenching_factor"),
        ("pT_GeV=[20, 1000]", "2 quenching_factor"),
        ("spectral_index=7", "1 quenching_factor"),
    ] {
        assert_eq!(project.run(&[setting]).computed(), computed);
    }
}

#[test]
fn a_new_radius_reuses_the_solvers_stages_if_they_are_declared() {
    let project = Project::with(PAIR);
    project.run(&[]);
    let in_memory = project.text("out/loss.csv");
    project.edit(
        "{loss: {kind: energy_loss}, factor: {kind: quenching_factor}}",
        "{a: {kind: rate_harmonics}, m: {kind: smed}, h: {kind: h_initial, inputs: [a]}, \
         k: {kind: kernel_evolution, inputs: [a, m]}, b: {kind: g_broadening, inputs: [a, m, h, k]}, \
         loss: {kind: energy_loss, inputs: [b]}}",
    );
    assert!(solves(&project.run(&[])) > 0);
    assert_eq!(project.text("out/loss.csv"), in_memory);
    for setting in ["emitter=quark", "cone_rad=[0.2, 0.6]", "theta_max_rad=null"] {
        assert_eq!(solves(&project.run(&[setting])), 0, "{setting}");
    }
    assert!(solves(&project.run(&["dn_rad=0.2"])) > 0);
}

#[test]
fn what_diverges_or_makes_no_sense_is_refused_before_any_work() {
    let project = Project::with(LOSS);
    for (settings, message) in [
        (
            &["omega_min_GeV=null"][..],
            "the number of soft gluons diverges, so it needs `omega_min_GeV`",
        ),
        (&["omega_max_GeV=null", "cone_rad=0"], "diverges, so it needs `omega_max_GeV`"),
        (
            &["theta_max_rad=0.3"],
            "--set theta_max_rad=0.3: stage `loss`: the cone reaches to the largest angle",
        ),
        (&["emitter=octet"], "`Rc` or `dn_rad` must be set"),
        (&["emitter=null"], "`emitter` is not set"),
        (&["emitter=gloun"], "did you mean `gluon`"),
        (&["cone_rad=null"], "`cone_rad` or `cone_over_dn`"),
        (
            &["omega_min_GeV=200"],
            "--set omega_min_GeV=200: stage `loss`: the lowest energy, 200 GeV, is above",
        ),
        (&["T_GeV=null", "n0L=5"], "also needs `L_fm`, and `T_GeV`, `mu_GeV` or `mD_GeV`"),
    ] {
        project.attempt("run", settings).exits(2).says(message);
    }
    assert!(project.entries().is_empty());
}

#[test]
fn the_hottest_and_the_smallest_plasma_are_served_up_to_a_tev() {
    let project = Project::with(format!("{LOSS}in_step: [T_GeV, L_fm]"));
    project.run(&[
        "T_GeV=[0.6, 0.15]",
        "L_fm=[12, 0.5]",
        "cone_rad=[0.05, 1]",
        "omega_min_GeV=0.1",
        "omega_max_GeV=1000",
    ]);
    let rows = project.rows("out/loss.csv");
    let largest = |column: &str| rows.iter().map(|row| number(row, column)).fold(0.0, f64::max);
    assert!(largest("n0L") > 80.0 && largest("x_max") > 1e4);
    assert!(rows.iter().all(|row| number(row, "error") <= 1e-3 * number(row, "energy")));
}

#[test]
fn the_oscillator_needs_no_screening_mass() {
    let project = Project::with(LOSS.replace("htl, T_GeV: 0.3", "oscillator, qhat_GeV2_per_fm: 2"));
    let energy = |settings: &[&str]| {
        project.run(settings);
        number(&project.rows("out/loss.csv")[0], "energy_GeV")
    };
    let plain = energy(&[]);
    assert!(
        (energy(&["mu_GeV=0.3"]) / plain - 1.0).abs() < 1e-4
            && (energy(&["T_GeV=0.2"]) / plain - 1.0).abs() < 1e-4
    );
}

#[test]
fn only_an_antenna_has_terms_and_each_value_is_published_with_its_own_error() {
    let project = Project::with(format!(
        "{LOSS}  one: {{kind: cone_spectrum, parameters: {{omega_GeV: 2, dn_rad: 0.1, emitter: [quark, q_to_qg]}}}}"
    ));
    project.run(&[]);
    let [parton, antenna]: [_; 2] = project.rows("out/one.csv").try_into().unwrap();
    let [first, second, both] =
        ["first_leg", "second_leg", "interference"].map(|column| number(&antenna, column));
    assert!(
        (4.0 / 3.0 * first + 3.0 * (second - both) - number(&antenna, "x_dI_dx")).abs() < 1e-12
    );
    assert_eq!(parton["first_leg"], "");
    project.line("verify study.yaml --sample 4").exits(0);

    project.line("hepdata study.yaml submission.zip").exits(0);
    let mut zip =
        zip::ZipArchive::new(std::fs::File::open(project.path("submission.zip")).unwrap()).unwrap();
    let text = std::io::read_to_string(zip.by_name("table1.yaml").unwrap()).unwrap();
    let row = project.rows("out/loss.csv").remove(0);
    let in_gev = text.split("name: \"energy_GeV\"").nth(1).unwrap();
    let error: f64 =
        in_gev.split("symerror: ").nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
    assert_eq!(error, number(&row, "energy_GeV_error"));
}

#[test]
fn a_coarse_table_of_the_rate_adds_to_every_error() {
    let project = Project::with(LOSS.replace("htl", "{table: rate.txt, matched: true}"));
    let errors = |per_decade: i32| {
        let row = |i: i32| {
            let q = 10f64.powf(f64::from(i) / f64::from(per_decade));
            format!("{q} {}\n", 8.0 * PI / (q * q + 1.0).powi(2))
        };
        project.write("rate.txt", String::from_iter((-3 * per_decade..=4 * per_decade).map(row)));
        project.run(&["emitter=quark"]);
        let row = project.rows("out/loss.csv").remove(0);
        let in_gev = number(&row, "error") * number(&row, "omega_c_GeV");
        assert!((number(&row, "energy_GeV_error") / in_gev - 1.0).abs() < 1e-9);
        ["error", "gluons_error"].map(|column| number(&row, column))
    };
    let (coarse, fine) = (errors(2), errors(20));
    assert!(coarse[0] > 3.0 * fine[0] && coarse[1] > 3.0 * fine[1], "{coarse:?} {fine:?}");
}

#[test]
fn a_weight_that_is_no_probability_says_why() {
    let project = Project::with(
        "parameters: {rate: oscillator, qhat_GeV2_per_fm: 0.1, L_fm: 2, emitter: quark, cone_rad: 0, theta_max_rad: 1, loss_GeV: [0, 1]}
stages: {weight: {kind: quenching_weight}}",
    );
    project.run(&[]).says("p0 is above 1, because");
    assert!(number(&project.rows("out/weight.csv")[0], "p0") > 1.0);
}

#[test]
fn the_scales_of_decoherence_have_their_units_or_say_why_they_are_missing() {
    let project = Project::with(
        "parameters: {rate: oscillator, qhat_GeV2_per_fm: 2, L_fm: 5, dn_rad: [0.01, 0.2]}\nstages: {scales: {kind: decoherence}}",
    );
    project.run(&[]).says("`t_d_over_L` is empty, as S_med stays above 1/e");
    let [narrow, wide]: [_; 2] = project.rows("out/scales.csv").try_into().unwrap();
    let qhat = 2.0 / 0.197_326_980_4_f64.powi(2);
    for (column, exact) in [
        ("t_d_fm", (12.0 / (qhat * 0.04)).cbrt()),
        ("dn_decoherence_rad", (12.0 / (qhat * 125.0)).sqrt()),
        ("qhat_matched_GeV2_per_fm", 2.0),
        ("Qs_GeV", 10f64.sqrt()),
    ] {
        assert!(
            (number(&wide, column) - exact).abs() <= number(&wide, "error"),
            "{column}: {wide:?}"
        );
    }
    assert_eq!(narrow["t_d_fm"], "");
}

#[test]
fn the_shipped_jet_goes_from_one_parton_to_two_and_marks_the_angle_between() {
    let project = Project::empty();
    project
        .line("run jet --set loss.dn_rad=[0.003,0.25] --set tolerance=1e-2")
        .exits(0)
        .never_says("warning");
    for rate in project.rows("out/jet.csv").chunks(4) {
        let [narrow, wide, alone, _] = [0, 1, 2, 3].map(|row| number(&rate[row], "energy_GeV"));
        assert!(
            (narrow / alone - 1.0).abs() < 0.05 && (wide / alone - 2.0).abs() < 0.15,
            "{rate:?}"
        );
    }
    let htl = project.rows("out/jet-scales.csv").remove(0);
    assert!(
        (number(&htl, "qhat_matched_GeV2_per_fm") - number(&htl, "qhat_GeV2_per_fm")).abs() < 0.005
    );
    let dotted = "stroke-width=\"0.70\" stroke-dasharray";
    assert_eq!(project.text("out/jet.svg").matches(dotted).count(), 2);

    project
        .line("run jet --set loss.dn_rad=0.003 --set rate=htl --set L_fm=2.5 --set tolerance=1e-2")
        .exits(0);
    let labels = super::figures::labels(&project.text("out/jet.svg"));
    assert!(labels.iter().any(|label| label.contains("L = 2.5 fm")), "{labels:?}");
}

/// The end of a short medium leaves a ripple in the spectrum, which one gluon alone hands on to the weight.
#[test]
fn the_error_of_a_weight_covers_the_ripple_of_a_short_medium() {
    let project = Project::with(
        "parameters: {rate: htl, emitter: quark, cone_rad: 0, theta_max_rad: 1, tolerance: [1e-2, 1e-3, 1e-5]}
cases:
  path:
    {profile: {grid: grid.txt, mirror: true, freeze_out_GeV: 0.15, early: skip, start: [3.635, 1.858], direction: -0.916},
     omega_min_GeV: 0.69, omega_max_GeV: 229, loss_GeV: 6.59}
  bjorken:
    {profile: {bjorken: {tau0_fm: 0.32, T0_GeV: 0.257, freeze_out_GeV: 0.15}}, method: glv_strict,
     omega_min_GeV: 0.683, omega_max_GeV: 227, loss_GeV: 6.17}
stages: {weight: {kind: quenching_weight}}",
    );
    project.write("grid.txt", include_str!("../../pipelines/data/fireball.txt"));
    project.run(&[]);
    let rows = project.rows("out/weight.csv");
    for case in rows.chunks(3) {
        let [value, error] = ["p_per_GeV", "error"].map(|column| number(&case[2], column));
        for row in &case[..2] {
            let miss = (number(row, "p_per_GeV") - value).abs();
            assert!(miss + error <= number(row, "error"), "{row:?} is not {value}");
        }
    }
    assert!((number(&rows[2], "p_per_GeV") - 4.4668e-4).abs() < 2e-8);
}

#[test]
fn the_matched_qhat_at_the_mean_temperature_gives_back_its_oscillator() {
    let project = Project::with(
        "parameters: {rate: htl, profile: {bjorken: {tau0_fm: 0.6, T0_GeV: 0.45}}, L_fm: 5}\nstages: {s: {kind: decoherence}}",
    );
    project.run(&[]);
    let htl = project.rows("out/s.csv").remove(0);
    let is_near = |found: f64, exact: f64| (found / exact - 1.0).abs() < 1e-7;
    for (parameter, column) in [
        ("qhat", "qhat_at_mean_T"),
        ("qhat_GeV2_per_fm", "qhat_at_mean_T_GeV2_per_fm"),
        ("qhat_over_T3", "gluon_qhat_over_T3"),
    ] {
        project.run(&["rate=oscillator", &format!("{parameter}={}", htl[column])]);
        let oscillator = project.rows("out/s.csv").remove(0);
        for column in ["Qs_GeV", "qhat_matched_GeV2_per_fm", "quark_qhat_over_T3"] {
            assert!(is_near(number(&oscillator, column), number(&htl, column)), "{oscillator:?}");
        }
    }
    // With T ∝ τ^(−1/3) from 0.6 to 5.6 fm, this is ⟨T³⟩/⟨T⟩³.
    let ratio = 5.6_f64 / 0.6;
    let excess = ratio.ln() * (ratio - 1.0).powi(2) / (1.5 * (ratio.powf(2.0 / 3.0) - 1.0)).powi(3);
    assert!(is_near(number(&htl, "qhat_matched") / number(&htl, "qhat_at_mean_T"), excess));
    assert!(is_near(number(&htl, "gluon_qhat_over_T3") / number(&htl, "quark_qhat_over_T3"), 2.25));
}

#[test]
fn a_largest_angle_gets_a_warning_where_it_shapes_the_dependence_on_the_radius() {
    let (project, warning) = (Project::with(LOSS), "this cut shapes the dependence on the radius");
    let plan = |settings: &[&str]| project.attempt("plan", settings).exits(0);
    plan(&["cone_rad=[0.2, 0.8]"]).never_says("warning");
    plan(&["theta_max_rad=1", "cone_rad=[0, 0.4]"]).never_says("warning");
    plan(&["theta_max_rad=1", "cone_rad=0.8"]).says(warning);
    plan(&["theta_max_rad=1", "cone_rad=[0.2, 0.4]"]).says("--set theta_max_rad=1: ").says(warning);
    project.write(
        "study.yaml",
        format!("{LOSS}  narrow: {{kind: energy_loss, parameters: {{cone_rad: 0.2}}}}"),
    );
    plan(&["theta_max_rad=1"]).says(warning);
}

#[test]
fn a_leg_outside_the_cone_gets_a_warning() {
    let study = LOSS.replace("[quark, gluon]", "singlet, tolerance: 0.03").replace("100", "2");
    let (project, warning) = (Project::with(&study), "a leg of the antenna is not inside the cone");
    project.run(&["dn_rad=0.7"]).never_says("warning");
    project.run(&["dn_rad=0.7", "axis=0.2"]).says(warning);
    project.run(&["dn_rad=0.9"]).says(warning);
    project.run(&["dn_rad=0.9", "cone_rad=0"]).never_says("warning");
    project.edit("energy_loss", "out_of_cone");
    project.run(&["dn_rad=0.9"]).says(warning);
}

#[test]
fn gluons_harder_than_the_jet_get_a_warning_if_they_change_its_quenching() {
    let project = Project::with(
        LOSS.replace("[quark, gluon]", "gluon, pT_GeV: 5, spectral_index: 6")
            .replace("energy_loss", "quenching_factor"),
    );
    let factor = || number(&project.rows("out/loss.csv")[0], "Q");
    project.run(&["omega_max_GeV=5"]).never_says("warning");
    let (without, outcome) = (factor(), project.run(&[]));
    let said =
        outcome.stderr.split("change Q by about ").nth(1).unwrap().split('%').next().unwrap();
    let change = 100.0 * (1.0 - factor() / without);
    assert!((said.parse::<f64>().unwrap() / change - 1.0).abs() < 0.3, "{said} is not {change}");
    project.run(&["pT_GeV=90"]).never_says("warning");
}

#[test]
fn a_plot_of_a_weight_gives_the_probability_of_no_loss() {
    let project = Project::with(format!(
        "{}  plot: {{kind: plot, inputs: [loss]}}",
        LOSS.replace(
            "energy_loss",
            "quenching_weight, output: loss, parameters: {loss_GeV: [1, 2, 4]}"
        )
    ));
    project.run(&["tolerance=0.01"]);
    let labels = super::figures::labels(&project.text("out/plot.svg"));
    for row in project.rows("out/loss.csv") {
        let is_quoted = |label: &String| {
            let value = label.strip_prefix("p0 = ").map(|value| value.replace("×10−", "e-"));
            let value = value.and_then(|value| value.parse::<f64>().ok());
            value.is_some_and(|value| (value / number(&row, "p0") - 1.0).abs() < 0.005)
        };
        assert!(labels.iter().any(is_quoted), "{labels:?} {row:?}");
    }
}
