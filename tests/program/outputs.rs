//! An output is whole on disk, and destroys nothing in silence.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::project::{Outcome, PROGRAM, Project, STUDY};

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
