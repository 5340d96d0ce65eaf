//! Follows `docs/tutorial.md`.

#![cfg(unix)]

use std::path::Path;

use super::project::{Outcome, PROGRAM, Project};

/// A `console` block holds commands after `$ `, and lines that they print. `…` matches anything.
/// A `yaml` block is a whole file, named in its first line.
#[test]
fn the_tutorial_does_what_it_says() {
    let (project, mut commands) = (Project::empty(), 0);
    let path = format!(
        "{}:{}",
        Path::new(PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for block in include_str!("../../docs/tutorial.md").split("```").skip(1).step_by(2) {
        if let Some(file) = block.strip_prefix("yaml\n# ") {
            let (name, text) = file.split_once('\n').unwrap();
            project.write(name, text);
            continue;
        }
        for exchange in block.strip_prefix("console").unwrap().split("\n$ ").skip(1) {
            let mut lines = exchange.lines();
            let outcome = Outcome::of(
                project.command("sh").env("PATH", &path).args(["-c", lines.next().unwrap()]),
            );
            let outcome = outcome.exits(if exchange.contains("\nerror: ") { 2 } else { 0 });
            lines
                .flat_map(|line| line.split('…'))
                .fold(outcome, |outcome, part| outcome.says(part));
            commands += 1;
        }
    }
    assert!(commands >= 10);
}
