//! Collision kernels as their authors publish them, against the same rate in closed form.

use std::f64::consts::{E, PI};

use qcd_antenna::Rate;

use super::project::{Project, Row, number};

const STUDY: &str = "\
parameters: {T_GeV: 0.4, alpha_s: 0.25, L_fm: 3, omega_GeV: 5}
stages: {alone: {kind: single_emitter}}
";
const T: f64 = 0.4;
/// g² = 4πα_s, and a Debye mass that is not gT.
const G2: f64 = PI;
const DEBYE: f64 = 0.9;

/// HTL per colour charge, in 1/GeV.
fn of_momentum(q: f64) -> f64 {
    G2 * T * DEBYE * DEBYE / (q * q * (q * q + DEBYE * DEBYE))
}

/// Its transform, g²T/2π [K₀(m b) + ln(m b/2) + γ], in GeV.
fn of_distance(b: f64) -> f64 {
    G2 * T / (2.0 * PI) * 0.25 * E * Rate::Htl.dipole_cross_section(b * DEBYE / E.sqrt())
}

fn result(project: &Project, settings: &[&str]) -> Row {
    project.run(settings).never_says("temperature sets");
    project.rows("out/alone.csv").remove(0)
}

#[test]
fn a_kernel_in_any_units_gives_the_rate_that_it_samples() {
    let project = Project::with(STUDY);
    let (gt, g2t, fm) = (G2.sqrt() * T, G2 * T, 1.0 / 0.197_326_980_4);
    let exact = result(&project, &["rate=htl", "mD_GeV=0.9", "tolerance=1e-5"]);
    for (keys, kernel, [abscissa, values]) in [
        ("C(q), units: [gT, 1/T]", of_momentum as fn(f64) -> f64, [gt, 1.0 / T]),
        ("C(q), units: [T, 1/T], parton: quark", of_momentum, [T, 0.75 / T]),
        ("C(q), units: [MeV, fm]", of_momentum, [1e-3, fm]),
        ("C(b), units: [1/(gT), g²T]", of_distance, [1.0 / gt, g2t]),
        ("C(b), units: [1/g^2T, T], parton: gluon", of_distance, [1.0 / g2t, T / 3.0]),
        ("C(b), units: [fm, GeV]", of_distance, [fm, 1.0]),
    ] {
        let rows = (-60..=60).map(|i| 10f64.powf(0.05 * f64::from(i)));
        let rows = rows.map(|at| format!("{:e} {:e}\n", at / abscissa, kernel(at) / values));
        project.write("kernel.txt", rows.collect::<String>());
        let found = result(&project, &[&format!("rate={{table: kernel.txt, quantity: {keys}}}")]);
        let miss = (number(&found, "x_dI_dx") - number(&exact, "x_dI_dx")).abs();
        assert!(miss <= number(&found, "error") + number(&exact, "error"), "{keys}: {found:?}");
        assert!(number(&found, "error") < 2e-3 * number(&exact, "x_dI_dx"), "{keys}: {found:?}");
        assert!((number(&found, "n0L") - T * 3.0 * fm).abs() < 1e-9);
        assert!((number(&found, "mu_GeV") - gt).abs() < 1e-9);
    }
}

#[test]
fn a_kernel_follows_a_history_as_htl_does() {
    let project =
        Project::with(STUDY.replace("T_GeV: 0.4,", "screening: thermal,").replace("L_fm: 3,", ""));
    project.write("history.txt", "1 0.5\n4 0.3\n");
    let rows = (-60..=60).map(|i| 10f64.powf(0.05 * f64::from(i)));
    project.write(
        "kernel.txt",
        String::from_iter(rows.map(|q| format!("{:e} {:e}\n", q / T, T * of_momentum(q)))),
    );
    let history = "profile={table: history.txt, quantity: temperature, units: [fm, GeV]}";
    let [found, exact] = ["rate={table: kernel.txt, quantity: C(q), units: [T, 1/T]}", "rate=htl"]
        .map(|rate| result(&project, &[history, rate, "mD_GeV=0.9"]));
    let miss = (number(&found, "x_dI_dx") - number(&exact, "x_dI_dx")).abs();
    assert!(miss <= number(&found, "error") + number(&exact, "error"), "{found:?} {exact:?}");
}

#[test]
fn nothing_of_a_tables_normalisation_is_guessed() {
    let project = Project::with(STUDY);
    project.write("t.txt", "# q/gT C\n1 9\n2 3\n4 .3\n8 .02\n");
    let plan = |keys: &str, more: &str| {
        project.attempt("plan", &[&format!("rate={{table: t.txt{keys}}}"), more])
    };
    plan("", "mu_GeV=1")
        .exits(0)
        .says("warning: --set rate={table: t.txt}: the temperature sets n0L");
    plan(", matched: true, unit: gT", "mu_GeV=1").exits(0).never_says("warning");
    plan(", quantity: C(q), units: [gT, 1/T]", "alpha_s=null")
        .exits(0)
        .says("`alpha_s` is not set");
    plan(", quantity: C(q), units: [gT, 1/T]", "profile={exponential: {t0: 1}}")
        .says("`screening: thermal`");
    plan(", quantity: C(q)", "mu_GeV=1").exits(2).says("needs `units: [ABSCISSA, VALUES]`");
    plan(", units: [gT, 1/T]", "mu_GeV=1").exits(2).says("is for a collision kernel");
    plan(", quantity: C(q), units: [gT, T]", "mu_GeV=1")
        .exits(2)
        .says("unknown unit of the kernel");
    plan(", quantity: C(q), units: [gT, 1/T]", "T_GeV=null").exits(2).says("needs `T_GeV`");
    plan(", quantity: C(q), units: [T, 1/T]", "mu_GeV=1")
        .exits(0)
        .says("has column 1 in gT, but it is read in T");
}
