//! A wrong pipeline exits 2 before any work, and names the place and the cause.

use super::project::{Project, STUDY, files_in};

#[track_caller]
fn refused(text: impl AsRef<[u8]>, settings: &[&str], expected: &[&str]) {
    let project = Project::with(text);
    let outcome = project.attempt("run", settings).exits(2);
    expected.iter().fold(outcome, |outcome, text| outcome.says(text));
    assert_eq!(files_in(&project.path("")).len(), 1);
}

#[test]
fn a_fault_in_the_file_is_shown_in_its_line() {
    for (from, to, place, cause) in [
        ("parameters", "paramters", "1:1", "did you mean `parameters`"),
        ("n0L", "n0l", "2:3", "did you mean `n0L`"),
        ("n0L: 5", "omega: 5", "2:3", "did you mean `omega_GeV`"),
        ("Rc: 1", "n0L: 1", "3:3", "`n0L` is given twice"),
        ("Rc: 1", "Rc: .nan", "3:7", "expected a finite number"),
        ("Rc: 1", "Rc: '-inf'", "3:7", "expected a finite number"),
        ("Rc: 1", "Rc: []", "3:7", "the list is empty"),
        ("Rc: 1", "Rc: wide", "3:7", "expected a number, found `wide`"),
        ("Rc: 1", "Rc: [1, -2]", "3:11", "Rc = -2 is outside the served range"),
        ("Rc: 1", "rate: yukwa", "3:9", "did you mean `yukawa`"),
        ("Rc: 1", "tolerance:", "3:3", "`tolerance` has no value"),
        ("x: 0.5", "x: 0,5", "4:6", "decimal comma"),
        ("x: 0.5", "x: {from: 0,5, to: 1, count: 3}", "4:13", "decimal comma"),
        ("x: 0.5", "x: {from: 1, to: 2, count: 2.5}", "4:30", "a whole number"),
        ("x: 0.5", "x: {from: 1, to: 2}", "4:6", "`count` is missing"),
        ("  x: 0.5\n", "", "11:3", "the parameter `x` is not set"),
        ("  x: 0.5", "\tx: 0.5", "4:1", "tab character"),
        ("kind: smed", "kind: smedd", "8:16", "did you mean `smed`"),
        ("kind: smed", "knid: smed", "8:10", "did you mean `kind`"),
        ("inputs: [harmonics]", "inputs: [harmonic]", "9:33", "did you mean `harmonics`"),
        ("inputs: [harmonics]", "inputs: []", "9:32", "missing an input of kind rate_harmonics"),
        ("inputs: [harmonics]", "inputs: [harmonics, smed]", "9:32", "no use for the input `smed`"),
        (
            "inputs: [harmonics]",
            "inputs: [broadening]",
            "9:32",
            "a cycle through `h`, `broadening`",
        ),
        (
            "inputs: [harmonics]",
            "inputs: [harmonics], parameters: {x: 1}",
            "9:3",
            "cannot have `parameters`",
        ),
        ("{kind: smed}", "{kind: smed, output: Result}", "12:3", "would both write"),
        ("panel_size", "rows: rc, panel_size", "13:64", "did you mean `Rc`"),
        (
            "panel_size",
            "ratio: {column: n0L, to: 4}, panel_size",
            "13:83",
            "unknown value of `n0L`",
        ),
        ("panel_size", "title: $x_, panel_size", "13:65", "in this label"),
        ("parameters", "version: 2\nnew: 1\nparameters", "1:10", "reads pipelines of version 1"),
    ] {
        refused(STUDY.replacen(from, to, 1), &[], &[&format!("study.yaml:{place}: "), cause]);
    }
}

#[test]
fn a_fault_in_a_setting_is_shown_with_it() {
    for (setting, cause) in [
        ("nOL=5", "did you mean `n0L`"),
        ("n0L", "expected NAME=VALUE"),
        ("n0L=", "the value is missing"),
        ("n0L=51", "0 to 50"),
        ("x=0,5", "decimal comma"),
        ("x=[]", "the list is empty"),
        ("x=[1", "expected ',' or ']'"),
        ("x=.nan", "finite"),
        ("method=GLVstrict", "did you mean `glv_strict`"),
        ("spectra.x=1", "did you mean `spectrum`"),
        ("Rc=50", "x·Rc²·max(1, theta_over_dn) = 10000.5 is outside the served range, 0 to 10000"),
    ] {
        refused(
            STUDY.replace(", 8]", ", 8.0004]"),
            &[setting],
            &[&format!("--set {setting}: "), cause],
        );
    }
}

#[test]
fn a_hint_never_changes_what_a_number_means() {
    let project = Project::with(STUDY);
    project.write("t.txt", "0 2\n1 1\n");
    for setting in [
        "omega_MeV=5000",
        "T_MeV=300",
        "theta_deg=10",
        "dn_mrad=100",
        "qhat_GeV3=1",
        "E_MeV=100",
        "m_GeV=1",
        "k=1",
        "theta=0.1",
        "energy=5",
        "rate=gauss",
        "rate={table: t.txt, unit: keV}",
        "profile={table: t.txt, quantity: temperature, units: [fm, K]}",
    ] {
        let said = project.attempt("run", &[setting]).exits(2).says("unknown").stderr;
        assert!(!said.contains("did you mean"), "{said}");
    }
    project.attempt("run", &["T=0.3"]).exits(2).says("did you mean `T_GeV`");
    project.attempt("run", &["omgea_gev=5"]).exits(2).says("did you mean `omega_GeV`");
}

#[test]
fn no_name_leads_out_of_the_output_folder() {
    for name in [
        "../up",
        "/tmp/absolute",
        "a/b",
        r"'a\b'",
        "..",
        ".hidden",
        "''",
        "\"a\\0b\"",
        &"x".repeat(300),
    ] {
        refused(
            STUDY.replace("output: result", &format!("output: {name}")),
            &[],
            &["expected a name"],
        );
        refused(format!("{STUDY}  {name}: {{kind: smed}}\n"), &[], &["expected a name"]);
    }
}

#[test]
fn the_limits_are_named() {
    refused(format!("{STUDY}#{}", "x".repeat(5 << 20)), &[], &["limit of 4 MiB"]);
    refused(format!("a: {}", "[".repeat(1_000_000)), &[], &["brackets are open"]);
    refused(format!("a:\n{}", "- ".repeat(100_000)), &[], &["recursion limit"]);
    let laughs: String = (1..12)
        .map(|n| format!("a{n}: &a{n} [{}]\n", vec![format!("*a{}", n - 1); 9].join(", ")))
        .collect();
    refused(format!("a0: &a0 lol\n{laughs}"), &[], &["aliases", "limit"]);
    refused(
        format!("a: &a {}\nb: [{}]", "x".repeat(1 << 20), "*a, ".repeat(1000)),
        &[],
        &["aliases", "limit"],
    );
    let many = |name: &str, count: u32| format!("{name}={{from: 0.1, to: 1, count: {count}}}");
    refused(
        STUDY,
        &[&many("x", 1000), &many("Rc", 1000), &many("n0L", 1000)],
        &["tasks; the limit is 5000000"],
    );
    refused(
        STUDY,
        &[&many("x", 1000), &many("theta_over_dn", 100_000)],
        &["table rows; the limit is"],
    );
    refused(
        STUDY.replace("panel_size", "rows: x, panel_size"),
        &[&many("x", 101)],
        &["101 panels; the limit is 100"],
    );
}

#[test]
fn what_is_not_a_pipeline_is_refused() {
    refused("", &[], &["`stages` is missing"]);
    refused("- a list\n", &[], &["expected a map"]);
    refused(format!("{STUDY}---\n{STUDY}"), &[], &["more than one YAML document"]);
    refused(
        [STUDY.as_bytes(), b"# caf\xe9\n"].concat(),
        &[],
        &["study.yaml:14", "save the file as UTF-8"],
    );
    let project = Project::empty();
    project.line("run missing.yaml").exits(2).says("missing.yaml: cannot be read");
    project.line("run papre").exits(2).says("did you mean `paper`");
    project.line("run spectrum --stage kernal").exits(2).says("did you mean `kernel`");
    project.line("run spectrum --jobs 0").exits(2);
}
