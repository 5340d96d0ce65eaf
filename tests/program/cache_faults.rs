//! Whatever happens to the cache, nothing is lost and nothing wrong is served.

use std::fs;
use std::process::{Child, Stdio};
use std::time::Duration;

use super::project::{PROGRAM, Project, STUDY};

const SWEEP: &str = "n0L=[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]";

fn start(project: &Project, out: &str) -> Child {
    project
        .command(PROGRAM)
        .args(["run", "study.yaml", "--set", SWEEP, "--out", out])
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

fn undisturbed() -> Project {
    let project = Project::with(STUDY);
    project.run(&[SWEEP]);
    project
}

fn wait_for_entries(project: &Project, child: &mut Child, count: usize) {
    while project.entries().len() < count && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[test]
fn a_damaged_entry_is_a_miss_and_is_mended() {
    type Damage = fn(&mut Vec<u8>, &[u8]);
    let damages: [Damage; 4] = [
        |bytes, _| bytes.truncate(bytes.len() / 2),
        |bytes, _| bytes[40] ^= 4,
        |bytes, _| bytes.clear(),
        |bytes, other| *bytes = other.to_vec(),
    ];
    let project = Project::warm();
    let (expected, entries) = (project.outputs(), project.entries());
    for damage in damages {
        let sound: Vec<Vec<u8>> = entries.iter().map(|entry| fs::read(entry).unwrap()).collect();
        for (index, entry) in entries.iter().enumerate() {
            let mut bytes = sound[index].clone();
            damage(&mut bytes, &sound[(index + 1) % sound.len()]);
            fs::write(entry, bytes).unwrap();
        }
        project.line("cache verify").exits(1).says("21 unusable");
        project
            .line("plan study.yaml")
            .exits(0)
            .says("its entry cannot be used")
            .says("21 tasks to run");
        project.run(&[]).says("was not used").says("21 tasks computed");
        assert!(project.outputs() == expected);
        project.line("cache verify").exits(0);
    }
}

#[test]
fn a_damaged_output_is_written_again() {
    let project = Project::warm();
    let expected = project.outputs();
    for name in expected.keys() {
        project.write(std::path::Path::new("out").join(name), "edited");
        assert_eq!(project.run(&[]).computed(), "");
        assert!(project.outputs() == expected, "{name:?}");
    }
}

#[test]
fn a_kill_at_any_moment_keeps_the_finished_tasks() {
    let project = Project::with(STUDY);
    for entries in [1, 10, 30, 55, 80, 110] {
        let mut child = start(&project, "out");
        wait_for_entries(&project, &mut child, entries);
        child.kill().unwrap();
        child.wait().unwrap();
        project.line("cache verify").exits(0);
    }
    let finished = project.entries().len();
    project.run(&[SWEEP]).says(&format!(" {finished} reused"));
    assert!(project.outputs() == undisturbed().outputs());
}

#[test]
fn several_processes_share_a_cache() {
    let project = Project::with(STUDY);
    let children = ["a", "b", "out", "out"].map(|out| start(&project, out));
    assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
    project.line("cache verify").exits(0);
    let expected = undisturbed().outputs();
    assert!(
        ["a", "b", "out"]
            .iter()
            .all(|out| super::project::files_in(&project.path(out)) == expected)
    );
}

#[test]
fn cleaning_during_a_run_costs_only_time() {
    let project = Project::with(STUDY);
    let mut child = start(&project, "out");
    while child.try_wait().unwrap().is_none() {
        project.line("cache gc --max-size 0B").exits(0);
    }
    assert!(child.wait().unwrap().success());
    assert!(project.outputs() == undisturbed().outputs());
}

#[test]
fn a_failed_point_leaves_the_rest_of_the_sweep() {
    let project = Project::with(STUDY);
    let before = project.run(&["n0L=[1, 2]"]);
    let (victim, donor) = (
        &before.select("key", "kind", "g_broadening")[0],
        &before.select("key", "kind", "smed")[0],
    );
    // No served parameters make the solver fail, so one task gets a sound entry of a wrong shape.
    let forged = super::released::relabelled(
        &fs::read(project.entry(donor)).unwrap(),
        &fs::read(project.entry(victim)).unwrap(),
    );
    fs::write(project.entry(victim), forged).unwrap();
    let outcome = project
        .attempt("run", &["n0L=[1, 2]", "alpha_s=0.2"])
        .exits(1)
        .says("error: stage `spectrum`: ")
        .says("(at n0L=1)");
    assert_eq!(outcome.computed(), "1 plot, 1 spectrum");
    assert_eq!(
        Vec::from_iter(project.rows("out/result.csv").iter().map(|row| row["n0L"].clone())),
        ["2"; 4]
    );
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::{CommandExt, ExitStatusExt};

    use super::*;
    use crate::project::{Outcome, files_in};

    fn in_shell(project: &Project, setup: &str, arguments: &str) -> std::process::Command {
        // Other users may not be able to reach the build's folder. `cp` makes the copy, because
        // a file that this process had open for writing could not be run while others fork.
        if !project.path("antenna").exists() {
            assert!(project.command("cp").args([PROGRAM, "antenna"]).status().unwrap().success());
        }
        let mut command = project.command("sh");
        command.args(["-c", &format!("{setup}; exec ./antenna run study.yaml --json {arguments}")]);
        command
    }

    /// Root ignores permissions, so it acts as `user` of group 4000. Others stay themselves.
    fn as_user(project: &Project, user: u32, setup: &str, arguments: &str) -> Outcome {
        let mut command = in_shell(project, setup, &format!("--out out{user} {arguments}"));
        fs::set_permissions(project.path(""), fs::Permissions::from_mode(0o777)).unwrap();
        if is_root(project) {
            command.uid(user).gid(4000);
        }
        Outcome::of(&mut command)
    }

    fn is_root(project: &Project) -> bool {
        project.path("study.yaml").metadata().unwrap().uid() == 0
    }

    #[test]
    fn an_interrupt_keeps_the_finished_tasks() {
        let project = Project::with(STUDY);
        let endless = "x={from: 0.1, to: 1, count: 500}";
        let mut child =
            project.command(PROGRAM).args(["run", "study.yaml", "--set", endless]).spawn().unwrap();
        wait_for_entries(&project, &mut child, 20);
        project.command("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(2));
        assert_eq!(
            project.attempt("plan", &[endless]).select("key", "status", "reused").len(),
            project.entries().len()
        );
    }

    /// A limit on the size of files fails writes half-way, as a full disk does.
    #[test]
    fn a_full_disk_loses_nothing() {
        let (project, expected) = (Project::with(STUDY), Project::warm().outputs());
        let limited = |blocks: u32, arguments: &str| {
            Outcome::of(&mut in_shell(
                &project,
                &format!("trap '' XFSZ; ulimit -f {blocks}"),
                arguments,
            ))
        };
        limited(40, "--stage spectrum").exits(0).says("some results were not cached");
        assert_eq!(
            project.text("out/result.csv").as_bytes(),
            expected[std::path::Path::new("result.csv")]
        );
        project.line("cache verify").exits(0);
        project.run(&[]);
        limited(0, "--set alpha_s=0.2").exits(1).says("cannot write out/result.csv");
        assert!(project.outputs() == expected);
        assert!(
            files_in(&project.path("cache"))
                .keys()
                .all(|name| !name.to_string_lossy().contains("tmp"))
        );
    }

    #[test]
    fn a_zip_file_that_does_not_fit_gets_only_our_message() {
        let project = Project::warm();
        for (verb, blocks) in [("bundle", 1), ("bundle", 40), ("hepdata", 1)] {
            let script =
                format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {verb} study.yaml full.zip");
            Outcome::of(project.command("sh").args(["-c", &script, PROGRAM]))
                .exits(1)
                .says("cannot write full.zip")
                .never_says("ZipWriter");
            assert!(!project.path("full.zip").exists());
        }
    }

    #[test]
    fn a_read_only_cache_serves_hits() {
        let project = Project::warm();
        project.command("chmod").args(["-R", "a-w,a+rX", "cache"]).status().unwrap();
        let hit = as_user(&project, 4001, ":", "").exits(0);
        assert!(hit.computed().is_empty() && !hit.stderr.contains("warning"));
        assert_eq!(
            as_user(&project, 4001, ":", "--set alpha_s=0.2")
                .exits(0)
                .says("not cached")
                .computed(),
            "1 plot, 1 spectrum"
        );
        project.command("chmod").args(["-R", "u+w", "cache"]).status().unwrap();
    }

    #[test]
    fn two_users_of_a_group_share_a_cache_whatever_their_umask() {
        let project = Project::with(STUDY);
        fs::create_dir(project.path("cache")).unwrap();
        if is_root(&project) {
            chown(project.path("cache"), None, Some(4000)).unwrap();
        }
        fs::set_permissions(project.path("cache"), fs::Permissions::from_mode(0o770)).unwrap();
        as_user(&project, 4001, "umask 077", "").exits(0);
        let second =
            as_user(&project, 4002, "umask 077", "--set n0L=[5,2,3,4]").exits(0).says(" 20 reused");
        assert!(!second.stderr.contains("warning"), "{}", second.stderr);
        for entry in project.entries() {
            let modes = [&*entry, entry.parent().unwrap()]
                .map(|path| path.metadata().unwrap().mode() & 0o777);
            assert_eq!(modes, [0o660, 0o770]);
        }
    }
}
