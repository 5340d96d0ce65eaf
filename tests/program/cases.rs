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
    with_rate(&project, "table.txt, tails: [null, -4]").0.never_says("warning");
    project.write("table.txt", yukawa(&mut (0..=40).map(|i| 0.05 * f64::from(i))));
    with_rate(&project, "table.txt, tails: [null, -4]")
        .0
        .says("has the exponent -4, but the table ends with -2.6");

    let printed =
        |q: f64| format!("{q:.6} {:.6}\n", 8.0 * std::f64::consts::PI / (q * q + 1.0).powi(2));
    project.write("table.txt", String::from_iter((0..=1000).map(|i| printed(0.1 * f64::from(i)))));
    let (outcome, row) = with_rate(&project, "table.txt");
    outcome.says("more are left out, being rounded to zero");
    assert!((number(&row, "quark") - exact).abs() <= number(&row, "error"), "{row:?}");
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
        ("history-ragged.csv, columns: [1, 2]", ""),
        ("history-unsorted.csv", "note: history-unsorted.csv: the rows are out of order"),
        ("history-in-rows.txt", "note: history-in-rows.txt: the table lies in two rows"),
        ("history-in-rows.txt, rows: [1, 2]", ""),
        ("history-blocks.txt, block: 1", ""),
        ("history-swapped.csv, columns: [tau, T]", ""),
        ("history-swapped.csv", "so it is read as with `columns: [tau, T]`"),
        (
            "history-past-freeze-out.txt, freeze_out_GeV: 0.15",
            "txt:9: this line and 2 more are below",
        ),
    ] {
        with_history(&project, keys).exits(0).says(remark).never_says("warning");
        let found = project.rows("out/s.csv").remove(0);
        for column in ["quark", "n0L", "L_fm"] {
            // The table in 1/fm has six digits.
            assert!((number(&found, column) / number(&twin, column) - 1.0).abs() < 1e-5, "{keys}");
        }
    }
}

#[test]
fn a_history_that_can_be_read_in_two_ways_is_refused_with_the_key_that_decides() {
    let project = cases();
    for (keys, message) in [
        ("history-blocks.txt", "the key `block`: 1 (lines 1 to 8), 2 (lines 11 to 18)"),
        ("history-blocks.txt, block: 0", "expected one of the blocks 1 (lines"),
        ("history-ragged.csv, columns: [X, Y]", "[1 (long), 2, 3 (short), 4], by its number"),
        ("history.clean.txt, freeze_out_GeV: 0.5", "never hotter"),
    ] {
        with_history(&project, keys).exits(2).says(message);
    }
}

/// Each is the history 0.3, 0.2, 0.1 at the times 1, 2, 3, among other things.
#[test]
fn whatever_is_left_out_of_a_table_is_said() {
    let project = cases();
    let read = |text: &str, keys: &str| {
        project.write("t.txt", text);
        (with_history(&project, &format!("t.txt{keys}")).exits(0), project.text("out/s.csv"))
    };
    let clean = read("1 .3\n2 .2\n3 .1\n", "").1;
    for (text, keys, remark) in [
        ("3 .1\n2 .2\n1 .3\n", "", "note: t.txt: the rows descend"),
        ("1 .3\n2 .2\n2 .2\n3 .1\n", "", "note: t.txt:3: this line is left out, for repeating"),
        ("3\n1 .3\n2 .2\n3 .1\n\nthe end\n", "", "note: t.txt:1: this line and 1 more are skipped"),
        (
            "5,5,1,.3\n6,5,2,.2\n7,5,3,.1\n8,5\n9,5\n",
            ", columns: [3, 4]",
            "t.txt:4: this line and 1 more are left out",
        ),
        (
            "1\t.3\t5\t5\n2\t.2\t6\t5\n3\t.1\t7\t5\n\t\t8\t5\n",
            ", columns: [1, 2]",
            "t.txt:4: this line is left out",
        ),
        (
            "\"a\"\n1 .5\n2 .4\n\n\"b\"\n1 .3\n2 .2\n3 .1\n",
            ", block: 2",
            "t.txt:5: this line is skipped",
        ),
        ("{{{1,1},{2,1}},{{1,.3},{2,.2},{3,.1}}}", ", block: 2", ""),
        ("# s, T (GeV), tau (fm/c)\nn/a .3 1\n1 .2 2\n2 .1 3\n", ", columns: [tau, T]", ""),
        ("{\"g\": 2, \"T\": [.3, .2, .1],\n \"tau\": [1, 2, 3]}", ", rows: [tau, T]", ""),
        ("tau = np.array([1, 2, 3])\nT = np.array([.3, .2,\n .1])\n", ", rows: [tau, T]", ""),
        ("[(1, .3), (2, .2), (3, .1)]", "", ""),
        ("{\"data\": array([[1, .3],\n [2, .2],\n [3, .1]])}", "", ""),
        (
            "[{\"T\": 0.3, \"tau\": 1}, {\"T\": 0.2, \"tau\": 2}, {\"T\": 0.1, \"tau\": 3}]",
            "",
            "so it is read as",
        ),
        ("\"tau\" \"T\"\n\"1\" 1 .3\n\"2\" 2 .2\n\"3\" 3 .1\n", ", columns: [tau, T]", ""),
        ("# tau[fm] e[GeV/fm^3]\n1 .3\n2 .2\n3 .1\n", "", "has column 2 in GeV/fm^3, but"),
        (
            "# t0 T0\n1 .3\n# tau T\n2 .2\n3 .1\n",
            "",
            "warning: t.txt:2: this line is read as a row",
        ),
        ("T .3 .2 .1\nt 1 2 3\n", ", rows: [t, T]", ""),
        (
            "# tau [fm] T [MeV]\n1 .3\n2 .2\n3 .1\n",
            "",
            "warning: t.txt: the header has column 2 in MeV, but it is read in GeV",
        ),
        (
            "# T t\n1 .3\n2 .2\n3 .1\n",
            "",
            "warning: t.txt: the header has the abscissa in the second",
        ),
    ] {
        let (outcome, found) = read(text, keys);
        outcome.says(remark);
        assert_eq!(found, clean, "{text}");
    }
    read("1 .3\n2 .2\n3 1.5", "").0.says("warning: t.txt: the history reaches 1.5 GeV");
    let named = read("{\"tau\": [1, 2, 3, 4], \"T\": [.4, .3, .2, .1]}", "").1;
    assert_eq!(named, read("1 .4\n2 .3\n3 .2\n4 .1\n", "").1);
    read("1 .3\n2 .2\n3 0\n", "").0.says("ends in zeros, from the time 2 to 3; L counts");
    read("1 .3\n3 .2\n5 .2\n7 .1\n2 .3\n4 .2\n6 .2\n8 .1\n", "").0.says("may be several curves");
}

#[test]
fn a_freeze_out_between_two_rows_cuts_the_history_there() {
    let project = cases();
    project.write("t.txt", "1 300\n2 100\n3 100\n4 200\n5 100\n6 0\n");
    with_history(&project, "t.txt, units: [fm, MeV], freeze_out_GeV: 0.15").exits(0);
    let row = &project.rows("out/s.csv")[0];
    // There is a medium from 1 to 1.75, and from 3.5 to 4.5.
    let mean = (0.75 * 0.225 + 0.175) / 1.75;
    assert!(number(row, "L_fm") == 3.5 && (number(row, "T_GeV") - mean).abs() < 1e-9);
}

#[test]
fn a_rate_may_start_with_a_pole_or_with_rounded_zeros() {
    let project = cases();
    for (name, start, keys) in [
        ("rate-linear-grid", "0 inf\n", ""),
        ("sigma-rounded", "0.00001 0.0\n", ", quantity: sigma"),
    ] {
        let twin = with_rate(&project, &format!("{name}.clean.txt{keys}")).1;
        project.write("t.txt", format!("{start}{}", project.text(&format!("{name}.clean.txt"))));
        let (outcome, row) = with_rate(&project, &format!("t.txt{keys}"));
        outcome.says("note: t.txt:1: this line is left out");
        assert_eq!(row, twin);
    }
}
