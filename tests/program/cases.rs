//! The awkward tables of `tests/cases`, each against its clean twin.

use super::project::{Outcome, Project, ROOT, Row, files_in, number};

pub fn cases() -> Project {
    let project = Project::empty();
    for (name, bytes) in files_in(format!("{ROOT}/tests/cases").as_ref()) {
        project.write(name, bytes);
    }
    project
}

/// The one row that a table with these keys gives as the rate.
fn with_rate(project: &Project, keys: &str) -> (Outcome, Row) {
    let setting = format!("rate={{table: {keys}}}");
    let outcome = project.antenna(&["run", "rate.yaml", "--set", &setting]).exits(0);
    (outcome, project.rows("out/s.csv").remove(0))
}

#[test]
fn a_rate_on_an_awkward_grid_gives_its_twins_result() {
    let project = cases();
    for (name, ending, share) in [
        ("rate-linear-grid", "txt", 2e-2),
        ("rate-tiny-first-row", "txt", 1e-3),
        ("rate-close-rows", "csv", 1e-3),
        ("rate-mathematica", "csv", 0.0),
        ("sigma-rounded", "txt, quantity: sigma", 1e-3),
    ] {
        let [found, twin] =
            ["", ".clean"].map(|twin| with_rate(&project, &format!("{name}{twin}.{ending}")).1);
        let miss = (number(&found, "quark") - number(&twin, "quark")).abs();
        assert!(miss <= share * number(&twin, "quark").abs(), "{name}: {found:?} {twin:?}");
        assert!(miss <= number(&found, "error") + number(&twin, "error"), "{name}");
    }
}

#[test]
fn a_coarse_or_short_table_is_named_with_what_it_costs() {
    let project = cases();
    let yukawa = |qs: &mut dyn Iterator<Item = f64>| -> String {
        qs.map(|q| format!("{q} {}\n", 8.0 * std::f64::consts::PI / (q * q + 1.0).powi(2)))
            .collect()
    };
    project.line("run rate.yaml --set tolerance=1e-5").exits(0);
    let exact = number(&project.rows("out/s.csv")[0], "quark");
    for (powers, step, fault) in [(-3..=3, 0.7, "too coarse"), (-40..=5, 0.05, "too short")] {
        project.write("table.txt", yukawa(&mut powers.map(|i| 10f64.powf(step * f64::from(i)))));
        let (outcome, row) = with_rate(&project, "table.txt");
        outcome.says("warning: ").says(fault).says("moves the result by up to");
        assert!((number(&row, "quark") - exact).abs() <= number(&row, "error"), "{row:?}");
        assert!(number(&row, "table_error") > 0.5 * number(&row, "error"));
    }
    project.write("table.txt", yukawa(&mut (-30..=30).map(|i| 10f64.powf(0.1 * f64::from(i)))));
    with_rate(&project, "table.txt").0.never_says("warning");
}

/// A run on a history in fm and GeV, unless `keys` give other units.
fn with_history(project: &Project, keys: &str) -> Outcome {
    let units = if keys.contains("units") { "" } else { ", units: [fm, GeV]" };
    let setting = format!("profile={{table: {keys}, quantity: temperature{units}}}");
    project.antenna(&["run", "history.yaml", "--set", &setting])
}

#[test]
fn a_history_in_any_layout_gives_its_twins_result() {
    let project = cases();
    with_history(&project, "history.clean.txt").exits(0).never_says("note").never_says("warning");
    let twin = project.rows("out/s.csv").remove(0);
    for (keys, remark) in [
        ("history-braces.m", ""),
        ("history-fractions.dat", ""),
        ("history-glued.txt, columns: [1, 2]", ""),
        ("history-inverse-fm.txt, units: [fm, fm^-1]", ""),
    ] {
        with_history(&project, keys).exits(0).says(remark).never_says("warning");
        let found = project.rows("out/s.csv").remove(0);
        for column in ["quark", "n0L", "L_fm"] {
            // The table in 1/fm has six digits.
            assert!((number(&found, column) / number(&twin, column) - 1.0).abs() < 1e-5, "{keys}");
        }
    }
}
