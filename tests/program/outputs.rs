//! An output is whole on disk, and destroys nothing in silence.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::project::{Outcome, PROGRAM, Project, STUDY, files_in};

/// Makes one system call fail for the files of `out` that are open for writing, as a quota does.
#[cfg(target_os = "linux")]
const OVER_QUOTA: &str = r#"
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/types.h>
ssize_t readlink(const char *, char *, size_t);
int CALL(int file) {
    char link[64], path[4096] = {0};
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    int fails = readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/out/")
        && (fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY;
    int result = ((int (*)(int))dlsym(RTLD_NEXT, __func__))(file);
    return fails ? (errno = EDQUOT, -1) : result;
}
"#;

#[cfg(target_os = "linux")]
#[test]
fn a_late_write_error_keeps_the_old_outputs() {
    let project = Project::warm();
    let old = project.outputs();
    project.write("quota.c", OVER_QUOTA);
    for call in ["close", "fsync"] {
        let options =
            ["-shared", "-fPIC", "quota.c", "-o", "quota.so", "-ldl", &format!("-DCALL={call}")];
        Outcome::of(project.command("cc").args(options)).exits(0);
        let mut command = project.command(PROGRAM);
        command.env("LD_PRELOAD", project.path("quota.so"));
        Outcome::of(command.args(["report", "study.yaml", "--set", "n0L=1"]))
            .exits(1)
            .says("cannot write out/result.csv")
            .says("cannot write out/study.html")
            .never_says("  out/");
        assert!(project.outputs() == old);
    }
}

#[test]
fn a_table_is_not_replaced_without_its_twin() {
    let project = Project::warm();
    let old = project.text("out/result.csv");
    fs::remove_file(project.path("out/result.parquet")).unwrap();
    fs::create_dir(project.path("out/result.parquet")).unwrap();
    project.attempt("run", &["n0L=1"]).exits(1).says("cannot write out/result.parquet");
    assert_eq!(project.text("out/result.csv"), old);
}

#[test]
fn an_output_is_written_through_a_link_or_into_a_pipe() {
    let project = Project::with(STUDY);
    project.write("paper/table.csv", "old");
    fs::set_permissions(project.path("paper/table.csv"), fs::Permissions::from_mode(0o640))
        .unwrap();
    fs::create_dir(project.path("out")).unwrap();
    symlink("../paper/table.csv", project.path("out/result.csv")).unwrap();
    symlink("../paper/new.pdf", project.path("out/result.pdf")).unwrap();
    project.run(&[]);
    assert!(project.path("out/result.csv").is_symlink() && project.path("paper/new.pdf").is_file());
    assert_eq!(project.rows("paper/table.csv").len(), 4);
    assert_eq!(
        project.path("paper/table.csv").metadata().unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert!(project.line("report study.yaml /dev/stdout").exits(0).stdout.ends_with("</html>\n"));
}

#[test]
fn an_output_never_destroys_an_input() {
    let project = Project::with(
        STUDY.replace("parameters:", "parameters:\n  profile: {table: out/result.csv}"),
    );
    project.write("out/result.csv", "0,2\n1,1\n");
    project.write("data/T.txt", "0 2\n1 1\n");
    symlink("T.txt", project.path("data/result.svg")).unwrap();
    project.line("bundle study.yaml b.zip --results-only --out first --cache other").exits(0);
    let before = files_in(&project.path(""));
    for arguments in [
        "run study.yaml",
        "run study.yaml --out data/../out --stage spectrum",
        "run study.yaml --out data --set profile={\"table\":data/T.txt}",
        "submit study.yaml",
        "report study.yaml study.yaml --out other",
        "hepdata study.yaml out/result.csv --out other",
        "bundle b.zip b.zip",
        "bundle study.yaml b.zip --remote b.zip --out other",
    ] {
        project.line(arguments).exits(2).says("would destroy the input");
    }
    project.line("report study.yaml other/result.svg --out other").exits(2).says("itself writes");
    assert!(files_in(&project.path("")) == before);
}

#[test]
fn replacing_what_is_not_the_pipelines_own_is_said() {
    let project = Project::warm();
    project.run(&["n0L=[1, 5]"]).never_says("note");
    project.write("other.yaml", STUDY.replace("n0L: 5", "n0L: [1, 2, 5]"));
    let other = project.line("run other.yaml").exits(0);
    other
        .says("note: this replaces out/result.csv, which the pipeline `study` in")
        .says("out/result.svg");
    project.run(&[]).says("which the pipeline `other` in");
    project.write("out/result.csv", "my notes");
    project.run(&[]).says("out/result.csv, which was edited").never_says("result.svg,");
    project.write("thesis.html", "mine");
    project.line("report study.yaml thesis.html").exits(0).says("note: this replaces thesis.html");
    project.line("run study.yaml --cache new").exits(0).never_says("note");
}

#[test]
fn an_output_that_one_stage_leaves_behind_is_called_out_of_date() {
    let project = Project::warm();
    project.line("run study.yaml --stage spectrum").exits(0).never_says("note");
    project.line("run study.yaml --stage kernel").exits(0).never_says("note");
    project.edit("n0L: 5", "n0L: [5, 2]");
    project.line("run study.yaml --stage kernel").exits(0).says("out/result.csv is out of date");
    let partial = project.line("run study.yaml --stage spectrum").exits(0);
    partial.says("note: out/result.svg is out of date").never_says("csv is out");
}
