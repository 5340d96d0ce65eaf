//! The HTML report and the HEPData submission.

use serde_json::Value;

use super::project::{Project, STUDY, number};
use super::sharing::unzip;

/// A study whose names would break a careless page or submission.
pub fn awkward() -> Project {
    Project::with(STUDY.replace(
        "stages:",
        "cases:\n  '</pre><script>document.title=1</script>': {}\n  1-2: {n0L: 0}\nstages:",
    ))
}

#[test]
fn the_report_is_one_page_with_everything_as_text() {
    let project = awkward();
    project.line("report study.yaml").exits(0).says("out/study.html");
    let page = project.text("out/study.html");
    for part in [
        "data:image/svg+xml;base64,",
        "<td>alpha_s</td><td>0.3</td>",
        "<td>result</td><td>8</td>",
        ">kernel_evolution</text>",
        "&lt;script&gt;",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(
        page.contains(env!("CARGO_PKG_VERSION"))
            && !page.contains("<script")
            && !page.contains("http")
    );
}

#[test]
fn the_report_does_not_hide_a_missed_tolerance() {
    let project = Project::with(STUDY);
    project.line("report study.yaml page.html --set tolerance=1e-14").exits(3);
    assert!(project.text("page.html").contains("miss the tolerance"));
}

/// The data files of the study's submission.
fn submission(project: &Project, settings: &[&str]) -> Vec<Value> {
    let settings = settings.iter().flat_map(|setting| ["--set", setting]);
    project
        .antenna(&Vec::from_iter(["hepdata", "study.yaml", "s.zip"].into_iter().chain(settings)))
        .exits(0);
    let members = unzip(std::fs::read(project.path("s.zip")).unwrap());
    assert!(
        members[0].0 == "submission.yaml" && members.iter().all(|member| member.1.len() <= 1 << 20)
    );
    members[1..].iter().map(|member| serde_yaml::from_slice(&member.1).unwrap()).collect()
}

fn names(variables: &Value) -> Vec<&str> {
    variables
        .as_array()
        .unwrap()
        .iter()
        .map(|variable| variable["header"]["name"].as_str().unwrap())
        .collect()
}

/// Each curve of `quark`, with the value of one of its qualifiers.
fn curves<'v>(data: &'v Value, qualifier: &str) -> Vec<(f64, &'v Vec<Value>)> {
    let variables = data["dependent_variables"].as_array().unwrap().iter();
    let curve = |variable: &'v Value| {
        let found =
            variable["qualifiers"].as_array().unwrap().iter().find(|own| own["name"] == qualifier);
        (found.unwrap()["value"].as_f64().unwrap(), variable["values"].as_array().unwrap())
    };
    variables.filter(|variable| variable["header"]["name"] == "quark").map(curve).collect()
}

#[test]
fn the_submission_has_the_units_of_its_columns_and_of_the_measure() {
    let project = Project::with(
        "{parameters: {T_GeV: 0.3, L_fm: 4, dn_rad: 0.1, omega_GeV: 5, theta_rad: [0.2, 0.3], measure: per_kT2}, stages: {s: {kind: spectrum}}}",
    );
    let data = &submission(&project, &[])[0];
    assert_eq!(data["independent_variables"][0]["header"]["units"], "rad");
    let first = &data["dependent_variables"][0];
    assert_eq!(first["header"]["units"], "1/GeV^2");
    let unit = |name: &str| {
        first["qualifiers"].as_array().unwrap().iter().find(|own| own["name"] == name).unwrap()["units"].as_str()
    };
    assert_eq!(["T_GeV", "L_fm", "n0L"].map(unit), [Some("GeV"), Some("fm"), None]);
}

#[test]
fn the_submission_has_one_abscissa_and_the_tables_numbers() {
    let project = Project::with(STUDY);
    let data = submission(&project, &["n0L=[1, 5]", "x=[0.2, 0.5]"]);
    assert!(data.len() == 1 && names(&data[0]["independent_variables"]) == ["theta_over_dn"]);
    let points = curves(&data[0], "n0L").into_iter().flat_map(|(opacity, points)| {
        points.iter().map(move |point| {
            [Some(opacity), point["value"].as_f64(), point["errors"][0]["symerror"].as_f64()]
        })
    });
    let rows = project.rows("out/result.csv");
    assert!(points.eq(
        rows.iter().map(|row| ["n0L", "quark", "error"].map(|column| Some(number(row, column))))
    ));
}

#[test]
fn at_one_angle_the_abscissa_is_the_longest_sweep_as_it_was_given() {
    let settings = ["theta_over_dn=2", "mu_GeV=1", "L_fm=[2, 4]", "omega_GeV=[1, 2, 3]"];
    let data = submission(&Project::with(STUDY), &settings).remove(0);
    assert_eq!(names(&data["independent_variables"]), ["omega_GeV"]);
    assert_eq!(
        Vec::from_iter(
            curves(&data, "L_fm").iter().map(|(length, points)| (*length, points.len()))
        ),
        [(2.0, 3), (4.0, 3)]
    );
    assert!(
        names(&data["dependent_variables"]).contains(&"x")
            && data.to_string().contains("2/(\\\\mu L)")
    );
}

#[test]
fn a_rates_band_is_an_uncertainty() {
    let project = Project::with(STUDY);
    project.write("rate.txt", include_str!("../../pipelines/data/rate.txt"));
    let data = submission(&project, &["rate={table: rate.txt, columns: [1, 2], band: [3, 4]}"]);
    let (curves, rows) = (curves(&data[0], "n0L"), project.rows("out/result.csv"));
    let [central, low, high] = [0, 4, 8].map(|row| number(&rows[row], "quark"));
    let shifts = ["minus", "plus"]
        .map(|side| curves[0].1[0]["errors"][1]["asymerror"][side].as_f64().unwrap());
    assert!(curves.len() == 1 && shifts == [low - central, high - central]);
}

#[test]
fn a_long_table_is_cut_to_the_sites_size() {
    let data = submission(
        &Project::with(STUDY),
        &["n0L=[1, 5]", "theta_over_dn={from: 2, to: 8, count: 5000}"],
    );
    let points = data.iter().flat_map(|data| curves(data, "n0L")).map(|(_, points)| points.len());
    assert!(data.len() > 2 && points.sum::<usize>() == 10_000);
}
