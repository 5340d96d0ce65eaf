//! The HTML report and the HEPData submission.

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

#[test]
fn the_submission_holds_the_tables_numbers() {
    let project = Project::with(STUDY);
    project.line("hepdata study.yaml s.zip --set n0L=[1,5]").exits(0);
    let members = unzip(std::fs::read(project.path("s.zip")).unwrap());
    assert_eq!(
        Vec::from_iter(members.iter().map(|member| member.0.as_str())),
        ["submission.yaml", "table1.yaml"]
    );
    let data: serde_yaml::Value = serde_yaml::from_slice(&members[1].1).unwrap();
    let (opacity, quark) = (&data["independent_variables"][0], &data["dependent_variables"][3]);
    assert!(opacity["header"]["name"] == "n0L" && quark["header"]["name"] == "quark");
    for (index, row) in project.rows("out/result.csv").iter().enumerate() {
        let found = [
            &opacity["values"][index]["value"],
            &quark["values"][index]["value"],
            &quark["values"][index]["errors"][0]["symerror"],
        ];
        assert_eq!(
            found.map(|value| value.as_f64().unwrap()),
            ["n0L", "quark", "error"].map(|column| number(row, column))
        );
    }
}
