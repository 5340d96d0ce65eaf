//! The files that hold a grid.

use super::collisions::{LOSS, ellipse, rows, text};
use super::project::{Outcome, Project};
use super::sharing::unzip;

/// The plan for a few paths, with these further keys of the profile.
fn plan(project: &Project, grid: &str, keys: &str) -> Outcome {
    project.attempt(
        "plan",
        &[&format!("profile={{grid: {grid}, freeze_out_GeV: 0.15, {keys}}}"), "paths=4"],
    )
}

fn spelt(rows: &[[f64; 4]], line: impl Fn([f64; 4]) -> String) -> String {
    rows.iter().map(|&row| line(row)).collect()
}

#[test]
fn a_grid_is_the_same_in_any_order_and_layout() {
    let (project, grid) = (Project::with(LOSS), ellipse());
    project.write("plain.txt", text(&grid));
    let expected = plan(&project, "plain.txt", "")
        .exits(0)
        .says("it is read as a table of cells")
        .never_says("warning")
        .keys();
    let mut shuffled = grid.clone();
    fastrand::Rng::with_seed(3).shuffle(&mut shuffled);
    let wide = spelt(&grid, |[time, x, y, value]| format!("{x},{y},7,{value},{time}\r\n"));
    let quadrant =
        Vec::from_iter(grid.iter().copied().filter(|row| row[1] >= 0.0 && row[2] <= 0.0));
    let utf16 =
        format!("\u{feff}{}", text(&grid)).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let layouts: [(Vec<u8>, &str); 11] = [
        (text(&shuffled).into(), ""),
        (format!("\u{feff}x [fm],y [fm],e,T [GeV],tau [fm]\r\n{wide}").into(), ""),
        (format!("a,b,c,d,e\n{wide}").into(), "columns: [e, a, b, d]"),
        (wide.into(), "columns: [5, 1, 2, 4]"),
        (text(&quadrant).into(), "mirror: true"),
        (text(&grid).replace(' ', ";").replace('.', ",").into(), ""),
        (text(&grid).replace('\n', "\r").into(), ""),
        (utf16, ""),
        (
            spelt(&grid, |[time, x, y, value]| format!("{{{time}, {x}, {y}, {value}}},\n")).into(),
            "",
        ),
        (
            spelt(&grid, |row| {
                format!(
                    "{}{}\n",
                    if row[2] == -4.0 { "\n# next\n" } else { "" },
                    row.map(|value| format!("{value:E}").replace('E', "D")).join("\t")
                )
            })
            .into(),
            "",
        ),
        (format!("{}{}", text(&grid), text(&grid[..5])).into(), ""),
    ];
    for (index, (content, keys)) in layouts.into_iter().enumerate() {
        project.write("grid.txt", content);
        assert!(
            plan(&project, "grid.txt", keys).exits(0).never_says("warning").keys() == expected,
            "layout {index}"
        );
    }

    for slice in grid.chunk_by(|a, b| a[0] == b[0]) {
        let content = spelt(slice, |[_, x, y, value]| format!("   {x}  {y}  {value}  \n"));
        project.write(format!("slices/Tcontour{:06.3}", slice[0][0]), &content);
        project.write(format!("slices/Vcontour{:06.3}", slice[0][0]), content);
    }
    assert!(
        plan(&project, "slices", "")
            .exits(0)
            .says("`Vcontour00.500` and 6 more are left out")
            .keys()
            == expected
    );
    std::fs::remove_file(project.path("slices/Tcontour01.000")).unwrap();
    plan(&project, "slices/", "").exits(0).says("no τ between 0.5 and 1.5 fm");
    project.write("slices/Tcontour4.0", "");
    plan(&project, "slices", "").exits(2).says("are both the slice at τ = 4");
    plan(&project, "slices/Tcontour04.000", "").exits(2).says("name the folder");
}

#[test]
fn units_are_converted_and_doubted() {
    let project = Project::with(LOSS);
    let length = |keys: &str| {
        project.run(&[&format!(
            "profile={{grid: grid.txt, freeze_out_GeV: 0.15, start: [0, 0], {keys}}}"
        )]);
        super::project::number(&project.rows("out/loss.csv")[0], "n0L")
    };
    project.write("grid.txt", text(&ellipse()));
    let expected = length("");
    let scaled = |[time, x, y, value]: [f64; 4]| {
        let [time, x, y] = [time, x, y].map(|fm| fm / 0.197_326_980_4);
        format!("{time} {x} {y} {}\n", 1e3 * value)
    };
    project.write("grid.txt", format!("# tau x y T[MeV]\n{}", spelt(&ellipse(), scaled)));
    assert!((length("units: [1/GeV, MeV]") / expected - 1.0).abs() < 1e-9);
    plan(&project, "grid.txt", "")
        .says("the header has column 4 in MeV")
        .says("which no collision does");
}

#[test]
fn a_faulty_grid_is_refused_with_the_place() {
    let (project, grid) = (Project::with(LOSS), ellipse());
    // The first of these lines is among those that tell the layout, and the second comes later.
    for line in [20, 1900] {
        let with = |new: &str| format!("{}{new}{}", text(&grid[..line - 1]), text(&grid[line..]));
        let ([time, x, y, _], [earlier, left, below, _]) = (grid[line - 1], grid[line - 2]);
        for (content, message) in [
            (with(""), format!("there is no row for τ = {time}, x = {x}, y = {y}")),
            (
                with(&format!("{earlier} {left} {below} 0.7\n")),
                format!("grid.txt:{} has", line - 1),
            ),
            (with(&format!("{time} {x} {y} -0.1\n")), "is negative".to_owned()),
            (with(&format!("{time} {x} {y} nan\n")), "not a finite number".to_owned()),
            (with(&format!("{time} {x} {y} 0.l\n")), "`0.l` is not a number".to_owned()),
            (with(&format!("{time} {x} {y}\n")), "this line has 3 columns".to_owned()),
        ] {
            project.write("grid.txt", content);
            let place = if message.contains("no row") {
                "hole".to_owned()
            } else {
                format!("grid.txt:{line}:")
            };
            plan(&project, "grid.txt", "").exits(2).says(&message).says(&place);
        }
    }
    for (content, keys, message) in [
        (text(&grid).replace('\n', " 1\n"), "", "say which with `columns`"),
        (text(&grid), "columns: [1, 2, 2, 4]", "4 different columns"),
        (text(&grid), "mirror: x", "cannot be mirrored in x"),
        (text(&grid[..289]), "", "has only τ = 0.5"),
        (text(&rows(&[1.0, 2.0], &[-1.0, 1.0], |_, _, _| 0.1)), "", "holds no medium"),
        (text(&rows(&[-1.0, 2.0], &[-1.0, 1.0], |_, _, _| 0.3)), "", "before the collision"),
        (
            String::from_iter((0..70_000).map(|row| format!("1 {row} 0 0\n"))),
            "",
            "not the nodes of a grid",
        ),
        (String::new(), "", "no line holds two or more numbers"),
    ] {
        project.write("grid.txt", content);
        plan(&project, "grid.txt", keys).exits(2).says(message);
    }
    project.write("grid.txt", text(&rows(&[1.0, 2.0], &[0.0, 1.0], |_, _, _| 0.3)));
    plan(&project, "grid.txt", "")
        .exits(0)
        .says("only one quadrant")
        .says("at its last time")
        .says("on its sides");
}

#[test]
fn a_bundle_has_the_numbers_of_its_grid_and_its_starts() {
    let study = "parameters: {paths: 3, starts: points.txt, profile: {grid: slices, freeze_out_GeV: 0.15}, ";
    let (project, other) = (Project::with(LOSS.replace("parameters: {", study)), Project::empty());
    for slice in ellipse().chunk_by(|a, b| a[0] == b[0]) {
        project.write(
            format!("slices/T_{:.1}.dat", slice[0][0]),
            spelt(slice, |[_, x, y, value]| format!("{x} {y} {value}\n")),
        );
    }
    project.write("points.txt", "0 0\n0.5 1\n");
    project.line("bundle study.yaml study.zip").exits(0);
    // Later releases must read these names and this text: the doubles 1, 0, 0, 2, 0.5 and 1.
    let members = unzip(std::fs::read(project.path("study.zip")).unwrap());
    let has =
        |text: &str| members.iter().any(|(_, bytes)| String::from_utf8_lossy(bytes).contains(text));
    assert!(
        has("\"the numbers of slices as a grid\"")
            && has("\"the numbers of points.txt as starts\"")
    );
    assert!(has("AAAAAAAA8D8AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAEAAAAAAAADgPwAAAAAAAPA/\n"));
    other.write("study.zip", std::fs::read(project.path("study.zip")).unwrap());
    assert_eq!(other.line("run study.zip --json").exits(0).computed(), "");
    assert_eq!(other.text("out/loss.csv"), project.text("out/loss.csv"));
    project.run(&["paths=5"]);
    other.line("run study.zip --set paths=5").exits(0);
    assert_eq!(other.text("out/loss.csv"), project.text("out/loss.csv"));
}

#[test]
fn grids_of_one_file_are_called_after_what_they_differ_in() {
    let project =
        Project::with("parameters: {dn_rad: 0.3, t_over_L: 1}\nstages: {s: {kind: smed}}");
    project.write("g.txt", text(&ellipse()));
    let profiles = "profile=[{grid: g.txt, start: [0, 0], freeze_out_GeV: 0.15}, {grid: g.txt, start: [0, 0], early: skip}]";
    project.run(&[profiles]).says("still reaches 0.127 GeV at its last time");
    let rows = project.rows("out/s.csv");
    assert_eq!(
        [&rows[0]["profile"], &rows[1]["profile"]],
        ["g.txt(freeze_out_GeV=0.15)", "g.txt(early=skip)"]
    );
}
