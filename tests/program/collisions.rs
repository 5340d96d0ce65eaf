//! One path through Bjorken's plasma or through a grid.

use std::f64::consts::E;

use super::project::{Project, Row, number};

/// A gluon's loss, in the medium of `--set`.
pub const LOSS: &str = "\
parameters: {rate: htl, emitter: gluon, cone_rad: 0.4, omega_min_GeV: 1, omega_max_GeV: 10, tolerance: 0.01}
stages:
  loss: {kind: energy_loss}
";
const BJORKEN: &str = "bjorken: {tau0_fm: 0.6, T0_GeV: 0.3, freeze_out_GeV: 0.15";

/// The rows of τ, x, y and T on these nodes.
pub fn rows(
    times: &[f64],
    places: &[f64],
    temperature: impl Fn(f64, f64, f64) -> f64,
) -> Vec<[f64; 4]> {
    let plane = || places.iter().flat_map(|&x| places.iter().map(move |&y| [x, y]));
    let all = times.iter().flat_map(|&time| plane().map(move |[x, y]| [time, x, y]));
    all.map(|[time, x, y]| [time, x, y, temperature(time, x, y)]).collect()
}

pub fn text(rows: &[[f64; 4]]) -> String {
    rows.iter().map(|[time, x, y, value]| format!("{time} {x} {y} {value}\n")).collect()
}

/// An ellipse that cools, on 7 × 17 × 17 nodes. It is longer along y.
pub fn ellipse() -> Vec<[f64; 4]> {
    let places = Vec::from_iter((-8..=8).map(|node| 0.5 * f64::from(node)));
    rows(&[0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0], &places, |time, x, y| {
        (4e3 * (0.5 / time).sqrt() * (-x * x / 4.0 - y * y / 10.0).exp()).round() / 1e4
    })
}

fn loss(project: &Project, settings: &[&str]) -> Row {
    project.run(settings);
    project.rows("out/loss.csv").remove(0)
}

#[track_caller]
fn assert_same_loss(found: &Row, expected: &Row) {
    let [[a, first], [b, second]] = [found, expected]
        .map(|row| ["energy_GeV", "energy_GeV_error"].map(|name| number(row, name)));
    assert!(
        a > 0.1 && (a - b).abs() <= first + second && first < 2e-3 * a,
        "{found:?}\n{expected:?}"
    );
}

#[test]
fn bjorkens_law_is_its_table_and_its_grid() {
    let project = Project::with(LOSS.replace("0.01", "0.001"));
    let times = Vec::from_iter((0..=200).map(|row| 0.6 * 1.011_f64.powi(row)));
    let law = |time: f64| 0.3 * (0.6 / time).cbrt();
    project.write(
        "table.txt",
        String::from_iter(times.iter().map(|&time| format!("{time} {}\n", law(time)))),
    );
    project.write("grid.txt", text(&rows(&times, &[-9.0, 9.0], |time, _, _| law(time))));

    let own = loss(&project, &[&format!("profile={{{BJORKEN}}}}}")]);
    // It freezes out at τ = 8τ₀, and ∫T dτ = 1.5 T₀τ₀ (2² − 1).
    assert!((number(&own, "L_fm") - 4.2).abs() < 1e-9 && own["screening"] == "thermal");
    assert!((number(&own, "n0L") / (E * 0.9 * 0.81 / 0.197_326_980_4) - 1.0).abs() < 1e-8);
    let table =
        "profile={table: table.txt, quantity: temperature, units: [fm, GeV], freeze_out_GeV: 0.15}";
    assert_same_loss(&own, &loss(&project, &[table, "screening=thermal"]));

    let mut energies = Vec::new();
    for early in ["skip", "vacuum", "constant"] {
        let own = loss(&project, &[&format!("profile={{{BJORKEN}, early: {early}}}}}")]);
        let grid = format!(
            "profile={{grid: grid.txt, freeze_out_GeV: 0.15, early: {early}, start: [1, 2], direction: 4}}"
        );
        assert_same_loss(&own, &loss(&project, &[&grid]));
        energies.push(number(&own, "energy_GeV"));
    }
    assert!(energies.is_sorted_by(|a, b| 1.02 * a < *b), "{energies:?}");
}

#[test]
fn bjorkens_plasma_ends_at_the_freeze_out_or_the_length_and_has_no_trap() {
    let project = Project::with(LOSS);
    let profile = format!("profile={{{BJORKEN}}}}}");
    project.run(&[&profile, "L_fm=[2, 9]"]).says("freezes out after 4.2 fm");
    assert_eq!(
        Vec::from_iter(project.rows("out/loss.csv").iter().map(|row| number(row, "L_fm"))),
        [2.0, 4.2]
    );
    project
        .attempt("plan", &[&profile, "mD_GeV=0.6"])
        .exits(0)
        .says("is its value at a path's mean temperature");
    project
        .attempt("plan", &[&profile.replace("0.3", "300"), "L_fm=0.01"])
        .says("which no collision does");
    for (settings, message) in [
        ([&profile, "T_GeV=0.3"], "`T_GeV` follows from the profile"),
        ([&profile, "n0L=3"], "`n0L` follows from the profile"),
        ([&profile.replace("0.15", "0.3"), "L_fm=3"], "must be below `T0_GeV`"),
        (
            [&profile.replace(", freeze_out_GeV: 0.15", ""), "L_fm=null"],
            "end it with its `freeze_out_GeV`, or with `L_fm`",
        ),
    ] {
        project.attempt("plan", &settings).exits(2).says(message);
    }
    let late = profile.replace("}}", ", early: vacuum}}");
    project.attempt("plan", &[&late, "L_fm=0.5"]).exits(0).says("meets no medium");
    project
        .attempt("plan", &[&profile.replace("0.3", "[0.3, 0.4]")])
        .exits(2)
        .says("a list of whole profiles");
    project
        .attempt("plan", &[&profile, "rate=oscillator"])
        .exits(2)
        .says("`qhat_over_T3` is not set");
    // The file's own medium gives way.
    project.edit("rate: htl", "rate: htl, T_GeV: 0.3");
    project.attempt("plan", &[&profile]).exits(0).says("this replaces `T_GeV`");
}

#[test]
fn a_transport_coefficient_may_follow_the_temperature() {
    let project = Project::with(LOSS.replace("rate: htl", "rate: oscillator, T_GeV: 0.3, L_fm: 3"));
    let own = loss(&project, &["qhat_over_T3=20"]);
    let given = loss(&project, &[&format!("qhat_GeV2_per_fm={}", 20.0 * 0.027 / 0.197_326_980_4)]);
    assert!((number(&own, "energy_GeV") / number(&given, "energy_GeV") - 1.0).abs() < 1e-9);
    project.attempt("plan", &["qhat_over_T3=20", "qhat=3"]).exits(2).says("give the same quantity");
    project
        .attempt("plan", &["qhat_over_T3=20", "T_GeV=null"])
        .exits(2)
        .says("also needs a temperature");
}

fn along(start: &str, direction: f64) -> String {
    format!(
        "profile={{grid: grid.txt, freeze_out_GeV: 0.15, start: [{start}], direction: {direction}}}"
    )
}

#[test]
fn a_path_that_misses_loses_nothing_and_one_that_grazes_is_served() {
    let project = Project::with(format!(
        "{LOSS}  q: {{kind: quenching_factor, parameters: {{pT_GeV: 20, spectral_index: 5}}}}\n"
    ));
    project.write("grid.txt", text(&ellipse()));
    for rate in ["rate=htl", "rate=oscillator"] {
        let missed = loss(&project, &[&along("3, 0", 0.0), rate, "qhat_over_T3=9"]);
        for name in ["energy_GeV", "gluons", "error", "L_fm", "n0L"] {
            assert_eq!(number(&missed, name), 0.0, "{name}");
        }
        assert_eq!(project.rows("out/q.csv")[0]["Q"], "1");
    }
    assert!(number(&loss(&project, &[&along("-2.4, 0", 0.0)]), "energy_GeV") > 0.1);

    // It leaves the medium after 10⁻⁴ fm, so that its own R_c would be out of range.
    project.write("grid.txt", text(&rows(&[0.0, 9.0], &[0.0, 1.0], |_, x, _| 0.3 - 0.3 * x)));
    let short = loss(&project, &[&along("0.4999, 0.5", 0.0), "emitter=g_to_gg", "dn_rad=0.1"]);
    assert!(number(&short, "energy_GeV").abs() < 1e-6 && number(&short, "n0L") < 1e-3);
}

#[test]
fn a_key_holds_only_what_its_path_meets() {
    let (project, mut grid) = (Project::with(LOSS), ellipse());
    let mut computed_after = |is_changed: fn(f64, f64) -> bool| {
        grid.iter_mut().filter(|row| is_changed(row[1], row[2])).for_each(|row| row[3] *= 1.1);
        project.write("grid.txt", text(&grid));
        project.run(&[&along("0, 0", 0.3)]).computed()
    };
    assert_ne!(computed_after(|_, _| false), "");
    assert_eq!(computed_after(|x, _| x < 0.0), "");
    assert_ne!(computed_after(|x, y| (x, y) == (1.0, 0.5)), "");
}

#[test]
fn a_path_that_is_not_told_or_not_on_the_grid_is_refused() {
    let project = Project::with(LOSS);
    project.write("grid.txt", text(&ellipse()));
    let bare = "profile={grid: grid.txt, freeze_out_GeV: 0.15}";
    for (settings, message) in [
        (&[bare][..], "a grid needs a path"),
        (
            &[&along("1, 4.5", 0.0)],
            "the start [1, 4.5] is outside the grid, which has x from -4 to 4 fm",
        ),
        (&[&along("1, 1", 90.0)], "direction_rad = 90 is outside"),
        (&[&along("1, 1", 0.0), "paths=8"], "`paths` draws its own starts"),
        (&[&along("1, 1", 0.0), "direction_rad=1"], "also given by a key of the profile"),
        (&[&along("1, 1", 0.0), "L_fm=3"], "`L_fm` follows from the profile"),
        (&[bare, "start_x_fm=1"], "needs both"),
        (&[bare, "paths=2.5"], "expected a whole number"),
    ] {
        project.attempt("plan", settings).exits(2).says(message);
    }
    project
        .attempt("plan", &["T_GeV=0.3", "L_fm=2", "paths=8"])
        .exits(0)
        .says("`paths` is ignored");
}

#[test]
fn a_fireball_has_the_grids_temperature_and_is_drawn_with_its_paths() {
    let project = Project::with(
        "parameters: {profile: {grid: grid.txt, freeze_out_GeV: 0.15}, paths: 5, tau_fm: [1, 2]}\n\
         stages: {slice: {kind: fireball, output: slice}, map: {kind: plot, inputs: [slice]}}",
    );
    project.write("grid.txt", text(&ellipse()));
    project.run(&[]).never_says("warning");
    for row in project.rows("out/slice.csv") {
        let [time, x, y, found] =
            ["tau_fm", "x_fm", "y_fm", "temperature_GeV"].map(|name| number(&row, name));
        assert!(
            (found - 0.4 * (0.5 / time).sqrt() * (-x * x / 4.0 - y * y / 10.0).exp()).abs() < 7e-3,
            "{row:?}"
        );
    }
    assert_eq!(project.text("out/map.svg").matches("<circle").count(), 10);
    project.attempt("plan", &["tau_fm=7"]).exits(2).says("0.5 to 5");
    project.attempt("plan", &["profile=brick"]).exits(2).says("needs a `profile` that is a grid");
}

#[test]
fn the_shipped_grid_is_its_formula_and_another_takes_its_place() {
    let lines = include_str!("../../pipelines/data/fireball.txt").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let numbers = Vec::from_iter(line.split(' ').map(|word| word.parse::<f64>().unwrap()));
        let [time, x, y, found] = numbers[..] else { panic!("{line}") };
        let [a, b] = [2f64.hypot(0.35 * (time - 0.6)), 2.8f64.hypot(0.25 * (time - 0.6))];
        let entropy =
            0.6 / time * 5.6 / (a * b) * (-0.5 * ((x / a).powi(2) + (y / b).powi(2))).exp();
        assert!((found - 0.45 * entropy.cbrt()).abs() <= 5e-5, "{line}");
    }
    let project = Project::empty();
    project.write("grid.txt", text(&ellipse()));
    let own = [
        "profile={grid: grid.txt, freeze_out_GeV: 0.15}",
        "paths=2",
        "omega_min_GeV=2",
        "omega_max_GeV=4",
        "dn_rad=[0.1, 0.2]",
    ];
    let settings = own.into_iter().flat_map(|setting| ["--set", setting]);
    project.antenna(&Vec::from_iter(["run", "collision"].into_iter().chain(settings))).exits(0);
    for name in ["fireball", "loss-radius", "quenching-radius", "loss-opening", "quenching-opening"]
    {
        assert!(project.path(format!("out/{name}.png")).is_file(), "{name}");
    }
    let losses = project.rows("out/loss-radius.csv");
    assert_eq!(losses.len(), 32);
    for (quark, gluon) in losses[..16].iter().zip(&losses[16..]) {
        assert!((number(gluon, "energy_GeV") / number(quark, "energy_GeV") - 2.25).abs() < 1e-12);
    }
}
