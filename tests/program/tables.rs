//! Rates and profiles from files, and the position-space solver behind them.

use super::project::{Outcome, PROGRAM, Project, Row, STUDY, number};

fn yukawa_rows() -> Vec<[f64; 2]> {
    (-20..=20)
        .map(|i| 10f64.powf(0.1 * f64::from(i)))
        .map(|q| [q, 8.0 * std::f64::consts::PI / (q * q + 1.0).powi(2)])
        .collect()
}

fn text(rows: &[[f64; 2]]) -> String {
    rows.iter().map(|[q, v]| format!("{q:.6e} {v:.6e}\n")).collect()
}

fn with_table(parameter: &str, content: impl AsRef<[u8]>) -> Project {
    let project =
        Project::with(STUDY.replace("parameters:", &format!("parameters:\n  {parameter}")));
    project.write("table.txt", content);
    project
}

#[track_caller]
fn assert_same(found: &[Row], expected: &[Row]) {
    assert!(found.len() == expected.len() && !found.is_empty());
    for (found, expected) in found.iter().zip(expected) {
        assert!(
            (number(found, "quark") - number(expected, "quark")).abs()
                <= number(found, "error") + number(expected, "error"),
            "{found:?} {expected:?}"
        );
    }
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_keys() {
    let clean = text(&yukawa_rows());
    let project = with_table("rate: {table: table.txt}", &clean);
    let keys = project.attempt("plan", &[]).exits(0).keys();
    let each_line = |edit: &dyn Fn(&str) -> String| clean.lines().map(edit).collect::<String>();
    let texts = [
        clean.replace(' ', "\t"),
        clean.replace(' ', ","),
        clean.replace(' ', " , "),
        clean.replace(' ', ";").replace('.', ","),
        clean.replace('.', ","),
        clean.replace('e', "D").replace('-', "−"),
        format!("\u{feff}{}", clean.replace('\n', "\r\n\r\n")),
        format!("Rate of run 5\n# a comment, 1 2\nq/mu V\n{clean}% the end"),
        format!("sep=;\nq;V;\n;;\n{}", each_line(&|line| format!("{};\n", line.replace(' ', ";")))),
        each_line(&|line| format!("\"{}\"\n", line.replace('.', ",").replace(' ', "\",\""))),
        each_line(&|line| format!("   {line}  ! note\n")),
        each_line(&|line| format!(",{},a short note\n", line.replace(' ', ",,"))),
        format!("T = 0.5 GeV and g = 1.66\n41\n{clean}"),
        clean.replacen('\n', " (the first)\n", 1),
        clean.replace('e', "`15.95*^"),
        format!(
            "(* two\nlines *) rate = {{{}}};",
            each_line(&|line| format!("{{{}}},", line.replace(' ', ", ")))
        ),
        each_line(&|line| format!("{{{}}}\n", line.replace(' ', ",\n ").replace("00", "0\\\n0"))),
        format!("# q, V\n[{}]", each_line(&|line| format!("[{line}]\n"))),
        format!("# (*) a mark\n[1] [2]\n{clean}# (*) another"),
        clean.lines().rev().map(|line| format!("{line}\n")).collect(),
    ];
    let encoded = [
        [b"# q in \xb5\n", clean.as_bytes()].concat(),
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for content in texts.map(String::into_bytes).into_iter().chain(encoded) {
        project.write("table.txt", &content);
        assert_eq!(
            project.attempt("plan", &[]).exits(0).keys(),
            keys,
            "{}",
            String::from_utf8_lossy(&content)
        );
    }
}

#[test]
fn a_bad_table_is_refused_with_its_line_and_cause() {
    for (parameter, content, message) in [
        (
            "rate: {table: table.txt}",
            "1 9\n2 -3\n3 1\n4 .1\n",
            "table.txt:2:1: the rate is negative",
        ),
        (
            "rate: {table: table.txt}",
            "q V\n1 9\n2 3\n2 1\n4 .1\n",
            "table.txt:4:1: the abscissa is repeated",
        ),
        (
            "rate: {table: table.txt}",
            "1 9\n3 3\n2 5\n3 2\n",
            "table.txt:4:1: the abscissa is repeated",
        ),
        (
            "profile: {table: table.txt}",
            "0,1,5\n1,2,5\n2,3,5\n3,4",
            "table.txt:4:1: this line has 2 columns",
        ),
        (
            "profile: {table: table.txt, columns: [t, T]}",
            "t n\n0 1\n1 1\n",
            "unknown column `T`. Known: t, n",
        ),
        ("profile: {table: table.txt, freeze_out_GeV: 0.15}", "0 1\n1 1\n", "a freeze-out needs"),
        (
            "rate: {table: table.txt}",
            "8 1\n4 2\n2 4\n1 8\n",
            "table.txt:1:1: the tail goes as q^-1, and does not converge",
        ),
        (
            "rate: {table: table.txt}",
            "1 9\n2 3\n3 1\n4 0\n",
            "table.txt:4:1: a power law cannot pass through zero",
        ),
        ("rate: {table: table.txt}", "1 9\n2 3\n", "needs from 4"),
        ("rate: {table: table.txt, unit: GeV}", "1 9\n2 3\n4 .3\n8 .02\n", "`mu_GeV` is not set"),
        (
            "rate: {table: table.txt, quantity: sigma}",
            "1 9\n2 8\n3 7\n4 6\n5 5\n",
            "table.txt:1:1: the tail goes as r^-",
        ),
        ("rate: {table: elsewhere.txt}", "", "study.yaml:2:17: there is no file `elsewhere.txt`"),
        ("profile: {table: table.txt}", "", "no line holds two or more numbers"),
        (
            "profile: {table: table.txt}",
            "0 1.O\n1 1\n2 1\n",
            "table.txt:1:1: `1.O` is not a number",
        ),
        ("profile: {table: table.txt}", "0 1\n1 nan\n", "table.txt:2:1: a number is not finite"),
        ("profile: {table: table.txt}", "0 1.5\n1 1,250\n", "table.txt:2:1: `1,250` is ambiguous"),
        ("profile: {table: table.txt}", "0,5 1\n1,5\n", "table.txt:2:1: this line is ambiguous"),
        ("profile: {table: table.txt}", "0 1\n1 1 1\n", "table.txt:2:1: this line has 3 columns"),
        ("profile: {table: table.txt}", "0 1 2\n1 1 1\n", "say which two are meant"),
        (
            "profile: {table: table.txt, columns: [1, 3]}",
            "0 1\n1 1\n",
            "expected one of the columns [1, 2]",
        ),
        ("profile: {table: table.txt}", "t,n\nn/a,2\n1,1\n2,1\n", "table.txt:2:1: `n/a` is not"),
        ("profile: {table: table.txt}", "t,n\n,2\n1,1\n2,1\n", "table.txt:2:1: `` is not"),
        ("profile: {table: table.txt}", "0 1\n#DIV/0! 1\n2 1\n", "table.txt:2:1: `#DIV/0` is not"),
        (
            "profile: {table: table.txt}",
            "0 1 1\n1 1\n2 1\n",
            "table.txt:1:1: this line has 3 columns",
        ),
        (
            "profile: {table: table.txt}",
            "0,1\n0.4,0.3\n1.0,0.2\n",
            "table.txt:1:1: this line may be a header or a row",
        ),
        (
            "profile: {table: table.txt}",
            "{{0, 1},\n{1, 2}",
            "table.txt:2:1: the list is not closed",
        ),
        (
            "profile: {table: table.txt}",
            "{{0, 1},\n{1, Pi}, {2, 1}}",
            "table.txt:2:1: `Pi` is not a number",
        ),
        ("profile: {table: table.txt}", "{{0, 1}, 7, {1, 2}}", "is in no row of the list"),
        ("profile: {table: table.txt}", "0 1\n1 1/0\n", "table.txt:2:1: a number is not finite"),
        (
            "rate: {table: table.txt, columns: [1, 2], band: [3, 4]}",
            "1 9 8 10\n2 3 .1 .2\n",
            "table.txt:2:1: the band does not enclose",
        ),
        ("profile: [brick, {table: table.txt, name: brick}]", "0 2\n1 1\n", "both called `brick`"),
        ("rate: {table: table.txt}", "V,q\n9,1\n3,2\n", "the abscissa in the second column"),
        ("profile: {table: table.txt}", "0 0\n1 0\n", "holds no medium"),
        (
            "profile: {table: table.txt, quantity: temperature, units: [fm, GeV]}",
            "0 1\n1 1\n",
            "`n0L` follows from the `units`",
        ),
    ] {
        with_table(parameter, content).attempt("run", &[]).exits(2).says(message);
    }
}

#[test]
fn a_table_counts_by_its_content_and_is_found_beside_its_pipeline() {
    let project = with_table("profile: {table: table.txt}", "0 2\n0.4 1\n1 0.5\n");
    project.run(&[]);
    project
        .write("moved/study.yaml", project.text("study.yaml").replace("table.txt", "renamed.txt"));
    project.write("moved/renamed.txt", project.text("table.txt"));
    assert_eq!(project.line("run moved/study.yaml --json").exits(0).computed(), "");
    project.write("table.txt", "0 2\n0.5 1\n1 0.5\n");
    assert_eq!(
        project.run(&[]).computed(),
        "6 g_broadening, 4 kernel_evolution, 1 plot, 1 smed, 1 spectrum"
    );
}

#[test]
fn a_table_in_physical_units_gives_its_model_and_a_band() {
    let rows = yukawa_rows()
        .into_iter()
        .map(|[q, v]| format!("7 {:e} {:e} {:e} {:e}\n", 500.0 * q, 2.0 * v, v, 3.0 * v));
    let project = with_table(
        "mu_GeV: 0.5\n  rate: {table: table.txt, columns: [2, 3], band: [4, 5], unit: MeV, scale: [1, 2e-6], name: mine}",
        rows.collect::<String>(),
    );
    project.run(&["theta_over_dn=[0.2, 0.5, 2, 8]"]);
    let rows = project.rows("out/result.csv");
    assert!(rows.iter().all(|row| row["rate"] == "mine" && row["solver"] == "position"));
    assert!(project.text("out/result.svg").contains("fill-opacity"));
    project.run(&["rate=yukawa", "n0L=[5, 2.5, 7.5]"]);
    assert_same(&rows, &project.rows("out/result.csv"));
    assert_eq!([0, 4, 8].map(|row| rows[row]["band"].as_str()), ["central", "low", "high"]);
    project
        .attempt("run", &["solver=momentum"])
        .exits(2)
        .says("--set solver=momentum")
        .says("only the rates yukawa and htl");
}

#[test]
fn a_temperature_history_sets_the_length_and_the_opacity() {
    let project = with_table(
        "mu_GeV: 1\n  profile: {table: table.txt, quantity: temperature, units: [fm, MeV]}",
        "0.5 300\n2.5 300\n4.5 0\n",
    );
    project.run(&["n0L=null"]);
    let row = &project.rows("out/result.csv")[0];
    assert_eq!([number(row, "L_fm"), number(row, "T_GeV")], [4.0, 0.3]);
    assert!((number(row, "n0L") - std::f64::consts::E * 0.9 * 0.3 * 2.0 / 0.197_327).abs() < 1e-5);
}

#[test]
fn the_oscillator_takes_qhat_in_either_unit() {
    let project = Project::with(
        "parameters: {rate: oscillator, mu_GeV: 0.5, L_fm: 4, qhat_GeV2_per_fm: 1.5, omega_GeV: 10}\nstages: {alone: {kind: single_emitter}}",
    );
    project.run(&[]);
    let row = &project.rows("out/alone.csv")[0];
    // The real part of ΩL.
    let a = 0.5 * (1.5 * 16.0 / 10.0 / 0.197_327_f64).sqrt();
    let exact = 0.4 / std::f64::consts::PI * (a.cos().powi(2) + a.sinh().powi(2)).ln();
    assert!(
        (number(row, "x_dI_dx") - exact).abs() <= number(row, "error")
            && number(row, "qhat") == 24.0
    );
    // Zeros after the medium must not change it.
    project.write("padded.txt", "0 1\n4 1\n8 0\n");
    project.run(&["L_fm=8", "profile={table: padded.txt, quantity: temperature}"]);
    let padded = &project.rows("out/alone.csv")[0];
    assert!((number(padded, "x_dI_dx") - exact).abs() <= number(padded, "error"));
    project.attempt("run", &["method=glv"]).exits(2).says("must be full");
}

#[test]
fn position_space_is_cached_by_stages() {
    let project = Project::with(STUDY.replace("parameters:", "parameters:\n  solver: position"));
    assert_eq!(
        project.run(&[]).computed(),
        "2 g_broadening, 4 kernel_evolution, 1 plot, 1 smed, 1 spectrum"
    );
    assert_eq!(
        project.run(&["theta_over_dn=[0.3, 3]", "alpha_s=0.2"]).computed(),
        "1 plot, 1 spectrum"
    );
    assert_eq!(
        project.run(&["Rc=1.2"]).computed(),
        "2 g_broadening, 2 kernel_evolution, 1 plot, 1 smed, 1 spectrum"
    );
    assert_eq!(project.run(&["solver=momentum"]).keys(), project.run(&["solver=null"]).keys());
}

#[test]
fn the_cross_check_shows_two_solvers_that_agree() {
    let project = Project::empty();
    project.line("run cross-check --set Rc=2").exits(0);
    let rows = project.rows("out/cross-check.csv");
    assert_eq!([&rows[0]["solver"], &rows[200]["solver"]], ["momentum", "position"]);
    assert_same(&rows[..200], &rows[200..]);
    assert!(project.text("out/cross-check.svg").contains("fill-opacity"));
    project.line("run cross-check --set Rc=2 --stage kernel").exits(0);
    assert!(
        project
            .rows("out/kernel.csv")
            .iter()
            .all(|row| row["pulse"].is_empty() != row["F"].is_empty())
    );
}

#[test]
fn a_bundle_carries_its_tables_and_reads_none_from_disk() {
    let (owner, colleague) =
        (with_table("rate: {table: table.txt}", text(&yukawa_rows())), Project::empty());
    owner.write("density.txt", "0 2\n1 1\n");
    owner
        .antenna(&["bundle", "study.yaml", "study.zip", "--set", "profile={table: density.txt}"])
        .exits(0);
    colleague.write("study.zip", std::fs::read(owner.path("study.zip")).unwrap());
    colleague.write("density.txt", "something else");
    assert_eq!(colleague.line("run study.zip --json").exits(0).computed(), "");
    assert!(colleague.outputs() == owner.outputs());
    colleague.line("verify study.zip").exits(0);
}

fn profiles(project: &Project) -> Vec<String> {
    let rows = project.rows("out/result.csv");
    rows.iter().step_by(4).map(|row| row["profile"].clone()).collect()
}

#[test]
fn swept_tables_go_by_their_files() {
    let project = with_table("profile: {table: table.txt}", "0 2\n1 1\n");
    project.run(&[]);
    let by_content = profiles(&project).remove(0);
    project.write("runs [1]/a/T.txt", "0 3 5\n1 1 1\n");
    project.write("runs [1]/b/T.txt", "0 4 6\n1 1 1\n");
    project.write("runs [1]/b/.T.txt", "hidden");
    for (value, names) in [
        ("[brick, {table: table.txt}]", &["brick", "table.txt"][..]),
        ("{table: ./t*.txt}", &["table.txt"]),
        ("{table: [table.txt, 'runs [1]/a/T.txt'], columns: [1, 2]}", &["table.txt", "T.txt"]),
        ("{table: r*/*/*.txt, columns: [1, 2]}", &["runs [1]/a/T.txt", "runs [1]/b/T.txt"]),
    ] {
        project.run(&[&format!("profile={value}")]);
        assert_eq!(profiles(&project), names);
    }
    let both = |column: u8| format!("{{table: r*/a/T.txt, columns: [1, {column}]}}");
    project.run(&[&format!("profile=[{}, {}]", both(2), both(3))]);
    assert!(profiles(&project)[0] != profiles(&project)[1]);
    project.attempt("run", &["profile={table: '*.dat'}"]).exits(2).says("no file matches `*.dat`");

    // A plot may still name a swept table by its content, and a bundle has what a pattern found.
    project.edit("{table: table.txt}", "[brick, {table: '*.txt'}]");
    project
        .edit("panel_size", &format!("ratio: {{column: profile, to: {by_content}}}, panel_size"));
    project.line("bundle study.yaml study.zip").exits(0);
    assert!(project.text("out/result.svg").contains("ratio to table.txt"));
    project.write("later.txt", "0 1\n1 2\n");
    assert_eq!(project.line("run study.zip --json").exits(0).computed(), "");
}

#[cfg(unix)]
#[test]
fn a_path_may_start_at_home() {
    let (project, home) = (Project::with(STUDY), Project::empty());
    home.write("T.txt", "0 2\n1 1\n");
    for table in ["~/T.txt", "~/*.txt"] {
        let setting = format!("profile={{table: {table}}}");
        let arguments = ["run", "study.yaml", "--cache=~/c", "--out=~/o", "--set", &setting];
        Outcome::of(project.command(PROGRAM).env("HOME", home.path("")).args(arguments)).exits(0);
    }
    assert!(home.text("o/result.csv").contains(",T.txt") && home.path("c/v1").is_dir());
}

#[cfg(unix)]
#[test]
fn a_broken_link_is_called_so() {
    let project = Project::with(STUDY);
    std::os::unix::fs::symlink("unmounted/disk", project.path("link")).unwrap();
    for (arguments, code) in [
        ("run study.yaml --cache link", 0),
        ("cache list --cache link/", 0),
        ("run study.yaml --out link/results", 1),
        ("run study.yaml --set profile={\"table\":link}", 2),
        ("pull study.yaml link", 1),
        ("run ./link", 2),
    ] {
        project.line(arguments).exits(code).says("link is a broken link to unmounted/disk");
    }
}
