//! HEPData's tables beside the curves.

use super::overlays::{assert_near, bars, beside_one};
use super::project::{Outcome, Project};

const CSV: &str = include_str!("../cases/hepdata.csv");
const YAML: &str = include_str!("../cases/hepdata.yaml");

fn drawn(text: &str, keys: &str) -> (Project, Outcome) {
    let project = beside_one(&format!("table: theirs, {keys}"));
    project.write("theirs", text);
    let outcome = project.attempt("run", &[]);
    (project, outcome)
}

#[test]
fn both_formats_give_bins_and_uncertainties_in_quadrature() {
    let as_a_spreadsheet =
        CSV.replace("sys,", "sys_").replace(',', ";").replace('.', ",").replace('\n', ";;\r\n");
    let mut figures = Vec::new();
    for text in [CSV, YAML, &as_a_spreadsheet, &CSV.replace("-,0,0,0,0", "-,,,,")] {
        let (project, outcome) = drawn(text, "block: 1");
        outcome.exits(0).says("added in quadrature").says("1 of its rows are left out");
        figures.push(project.text("out/plot.svg"));
    }
    // Each point has its bin, and then 2 ± 0.5 or 1 ± 0.5, in a frame that reaches to 4.
    assert_near(&bars(&figures[0])[0], &[[0.5, 0.5], [0.375, 0.625], [0.25, 0.25], [0.125, 0.375]]);
    assert!(figures.iter().all(|figure| *figure == figures[0]));

    for (keys, expected) in [
        ("block: 1, errors: stat", [0.425, 0.575]),
        ("block: 2", [0.725, 0.775]),
        ("block: 2, errors: null", [0.75, 0.75]),
    ] {
        for text in [CSV, YAML] {
            assert_near(&bars(&drawn(text, keys).0.text("out/plot.svg"))[0][1..2], &[expected]);
        }
    }
}

#[test]
fn a_submission_of_ours_reads_back_as_its_own_curve() {
    let project = Project::with(
        "parameters: {n0L: 5, Rc: 1, t_over_L: [0.2, 0.5, 1]}\nstages: {smed: {kind: smed, output: smed}}\n",
    );
    project.line("hepdata study.yaml submission.zip").exits(0);
    let mut archive =
        zip::ZipArchive::new(std::fs::File::open(project.path("submission.zip")).unwrap()).unwrap();
    project.write(
        "table.yaml",
        std::io::read_to_string(archive.by_name("table1.yaml").unwrap()).unwrap(),
    );
    project.edit("smed}}", "smed}, plot: {kind: plot, inputs: [smed], overlay: {table: table.yaml}, ratio: {to: overlay, range: [0.999999, 1.000001]}}}");
    project.run(&[]).says("`smed` is drawn against `t_over_L`");
    let ratios = super::overlays::symbols(&project.text("out/plot.svg")).remove(1);
    assert!(
        ratios.len() == 3 && ratios.iter().all(|height| (height - 0.5).abs() < 0.01),
        "{ratios:?}"
    );
}

#[test]
fn what_is_ambiguous_or_broken_is_refused_with_its_place() {
    let second = "dependent_variables:\n- header: {name: '$R";
    let two_abscissas = YAML.replace(second, &format!("- {{header: {{name: y}}, values: [{{value: 1}}, {{value: 2}}, {{value: 3}}]}}\n{second}"));
    for (text, keys, cause) in [
        (CSV, "", "2 ($R_{AA}$, centrality = 10-30%)"),
        (YAML, "block: 3", "1 ($R_{AA}$, centrality = 0-10%)"),
        (YAML, "block: 1, errors: total", "unknown uncertainty `total`"),
        (YAML, "columns: [1, 2]", "says itself what its columns are"),
        (&two_abscissas, "block: 1", "with `edges`: 1 ($p_{\\rm T}$ [GeV]), 2 (y)"),
        (&YAML.replace("20%", "twenty"), "block: 1", "theirs:14:"),
        (&YAML.replace("  - {value: '-'}\n", ""), "block: 1", "has 2 values"),
        (&CSV.replace("-20%", "twenty"), "block: 1", "`twenty` is not a finite number"),
        (&CSV.replace(",20%,-20%", ""), "block: 1", "its header has 8"),
    ] {
        drawn(text, keys).1.exits(2).says(cause);
    }
}
