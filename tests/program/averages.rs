//! Many paths, and the mean over them.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use flow::store::artifact::Artifact;

use super::collisions::{ellipse, text};
use super::project::{Project, Row, number};
use super::sharing::unzip;

const STUDY: &str = "\
parameters:
  {profile: {grid: grid.txt, freeze_out_GeV: 0.15}, paths: 16, rate: htl, emitter: gluon, cone_rad: 0.4, theta_max_rad: 1,
   omega_min_GeV: 1, omega_max_GeV: 8, pT_GeV: 5, spectral_index: 6, tolerance: 0.03}
stages:
  each: {kind: quenching_factor, output: each}
  mean: {kind: average, inputs: [each], output: mean}
";
/// A kind that costs next to nothing, for many paths.
const SURVIVAL: &str = "\
parameters: {profile: {grid: grid.txt, freeze_out_GeV: 0.15}, paths: 256, dn_rad: 0.3, t_over_L: 1}
stages:
  each: {kind: smed, output: each}
  mean: {kind: average, inputs: [each], output: mean}
";

fn project(study: &str) -> Project {
    let project = Project::with(study);
    project.write("grid.txt", text(&ellipse()));
    project
}

fn mean(rows: &[Row], of: impl Fn(&Row) -> f64) -> f64 {
    rows.iter().map(of).sum::<f64>() / rows.len() as f64
}

#[test]
fn the_mean_is_that_of_q_itself_and_more_paths_reuse_the_first() {
    let project = project(STUDY);
    let outcome = project.run(&[]).says("warning: stage `each`: gluons harder than `pT_GeV`");
    assert_eq!(outcome.stderr.matches("warning").count(), 1);
    let (each, found) = (project.rows("out/each.csv"), project.rows("out/mean.csv").remove(0));
    assert!(each.iter().map(|row| number(row, "path")).eq((0..16).map(f64::from)));
    for name in ["Q", "error"] {
        assert!((number(&found, name) / mean(&each, |row| number(row, name)) - 1.0).abs() < 1e-12);
    }
    assert!(number(&found, "Q") > 1.002 * mean(&each, |row| number(row, "Q").ln()).exp());
    assert!((1e-3..0.05).contains(&number(&found, "sampling_error")));

    // One of them alone gives the same, although it is solved as tasks of its own.
    let path = ["start_x_fm", "start_y_fm", "direction_rad"]
        .map(|name| format!("{name}={}", each[2][name]));
    project.run(&["paths=null", &path[0], &path[1], &path[2]]).says("nothing to average");
    assert!(project.rows("out/mean.csv")[0]["Q"] == each[2]["Q"] && each[2]["Q"] != "1");

    assert_eq!(project.run(&["paths=17"]).computed(), "1 average, 2 quenching_factor");
    assert_eq!(project.rows("out/each.csv")[15]["Q"], each[15]["Q"]);
    // Another spectrum of jets needs no solve.
    let solves = |outcome: super::project::Outcome| outcome.select("key", "status", "reused").len();
    assert_eq!(solves(project.run(&["pT_GeV=9"])), 16);
    project.line("verify study.yaml").exits(0);
}

#[test]
fn the_sampling_error_covers_the_distance_to_many_more_paths() {
    let project = project(SURVIVAL);
    project.run(&["paths=[16, 64, 256, 2048]"]);
    let rows = project.rows("out/mean.csv");
    assert!(rows.is_sorted_by(|a, b| number(a, "sampling_error") > number(b, "sampling_error")));
    for row in &rows[..3] {
        assert!(
            (number(row, "smed") - number(&rows[3], "smed")).abs()
                < 2.0 * number(row, "sampling_error"),
            "{row:?}"
        );
    }
}

/// The survival on few paths, with that of a wider antenna on many as its estimate.
const ESTIMATED: &str = "\
parameters: {profile: {grid: grid.txt, freeze_out_GeV: 0.15}, paths: 16, dn_rad: 0.3, t_over_L: [0.5, 1], alpha_s: [0.25, 0.3]}
stages:
  each: {kind: smed, output: each}
  cheap: {kind: smed, parameters: {paths: 1024, dn_rad: 0.33}, output: cheap}
  plain: {kind: average, inputs: [each], output: plain}
  mean: {kind: average, inputs: [each, cheap], output: mean}
";

#[test]
fn an_estimate_on_many_paths_corrects_the_mean_over_a_few() {
    let project = project(ESTIMATED);
    project.run(&[]).never_says("warning");
    let [each, cheap, plain, found] =
        ["each", "cheap", "plain", "mean"].map(|name| project.rows(&format!("out/{name}.csv")));
    project.run(&["each.paths=4096", "cheap.paths=4097"]);
    let many = project.rows("out/plain.csv");
    assert_eq!(found.len(), 4);
    for ((found, plain), many) in found.iter().zip(&plain).zip(&many) {
        let over = |rows: &[Row], paths: f64| {
            let is_own = |row: &&Row| {
                ["alpha_s", "t_over_L"].iter().all(|&name| row[name] == found[name])
                    && number(row, "path") < paths
            };
            mean(&Vec::from_iter(rows.iter().filter(is_own).cloned()), |row| number(row, "smed"))
        };
        let expected = over(&each, 16.0) - over(&cheap, 16.0) + over(&cheap, 1024.0);
        let (value, error) = (number(found, "smed"), number(found, "sampling_error"));
        assert!((value - expected).abs() < 1e-12 && found["error"] == plain["error"]);
        assert!(error < 0.25 * number(plain, "sampling_error"), "{found:?} {plain:?}");
        assert!((value - number(many, "smed")).abs() < 2.0 * error, "{found:?} {many:?}");
    }
}

#[test]
fn an_estimate_must_fit_what_it_corrects() {
    let project = project(ESTIMATED);
    project.write("points.txt", "0 0\n1 1\n");
    for (settings, message) in [
        (&["cheap.paths=16"][..], "its estimate `cheap` needs more"),
        (&["cheap.paths=[32, 64]"], "one number of `paths`"),
        (&["cheap.t_over_L=1"], "with the same rows"),
        (&["cheap.alpha_s=[0.2, 0.3]"], "(at alpha_s=0.25)"),
        (&["cheap.starts=points.txt"], "`cheap` is on other paths"),
        (&["mean.directions=2"], "needs an average of one input"),
    ] {
        project.attempt("plan", settings).exits(2).says("stage `mean`").says(message);
    }
    // One estimate may serve every curve.
    project.attempt("plan", &["cheap.alpha_s=0.28"]).exits(0);
    project.edit("[each, cheap]", "[each, each]");
    project.attempt("plan", &[]).exits(2).says("study.yaml:6").says("of the same kind may follow");
}

#[test]
fn directions_are_kept_apart_with_their_second_harmonic() {
    let project = project(&format!("{SURVIVAL}  plot: {{kind: plot, inputs: [mean]}}\n"));
    project.run(&["mean.directions=4", "paths=1024"]).never_says("warning");
    let (each, sectors) = (project.rows("out/each.csv"), project.rows("out/mean.csv"));
    let whole = mean(&each, |row| number(row, "smed"));
    let harmonic = mean(&each, |row| {
        (number(row, "smed") - whole) * (2.0 * number(row, "direction_rad")).cos()
    }) / whole;
    for (index, sector) in sectors.iter().enumerate() {
        let centre = 0.5 * PI * index as f64;
        let own = Vec::from_iter(
            each.iter()
                .filter(|row| (number(row, "direction_rad") - centre).cos() > 0.5f64.sqrt())
                .cloned(),
        );
        assert!((number(sector, "smed") - mean(&own, |row| number(row, "smed"))).abs() < 1e-12);
        assert!(
            (number(sector, "direction_rad") - centre).abs() < 1e-12
                && (number(sector, "v2") - harmonic).abs() < 1e-12
        );
    }
    // The way out is shorter along x, and the ellipse is upright.
    let [cosine, sine] = ["v2", "v2_sine"].map(|name| {
        number(&sectors[0], name) / number(&sectors[0], &format!("{name}_sampling_error"))
    });
    assert!(sectors.len() == 4 && cosine > 3.0 && sine.abs() < 2.0, "{cosine} {sine}");
    assert!(project.text("out/plot.svg").contains("fill-opacity=\"0.22\""));

    project.line("hepdata study.yaml out.zip --set directions=4").exits(0);
    let (_, table) = unzip(std::fs::read(project.path("out.zip")).unwrap()).pop().unwrap();
    let table = String::from_utf8(table).unwrap();
    assert!(
        table.matches("label: sampling").count() == 12 && !table.contains("sampling_error"),
        "{table}"
    );
    project.run(&["directions=1"]);
    assert!(!project.rows("out/mean.csv")[0].contains_key("direction_rad"));
    project
        .attempt("plan", &["directions=2", "direction_rad=1"])
        .exits(2)
        .says("paths in all directions");
    project.attempt("plan", &["directions=64"]).exits(2).says("at least 512 `paths`");
}

#[test]
fn starts_come_from_a_list_or_a_density() {
    let project = project(SURVIVAL);
    let starts = |setting: &str| {
        project.run(&[setting]);
        project.rows("out/each.csv")
    };
    project.write("points.dat", "# b = 8 fm\n# x[fm] y[fm]\n1 0.5\n-0.25 2\n0 0\n");
    let found = BTreeSet::from_iter(
        starts("starts=points.dat")
            .iter()
            .map(|row| format!("{} {}", row["start_x_fm"], row["start_y_fm"])),
    );
    assert!(found.into_iter().eq(["-0.25 2", "0 0", "1 0.5"]));

    // The density 2 − x on a quadrant.
    project.write("density.dat", "# x y bcdens\n0 0 2\n0 1 2\n2 0 0\n2 1 0\n");
    project.attempt("plan", &["starts=density.dat"]).exits(0).says("only one quadrant");
    let rows = starts("starts={table: density.dat, mirror: true}");
    assert!(mean(&rows, |row| number(row, "start_x_fm")).abs() < 0.01);
    assert!((mean(&rows, |row| number(row, "start_x_fm").abs()) - 2.0 / 3.0).abs() < 0.01);

    for (content, message) in [
        ("1 1\n# far\n9 1\n", "starts.dat:3: the start [9, 1] is outside the grid"),
        ("-8 -1 1\n-8 1 1\n8 -1 1\n8 1 1\n", "50% of the starts in `starts.dat` lie outside"),
        ("0 0 1\n1 2 1\n2 1 1\n", "say `format: points`"),
        ("-1 -1 0\n-1 1 0\n1 -1 0\n1 1 0\n", "holds no start"),
    ] {
        project.write("starts.dat", content);
        project.attempt("plan", &["starts=starts.dat"]).exits(2).says(message);
    }
}

#[test]
fn every_kind_of_result_is_averaged_and_drawn() {
    let kinds = [
        "smed",
        "spectrum",
        "pattern",
        "partition",
        "cone_spectrum",
        "energy_loss",
        "quenching_weight",
        "out_of_cone",
        "decoherence",
        "single_emitter",
        "splitting",
    ];
    let stages = kinds.map(|kind| {
        format!("  {kind}: {{kind: {kind}, output: {kind}}}\n  mean-{kind}: {{kind: average, inputs: [{kind}], output: mean-{kind}}}\n  plot-{kind}: {{kind: plot, inputs: [mean-{kind}], panel_size: [60, 60]}}\n")
    });
    let project = project(&format!(
        "parameters: {{profile: {{grid: grid.txt, freeze_out_GeV: 0.15}}, paths: 3, starts: points.txt, emitter: quark, dn_rad: 0.2, cone_rad: 0.3,\n  \
         omega_GeV: 2, omega_min_GeV: 1, omega_max_GeV: 2, theta_rad: [0.1, 0.3], phi: 1, loss_GeV: [1.5, 3], process: q_to_gq, E_GeV: 9, z: 0.3, tolerance: 0.1}}\n\
         stages:\n{}",
        stages.concat()
    ));
    // From the corner, a path misses the medium.
    project.write("points.txt", "0 0\n4 4\n");
    project.run(&[]).says("only some paths have a");
    assert!(number(&project.rows("out/mean-decoherence.csv")[0], "Qs_GeV_share") < 0.7);
    for kind in kinds {
        let (each, means) = (
            project.rows(&format!("out/{kind}.csv")),
            project.rows(&format!("out/mean-{kind}.csv")),
        );
        assert!(
            each.iter().any(|row| row["n0L"] == "0") && each.len() == 3 * means.len(),
            "{kind}"
        );
        let own = Vec::from_iter(each.iter().step_by(means.len()).cloned());
        let is_value = |name: &&String| {
            means[0].contains_key(&format!("{name}_sampling_error"))
                || ["smed", "x_dI_dx"].contains(&name.as_str())
        };
        let values = Vec::from_iter(means[0].keys().filter(is_value));
        assert!(!values.is_empty() && means[0].contains_key("sampling_error"), "{kind}");
        for name in values.into_iter().filter(|name| own.iter().all(|row| !row[*name].is_empty())) {
            let exact = mean(&own, |row| number(row, name));
            assert!(
                (number(&means[0], name) - exact).abs() <= 1e-12 * exact.abs(),
                "{kind} {name}"
            );
        }
    }
}

#[test]
fn a_tabulated_rates_error_is_averaged_too() {
    let project = project(SURVIVAL);
    project.write("rate.txt", include_str!("../../pipelines/data/rate.txt"));
    project.run(&["rate={table: rate.txt, columns: [1, 2], matched: true}", "paths=8"]);
    let (each, found) = (project.rows("out/each.csv"), project.rows("out/mean.csv").remove(0));
    assert!((number(&found, "smed") - mean(&each, |row| number(row, "smed"))).abs() < 1e-12);
    let share = number(&found, "table_error") / mean(&each, |row| number(row, "table_error"));
    assert!(
        0.1 < share
            && share < 1.0 + 1e-6
            && number(&found, "error") >= number(&found, "table_error")
    );
}

#[test]
fn shards_solve_the_paths_and_leave_the_mean_to_the_last_job() {
    let (project, local) = (project(STUDY), project(STUDY));
    project
        .line("submit study.yaml -n --shards 4")
        .exits(0)
        .says("0 shared tasks, and 4 of 4 shards");
    for shard in 0..4 {
        let computed =
            project.line(&format!("run study.yaml --json --shard {shard}/4")).exits(0).computed();
        assert!(
            computed.ends_with("quenching_factor") && !computed.contains("average"),
            "{computed}"
        );
    }
    assert_eq!(project.run(&[]).computed(), "1 average");
    local.run(&[]);
    assert!(project.outputs() == local.outputs());
}

#[test]
fn an_average_says_what_it_cannot_have() {
    let project = project(STUDY);
    project.attempt("plan", &["mean.paths=8"]).exits(2).says("give this to `each`");
    project.attempt("plan", &["x_max=300"]).exits(0).says("`omega_max_GeV` would not");
    project.edit("inputs: [each],", "inputs: [each], parameters: {cone_rad: 0.2},");
    project.attempt("plan", &[]).exits(2).says("study.yaml:6").says("give this to `each`");
    project.edit("inputs: [each],", "");
    project.attempt("plan", &[]).exits(2).says("needs one input");
}

#[test]
fn a_difference_has_the_sampling_errors_and_a_rates_band_is_widened_by_them() {
    let strip = "  plot: {kind: plot, inputs: [mean], x: dn_rad, ratio: {column: paths, to: 16}}\n";
    let project = project(&format!("{SURVIVAL}{strip}"));
    let rate = |q: f64| format!("{q}{}\n", format!(" {}", 25.0 / (q * q + 1.0).powi(2)).repeat(3));
    project.write("rate.txt", String::from_iter((-20..=30).map(|row| rate(1.2_f64.powi(row)))));
    // The height of each band, in points.
    let bands = |rate: &str| {
        project.run(&["paths=[8, 16]", "dn_rad=[0.3, 0.31]", rate]);
        let height = |line: &str| {
            let corners = line.split('"').nth(1).unwrap().split(['M', 'L']).skip(1);
            let heights = Vec::from_iter(
                corners.map(|corner| corner.split(' ').nth(1).unwrap().parse::<f64>().unwrap()),
            );
            heights[0] - heights[3]
        };
        Vec::from_iter(
            project.text("out/plot.svg").lines().filter(|line| line.contains("0.22\"")).map(height),
        )
    };
    assert_eq!(bands("rate=htl").len(), 2);
    project.edit("ratio", "difference");
    assert!(bands("rate=htl")[2] > 40.0);
    // This band has no width of its own.
    assert!(
        bands("rate={table: rate.txt, columns: [1, 2], band: [3, 4], matched: true}")[0] > 40.0
    );
}

/// The made-up fireball that is built in, with `study`.
fn in_fireball(study: &str) -> Project {
    let project = Project::with(study);
    project.write("fireball.txt", include_str!("../../pipelines/data/fireball.txt"));
    project
}

#[test]
fn a_share_is_that_of_the_paths_in_its_range_of_directions() {
    let project = in_fireball(
        "parameters: {profile: {grid: fireball.txt, freeze_out_GeV: 0.15}, paths: 32, dn_rad: 0.2}
stages:
  each: {kind: decoherence, output: each}
  mean: {kind: average, inputs: [each], parameters: {directions: 4}}",
    );
    project.run(&[]);
    let rows = project.rows("out/mean.csv");
    let shares = Vec::from_iter(rows.iter().map(|row| number(row, "t_d_fm_share")));
    assert_eq!(shares, [3.0, 5.0, 2.0, 3.0].map(|paths| paths / 8.0));
}

#[test]
fn the_ranges_of_direction_read_the_paths_once_between_them() {
    let project = project(SURVIVAL);
    let outcome = project.run(&["mean.directions=16"]);
    let inputs = |key: &String| {
        let artifact = Artifact::open(std::fs::read(project.entry(key)).unwrap()).unwrap();
        artifact.provenance.recipe.inputs.len()
    };
    assert_eq!(
        outcome.select("key", "kind", "average").iter().map(inputs).sum::<usize>(),
        256 + 16
    );
}

#[test]
fn an_empty_range_of_energies_gives_no_loss_on_many_paths_too() {
    for (kind, column, nothing) in [
        ("energy_loss", "energy_GeV", 0.0),
        ("quenching_factor", "Q", 1.0),
        ("quenching_weight", "p0", 1.0),
    ] {
        let project = project(&STUDY.replace("quenching_factor", kind));
        project.run(&["paths=2", "omega_max_GeV=1", "loss_GeV=2"]);
        assert_eq!(number(&project.rows("out/mean.csv")[0], column), nothing, "{kind}");
    }
}
