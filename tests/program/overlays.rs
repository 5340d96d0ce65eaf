//! Points from files beside the curves, and stages that need a file.

use resvg::usvg::roxmltree::{Document, Node};

use super::figures::labels;
use super::project::{Project, number};

const STUDY: &str = "\
parameters: {n0L: [1, 5], Rc: 1, t_over_L: [0, 0.5, 1]}
stages:
  smed: {kind: smed, output: smed}
  plot:
    kind: plot
    inputs: [smed]
    columns: n0L
    ratio: {to: overlay, range: [0, 4]}
    overlay: {table: theirs.csv, scale: [0.1, 2], where: {n0L: 5}, name: '<b>A & B</b>'}
";

/// For each frame, how far up each path of this `width` begins and ends, as shares of its height.
pub fn reaches(svg: &str, width: &str) -> Vec<Vec<[f64; 2]>> {
    let document = Document::parse(svg).unwrap();
    let of_frame = |frame: Node| {
        let rect = frame.prev_sibling_element().unwrap().first_element_child().unwrap();
        let [top, height] =
            ["y", "height"].map(|name| rect.attribute(name).unwrap().parse::<f64>().unwrap());
        let paths = frame.children().filter(|node| node.attribute("stroke-width") == Some(width));
        let outlines = paths.flat_map(|path| path.attribute("d").unwrap().split('M').skip(1));
        let ends = |outline: &str| {
            let heights = outline
                .split('L')
                .map(|corner| corner.split_once(' ').unwrap().1.parse::<f64>().unwrap());
            [heights.clone().fold(0.0, f64::max), heights.fold(f64::INFINITY, f64::min)]
                .map(|end| 1.0 - (end - top) / height)
        };
        outlines.map(ends).collect()
    };
    document.descendants().filter(|node| node.has_attribute("clip-path")).map(of_frame).collect()
}

/// The same for the middle of each symbol.
pub fn symbols(svg: &str) -> Vec<Vec<f64>> {
    let middles =
        |frame: Vec<[f64; 2]>| frame.into_iter().map(|[low, high]| low.midpoint(high)).collect();
    reaches(svg, "0.70").into_iter().map(middles).collect()
}

/// The same for each error bar. One along x has no height.
pub fn bars(svg: &str) -> Vec<Vec<[f64; 2]>> {
    reaches(svg, "0.55")
}

#[track_caller]
pub fn assert_near(found: &[[f64; 2]], expected: &[[f64; 2]]) {
    let pairs = || found.concat().into_iter().zip(expected.concat());
    assert!(
        found.len() == expected.len() && pairs().all(|(a, b)| (a - b).abs() < 1e-3),
        "{found:?}"
    );
}

fn with_points() -> Project {
    let project = Project::with(STUDY);
    project.write("theirs.csv", "t,S\n5,0.25\n2.5,0.25\n12,0.1\n");
    project
}

#[test]
fn points_stand_beside_their_curve_and_the_strip_has_its_ratio_to_them() {
    let project = with_points();
    project.run(&[]).says("were sorted");
    let (svg, half) =
        (project.text("out/plot.svg"), number(&project.rows("out/smed.csv")[4], "smed"));
    let frames = symbols(&svg);
    // The last point is beyond the curve, and so has no ratio.
    assert_eq!(Vec::from_iter(frames.iter().map(Vec::len)), [0, 3, 0, 2]);
    for (found, value) in frames[3].iter().zip([half.midpoint(1.0), half]) {
        assert!((4.0 * found - value / 0.5).abs() < 2e-3, "{found} for {value}");
    }
    assert!(labels(&svg).contains(&"<b>A & B</b>".to_owned()));
}

#[test]
fn an_overlay_counts_by_its_numbers_travels_in_a_bundle_and_is_never_overwritten() {
    let project = with_points();
    project.run(&[]);
    project.write("theirs.csv", "2.5 0.25\n5 0.25\n12 0.1\n");
    assert_eq!(project.run(&[]).computed(), "");
    project.write("theirs.csv", "2.5 0.25\n5 0.25\n12 0.2\n");
    assert_eq!(project.run(&[]).computed(), "1 plot");

    project.line("bundle study.yaml study.zip").exits(0);
    let reader = Project::empty();
    reader.write("study.zip", std::fs::read(project.path("study.zip")).unwrap());
    reader.line("run study.zip").exits(0);
    assert_eq!(reader.text("out/plot.svg"), project.text("out/plot.svg"));

    project.edit("theirs.csv", "out/smed.csv, columns: [t_over_L, smed], block: 1");
    project.write("out/smed.csv", "t_over_L,smed\n0,1\n1,0.5\n");
    project.attempt("run", &[]).exits(2).says("would destroy the input");
}

#[test]
fn a_plain_table_under_a_title_like_those_of_hepdata_is_read_as_it_is() {
    let project = with_points();
    let expected = project.run(&[]).keys();
    for title in
        ["#: name: theirs", "#: names t S", "independent_variables: t, dependent_variables: S"]
    {
        for separator in [" ", ","] {
            let rows = "5,0.25\n2.5,0.25\n12,0.1\n".replace(',', separator);
            project.write("theirs.csv", format!("{title}\n{rows}"));
            assert_eq!(project.run(&[]).keys(), expected, "{title}");
        }
    }
}

#[test]
fn a_bad_overlay_is_refused_with_its_place() {
    for (from, to, cause) in [
        ("theirs.csv", "lost.csv", "there is no file"),
        ("[0.1, 2]", "[0.1, -2]", "expected a positive factor"),
        ("{n0L: 5}", "{n0L: 4}", "value of `n0L`"),
        ("ratio:", "difference:", "is for a `ratio`"),
        ("scale:", "style: wavy, scale:", "unknown style"),
    ] {
        let project = with_points();
        project.edit(from, to);
        project.attempt("run", &[]).exits(2).says("study.yaml:").says(cause);
    }
    let project = with_points();
    project.write("theirs.csv", "1 2\n2 inf\n3 4\n");
    project.attempt("run", &[]).exits(2).says("theirs.csv:2");
}

#[test]
fn a_stage_without_its_file_is_left_out_with_what_it_feeds_in_a_bundle_too() {
    let project = with_points();
    project.edit("output: smed}", "output: smed, if_file: wanted.txt}");
    project.attempt("run", &[]).exits(2).says("no stage is left");
    project.edit("stages:\n", "stages:\n  scales: {kind: decoherence}\n");
    assert_eq!(
        project.run(&[]).says("stage `smed` and what it feeds are left out").computed(),
        "2 decoherence"
    );

    for stage in ["smed", "plot"] {
        let cause = format!("stage `{stage}` is left out, as there is no file");
        project.line(&format!("run study.yaml --stage {stage}")).exits(2).says(&cause);
    }

    project.write("wanted.txt", "");
    assert_eq!(project.run(&[]).computed(), "1 plot, 2 smed");
    project.line("bundle study.yaml study.zip").exits(0);
    std::fs::remove_file(project.path("wanted.txt")).unwrap();
    project.line("run study.zip").exits(0).says("plot.");
}

/// Its curve is 1 throughout, and both of its frames reach from 0 to 4.
pub fn beside_one(overlay: &str) -> Project {
    Project::with(format!(
        "\
parameters: {{n0L: 0, Rc: 1, t_over_L: [0, 1]}}
stages:
  smed: {{kind: smed}}
  plot: {{kind: plot, inputs: [smed], y: {{range: [0, 4]}}, ratio: {{to: overlay, range: [0, 4]}}, overlay: {{{overlay}}}}}
"
    ))
}

#[test]
fn errors_are_bars_or_a_band_and_the_ratio_has_them_too() {
    let project = beside_one("table: theirs.txt, errors: [down, up], scale: [1, 2]");
    project.write("theirs.txt", "t S down up\n0.2 1 -0.2 0.4\n0.6 0.25 0 0\n");
    project.run(&[]);
    let frames = bars(&project.text("out/plot.svg"));
    assert_near(&frames[0], &[[0.4, 0.7]]);
    // The ratio is 1/2, and falls by 40% where the point rises by that.
    assert_near(&frames[1], &[[0.075, 0.15]]);

    project.edit("errors: [down, up]", "x_errors: 3, errors: 4");
    project.run(&[]);
    assert_near(&bars(&project.text("out/plot.svg"))[0], &[[0.5, 0.5], [0.3, 0.7]]);
    project.edit("scale:", "style: dashed, colour: green, scale:");
    project.run(&[]);
    let svg = project.text("out/plot.svg");
    assert!(bars(&svg)[0].is_empty() && svg.contains("fill=\"#00916b\""));
}

#[test]
fn errors_that_cannot_be_meant_are_refused() {
    for (keys, text, cause) in [
        ("errors: 3", "0.2 1 5%\n0.6 2 7%\n", "theirs.txt:1:1: errors in per cent"),
        ("errors: 3", "0.2 1 0.1\n0.6 2 nan\n", "theirs.txt:2:1"),
        ("errors: 4", "0.2 1 0.1\n0.6 2 0.1\n", "one of the columns"),
        ("errors: 2, columns: [1, 2]", "0.2 1 0.1\n0.6 2 0.1\n", "is x or y"),
        ("errors: [3, 3, 3]", "0.2 1 0.1\n0.6 2 0.1\n", "below and above"),
    ] {
        let project = beside_one(&format!("table: theirs.txt, {keys}"));
        project.write("theirs.txt", text);
        project.attempt("run", &[]).exits(2).says(cause);
    }
}
