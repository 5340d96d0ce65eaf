//! What is in the pictures.

use resvg::usvg::roxmltree::Document;

use super::project::{Project, STUDY, number};

/// The text of each label.
pub fn labels(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let text = |node: resvg::usvg::roxmltree::Node| {
        node.children().filter_map(|span| span.text()).collect()
    };
    document.descendants().filter(|node| node.has_tag_name("text")).map(text).collect()
}

/// For each panel, each curve's colour, dashes and number of separate pieces.
pub fn curves(svg: &str) -> Vec<Vec<(String, String, usize)>> {
    let document = Document::parse(svg).unwrap();
    let of_panel = |panel: resvg::usvg::roxmltree::Node| {
        let lines = panel.children().filter(|node| node.attribute("stroke-width") == Some("1.15"));
        let attribute = |node: resvg::usvg::roxmltree::Node, name: &str| {
            node.attribute(name).unwrap_or_default().to_owned()
        };
        lines
            .map(|line| {
                (
                    attribute(line, "stroke"),
                    attribute(line, "stroke-dasharray"),
                    attribute(line, "d").matches('M').count(),
                )
            })
            .collect()
    };
    document.descendants().filter(|node| node.has_attribute("clip-path")).map(of_panel).collect()
}

#[test]
fn the_paper_pipeline_draws_its_four_figures() {
    let project = Project::empty();
    project.line("run paper").exits(0);
    // Rows of the table, curves in each panel, and pieces of each curve.
    for (name, rows, panels, pieces) in [
        ("decoherence", 12 * 201, &[6, 6, 3, 3][..], 1),
        ("angular-yukawa-glv", 24 * 200, &[4; 6], 2),
        ("angular-yukawa-htl", 24 * 200, &[4; 6], 2),
        ("energy", 6 * 44, &[4, 4], 1),
    ] {
        assert_eq!(project.rows(&format!("out/{name}.csv")).len(), rows);
        let drawn = curves(&project.text(&format!("out/{name}.svg")));
        assert_eq!(Vec::from_iter(drawn.iter().map(Vec::len)), panels);
        for panel in drawn {
            assert!(panel.iter().all(|curve| curve.2 == pieces
                && panel.iter().filter(|other| *other == curve).count() == 1));
        }
        for (extension, signature) in
            [("pdf", &b"%PDF"[..]), ("png", b"\x89PNG"), ("parquet", b"PAR1")]
        {
            assert!(
                std::fs::read(project.path(format!("out/{name}.{extension}")))
                    .unwrap()
                    .starts_with(signature)
            );
        }
    }
    assert!(labels(&project.text("out/energy.svg")).contains(&"ω/ωc".to_owned()));
    let smed = project.rows("out/decoherence.csv").remove(100);
    assert!(
        number(&smed, "t_over_L") == 0.5 && (number(&smed, "smed") - 0.9555137090).abs() < 1e-9
    );
}

#[test]
fn a_sweep_is_told_apart_without_being_asked() {
    let project = Project::with(STUDY);
    project.run(&["n0L=[1, 5]", "method=[full, glv]", "alpha_s=[0.2, 0.3]"]);
    let svg = project.text("out/result.svg");
    let mut drawn = curves(&svg).remove(0);
    drawn.sort();
    drawn.dedup();
    assert_eq!(drawn.len(), 8);
    assert!(labels(&svg).contains(&"n0L = 1".to_owned()));
}

#[test]
fn with_one_angle_the_sweep_becomes_the_axis() {
    let project = Project::with(STUDY.replace("stages:", "in_step: [n0L, x]\nstages:"));
    project.run(&["theta_over_dn=2", "x=[0.1, 0.2, 0.4]", "n0L=[1, 2, 3]"]);
    let svg = project.text("out/result.svg");
    assert_eq!(curves(&svg)[0].len(), 1);
    assert_eq!(labels(&svg).last().unwrap(), "ω/ωc");
}

#[test]
fn the_example_study_has_its_ratios() {
    let project = Project::empty();
    project.line("run media").exits(0);
    assert_eq!(
        Vec::from_iter(curves(&project.text("out/media.svg")).iter().map(Vec::len)),
        [3, 3, 2, 2]
    );
}

#[test]
fn names_and_labels_stay_text() {
    let names = ["</text><script>&amp;", "=1+1", "a,\"b\"\nc", "$5"];
    let cases: String = names.iter().map(|name| format!("  {name:?}: {{}}\n")).collect();
    let text = STUDY
        .replace("stages:", &format!("cases:\n{cases}stages:"))
        .replace("panel_size", "title: \"]]><b>\\x01\", panel_size");
    let project = Project::with(text);
    project.run(&[]);
    let shown = labels(&project.text("out/result.svg"));
    for label in ["]]><b> ", names[0], names[1], "a,\"b\" c", names[3]] {
        assert!(shown.contains(&label.to_owned()), "{shown:?}");
    }
    let written: Vec<String> =
        project.rows("out/result.csv").iter().step_by(4).map(|row| row["case"].clone()).collect();
    assert_eq!(written, [names[0], "'=1+1", names[2], names[3]]);
}

/// All the text of a project's `out/result.svg`, with a bar after each label.
pub fn words(project: &Project) -> String {
    labels(&project.text("out/result.svg")).into_iter().map(|label| label + "|").collect()
}

#[test]
fn a_title_has_units_and_no_raw_text() {
    let project = Project::with(
        "\
parameters: {T_GeV: 0.3, L_fm: 4, emitter: quark, cone_rad: [0.2, 0.4], omega_min_GeV: 1, omega_max_GeV: 2}
stages:
  loss: {kind: energy_loss}
  result: {kind: plot, inputs: [loss]}
",
    );
    project.run(&["profile={power_law: {t0: 0.1, exponent: 1}}"]);
    let shown = words(&project);
    for part in ["n∝(0.1+t/L)−1", "L = 4 fm", "T = 0.3 GeV", "1 < ω < 2 GeV", "|ΔE [GeV]|"] {
        assert!(shown.contains(part), "{shown}");
    }
    assert!(!shown.contains("Full") && !shown.contains('_'), "{shown}");

    let bjorken =
        |end| format!("{{bjorken: {{tau0_fm: 0.6, T0_GeV: 0.3, freeze_out_GeV: {end}}}}}");
    project.run(&[&format!("profile={}", bjorken(0.2))]);
    assert!(words(&project).contains("Bjorken from T = 0.3 GeV at τ = 0.6 fm"));
    project.run(&[&format!("profile=[{}, {}]", bjorken(0.2), bjorken(0.25))]);
    assert!(words(&project).contains("0.6 fm to 0.25 GeV|"));

    project.write("a$b$.txt", "0 1\n1 2\n");
    project.run(&["profile={table: a$b$.txt}"]);
    assert!(words(&project).contains("tabulated history"));
    project.run(&["profile=[brick, {table: a$b$.txt}]"]);
    assert!(words(&project).contains("|a$b$.txt|"));
}

const SURVIVAL: &str = "\
parameters: {n0L: 5, Rc: 1, t_over_L: {from: 0, to: 1, count: 11}}
stages:
  smed: {kind: smed}
  result: {kind: plot, inputs: [smed]}
";

#[test]
fn every_curve_has_its_own_style_and_is_in_the_legend() {
    let project = Project::with(SURVIVAL);
    let check = |styles: usize, entries: usize| {
        let mut drawn = curves(&project.text("out/result.svg")).remove(0);
        drawn.sort();
        drawn.dedup();
        assert_eq!((drawn.len(), words(&project).matches("n0L = ").count()), (styles, entries));
    };
    project.run(&["n0L={from: 1, to: 30, step: 1}", "rate=[yukawa, htl]"]).never_says("warning");
    check(60, 30);
    project.run(&["n0L={from: 0.1, to: 12, step: 0.1}"]).says("the legend leaves out 20");
    project.edit("[smed]}", "[smed], line: n0L}");
    project.run(&["n0L={from: 1, to: 9, step: 1}"]);
    check(9, 9);
    project.edit("line: n0L", "panels: {where: {n0L: [1, 2]}}");
    project.run(&["n0L=[1, 2, 3]"]);
    check(2, 2);
}

#[test]
fn an_empty_figure_or_strip_gets_a_warning() {
    let project = Project::with(SURVIVAL.replace("kind: smed", "kind: decoherence"));
    project.run(&["n0L=[0.1, 0.2]"]).says("nothing to draw, as `t_d_over_L` is empty");
    let project =
        Project::with(SURVIVAL.replace("[smed]}", "[smed], ratio: {column: n0L, to: 5}}"));
    project.run(&[]).says("the strip is empty");
}

/// The left, top, width and height of each frame, in points.
pub fn frames(svg: &str) -> Vec<[f64; 4]> {
    let document = Document::parse(svg).unwrap();
    let clips = document.descendants().filter(|node| node.has_tag_name("clipPath"));
    let rects = clips.map(|clip| clip.first_child().unwrap());
    rects
        .map(|rect| {
            ["x", "y", "width", "height"].map(|name| rect.attribute(name).unwrap().parse().unwrap())
        })
        .collect()
}

/// Where the label `text` ends, as shares of the first frame's width and height from its top left corner.
pub fn place_of(svg: &str, text: &str) -> [f64; 2] {
    let document = Document::parse(svg).unwrap();
    let index = labels(svg).iter().position(|label| label == text).expect(text);
    let label = document.descendants().filter(|node| node.has_tag_name("text")).nth(index).unwrap();
    let shift = label.parent().unwrap().attribute("transform").unwrap();
    let at = Vec::from_iter(shift.split(['(', ' ', ')']).flat_map(str::parse::<f64>));
    let [left, top, width, height] = frames(svg)[0];
    [(at[0] - left) / width, (at[1] - top) / height]
}

#[test]
fn the_legend_takes_a_free_corner_or_the_place_that_it_is_given() {
    let placed = |keys: &str, opacities: &str| {
        let project = Project::with(SURVIVAL.replace("[smed]}", &format!("[smed], {keys}}}")));
        let outcome = project.run(&[&format!("n0L={opacities}")]);
        let thirds =
            place_of(&project.text("out/result.svg"), "n0L = 2").map(|share| (2.0 * share).floor());
        (thirds, outcome.stderr.contains("no room"), words(&project))
    };
    // The curves fall from the top left, and the thinnest medium's stays at the top.
    assert_eq!(placed("", "[2, 3]").0, [1.0, 0.0]);
    assert_eq!(placed("", "[0, 2]").0, [0.0, 1.0]);
    assert!(placed("x: {range: [0.9, 1]}", "[0, 2]").0[1] < 0.0);
    assert!(placed("legend: above", "[2, 3]").0[1] < 0.0);
    assert!(placed("legend: right", "[2, 3]").0[0] > 1.0);
    // The axis grows beyond 1 to make room, unless its range is given.
    let (corner, is_crowded, ticks) = placed("legend: top_left", "[2, 50]");
    assert!(corner == [0.0, 0.0] && !is_crowded && ticks.contains("|1.2|"), "{ticks}");
    assert!(placed("legend: top_left, y: {range: [0, 1]}", "[2, 50]").1);
}

#[test]
fn marks_stand_at_numbers_and_at_columns_and_shade_between_them() {
    let marks = "marks: [{x: 0.25, label: a}, {y: 1.5, label: b}, {x: [0.5, Rc], label: c}, {x: Rc}, {x: n0L}]";
    let project = Project::with(SURVIVAL.replace("[smed]}", &format!("[smed], {marks}}}")));
    project.run(&["Rc=0.75"]).says("mark 5 is not drawn").never_says("mark 4");
    let svg = project.text("out/result.svg");
    for (label, left) in [("a", 0.25), ("c", 0.61), ("Rc", 0.75)] {
        assert!((0.0..0.02).contains(&(place_of(&svg, label)[0] - left)), "{label}");
    }
    // The axis has grown to hold the line.
    assert!(place_of(&svg, "b")[1] < 0.15 && words(&project).contains("|1.4|"));
    assert_eq!(svg.matches("fill-opacity=\"0.14\"").count(), 1);
    for (from, to, cause) in [
        ("{x: 0.25,", "{x: 0.25, y: 1,", "either `x` or `y`"),
        ("[0.5, Rc]", "[0.5, Rc, 1]", "or two of those"),
        ("{x: Rc}", "{x: rate}", "unknown column of numbers"),
    ] {
        let broken = Project::with(project.text("study.yaml").replace(from, to));
        broken.attempt("run", &[]).exits(2).says("study.yaml:").says(cause);
    }
}

#[test]
fn an_axis_is_logarithmic_only_where_its_values_ask_for_that() {
    let project = Project::with(SURVIVAL);
    for (scale, tick) in [("linear", "|0.6|"), ("log", "|0.01|")] {
        project.run(&[
            "n0L=0",
            &format!("t_over_L={{from: 0.001, to: 1, count: 20, scale: {scale}}}"),
        ]);
        assert!(words(&project).contains(tick), "{}", words(&project));
    }
    project.edit("kind: smed", "kind: single_emitter");
    project.run(&["x={from: 0.001, to: 100, count: 6, scale: log}"]);
    assert!(words(&project).contains("|101|102|0.01|0.1|1|"), "{}", words(&project));
}

#[test]
fn the_pattern_pipeline_shows_both_colour_states() {
    let project = Project::empty();
    for azimuths in ["phi=[0,0.4,0.8,1.2,1.6,2,2.4,2.8]", "phi=1"] {
        project
            .line(&format!(
                "run pattern --set theta_over_dn=[0.1,0.3,0.5,0.7,0.9,1.1,1.3,1.5] --set {azimuths}"
            ))
            .exits(0);
        let shown = labels(&project.text("out/pattern.svg"));
        assert!(
            ["singlet", "octet"].iter().all(|state| shown.iter().any(|label| label == state)),
            "{shown:?}"
        );
    }
}

#[test]
fn cases_that_share_no_x_are_curves_of_their_own_unless_each_is_one_point() {
    for (first, second, count) in [("[1, 3]", "[2, 4]", 2), ("1", "2", 1)] {
        let cases =
            format!("cases: {{a: {{n0L: {first}}}, b: {{n0L: {second}, rate: htl}}}}\nstages:");
        let project = Project::with(SURVIVAL.replace("stages:", &cases));
        project.run(&["t_over_L=0.5"]);
        assert_eq!(curves(&project.text("out/result.svg"))[0].len(), count);
    }
}

#[test]
fn curves_of_one_point_are_told_apart_by_their_symbols() {
    let project = Project::with(SURVIVAL);
    project.run(&["t_over_L=0.5", "rate=[yukawa, htl]", "screening=[fixed, thermal]"]);
    let svg = project.text("out/result.svg");
    // Two circles and two squares, and then the legend: a circle for each colour, and each shape in black.
    let corners =
        svg.lines().filter(|line| line.contains("\"1.15\"")).map(|line| line.matches('L').count());
    assert_eq!(Vec::from_iter(corners), [21, 5, 21, 5, 21, 21, 21, 5]);
}
