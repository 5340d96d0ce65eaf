//! Splittings in GeV and fm, and the field's benchmarks.

use super::figures::labels;
use super::project::{Project, ROOT, Row, number};

pub const SPLITTING: &str = "\
parameters: {rate: htl, T_GeV: 0.2, mD_GeV: 0.4756, L_fm: 2.5, process: q_to_gq, E_GeV: 16, z: 0.1875}
stages:
  rates: {kind: splitting, output: rates}
  plot: {kind: plot, inputs: [rates], output: rates}
";

fn rates(project: &Project, settings: &[&str]) -> Vec<Row> {
    project.run(settings).never_says("warning");
    project.rows("out/rates.csv")
}

#[test]
fn the_reference_values_come_out_with_and_without_masses() {
    let rows = rates(&Project::with(SPLITTING), &["masses=[thermal, none]"]);
    for (row, exact) in
        rows.iter().zip([[0.980_353_46, 0.122_653_82], [0.924_646_56, 0.128_343_92]])
    {
        assert_eq!(number(row, "t_fm"), 2.5);
        for (column, exact) in ["dI_dz", "dGamma_dz_GeV"].into_iter().zip(exact) {
            let error = number(row, &format!("{column}_error"));
            assert!(
                (number(row, column) - exact).abs() <= error && error <= 1e-3 * exact,
                "{row:?}"
            );
            assert!(error <= number(row, "error"));
        }
    }
}

#[test]
fn all_times_are_one_solve_and_a_further_fraction_is_one_more() {
    let (project, times) = (Project::with(SPLITTING), "t_fm={from: 0, to: 3, count: 31}");
    let first = project.run(&[times]).says("the rate is zero at later times");
    assert_eq!(first.computed(), "1 plot, 2 splitting");
    assert!(labels(&project.text("out/rates.svg")).contains(&"t [fm]".to_owned()));
    assert_eq!(project.run(&[times, "z=[0.1875, 0.5]"]).computed(), "1 plot, 2 splitting");
    assert_eq!(project.rows("out/rates.csv").len(), 62);
}

#[test]
fn an_infinite_medium_is_the_limit_of_a_long_one_and_has_no_scaled_variables() {
    let project = Project::with(SPLITTING);
    let rows = rates(&project, &["masses=thermal", "L_fm=[40, infinite]"]);
    let [long, endless] = [0, 1].map(|row| number(&rows[row], "dGamma_dz_GeV"));
    assert!((long / endless - 1.0).abs() < 1e-4);
    let cells =
        ["L_fm", "t_fm", "dI_dz", "n0L", "omega_c_GeV"].map(|column| rows[1][column].as_str());
    assert_eq!(cells, ["inf", "inf", "", "", ""]);
    for spelling in ["L_fm=.inf", "L_fm=Infinity"] {
        assert_eq!(
            project.run(&["masses=thermal", spelling]).select("status", "kind", "splitting"),
            ["reused"]
        );
    }
    let timed = rates(&project, &["masses=thermal", "L_fm=infinite", "t_fm=1.973269804"]);
    assert!((number(&timed[0], "dI_dz") / endless - 10.0).abs() < 1e-9);
}

#[test]
fn an_infinite_length_is_named_and_drawn_as_a_limit() {
    let project = Project::with(SPLITTING);
    let figure = |settings: &[&str]| {
        project.run(settings);
        project.text("out/rates.svg")
    };
    let against_time = figure(&["L_fm=[5, infinite]", "t_fm=[1, 2, 3]"]);
    assert!(labels(&against_time).iter().any(|label| label == "L = ∞"));
    let against_length = figure(&["L_fm=[1, 2, 5, infinite]"]);
    assert_eq!(against_length.matches("stroke-dasharray").count(), 1);
    project.line("show out/rates.csv").exits(0).says("infinite");
    project.line("report study.yaml page.html --set L_fm=infinite").exits(0);
    assert!(project.text("page.html").contains("infinite"));
    assert!(labels(&figure(&["z=[0.2, 0.4]"])).contains(&"dI/dz".to_owned()));
}

#[test]
fn a_slow_daughter_and_a_changed_benchmark_get_a_warning() {
    let project = Project::with(SPLITTING);
    project.run(&["z=0.999"]).says("less energy than the temperature");
    project
        .line("plan benchmarks --set z=0.3")
        .exits(0)
        .says("`infinite-medium-plot`, but not its overlay")
        .never_says("closed-forms-plot`, but");
}

#[test]
fn the_oscillator_takes_its_masses_from_the_temperature() {
    let oscillator =
        ["rate=[htl, oscillator]", "qhat_GeV2_per_fm=1", "masses=thermal", "T_GeV=[0.2, 0.4]"];
    let rows = rates(&Project::with(SPLITTING), &oscillator);
    assert_eq!(rows.len(), 4);
    assert_ne!(rows[2]["dI_dz"], rows[3]["dI_dz"]);
}

#[test]
fn a_table_adds_what_it_costs_to_every_error() {
    let project = Project::with(SPLITTING);
    project.write("rate.txt", include_str!("../../pipelines/data/rate.txt"));
    project.run(&[
        "rate={table: rate.txt, columns: [1, 2], matched: true}",
        "L_fm=[2, infinite]",
        "tolerance=1e-6",
    ]);
    for row in project.rows("out/rates.csv") {
        let table = number(&row, "table_error");
        assert!(
            table > 1e-6 * number(&row, "dGamma_dz_GeV") && number(&row, "error") > table,
            "{row:?}"
        );
    }
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    let project = Project::with(SPLITTING);
    for (settings, cause) in [
        (&["z=1"][..], "--set z=1: z = 1 is outside the served range"),
        (&["z=[0.5, 0]"], "z = 0 is outside the served range"),
        (&["masses=thermal", "n0L=5"], "`masses: thermal` needs a temperature: `T_GeV`"),
        (&["masses=thermal", "process=g_to_qq", "mD_GeV=3"], "decay in vacuum"),
        (&["process=q_to_qg"], "`q_to_qg`. Known: q_to_gq"),
        (&["process=null"], "`process` is not set"),
        (&["L_fm=infinite", "n0L=5"], "an infinite medium has no `n0L`; give `T_GeV`"),
        (&["L_fm=infinite", "method=glv"], "`masses: thermal` or `method: full`"),
        (&["L_fm=infinite", "profile={exponential: {t0: 1}}"], "`profile` must be brick"),
    ] {
        project.attempt("run", settings).exits(2).says(cause);
    }
    project.edit("kind: splitting", "kind: decoherence");
    project
        .attempt("run", &["L_fm=infinite"])
        .exits(2)
        .says("the kind `decoherence` needs a finite `L_fm`");
}

/// The rows of numbers of a shipped table, block by block.
fn cited(name: &str) -> Vec<Vec<Vec<f64>>> {
    let text = std::fs::read_to_string(format!("{ROOT}/pipelines/data/{name}.txt")).unwrap();
    let row = |line: &str| line.split(' ').map(|field| field.parse().ok()).collect();
    let blocks = text.split("\n\n\n").map(|block| Vec::from_iter(block.lines().filter_map(row)));
    blocks.filter(|block| !block.is_empty()).collect()
}

/// The column `y` over `point`, for a curve that is linear between its rows.
fn ratio(curve: &[Row], [x, y]: [&str; 2], point: [f64; 2]) -> f64 {
    let mut points = Vec::from_iter(curve.iter().map(|row| [number(row, x), number(row, y)]));
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let above = points.partition_point(|own| own[0] < point[0]).clamp(1, points.len() - 1);
    let ([left, low], [right, high]) = (points[above - 1], points[above]);
    (low + (high - low) * (point[0] - left) / (right - left)) / point[1]
}

#[test]
fn the_benchmarks_meet_the_values_that_they_cite() {
    let project = Project::empty();
    project
        .line("run benchmarks")
        .exits(0)
        .says("there is no file `CqTransform-T500.txt`")
        .never_says("warning");
    let rate = "dGamma_dz_GeV";
    // For each curve: the block and the column of its points, and their factor.
    for (name, columns, curves, closeness) in [
        (
            "caron-huot-gale",
            ["t_fm", rate],
            &[(0, 1, 16.0), (1, 1, 16.0), (2, 1, 16.0), (3, 1, 16.0)][..],
            0.02,
        ),
        (
            "infinite-medium",
            ["E_GeV", rate],
            &[(0, 1, 13.5), (1, 1, 10.0 / 3.0), (2, 1, 0.25)],
            1e-7,
        ),
        ("salgado-wiedemann", ["omega_c_GeV", "p0"], &[(0, 1, 1.0), (0, 2, 1.0)], 0.03),
        ("closed-forms", ["x", "x_dI_dx"], &[(0, 1, 1.0), (0, 2, 1.0)], 1e-6),
    ] {
        let (rows, blocks) = (project.rows(&format!("out/{name}.csv")), cited(name));
        for (curve, &(block, column, factor)) in rows.chunks(rows.len() / curves.len()).zip(curves)
        {
            for point in &blocks[block] {
                let ratio = ratio(curve, columns, [point[0], factor * point[column]]);
                assert!((ratio - 1.0).abs() < closeness, "{name}: {point:?}: {ratio}");
            }
        }
        let texts = labels(&project.text(&format!("out/{name}.svg")));
        assert!(texts.contains(&"ours/reference".to_owned()));
    }

    // A made-up kernel stands in for theirs.
    let row = |q: f64| format!("{q} 0 {}\n", 0.5 / (q * q * (q * q + 1.5)));
    project.write(
        "CqTransform-T500.txt",
        String::from_iter((0..80).map(|i| row(0.01 * 1.15_f64.powi(i)))),
    );
    project.line("run benchmarks").exits(0).never_says("left out").says("out/lattice.");
}
