//! `antenna cache list | verify | gc`

use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime};

use super::project::{Project, STUDY, files_in};

fn make_old(path: &Path, days: u64) {
    let time = SystemTime::now() - Duration::from_secs(86_400 * days);
    fs::File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
}

#[test]
fn list_has_a_line_for_each_entry() {
    let project = Project::warm();
    let listing = project
        .line("cache list")
        .exits(0)
        .says("21 entries")
        .says("Rc=1 n0L=5 profile=brick rate=yukawa");
    assert_eq!(listing.stdout.lines().count(), 21);
    Project::empty().line("cache list").exits(0).says("0 entries");
}

#[test]
fn verify_names_and_removes_what_is_damaged() {
    let project = Project::warm();
    let victim = project.entries().remove(3);
    fs::write(&victim, "junk").unwrap();
    project.line("cache verify").exits(1).says(victim.file_name().unwrap().to_str().unwrap());
    project.line("cache verify --remove").exits(0);
    assert!(project.entries().len() == 20 && !victim.exists());
}

#[test]
fn gc_keeps_what_a_pipeline_needs_and_has_a_dry_run() {
    let project = Project::warm();
    project.run(&["n0L=2"]);
    let before = files_in(&project.path("cache"));
    assert_eq!(
        project
            .line("cache gc --keep study.yaml --dry-run")
            .exits(0)
            .says("would remove 13 entries")
            .stdout
            .lines()
            .count(),
        13
    );
    project.line("cache gc --keep missing.yaml").exits(2);
    project.line("cache gc").exits(2);
    assert!(files_in(&project.path("cache")) == before);
    project.line("cache gc --keep study.yaml").exits(0).says("removed 13 entries");
    project.run(&[]).says("0 tasks computed, 21 reused");
}

#[test]
fn gc_keeps_the_finer_grids_that_a_curve_needed() {
    let project = Project::with(
        STUDY.replace("[0.2, 0.5, 2, 8]", "{from: 0.1, to: 10, count: 200, scale: log}"),
    );
    project.edit("n0L: 5\n  Rc: 1\n  x: 0.5", "n0L: 0.37\n  Rc: 5.2\n  x: 1.5");
    assert!(project.run(&[]).select("key", "kind", "spectrum").len() > 1);
    project.line("cache gc --keep study.yaml").exits(0).says("removed 0 entries");
}

#[test]
fn cleaning_for_one_project_spares_another() {
    let project = Project::warm();
    project.write("theirs/study.yaml", STUDY.replace("n0L: 5", "n0L: 2"));
    project.line("run theirs/study.yaml").exits(0);
    project
        .line("cache gc --keep study.yaml")
        .exits(0)
        .says("removed 0 entries")
        .says("13 of those are kept for other projects");
    project.line("cache gc --keep study.yaml --all-projects").exits(0).says("removed 13 entries");
}

#[test]
fn gc_trims_the_least_recently_used() {
    for by_age in [true, false] {
        let project = Project::warm();
        let size: u64 = project.entries().iter().map(|entry| entry.metadata().unwrap().len()).sum();
        project.run(&["n0L=2"]);
        project.entries().iter().for_each(|entry| make_old(entry, 40));
        project.run(&[]);
        let rule =
            if by_age { "--older-than 30d".to_owned() } else { format!("--max-size {size}B") };
        project.line(&format!("cache gc {rule}")).exits(0).says("removed 13 entries");
        project.run(&[]).says("0 tasks computed, 21 reused");
    }
}

#[test]
fn gc_touches_only_what_the_cache_made() {
    let project = Project::warm();
    let stray = format!("v1/00/{}.parquet", "f".repeat(64));
    let foreign = [
        "README.md",
        "mine.parquet",
        "v1/00/notes.txt",
        "v1/runs/mine.json",
        "v2/00/future.parquet",
        &stray,
        "v1/00/.antenna-tmp-in-use",
    ];
    for name in foreign.iter().chain(&["v1/00/.antenna-tmp-abandoned"]) {
        project.write(format!("cache/{name}"), "mine");
    }
    for name in files_in(&project.path("cache"))
        .keys()
        .filter(|name| !name.ends_with(".antenna-tmp-in-use"))
    {
        make_old(&project.path("cache").join(name), 2);
    }
    project.line("cache gc --max-size 0B").exits(0).says("removed 21 entries");
    let left = files_in(&project.path("cache"));
    assert!(
        left.len() == foreign.len()
            && foreign.iter().all(|name| left.contains_key(Path::new(name))),
        "{:?}",
        left.keys()
    );
}
