//! Follows `docs/tutorial.md` and the README.

#![cfg(unix)]

use std::path::Path;

use super::project::{Outcome, PROGRAM, Project, ROOT};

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

/// With `ANTENNA_RECORD=1` it also renews those figures.
#[test]
fn each_pipeline_of_the_readme_draws_the_figure_beneath_it() {
    let examples = Vec::from_iter(include_str!("../../README.md").split("```yaml\n").skip(1));
    assert_eq!(examples.len(), 4);
    for example in examples {
        let (pipeline, rest) = example.split_once("```\n\n<img src=\"docs/pictures/").unwrap();
        let (project, name) = (Project::with(pipeline), rest.split('"').next().unwrap());
        project.run(&[]).never_says("warning");
        let [drawn, shown] = [project.path("out"), Path::new(ROOT).join("docs/pictures")]
            .map(|folder| std::fs::read(folder.join(name)));
        if std::env::var_os("ANTENNA_RECORD").is_some() {
            std::fs::write(format!("{ROOT}/docs/pictures/{name}"), drawn.unwrap()).unwrap();
        } else {
            // A PNG begins with its width and its height. Its pixels may differ between processors.
            assert_eq!(drawn.unwrap()[..24], shown.unwrap()[..24], "{name}");
        }
    }
}
