//! `antenna unpack`

use std::fs;

use super::cases::cases;
use super::formats::{GRIDS, grid};
use super::project::{Outcome, PROGRAM, Project, ROOT, STUDY, files_in};

/// Runs the pipeline that was unpacked into `folder`, from within that.
fn run_in(project: &Project, folder: &str, more: &[&str]) -> Outcome {
    let mut command = project.command(PROGRAM);
    Outcome::of(
        command
            .current_dir(project.path(folder))
            .args(["run", "pipeline.yaml", "--json"])
            .args(more),
    )
}

#[test]
fn an_unpacked_bundle_has_its_results_and_can_be_edited() {
    let project = cases();
    let starts = "starts={table: readers/starts.hdf5, step_fm: 2}";
    project.antenna(&["bundle", "readers/grid.yaml", "b.zip", "--set", starts]).exits(0);
    let colder = "profile.freeze_out_GeV=0.17";
    let expected = project
        .antenna(&["plan", "readers/grid.yaml", "--json", "--set", starts, "--set", colder])
        .keys();
    assert!(
        project.antenna(&["plan", "b.zip", "--json", "--set", colder]).exits(0).keys() == expected
    );

    project
        .line("unpack b.zip mine")
        .exits(0)
        .says("mine/grid.clean.txt")
        .says("mine/readers/starts.hdf5");
    assert_eq!(run_in(&project, "mine", &[]).exits(0).computed(), "");
    assert!(files_in(&project.path("mine/out")) == project.outputs());
    let text = project.text("mine/pipeline.yaml");
    assert!(text.starts_with(&project.text("readers/grid.yaml")));
    project.write("mine/pipeline.yaml", text.replace("0.15", "0.17"));
    assert!(
        project.line("plan mine/pipeline.yaml --json --cache cache").exits(0).keys() == expected
    );

    project.line("unpack b.zip mine").exits(2).says("it exists already");
    assert!(project.text("mine/pipeline.yaml").contains("0.17"));
    project.line("unpack readers/grid.yaml other").exits(2).says("this is no bundle");
}

#[test]
fn a_grid_of_any_format_is_unpacked_under_its_own_name() {
    let project = cases();
    let flowing = [(GRIDS[6].0, format!("{}, flow: true", GRIDS[6].1))];
    let all = GRIDS.map(|(file, keys, _)| (file, keys.to_owned())).into_iter().chain(flowing);
    for (index, (file, keys)) in all.enumerate() {
        let setting = grid(file, &keys);
        project
            .antenna(&[
                "bundle",
                "readers/grid.yaml",
                "b.zip",
                "--set",
                &setting,
                "--set",
                "paths=1",
            ])
            .exits(0);
        project.line(&format!("unpack b.zip {index}")).exits(0);
        assert!(project.path(format!("{index}/readers/{file}")).exists(), "{file}");
        assert_eq!(run_in(&project, &index.to_string(), &[]).exits(0).computed(), "");
    }
}

#[test]
fn no_file_is_written_outside_the_project() {
    let project = Project::empty();
    for (name, top) in
        [("a.txt", 1), ("b.txt", 2), ("inner/a.txt", 3), ("d/1.txt", 4), ("d/2.txt", 5)]
    {
        project.write(name, format!("0 {top}\n1 1\n"));
    }
    let tables = format!("[../b.txt, a.txt, '{}']", project.path("d/*.txt").display());
    let study = STUDY.replace("Rc: 1", &format!("Rc: 1\n  profile: {{table: {tables}}}"));
    project.write("inner/study.yaml", format!("{study}  other: {{kind: smed}}\n"));
    project
        .antenna(&["bundle", "inner/study.yaml", "b.zip", "--set", "other.profile={table: a.txt}"])
        .exits(0);
    let reader = Project::empty();
    reader.write("b.zip", fs::read(project.path("b.zip")).unwrap());
    reader.line("unpack b.zip deep/mine").exits(0).says("outside/up/b.txt").says("set-1/a.txt");
    assert!(
        files_in(&reader.path(""))
            .keys()
            .all(|name| name.starts_with("deep/mine") || name.ends_with("b.zip"))
    );
    assert_eq!(run_in(&reader, "deep/mine", &[]).exits(0).computed(), "");
}

#[test]
fn a_released_bundle_is_unpacked() {
    let (project, released) =
        (Project::empty(), files_in(format!("{ROOT}/tests/released").as_ref()));
    let bundles =
        released.into_iter().filter(|(name, _)| name.extension().is_some_and(|end| end == "zip"));
    let mut count = 0;
    for (_, bytes) in bundles {
        count += 1;
        project.write("b.zip", bytes);
        project.line(&format!("unpack b.zip {count}")).exits(0);
        run_in(&project, &count.to_string(), &[]).exits(0);
    }
    assert!(count > 0);
}
