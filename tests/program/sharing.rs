//! Remotes, bundles, and `verify`.

use std::fs;
use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;

use super::project::{Project, STUDY, files_in};
use super::released::{relabelled, scaled};

/// A project that has pushed its study to `shared`, and that folder's address.
pub fn published() -> (Project, String) {
    let project = Project::warm();
    project.line("push study.yaml shared").exits(0).says("21 artifacts");
    let address = project.path("shared").display().to_string();
    (project, address)
}

fn on_remote(owner: &Project, kind: &str) -> std::path::PathBuf {
    let key = owner.run(&[]).select("key", "kind", kind).remove(0);
    owner.path(format!("shared/v1/{}/{key}.parquet", &key[..2]))
}

#[test]
fn only_what_is_needed_and_lacking_is_moved() {
    let (owner, remote) = published();
    owner.line("push study.yaml shared").exits(0).says("0 artifacts");
    owner.run(&["n0L=2"]);
    owner.line("push study.yaml shared --set n0L=2").exits(0).says("13 artifacts");

    let colleague = Project::with(STUDY);
    colleague
        .antenna(&["pull", "study.yaml", &remote, "--results-only"])
        .exits(0)
        .says("2 artifacts");
    colleague.antenna(&["pull", "study.yaml", &remote]).exits(0).says("19 artifacts");
    assert_eq!((colleague.entries().len(), colleague.run(&[]).computed()), (21, String::new()));
    owner.run(&[]);
    assert!(colleague.outputs() == owner.outputs());
}

#[test]
fn a_pull_follows_the_refinement_of_a_curve() {
    let settings = ["--set", "n0L=0.37", "--set", "Rc=5.2", "--set", "x=1.5"];
    let (owner, colleague) = (Project::empty(), Project::empty());
    let remote = owner.path("cache").display().to_string();
    assert!(
        owner
            .antenna(&[&["run", "spectrum", "--json"], &settings[..]].concat())
            .select("key", "kind", "spectrum")
            .len()
            > 1
    );
    colleague.antenna(&[&["pull", "spectrum", &remote], &settings[..]].concat()).exits(0);
    assert_eq!(colleague.entries().len(), owner.entries().len());
}

#[test]
fn a_run_fetches_no_more_than_it_needs() {
    let ((_owner, remote), colleague) = (published(), Project::with(STUDY));
    let run = |alpha_s: &str| {
        colleague
            .antenna(&["run", "study.yaml", "--json", "--remote", &remote, "--set", alpha_s])
            .exits(0)
    };
    assert_eq!(run("alpha_s=0.3").says("2 artifacts fetched").computed(), "");
    assert_eq!(run("alpha_s=0.2").computed(), "1 plot, 1 spectrum");
}

#[test]
fn a_damaged_or_mislabelled_artifact_is_refused_by_name() {
    let (owner, remote) = published();
    let (damaged, mislabelled) = (on_remote(&owner, "spectrum"), on_remote(&owner, "smed"));
    fs::copy(on_remote(&owner, "h_initial"), &mislabelled).unwrap();
    fs::write(&damaged, &fs::read(&damaged).unwrap()[1..]).unwrap();
    let [damaged, mislabelled] =
        [damaged, mislabelled].map(|path| path.file_name().unwrap().display().to_string());

    let colleague = Project::with(STUDY);
    let pull = || colleague.antenna(&["pull", "study.yaml", &remote]);
    pull()
        .exits(1)
        .says(&format!("{damaged} is refused: its checksum"))
        .says(&format!("{mislabelled} is refused: it holds the result of another key"));
    colleague.line("cache verify").exits(0).says("19 entries");
    let run = Project::with(STUDY)
        .antenna(&["run", "study.yaml", "--json", "--remote", &remote])
        .exits(0)
        .says("computing instead");
    assert_eq!(run.computed(), "1 spectrum");

    owner.line("push study.yaml shared").exits(0).says("2 artifacts");
    pull().exits(0).says("2 artifacts");
}

#[test]
fn an_unreachable_remote_stops_a_transfer_but_not_a_run() {
    let project = Project::with(STUDY);
    project
        .line("run study.yaml --remote not/mounted")
        .exits(0)
        .says("warning: not/mounted: cannot open")
        .says("21 tasks computed");
    project.line("pull study.yaml not/mounted").exits(1).says("not/mounted");
    project.line("push study.yaml not/mounted").exits(1).says("cannot create");
    project.line("push study.yaml ftp://127.0.0.1/x").exits(2).says("`ftp` is not known");
    project.line("push study.yaml http://127.0.0.1:1/").exits(2).says("read-only");
    project
        .line("push study.yaml empty --set n0L=1 --cache none")
        .exits(1)
        .says("21 tasks not in the cache");
}

type Members = Vec<(String, Vec<u8>)>;

pub fn unzip(bytes: Vec<u8>) -> Members {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = archive.len();
    let member = |index: usize| {
        let (mut file, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.name().unwrap().into_owned(), bytes)
    };
    (0..count).map(member).collect()
}

/// A new project that has only the bundle of the study, after `change`.
fn received(change: impl FnOnce(&mut Members)) -> Project {
    let (owner, reader) = (Project::with(STUDY), Project::empty());
    owner.line("bundle study.yaml study.zip").exits(0);
    let (mut members, mut zip) = (
        unzip(fs::read(owner.path("study.zip")).unwrap()),
        zip::ZipWriter::new(Cursor::new(Vec::new())),
    );
    change(&mut members);
    for (name, bytes) in members {
        zip.start_file(name, SimpleFileOptions::default().compression_level(Some(2))).unwrap();
        zip.write_all(&bytes).unwrap();
    }
    reader.write("study.zip", zip.finish().unwrap().into_inner());
    reader
}

#[test]
fn a_bundle_alone_gives_the_same_files_with_nothing_computed() {
    let owner = Project::with(STUDY);
    for (options, members) in [(" --inner-tables", 33 + 6), ("", 3 + 6), (" --results-only", 3 + 6)]
    {
        owner.line(&format!("bundle study.yaml study.zip --set n0L=[1,2]{options}")).exits(0);
        let (reader, bytes) = (Project::empty(), fs::read(owner.path("study.zip")).unwrap());
        reader.write("renamed", &bytes);
        assert_eq!(reader.line("run renamed --json").exits(0).computed(), "");
        assert!(reader.outputs() == owner.outputs());
        assert_eq!(unzip(bytes).len(), members);
    }
}

#[test]
fn a_bundle_may_have_been_zipped_again() {
    for (top, separator) in [("my study/", "/"), ("", "\\"), ("./a/b/", "\\")] {
        let reader = received(|members| {
            members
                .iter_mut()
                .for_each(|(name, _)| *name = format!("{top}{name}").replace('/', separator));
            members.insert(0, (format!("__MACOSX/{top}._manifest.json"), vec![0]));
        });
        assert_eq!(reader.line("run study.zip --json").exits(0).computed(), "");
    }
    received(|members| members.push(("..\\outside".into(), vec![1])))
        .line("run study.zip")
        .exits(2)
        .says("leaves the folder");
}

#[test]
fn a_bad_bundle_is_refused_by_name() {
    let refused = |change: &dyn Fn(&mut Members), cause: &str| {
        let reader = received(change);
        reader.line("run study.zip").exits(2).says(cause);
        reader.line("cache verify").exits(0);
        assert!(
            files_in(&reader.path(""))
                .keys()
                .all(|name| name.starts_with("cache") || name.ends_with("study.zip"))
        );
    };
    refused(
        &|members| members.push(("../outside".into(), vec![1])),
        "../outside is refused: it is a link, or its path leaves",
    );
    refused(&|members| members.push(("/absolute".into(), vec![1])), "/absolute is refused");
    refused(
        &|members| members.push(("huge".into(), vec![0; 257 << 20])),
        "huge is refused: it is larger than the limit",
    );
    refused(
        &|members| members.extend((0..3).map(|i| (format!("results/{i}"), vec![0; 130 << 20]))),
        "unpacks to over 100 times",
    );
    refused(&|members| members.last_mut().unwrap().1[9] ^= 1, ".parquet is refused: its checksum");
    refused(&|members| drop(members.pop()), ".parquet is refused");
    refused(&|members| members[1].1.push(b'#'), "pipeline.yaml is refused");
    refused(&|members| members[0].1 = b"{\"format\": 2}".to_vec(), "it has format 2");

    let reader = received(|_| ());
    reader.write("cut.zip", &fs::read(reader.path("study.zip")).unwrap()[..5000]);
    reader.line("run cut.zip").exits(2).says("not a whole bundle");
}

#[test]
fn verify_finds_wrong_numbers_under_a_right_checksum() {
    let project = Project::warm();
    project.line("verify study.yaml").exits(0).says("21 of 21 tasks agree within 0.001");
    project.line("verify study.yaml --sample 3 --seed 1").exits(0).says("3 of 3 tasks");
    project.line("verify study.yaml --set n0L=1").exits(1).says("13 tasks could not be checked");
    for (kind, column) in [("spectrum", "quark"), ("kernel_evolution", "pulse")] {
        let key = project.run(&[]).select("key", "kind", kind).remove(0);
        let sound = fs::read(project.entry(&key)).unwrap();
        fs::write(project.entry(&key), scaled(&sound, column, 1.0 + 1e-12)).unwrap();
        project.line("verify study.yaml").exits(0);
        fs::write(project.entry(&key), scaled(&sound, column, 1.01)).unwrap();
        project.line("cache verify").exits(0);
        project.line("verify study.yaml").exits(1).says(&key).says(&format!("`{column}` in row"));
        fs::write(project.entry(&key), sound).unwrap();
    }
}

#[test]
fn verify_checks_a_bundles_own_artifacts() {
    received(|_| ()).line("verify study.zip").exits(0);
    let forged = received(|members| {
        let (plot, spectrum) = (members.len() - 1, members.len() - 2);
        members[plot].1 = relabelled(&members[spectrum].1, &members[plot].1);
    });
    forged.write("study.yaml", STUDY);
    forged.run(&[]);
    forged.line("verify study.zip").exits(1).says("stage `plot`");
}
