//! Files that could be read as something that they are not.

use super::cases::cases;
use super::project::{Outcome, Project, number};

/// The mean loss in the grid of `tests/cases/readers`, with one `--set`.
fn in_grid(project: &Project, verb: &str, setting: &str) -> Outcome {
    project.antenna(&[verb, "readers/grid.yaml", "--set", setting])
}

fn grid(file: &str) -> String {
    format!("profile={{grid: readers/{file}, freeze_out_GeV: 0.15}}")
}

#[test]
fn the_clean_files_give_their_values_without_a_doubt() {
    let project = cases();
    for (setting, mean) in
        [(grid("grid.clean.txt"), 1.40115), ("starts=readers/starts.clean.txt".to_owned(), 1.15963)]
    {
        in_grid(&project, "run", &setting).exits(0).never_says("header");
        let row = project.rows("out/mean.csv").remove(0);
        assert!((number(&row, "energy_GeV") - mean).abs() < number(&row, "energy_GeV_error"));
    }
}

#[test]
fn a_header_that_contradicts_the_reading_is_quoted() {
    let project = cases();
    for (setting, header, reading) in [
        (grid("header-energy-no-unit.dat"), "tau x y e", "`e` as T"),
        (grid("header-indices.dat"), "itau ix iy T", "`itau` as tau, `ix` as x, `iy` as y"),
        ("starts=readers/starts-radial.dat".to_owned(), "r[fm] T_AA[1/mb]", "`r[fm]` as x"),
        ("starts=readers/starts-T-weight.dat".to_owned(), "T weight", "`weight` as y"),
    ] {
        in_grid(&project, "plan", &setting)
            .says(&format!("the header `{header}` contradicts"))
            .says(reading);
    }
    in_grid(&project, "plan", &grid("header-energy-no-unit.dat, columns: [tau, x, y, e]"))
        .exits(0)
        .never_says("contradicts");

    for (parameter, keys, header, is_doubted) in [
        ("profile", "", "tau T[GeV]", true),
        ("profile", ", quantity: temperature", "tau e", true),
        ("profile", ", quantity: temperature", "itau T_GeV", true),
        ("profile", ", quantity: temperature", "X Y", false),
        ("profile", "", "t n", false),
        ("rate", "", "r sigma", true),
        ("rate", "", "q V(q)", false),
    ] {
        let rows =
            (1..=40).map(|row| format!("{row} {}\n", (f64::from(row).powi(2) + 99.0).powi(-2)));
        project.write("t.txt", format!("# {header}\n{}", String::from_iter(rows)));
        let setting = format!("{parameter}={{table: t.txt{keys}}}");
        let said = project.antenna(&["plan", "rate.yaml", "--set", &setting]).exits(0).stderr;
        assert_eq!(
            said.contains(&format!("`{header}` contradicts")),
            is_doubted,
            "{header}: {said}"
        );
    }
}

#[test]
fn columns_that_misread_starts_are_doubted() {
    let project = cases();
    for (file, doubt) in [
        ("starts-matrix.dat", "no choice of `columns` is right"),
        ("starts-points-weighted.dat", "a weight, which is not read"),
    ] {
        in_grid(&project, "plan", &format!("starts={{table: readers/{file}, columns: [1, 2]}}"))
            .says(doubt);
    }
}

/// Draws the overlay with these keys, and gives the figure without its key.
pub fn overlaid(project: &Project, keys: &str) -> (Outcome, String) {
    let pipeline = project.text("readers/overlay.yaml").replace("hepdata.clean.yaml", keys);
    project.write("readers/drawn.yaml", pipeline);
    let outcome = project.line("run readers/drawn.yaml");
    let figure = std::fs::read_to_string(project.path("out/plot.svg")).unwrap_or_default();
    (outcome, figure.lines().filter(|line| !line.starts_with("<metadata>")).collect())
}

#[test]
fn an_overlay_is_never_made_of_metadata_or_of_bins_in_text() {
    let project = cases();
    let (outcome, clean) = overlaid(&project, "hepdata.clean.yaml");
    outcome.exits(0);
    let name = "readers/scatter-breakdown.yoda";
    project.write(name, project.text(name).replace("END", "# END"));
    let keys = "scatter-breakdown.yoda, columns: [1, 4], x_errors: [2, 3], errors: [5, 6]";
    let (outcome, figure) = overlaid(&project, keys);
    outcome.exits(0);
    assert!(figure == clean);

    project.write("readers/bins.txt", "# pT RAA\n100.0-126 0.4\n126.0-158 0.5\n158.0-200 0.6\n");
    project.write("readers/errors.txt", "60-80 0.4 0.05\n80-120 0.5 0.05\n120-200 0.6 0.1\n");
    for (file, cause) in [
        ("bins.txt", "bins.txt:2:1: the bins are written as text"),
        ("errors.txt", "errors.txt:1:1: the bins are written as text"),
    ] {
        overlaid(&project, file).0.exits(2).says(cause);
    }
    project
        .antenna(&["plan", "rate.yaml", "--set", "profile={table: readers/hepdata.clean.yaml}"])
        .exits(2)
        .says("only an overlay reads");
}
