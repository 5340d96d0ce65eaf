//! What a reader of a published figure or table relies on: titles, axes, units and sources.

use super::figures::{curves, labels};
use super::project::Project;

const LOSS: &str = "\
parameters: {rate: htl, T_GeV: 0.3, L_fm: 4, emitter: quark, cone_rad: [0.2, 0.4], omega_min_GeV: 1, omega_max_GeV: 5, tolerance: 0.01}
stages:
  loss: {kind: energy_loss, output: loss}
  plot: {kind: plot, inputs: [loss], title: 'At {T_GeV}, $a_{L_fm}$'}
";

fn texts(project: &Project) -> Vec<String> {
    labels(&project.text("out/plot.svg"))
}

#[test]
fn a_title_follows_the_parameters_that_it_names_and_says_when_it_cannot() {
    let project = Project::with(LOSS);
    project.run(&["T_GeV=0.25"]).never_says("does not follow").never_says("as it stands");
    assert!(
        texts(&project).iter().any(|text| text.starts_with("At T = 0.25 GeV, a")),
        "{:?}",
        texts(&project)
    );
    project.run(&["L_fm=3"]).says("the title of `plot` does not follow this change; `{L_fm}`");
    project.edit("{T_GeV}", "{T_Gev}");
    project.run(&[]).says("`{T_Gev}` is drawn as it stands").says("did you mean `T_GeV`");
}

const CLASSES: &str = "\
parameters: {profile: {glauber: {nucleus: Pb, centrality: [0-10, 10-30]}}, paths: 8, tolerance: 0.01, emitter: gluon,
  cone_rad: [0.2, 0.4], omega_min_GeV: 1, omega_max_GeV: 5}
stages:
  each: {kind: energy_loss}
  mean: {kind: average, inputs: [each], output: mean}
  plot: {kind: plot, inputs: [mean], columns: profile, overlay: {table: data.txt, name: measured, where: {profile: Pb+Pb 0-10%}}}
";

fn with_data() -> Project {
    let project = Project::with(CLASSES);
    project.write("data.txt", "0.2 3\n0.4 2\n");
    project
}

#[test]
fn data_stay_with_their_class_when_its_fireball_changes_and_a_warning_says_if_it_is_gone() {
    let project = with_data();
    let has_data = || texts(&project).contains(&"measured".to_owned());
    project.run(&["profile.T0_GeV=0.45"]).never_says("not drawn");
    assert!(has_data());
    for other in ["profile.centrality=30-50", "profile={glauber: {nucleus: Pb, centrality: 30-50}}"]
    {
        project.run(&[other]).says("overlay 1 is not drawn, as it belongs to no curve");
        assert!(!has_data());
    }
    project.edit("Pb+Pb 0-10%", "Pb+Pb 0-11%");
    project.attempt("run", &[]).exits(2).says("study.yaml:6:").says("Pb+Pb 0-11%");
}

#[test]
fn the_number_of_paths_changes_neither_what_a_case_is_called_nor_what_its_data_belong_to() {
    let project = with_data();
    let cases =
        || Vec::from_iter(project.rows("out/mean.csv").into_iter().map(|row| row["case"].clone()));
    project.edit("stages:", "cases: {fine: {}, rough: {paths: 4, rate: htl}}\nstages:");
    project.run(&["paths=12"]).says("not their names").never_says("its overlay");
    assert_eq!(cases(), [["fine"; 4], ["rough"; 4]].concat());
    project.edit(", rate: htl}}", "}}");
    project.run(&["paths=12"]).says("therefore called");
    assert_eq!(cases(), ["paths=12"; 4]);
}

#[test]
fn the_title_of_an_average_says_what_its_bands_are() {
    let project = with_data();
    project.run(&[]);
    assert!(texts(&project).concat().contains("8 paths, sampling error shaded"));
}

#[test]
fn a_column_of_words_gives_an_axis_of_categories_in_their_order() {
    let project = Project::with(LOSS);
    project.edit("inputs: [loss],", "inputs: [loss], x: case,");
    project.edit(
        "stages:",
        "cases: {warm: {T_GeV: 0.3}, cold: {T_GeV: 0.2}, hot: {T_GeV: 0.4}}\nstages:",
    );
    project.run(&[]);
    let names =
        texts(&project).into_iter().filter(|text| ["warm", "cold", "hot"].contains(&text.as_str()));
    assert_eq!(Vec::from_iter(names), ["warm", "cold", "hot"]);
    assert_eq!(curves(&project.text("out/plot.svg"))[0].len(), 2);
    project.edit("x: case,", "x: {column: case, scale: log},");
    project.attempt("run", &[]).exits(2).says("study.yaml:").says("takes no `scale`");
}

#[test]
fn a_report_lists_the_sources_of_what_its_study_used_and_no_others() {
    let project = Project::with(LOSS);
    project.write("theirs.txt", "# <b>Ours</b>, arXiv:0000.00000\n0.2 1\n0.4 2\n");
    project.edit("inputs: [loss],", "inputs: [loss], overlay: {table: theirs.txt},");
    project.line("report study.yaml page.html").exits(0);
    let page = project.text("page.html");
    assert!(
        page.contains("Aurenche") && page.contains("&lt;b&gt;Ours&lt;/b&gt;, arXiv:0000.00000")
    );
    assert!(page.contains(concat!("<td>qcd-antenna ", env!("CARGO_PKG_VERSION"))));
    assert!(!page.contains("Gyulassy") && !page.contains("Glauber") && !page.contains("Caucal"));
    project.write("study.yaml", "{parameters: {profile: {glauber: {nucleus: Pb, centrality: 0-10}}, paths: 1, cone_rad: 0.4, pT_GeV: 100, \
        omega_min_GeV: 1, omega_max_GeV: 5}, stages: {jets: {kind: raa}}}");
    project.line("report study.yaml page.html").exits(0);
    let page = project.text("page.html");
    assert!(
        ["Wang", "Glauber", "Caucal", "Tywoniuk"].iter().all(|name| page.contains(name))
            && !page.contains("Aurenche")
    );
}

#[test]
fn the_citation_file_has_the_programs_version() {
    assert!(include_str!("../../CITATION.cff").contains(concat!(
        "\nversion: ",
        env!("CARGO_PKG_VERSION"),
        "\n"
    )));
}
