//! `plan`, `show`, `init` and the verbs that describe the program.

use std::fs;

use super::project::{Project, ROOT, STUDY, files_in};

#[test]
fn plan_writes_nothing_and_foretells_the_run() {
    let project = Project::with(STUDY);
    project.line("plan study.yaml").exits(0).says("6 × not in the cache").says("21 tasks to run");
    assert_eq!(files_in(&project.path("")).len(), 1);
    project.run(&[]);
    project.line("plan study.yaml").exits(0).says("Nothing to compute");
    let pending = project.attempt("plan", &["Rc=2"]).select("key", "status", "pending");
    assert_eq!(pending, project.run(&["Rc=2"]).select("key", "status", "computed"));
}

#[test]
fn plan_says_why() {
    let project = Project::with(STUDY);
    project.run(&["n0L=3"]);
    project.run(&[]);
    let plan = |setting: &str| project.line(&format!("plan study.yaml --set {setting}")).exits(0);
    plan("n0L=4.6")
        .says("2 × n0L 5 → 4.6, input smed changed")
        .says("harmonics   0 to run, 6 up to date");
    plan("alpha_s=0.2").says("1 × alpha_s 0.3 → 0.2").says("input spectrum changed");
    plan("tolerance=1e-5").says("another grid");
    project.edit("panel_size", "title: New, panel_size");
    plan("n0L=5").says("1 × style changed");
}

#[test]
fn plan_knows_a_new_revision() {
    let project = Project::warm();
    let key = &project.run(&[]).select("key", "kind", "plot")[0];
    let (older_key, older) =
        super::released::with_revision_zero(&fs::read(project.entry(key)).unwrap());
    fs::remove_file(project.entry(key)).unwrap();
    project.write(project.entry(&older_key), older);
    project.line("plan study.yaml").exits(0).says("new revision (0 → ");
}

#[test]
fn plan_prints_the_graph() {
    let dot = Project::with(STUDY)
        .line("plan study.yaml --dot")
        .exits(0)
        .says("digraph")
        .says("\"smed\" -> \"kernel\";");
    assert_eq!(dot.stdout.matches("->").count(), 9);
}

#[test]
fn show_takes_any_output_or_a_key() {
    let project = Project::warm();
    let key = project.run(&[]).select("key", "kind", "spectrum").remove(0);
    let version = format!("qcd-antenna {}", env!("CARGO_PKG_VERSION"));
    for name in project.outputs().keys() {
        project
            .line(&format!("show out/{}", name.display()))
            .exits(0)
            .says("n0L: 5")
            .says(&version)
            .says(&format!("{} spectrum", &key[..12]));
    }
    project.line("show out/result.csv").says("alpha_s: 0.3").says("tolerance: 0.001");
    project
        .line(&format!("show {}", &key[..10]))
        .exits(0)
        .says("alpha_s: 0.3")
        .says(" g_broadening")
        .says(&key);
    assert_eq!(project.line(&format!("show {key} --csv")).exits(0).stdout.lines().count(), 5);
}

#[test]
fn show_does_not_vouch_for_what_it_does_not_know() {
    let project = Project::warm();
    project.write("out/result.csv", project.text("out/result.csv").replace("yukawa", "htl"));
    project.line("show out/result.csv").exits(2).says("one of them was changed");
    project.line("show study.yaml").exits(2).says("not written by this program");
    project.line("show 00000000").exits(2).says("no key in the cache");
    project
        .line("show out/result.png --cache other")
        .exits(2)
        .says("is not in the cache at `other`");
}

#[test]
fn init_lists_the_built_in_pipelines_and_writes_one_with_only_the_files_that_it_needs() {
    let project = Project::empty();
    let listing = project.line("init --list").exits(0).stdout;
    let names = Vec::from_iter(listing.lines().filter_map(|line| line.split(' ').next()));
    let shipped = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/pipelines")).unwrap();
    assert_eq!(names.len(), shipped.flatten().filter(|entry| entry.path().is_file()).count());
    for name in names {
        project.line(&format!("init {name} --from {name}")).exits(0);
        project.line(&format!("plan {name}/{name}.yaml")).exits(0);
    }
    let count = |name: &str| super::project::files_in(&project.path(name)).len();
    assert_eq!([count("starter"), count("tables")], [1, 3]);
    project.line("init starter --from starter").exits(2).says("exists already");
    project.line("init --from lch").exits(2).says("--from lch").says("Known: starter");
    project.line("init --from jet mine.yaml").exits(2).says("mine.yaml: expected a folder");
    project.line("init --from jet.yaml").exits(0).says("wrote ./jet.yaml");
    project.write("data/rate.txt", "mine");
    project.line("init --from tables").exits(2).says("other content");
    assert!(project.text("data/rate.txt") == "mine" && !project.path("tables.yaml").exists());
}

#[test]
fn init_writes_a_project_that_runs_and_overwrites_nothing() {
    let project = Project::empty();
    project.write(".gitignore", "mine");
    project.line("init").exits(0);
    project.run(&[]);
    project.line("plan pipelines/paper.yaml").exits(0);
    project.write("study.yaml", "mine");
    project.line("init").exits(2).says("exists already");
    assert_eq!([project.text("study.yaml"), project.text(".gitignore")], ["mine", "mine"]);
    assert_eq!(project.text("pipeline.schema.json"), project.line("schema").exits(0).stdout);
}

#[test]
fn every_verb_has_help_with_an_example_and_completions() {
    let project = Project::empty();
    for verb in [
        "run",
        "plan",
        "show",
        "init",
        "cache list",
        "cache verify",
        "cache gc",
        "push",
        "pull",
        "bundle",
        "verify",
        "submit",
        "report",
        "hepdata",
        "kinds",
        "schema",
        "completions",
    ] {
        project
            .line(&format!("{verb} --help"))
            .exits(0)
            .says("Example")
            .says(&format!("  antenna {verb}"));
    }
    for shell in ["bash", "zsh", "fish"] {
        project.line(&format!("completions {shell}")).exits(0).says("older-than");
    }
}

/// Each kind that `kinds` lists with columns runs on the parameters that it lists, and has them.
#[test]
fn every_kind_is_what_its_help_says() {
    let values = "n0L: 5, mu_GeV: 0.5, L_fm: 4, Rc: 1, x: 0.5, theta_over_dn: [0.5, 2], phi: [1, 2], x_min: 0.2, x_max: 0.3, \
        cone_over_dn: [1, 2], theta_max_rad: 1, emitter: octet, pT_GeV: 50, spectral_index: 5, loss_GeV: [1, 2], \
        process: q_to_gq, quark_mass_GeV: 0.5, E_GeV: 9, z: 0.3, K: 1, s: 0.5, t: 0, Q: [1, 2], nu: [1, 2], tolerance: 1e-2";
    let listing = Project::empty().line("kinds").exits(0).stdout;
    let results: Vec<&str> =
        listing.split("\n\n").filter(|kind| kind.contains("  columns: ")).collect();
    assert!(results.len() >= 13);
    for kind in results {
        let list = |what: &str| {
            kind.lines()
                .find_map(|line| line.strip_prefix(what))
                .into_iter()
                .flat_map(|line| line.split(", "))
        };
        let is_read = |setting: &&str| {
            list("  parameters: ").any(|name| setting.starts_with(&format!("{name}:")))
        };
        let mut settings = values.replace(", 2]", ",2]");
        if kind.starts_with("fireball") {
            settings += &format!(
                ", profile: {{grid: {ROOT}/pipelines/data/fireball.txt,mirror: true,freeze_out_GeV: 0.15}}"
            );
        }
        if list("  parameters: ").any(|name| name == "jets") {
            settings = settings.replace(
                "pT_GeV: 50",
                "pT_bins_GeV: [50,60], rg_bins_rad: [0.1,0.2], cone_rad: 0.4",
            );
        }
        if list("  columns: ").any(|name| name == "dn_rad") {
            settings = settings
                .replace("emitter: octet", "emitter: quark")
                .replace("E_GeV: 9", "E_GeV: 9, dn_rad: [0.1,0.2]");
            settings += ", quenching: true, cone_rad: 0.4, omega_max_GeV: 2";
        }
        let project = Project::with(format!(
            "parameters: {{{}}}\nstages:\n  s: {{kind: {}, output: s}}\n  p: {{kind: plot, inputs: [s]}}",
            Vec::from_iter(settings.split(", ").filter(is_read)).join(", "),
            kind.lines().next().unwrap()
        ));
        project.run(&[]).never_says("warning");
        let row = project.rows("out/s.csv").remove(0);
        assert!(
            list("  columns: ")
                .chain(list("  further columns: "))
                // These need no largest angle, and a temperature.
                .filter(|column| *column != "beyond_1_rad" && !column.ends_with("over_T3"))
                .all(|column| super::project::number(&row, column).is_finite()),
            "{kind}"
        );
    }
}

#[test]
fn the_page_of_reference_is_that_of_the_registry() {
    let page = Project::empty().line("kinds --markdown").exits(0).stdout;
    assert!(
        page == include_str!("../../docs/reference.md"),
        "write `antenna kinds --markdown` to docs/reference.md"
    );
}

#[test]
fn the_page_of_reference_has_the_columns_that_are_written() {
    let (project, page) = (Project::empty(), include_str!("../../docs/reference.md"));
    project
        .line("run tables --set tolerance=0.01 --set theta_over_dn=2 --set omega_GeV=3")
        .exits(0);
    project.line("run coherence --stage cone --set Rc=1 --set mu_GeV=1 --set L_fm=2").exits(0);
    let mut listed = 0;
    for name in ["tables", "single-emitter", "out-of-cone"] {
        for column in project.rows(&format!("out/{name}.csv"))[0].keys() {
            assert!(page.contains(&format!("\n| `{column}` |")), "{column}");
            listed += 1;
        }
    }
    assert!(listed > 60);
}
