//! Averages over events.

use super::collisions::{rows, text};
use super::project::{Outcome, Project, Row, number};

const STUDY: &str = "\
parameters: {rate: htl, emitter: gluon, omega_GeV: 3, tolerance: 0.01, paths: 8, profile: {events: 'hydro/event-*.txt', freeze_out_GeV: 0.15}}
stages:
  each: {kind: single_emitter, output: each}
  mean: {kind: average, inputs: [each]}
";

/// An ellipse that cools from `hottest`, with its short axis at the angle `plane`.
fn event(hottest: f64, plane: f64) -> String {
    let (places, (sine, cosine)) =
        (Vec::from_iter((-14..=14).map(|node| 0.5 * f64::from(node))), plane.sin_cos());
    text(&rows(&[0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0], &places, |time, x, y| {
        let [short, long] = [x * cosine + y * sine, y * cosine - x * sine];
        (1e4 * hottest * (0.5 / time).sqrt() * (-short * short / 3.0 - long * long / 20.0).exp())
            .round()
            / 1e4
    }))
}

fn with_events(events: &[(u32, f64, f64)]) -> Project {
    let project = Project::with(STUDY);
    for &(number, hottest, plane) in events {
        project.write(format!("hydro/event-{number}.txt"), event(hottest, plane));
    }
    project
}

fn of_event(project: &Project, event: u32) -> Vec<Row> {
    let mut rows = project.rows("out/each.csv");
    rows.retain(|row| row["event"] == format!("hydro/event-{event}.txt"));
    rows
}

fn mean_of(rows: &[Row]) -> f64 {
    rows.iter().map(|row| number(row, VALUE)).sum::<f64>() / rows.len() as f64
}

const VALUE: &str = "x_dI_dx";

#[test]
fn the_sampling_error_is_the_spread_of_the_events_and_one_more_costs_only_itself() {
    let project = with_events(&[(2, 0.25, 0.0), (10, 0.45, 0.0)]);
    let paths = |outcome: &Outcome| {
        outcome
            .select("stage", "status", "computed")
            .iter()
            .filter(|stage| *stage == "each")
            .count()
    };
    let (first, kept) = (project.run(&["paths=32"]), of_event(&project, 10));
    project.write("hydro/event-9.txt", event(0.35, 0.0));
    let second = project.run(&["paths=32"]).says("the like for 2 more of the events");
    assert!(paths(&second) > 0 && paths(&second) <= 32 && paths(&first) > 32);
    assert_eq!(second.stderr.matches("it is read as").count(), 1);
    assert!(kept.iter().zip(of_event(&project, 10)).all(|(old, new)| old[VALUE] == new[VALUE]));
    assert_eq!(project.rows("out/each.csv")[32]["event"], "hydro/event-9.txt");

    let means = [2, 9, 10].map(|event| mean_of(&of_event(&project, event)));
    let (mean, row) = (means.iter().sum::<f64>() / 3.0, &project.rows("out/mean.csv")[0]);
    let spread = (means.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / (3.0 * 2.0)).sqrt();
    assert!((number(row, VALUE) / mean - 1.0).abs() < 1e-6);
    assert!((number(row, "sampling_error") / spread - 1.0).abs() < 1e-5);
}

#[test]
fn v2_is_measured_from_each_events_own_plane() {
    let v2 = |planes: [f64; 2]| {
        let project = with_events(&[(1, 0.4, planes[0]), (2, 0.41, planes[1])]);
        project.run(&["paths=256", "directions=1"]);
        for (event, plane) in (1..).zip(planes) {
            assert!(
                (number(&of_event(&project, event)[0], "event_plane_rad") - plane).abs() < 1e-3
            );
        }
        ["v2", "v2_sampling_error"].map(|name| number(&project.rows("out/mean.csv")[0], name))
    };
    // From the x axis, these two planes would cancel.
    let ([aligned, error], [crossed, other]) =
        (v2([0.0, 0.0]), v2([0.6, 0.6 - std::f64::consts::FRAC_PI_2]));
    assert!(
        aligned < -3.0 * error && crossed < -3.0 * other,
        "{aligned} {error} {crossed} {other}"
    );
    assert!((aligned - crossed).abs() < 2.0 * error.hypot(other));
}

#[test]
fn each_event_has_its_own_starts_and_may_count_as_often_as_it_has_them() {
    let project = with_events(&[(9, 0.3, 0.0), (10, 0.4, 0.0)]);
    project.write("jets/9.txt", "0.5 0\n");
    project.write("jets/10.txt", "0 1\n0 2\n0 -1\n");
    let starts = "profile.starts=jets/*.txt";
    project
        .run(&[starts, "profile.weights=starts"])
        .says("`hydro/event-10.txt` gets `jets/10.txt`");
    let [first, second] = [9, 10].map(|event| of_event(&project, event));
    assert!(first.iter().all(|row| number(row, "start_x_fm") == 0.5));
    assert!(second.iter().all(|row| number(row, "start_x_fm") == 0.0));
    let expected = (mean_of(&first) + 3.0 * mean_of(&second)) / 4.0;
    assert!((number(&project.rows("out/mean.csv")[0], VALUE) / expected - 1.0).abs() < 1e-6);

    project.attempt("plan", &[starts, "starts=jets/9.txt"]).exits(2).says("keep one");
    project.write("jets/10.txt", "0 1\n0 20\n");
    project
        .attempt("plan", &[starts])
        .exits(2)
        .says("event `hydro/event-10.txt`: jets/10.txt:2: the start [0, 20]");
    project.write("jets/8.txt", "0 1\n");
    project.attempt("plan", &[starts]).exits(2).says("would get the starts `jets/8.txt`");
    project
        .attempt("plan", &["profile.starts=[jets/8.txt, jets/9.txt, jets/9.txt]"])
        .exits(2)
        .says("2 events, and starts for 3");
}

#[test]
fn faults_and_doubts_name_their_event() {
    let project = with_events(&[(1, 0.3, 0.0)]);
    project.attempt("plan", &[]).exits(0).says("lacks the spread among events");
    project.write("hydro/event-2.txt", event(0.3, 0.0));
    project
        .attempt("plan", &[])
        .exits(0)
        .says("`hydro/event-1.txt` and `hydro/event-2.txt` are the same");
    project.attempt("plan", &["paths=null"]).exits(2).says("`events` needs `paths`");
    project.write("hydro/event-2.txt", event(0.3, 0.0).replacen("0.5 -7 -6 0", "0.5 -7 -6 nan", 1));
    project.attempt("plan", &[]).exits(2).says("hydro/event-2.txt:3");
}

#[test]
fn events_go_into_a_bundle_and_jobs_read_them_where_they_are() {
    let project = with_events(&[(1, 0.3, 0.0), (2, 0.4, 0.5)]);
    project.write("study.yaml", format!("{STUDY}  hot: {{kind: fireball}}\n  map: {{kind: plot, inputs: [hot]}}\n  paths: {{kind: plot, inputs: [each]}}\n"));
    project.line("bundle study.yaml b.zip").exits(0);
    let reader = Project::empty();
    reader.write("b.zip", std::fs::read(project.path("b.zip")).unwrap());
    assert_eq!(reader.line("run b.zip --json").exits(0).computed(), "");
    assert!(reader.outputs() == project.outputs());
    reader.line("unpack b.zip mine").exits(0).says("mine/hydro/event-2.txt");

    let path = super::cluster::stand_ins(&project, &[("sbatch", "echo 1")]);
    Outcome::of(
        project.command(super::project::PROGRAM).env("PATH", path).args(["submit", "study.yaml"]),
    )
    .exits(0);
    let snapshot =
        std::fs::read_dir(project.path("out/slurm")).unwrap().next().unwrap().unwrap().path();
    assert!(snapshot.metadata().unwrap().len() < 2000);
    let snapshot = snapshot.to_str().unwrap();
    reader.antenna(&["run", "study.yaml", "--snapshot", snapshot]).exits(0);
    // As somebody's bundle, it may read no file of this machine.
    reader.antenna(&["run", snapshot]).exits(2).says("there is no file");
}
