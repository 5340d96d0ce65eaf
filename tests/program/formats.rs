//! The files that hydrodynamic codes write, each against the plain table of the same evolution.

use std::fs;
use std::io::Write;

use super::cases::cases;
use super::collisions::{LOSS, rows};
use super::project::{Outcome, Project, number};

const NODES: &str = "tau_fm: {from: 0.6, step: 1.5}, x_fm: {from: -9, step: 3, count: 7}, y_fm: {from: -9, step: 3, count: 7}";
const PLANE: &str = "x_fm: {from: -9, step: 3}, y_fm: {from: -9, step: 3}";
const TIMES: &str = "tau_fm: {from: 0.6, step: 1.5}";

/// Each grid of `tests/cases/readers`, with the keys that it needs and what it is called.
pub const GRIDS: [(&str, &str, &str); 12] = [
    ("grid.txt.gz", "", "a table of cells"),
    ("with-eta.dat", "", "a table of cells"),
    ("hot-cells-only.dat", "columns: [1, 2, 3, 4], absent: cold", "a table of cells"),
    ("music-all", "", "MUSIC's evolution with a header"),
    ("music-all/evolution_all_xyeta.dat", "", "MUSIC's evolution with a header"),
    ("music-binary/evolution_xyeta.dat", NODES, "MUSIC's evolution without a header"),
    ("music-text/evolution_xyeta.dat", NODES, "MUSIC's evolution without a header"),
    ("JetData.h5", "", "VISHNew or JETSCAPE"),
    ("raw-floats/", "", "ebeDREENA"),
    ("raw-floats/tempevol0.dat", "", "ebeDREENA"),
    ("snapshots-matrix", PLANE, "a matrix with a line for each y"),
    ("vtk", TIMES, "VTK"),
];

pub fn grid(file: &str, keys: &str) -> String {
    format!("profile={{grid: readers/{file}, freeze_out_GeV: 0.15, {keys}}}")
}

pub fn attempt(project: &Project, verb: &str, setting: &str) -> Outcome {
    project.antenna(&[verb, "readers/grid.yaml", "--json", "--set", setting])
}

fn mean(project: &Project, setting: &str) -> (Outcome, f64) {
    let outcome = attempt(project, "run", setting).exits(0);
    (outcome, number(&project.rows("out/mean.csv")[0], "energy_GeV"))
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_format_gives_the_loss_of_the_plain_table() {
    let project = cases();
    let (_, plain) = mean(&project, &grid("grid.clean.txt", ""));
    for (file, keys, title) in GRIDS {
        let (outcome, found) = mean(&project, &grid(file, keys));
        outcome.says(title).says("τ from 0.6 to 8.1 fm, x from -9 to 9 fm").says("to 0.396 GeV");
        // These lack the cells below 0.03 GeV, towards which T is interpolated.
        let allowed =
            if file.starts_with("music-all") || file.starts_with("hot") { 1e-4 } else { 2e-6 };
        assert!((found / plain - 1.0).abs() < allowed, "{file}: {found} against {plain}");
    }
}

#[test]
fn a_file_is_recognised_under_any_name_and_gzipped() {
    let project = cases();
    for (file, keys, _) in GRIDS.iter().filter(|(file, ..)| file.contains('.')) {
        let (bytes, expected) = (
            fs::read(project.path(format!("readers/{file}"))).unwrap(),
            attempt(&project, "plan", &grid(file, keys)).exits(0).keys(),
        );
        let renamed = if file.starts_with("raw") { "raw-floats/other" } else { "other" };
        let is_packed = file.ends_with(".gz") || file.ends_with(".h5");
        for content in
            [Some(bytes.clone()), (!is_packed).then(|| gzipped(&bytes))].into_iter().flatten()
        {
            project.write(format!("readers/{renamed}"), content);
            assert!(
                attempt(&project, "plan", &grid(renamed, keys)).exits(0).keys() == expected,
                "{file}"
            );
        }
    }
}

#[test]
fn starts_come_from_trentos_matrices_and_from_weighted_points() {
    let project = cases();
    let (_, plain) = mean(&project, "starts=readers/starts.clean.txt");
    for file in ["starts-matrix.dat", "starts.hdf5"] {
        let (_, found) = mean(&project, &format!("starts={{table: readers/{file}, step_fm: 2}}"));
        assert!((found / plain - 1.0).abs() < 1e-6, "{file}: {found} against {plain}");
        attempt(&project, "plan", &format!("starts=readers/{file}")).exits(2).says("step_fm: 0.2");
    }
    project.write("points.txt", "x y weight\n1 2 3\n-1.5 0.3 1\n0.2 -1 0\n2.7 1.1 0\n");
    project
        .antenna(&["run", "readers/grid.yaml", "--set", "starts=points.txt", "--set", "paths=8"])
        .exits(0);
    let xs =
        Vec::from_iter(project.rows("out/each.csv").iter().map(|row| number(row, "start_x_fm")));
    let count = |x: f64| xs.iter().filter(|&&own| own == x).count();
    assert_eq!([count(1.0), count(-1.5)], [6, 2]);
}

#[test]
fn what_a_file_lacks_is_asked_for_and_a_useless_one_is_called_what_it_is() {
    let project = cases();
    for (file, cause) in [
        ("music-binary", "tau_fm: {from:"),
        ("music-text", "x_fm: {from:"),
        ("snapshots-matrix", "x_fm: {from:"),
        ("vtk", "tau_fm: {from:"),
        ("particles", "particles"),
        ("lfs-pointer.dat", "a Git LFS pointer"),
        ("starts.hdf5", "it holds initial conditions, for `starts`"),
    ] {
        attempt(&project, "plan", &grid(file, "")).exits(2).says(cause).never_says("UTF-8");
    }
    attempt(&project, "plan", &grid("hot-cells-only.dat", "columns: [1, 2, 3, 4]"))
        .exits(2)
        .says("absent: cold");
    attempt(&project, "plan", &grid("JetData.h5", TIMES)).exits(2).says("`tau_fm` has no use");
    attempt(&project, "plan", &grid("grid.clean.txt", "flow: true"))
        .exits(2)
        .says("has no velocities");
}

#[test]
fn a_damaged_file_is_refused_with_the_place() {
    let project = cases();
    let read = |file: &str| fs::read(project.path(format!("readers/{file}"))).unwrap();
    let (music, packed, hdf5) = (read(GRIDS[4].0), read("grid.txt.gz"), read("JetData.h5"));
    let with = |float: usize, value: f32| {
        let mut bytes = music.clone();
        bytes[4 * float..][..4].copy_from_slice(&value.to_le_bytes());
        bytes
    };
    let fast = "tau x y T vx vy\n1 0 0 0.3 0 0\n1 0 1 0.3 0.8 0.6\n";
    for (bytes, place, cause) in [
        (music[..music.len() - 5].to_vec(), "byte", "cut off"),
        (with(2, -3.0), "in the header, for x", "-3"),
        (with(2, 3e9), "in the header, for x", "nodes"),
        (with(16 + 6, f32::NAN), "byte 64", "NaN"),
        (with(16 + 1, 99.0), "byte 64", "99 is no index of x"),
        (packed[..packed.len() / 2].to_vec(), "bytes of content", "cut off"),
        (hdf5[..hdf5.len() / 2].to_vec(), "HDF5", "cut off"),
        (fast.into(), "bad:3", "speed"),
        (
            gzipped(
                format!("{}{}", "0 0 0 0.3\n".repeat(9), "# blank\n".repeat(9 << 20)).as_bytes(),
            ),
            "gzipped",
            "past the limit",
        ),
    ] {
        project.write("readers/bad", bytes);
        let keys = if cause == "speed" { "flow: true" } else { "" };
        attempt(&project, "plan", &grid("bad", keys))
            .exits(2)
            .says("readers/bad")
            .says(place)
            .says(cause);
    }
}

#[test]
fn an_empty_step_of_a_series_is_refused() {
    let project = cases();
    project.write("readers/vtk/T_taustep00005.vtk", "");
    attempt(&project, "plan", &grid("vtk", TIMES)).exits(2).says("00005.vtk: it does not begin as");
}

#[test]
fn a_uniform_flow_is_a_brick_of_another_density() {
    let project = Project::with(LOSS);
    let cells = rows(&[0.0, 4.0], &[-5.0, 5.0], |_, _, _| 0.3);
    let lines = cells.iter().map(|[time, x, y, value]| format!("{time} {x} {y} {value} 0.6 0\n"));
    project.write("flow.txt", format!("tau x y T vx vy\n{}", String::from_iter(lines)));
    let loss = |settings: &[&str]| {
        let outcome = project.run(&[&["mu_GeV=0.5", "screening=fixed"], settings].concat());
        let row = project.rows("out/loss.csv").remove(0);
        (outcome, ["n0L", "energy_GeV", "energy_GeV_error"].map(|name| number(&row, name)))
    };
    let (outcome, [at_rest, ..]) = loss(&["profile={grid: flow.txt, start: [0, 0]}"]);
    outcome.says("its velocities are not used; `flow: true` uses them");
    // The factor is γ(1 − v cos φ), with γ = 1.25.
    for (direction, factor) in
        [(0.0, 0.5), (std::f64::consts::PI, 2.0), (std::f64::consts::FRAC_PI_2, 1.25)]
    {
        let profile = format!(
            "profile={{grid: flow.txt, start: [0, 0], direction: {direction}, flow: true}}"
        );
        let (outcome, [_, flowing, error]) = loss(&[&profile]);
        outcome.never_says("not used");
        let (_, [_, brick, other]) = loss(&["L_fm=4", &format!("n0L={}", factor * at_rest)]);
        assert!((flowing - brick).abs() <= error + other, "{flowing} against {brick}");
    }
}
