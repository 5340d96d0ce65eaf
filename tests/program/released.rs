//! What users stored with earlier releases, and the revisions that guard against stale numbers.
//!
//! `tests/released/v1` is a pipeline with the cache, outputs and bundle that format 1 made of it.
//! `v1-packed` has an artifact of that format which is compressed. Never change them: a new format gets a folder of its own.

use std::collections::BTreeMap;

use flow::store::artifact::{Artifact, encode};
use flow::store::cache::Cache;
use flow::store::key::Recipe;
use table::{Column, Table};

use super::project::{Project, ROOT, files_in, number};

fn released() -> Project {
    let project = Project::empty();
    files_in(format!("{ROOT}/tests/released/v1").as_ref())
        .iter()
        .for_each(|(name, bytes)| project.write(name, bytes));
    project
}

fn open(bytes: &[u8]) -> (Recipe, Table) {
    let artifact = Artifact::open(bytes.to_vec()).unwrap();
    (artifact.provenance.recipe.clone(), artifact.table().unwrap())
}

/// The table of one artifact under the recipe of another.
pub fn relabelled(table: &[u8], label: &[u8]) -> Vec<u8> {
    encode(&open(label).0, &open(table).1).unwrap()
}

/// An artifact with one column multiplied by `factor`, and a checksum that holds.
pub fn scaled(bytes: &[u8], name: &str, factor: f64) -> Vec<u8> {
    let (recipe, table) = open(bytes);
    let values = table.numbers(name).unwrap().iter().map(|value| value * factor);
    encode(&recipe, &table.clone().with_numbers(name, values)).unwrap()
}

/// An artifact as an older revision of its kind would have left it, and its key.
pub fn with_revision_zero(bytes: &[u8]) -> (String, Vec<u8>) {
    let (recipe, table) = open(bytes);
    let older = Recipe { revision: 0, ..recipe };
    (older.key().to_string(), encode(&older, &table).unwrap())
}

#[test]
fn old_and_new_checksums_follow_the_rule_in_the_manual() {
    for project in [released(), Project::warm()] {
        let mut bytes = std::fs::read(&project.entries()[0]).unwrap();
        let place =
            bytes.windows(64).rposition(|window| window.iter().all(u8::is_ascii_hexdigit)).unwrap();
        let digits: Vec<u8> = bytes.splice(place..place + 64, [b'0'; 64]).collect();
        assert_eq!(blake3::hash(&bytes).to_hex().as_bytes(), digits);
    }
}

#[test]
fn a_released_cache_and_its_outputs_open_whole() {
    let project = released();
    project.line("cache verify").exits(0).says(&format!("{} entries", project.entries().len()));
    for entry in project.entries() {
        let key = entry.file_stem().unwrap().to_str().unwrap();
        assert!(project.line(&format!("show {key} --csv")).exits(0).stdout.lines().count() > 1);
    }
    project.line("show results/spectrum.csv").exits(0).says("n0L: 2");
}

#[test]
fn a_released_artifact_that_is_compressed_opens() {
    let (_, table) = open(include_bytes!("../released/v1-packed/smed.parquet"));
    let times = table.numbers("t_over_L").unwrap();
    assert!(
        times.len() == 1001
            && (0..).zip(times).all(|(row, time)| (1000.0 * time - f64::from(row)).abs() < 1e-9)
    );
}

#[test]
fn a_released_bundle_opens() {
    let project = released();
    project.line("verify study.zip").exits(1).says("has since been revised");
    project.line("run study.zip --cache empty").exits(0).says("computed anew");
    project
        .line("run study.zip --cache empty --set n0L=3 --out other")
        .exits(0)
        .never_says("computed anew");
    project.line("bundle study.yaml new.zip --cache empty").exits(0);
    project.line("run new.zip --cache new --out other").exits(0).never_says("computed anew");
    assert_eq!(project.rows("out/spectrum.csv").len(), project.rows("results/spectrum.csv").len());
}

#[test]
fn a_released_pipeline_gives_its_columns_and_numbers() {
    let project = released();
    project.line("run study.yaml --cache fresh").exits(0);
    for (name, value) in [
        ("spectrum", "quark"),
        ("smed", "smed"),
        ("g", "G"),
        ("f", "f_re"),
        ("position", "quark"),
        ("alone", "x_dI_dx"),
    ] {
        let (old, new) = (
            project.rows(&format!("results/{name}.csv")),
            project.rows(&format!("out/{name}.csv")),
        );
        assert_eq!(old.len(), new.len());
        for (old, new) in old.iter().zip(new) {
            assert!(old.keys().all(|column| new.contains_key(column)));
            assert!(
                (number(old, value) - number(&new, value)).abs()
                    <= number(old, "error") + number(&new, "error") + 1e-12
            );
        }
    }
}

/// While no revision has changed, a released cache must be found again, and not merely opened.
#[test]
fn a_released_cache_is_reused_unless_a_revision_says_otherwise() {
    let project = released();
    let plan = project.attempt("plan", &[]).exits(0);
    let reasons = plan.select("reason", "status", "pending");
    assert!(
        reasons.iter().all(|reason| reason.contains("new revision") || reason.contains("input")),
        "{reasons:?}"
    );
    assert!(
        reasons.is_empty() || reasons.iter().any(|reason| reason.contains("new revision")),
        "{reasons:?}"
    );
}

#[test]
fn a_run_says_why_it_does_not_reuse_results_of_an_earlier_revision() {
    let (project, note) = (released(), "note: the cache had results of an earlier revision of");
    project.run(&[]).says(note).says("`single_emitter`");
    project.run(&[]).never_says(note);
    project.run(&["n0L=3"]).never_says(note);
}

/// Sums that any real change of a table moves, and that its last digits do not.
fn fingerprint(table: &Table) -> Vec<f64> {
    let of_column = |(_, column): (&str, Column<'_>)| match column {
        // A negative value counts half as much again, so that a change of sign shows. No terms cancel.
        Column::Numbers(values) => values
            .iter()
            .enumerate()
            .filter(|(_, value)| !value.is_nan())
            .map(|(row, &value)| value.max(-1.5 * value) * (1.0 + (row % 7) as f64))
            .sum(),
        // Of a plot's files the SVG is the first, and the others are made from it.
        Column::Files(files) => files.value(0).iter().map(|&byte| f64::from(byte)).sum(),
        Column::Texts(_) => 0.0,
    };
    table.columns().map(of_column).collect()
}

#[test]
fn a_fingerprint_shows_a_change_of_sign() {
    let of = |values: [f64; 2]| fingerprint(&Table::default().with_numbers("q", values));
    assert!(of([1.0, 2.0]) != of([-1.0, 2.0]) && of([1.0, 2.0]) != of([-1.0, -2.0]));
}

/// With masses, one program's results differ by up to 1e-7 between processors with other vector instructions.
const BETWEEN_PROCESSORS: f64 = 3e-7;

/// `tests/revisions.json` holds a fingerprint for each key. A key that is still in use must keep
/// its numbers. To add new keys, run this test with `ANTENNA_RECORD=1`.
#[test]
fn numbers_do_not_change_without_a_new_revision() {
    let path = format!("{ROOT}/tests/revisions.json");
    let recorded: BTreeMap<String, Vec<f64>> =
        serde_json::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap();
    let project = released();
    project.write("study.yaml", include_str!("../revisions.yaml"));
    project.write("fireball.txt", include_str!("../../pipelines/data/fireball.txt"));
    std::fs::remove_dir_all(project.path("cache")).unwrap();
    let (mut current, cache) = (BTreeMap::new(), Cache::at(project.path("cache")));
    for task in project.run(&[]).tasks() {
        let (key, kind) = (task["key"].as_str().unwrap(), task["kind"].as_str().unwrap());
        let table = cache.load(key.parse().unwrap()).unwrap();
        // The solves behind an integral are very many, and are of the kinds that a pattern has.
        if task["stage"].as_str().unwrap().starts_with("implied-") || kind == "cone_terms" {
            continue;
        }
        let (name, found) = (format!("{kind} {}", &key[..16]), fingerprint(&table));
        if let Some(expected) = recorded.get(&name) {
            // An error is a difference of values, so the processor's rounding moves it as much as those.
            let rounding = 1e-10 * expected.iter().copied().fold(0.1, f64::max).min(10.0);
            let holds = |(found, expected): (&f64, &f64)| {
                (found - expected).abs() <= BETWEEN_PROCESSORS * expected.abs() + rounding
            };
            assert!(
                found.len() == expected.len() && found.iter().zip(expected).all(holds),
                "raise the revision of {kind}: {found:?} was {expected:?}"
            );
        }
        current.insert(name, found);
    }
    if std::env::var_os("ANTENNA_RECORD").is_some() {
        let lines: Vec<String> = current
            .iter()
            .map(|(name, sums)| format!("{name:?}: {}", serde_json::json!(sums)))
            .collect();
        std::fs::write(path, format!("{{\n{}\n}}\n", lines.join(",\n"))).unwrap();
    } else {
        assert!(
            current.keys().eq(recorded.keys()),
            "the keys have changed; if that is meant, record them with ANTENNA_RECORD=1"
        );
    }
}
