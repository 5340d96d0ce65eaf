//! Sweeps, units, single stages, and the numbers that come out.

use qcd_antenna::{Antenna, Medium, Method, Problem, Rate, spectrum};

use super::project::{Project, Row, STUDY, number};

fn pairs(project: &Project, columns: [&str; 2]) -> Vec<String> {
    let mut pairs: Vec<String> = project
        .rows("out/result.csv")
        .iter()
        .map(|row| format!("{} {}", row[columns[0]], row[columns[1]]))
        .collect();
    pairs.dedup();
    pairs
}

#[test]
fn the_table_has_its_columns_and_the_librarys_numbers() {
    let project = Project::warm();
    let header = "rate,method,n0L,Rc,x,theta_over_dn,independent,c_term,ab_term,quark,error";
    assert_eq!(project.text("out/result.csv").lines().next(), Some(header));
    for (method, name, tolerance) in [
        (Method::Full, "full", 1e-3),
        (Method::Glv, "glv", 1e-5),
        (Method::GlvStrict, "glv_strict", 1e-2),
    ] {
        project.run(&["rate=htl", &format!("method={name}"), &format!("tolerance={tolerance}")]);
        let problem = Problem::new(
            Rate::Htl,
            method,
            Medium::brick(5.0).unwrap(),
            Antenna::new(1.0, 0.5).unwrap(),
        );
        let points = spectrum(&problem, 0.3, &[0.2, 0.5, 2.0, 8.0], tolerance).unwrap().points;
        let found = project
            .rows("out/result.csv")
            .iter()
            .map(|row| [number(row, "quark"), number(row, "error")])
            .collect::<Vec<_>>();
        assert_eq!(found, Vec::from_iter(points.iter().map(|point| [point.quark(), point.error])));
    }
}

#[test]
fn lists_sweep_as_a_product_or_in_step() {
    let project = Project::with(STUDY);
    project.run(&["n0L=[1, 2]", "alpha_s=[0.2, 0.4]"]);
    assert_eq!(pairs(&project, ["n0L", "alpha_s"]), ["1 0.2", "1 0.4", "2 0.2", "2 0.4"]);
    project.edit("stages:", "in_step: [n0L, Rc]\nstages:");
    project.run(&["n0L=[1, 2]", "Rc=[3, 0.5]"]);
    assert_eq!(pairs(&project, ["n0L", "Rc"]), ["1 3", "2 0.5"]);
    project
        .attempt("run", &["n0L=[1, 2]", "Rc=[1, 2, 3]"])
        .exits(2)
        .says("`n0L` has 2 values and `Rc` has 3 values");
}

#[test]
fn ranges_hit_their_round_values() {
    let project = Project::with(STUDY);
    project.run(&[
        "theta_over_dn=[{from: 0.1, to: 0.5, count: 5}, {from: 0.1, to: 10, count: 3, scale: log}]",
    ]);
    let angles = project
        .rows("out/result.csv")
        .iter()
        .map(|row| row["theta_over_dn"].clone())
        .collect::<Vec<_>>();
    assert_eq!(angles, ["0.1", "0.2", "0.3", "0.4", "0.5", "0.1", "1", "10"]);
}

#[test]
fn a_range_may_have_a_step() {
    let project = Project::with(STUDY);
    let keys = |values: &str| project.attempt("plan", &[&format!("n0L={values}")]).exits(0);
    let stepped = keys("{from: 0.1, to: 0.3, step: 0.1}").never_says("note");
    assert_eq!(stepped.keys(), keys("[0.1, 0.2, 0.3]").keys());
    let down = keys("{from: 3, to: 0.5, step: 1}").says("ends at 1, short of 0.5");
    assert_eq!(down.keys(), keys("[3, 2, 1]").keys());
    for bad in ["step: 0", "step: -1", "step: 1, count: 3", "step: 2, scale: log"] {
        project.attempt("plan", &[&format!("n0L={{from: 1, to: 3, {bad}}}")]).exits(2).says("step");
    }
}

#[test]
fn a_case_wins_over_the_file_and_the_command_line_over_all() {
    let project = Project::with(
        STUDY.replace("stages:", "cases:\n  thin: {n0L: 1, method: glv}\n  plain:\nstages:"),
    );
    project.run(&[]);
    assert_eq!(pairs(&project, ["case", "n0L"]), ["thin 1", "plain 5"]);
    project.run(&["spectrum.n0L=2"]);
    assert_eq!(pairs(&project, ["method", "n0L"]), ["glv 2", "full 2"]);
}

fn assert_near(row: &Row, expected: &[(&str, f64)]) {
    for &(column, value) in expected {
        assert!((number(row, column) / value - 1.0).abs() < 1e-4, "{column}: {row:?}");
    }
}

#[test]
fn physical_units_give_the_scaled_result_and_both_sets_of_columns() {
    let project = Project::warm();
    let scaled = project.rows("out/result.csv").remove(2);
    let unset = ["x=null", "Rc=null", "theta_over_dn=null"];
    project.run(
        &[
            &unset[..],
            &["mu_GeV=1", "L_fm=4", "omega_GeV=5.0677", "dn_rad=0.098663", "theta_rad=0.197326"],
        ]
        .concat(),
    );
    let physical = &project.rows("out/result.csv")[0];
    assert_near(
        physical,
        &[
            ("omega_c_GeV", 10.135),
            ("theta_c_rad", 0.09866),
            ("x", 0.5),
            ("Rc", 1.0),
            ("theta_over_dn", 2.0),
        ],
    );
    assert_near(physical, &[("quark", number(&scaled, "quark")), ("theta_rad", 0.197326)]);

    project.run(&["mu_GeV=1", "L_fm=4"]);
    assert_near(
        &project.rows("out/result.csv")[2],
        &[("omega_GeV", 5.0677), ("dn_rad", 0.09866), ("theta_rad", 0.19733)],
    );
}

#[test]
fn a_thermal_medium_follows_the_papers_matching() {
    let project = Project::with(STUDY);
    project.run(&["n0L=null", "T_GeV=0.25", "mD_GeV=0.6", "L_fm=2", "alpha_s=0.2"]);
    // α_s N_c T L = 1.5203, and m_D²L/2 = 1.8244 GeV.
    assert_near(
        &project.rows("out/result.csv")[0],
        &[("n0L", 1.5203 * 1f64.exp()), ("omega_c_GeV", 1.8244 / 1f64.exp())],
    );
}

#[test]
fn a_quantity_given_both_ways_or_without_its_scale_is_refused() {
    let project = Project::with(STUDY);
    for (once, twice) in [
        ("x=1", "omega_GeV=5"),
        ("Rc=1", "dn_rad=0.1"),
        ("theta_over_dn=1", "theta_rad=0.1"),
        ("n0L=1", "T_GeV=0.3"),
        ("x=1", "mD_GeV=1"),
    ] {
        project
            .attempt("run", &["mu_GeV=1", "L_fm=4", once, twice])
            .exits(2)
            .says("give the same quantity")
            .says(&format!("--set {twice}"));
    }
    project
        .attempt("run", &["x=null", "omega_GeV=5"])
        .exits(2)
        .says("`omega_GeV` also needs `L_fm`");
}

#[test]
fn one_stage_runs_alone_and_writes_its_table() {
    for (stage, computed, column) in [
        ("harmonics", "6 rate_harmonics", "L0"),
        ("smed", "1 smed", "minus_ln_smed"),
        ("h", "2 h_initial, 2 rate_harmonics", "H_minus_H0"),
        ("kernel", "4 kernel_evolution, 4 rate_harmonics, 1 smed", "pulse"),
        (
            "broadening",
            "6 g_broadening, 2 h_initial, 4 kernel_evolution, 6 rate_harmonics, 1 smed",
            "value",
        ),
    ] {
        let project = Project::with(STUDY);
        assert_eq!(
            project.line(&format!("run study.yaml --json --stage {stage}")).exits(0).computed(),
            computed
        );
        let rows = project.rows(&format!("out/{stage}.csv"));
        assert!(
            rows.len() > 100
                && rows
                    .iter()
                    .all(|row| number(row, column).is_finite() && row["rate"] == "yukawa")
        );
        assert_eq!(project.outputs().len(), 2);
    }
}

#[test]
fn a_missed_tolerance_writes_what_it_has_and_exits_3() {
    let project = Project::with(STUDY);
    for _cold_and_warm in 0..2 {
        let outcome = project.attempt("run", &["tolerance=[1e-14, 1e-3]"]).exits(3);
        outcome
            .says("stage `spectrum`: 4 of 4 points miss the tolerance 1e-14")
            .says("the finest grid was reached (at tolerance=1e-14)");
        assert_eq!(project.rows("out/result.csv").len(), 8);
    }
}

#[test]
fn the_papers_two_functions_are_exported() {
    let project = Project::empty();
    project.line("run paper-order").exits(0);
    let (g, f) = (project.rows("out/g.csv"), project.rows("out/f.csv"));
    // At τ = s, G = 2(K² − Q² + 1)/[(K² + Q² + 1)² − 4K²Q²]^(3/2). And f starts from G.
    assert_near(&g[20], &[("K", 2.0), ("Q", 1.0), ("s", 1.0), ("G", 8.0 / 20f64.powf(1.5))]);
    assert_near(&f[20], &[("nu", 1.0), ("t", 0.75), ("f_re", number(&g[121 + 20], "G"))]);
}
