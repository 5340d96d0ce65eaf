//! A scratch folder in which the program is run, and ways to read what it did.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_antenna");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A small study. Tests change it by replacing text.
pub const STUDY: &str = "\
parameters:
  n0L: 5
  Rc: 1
  x: 0.5
  theta_over_dn: [0.2, 0.5, 2, 8]
stages:
  harmonics: {kind: rate_harmonics}
  smed: {kind: smed}
  h: {kind: h_initial, inputs: [harmonics]}
  kernel: {kind: kernel_evolution, inputs: [harmonics, smed]}
  broadening: {kind: g_broadening, inputs: [harmonics, smed, h, kernel]}
  spectrum: {kind: spectrum, inputs: [broadening], output: result}
  plot: {kind: plot, inputs: [spectrum], output: result, panel_size: [90, 60]}
";

pub struct Project(tempfile::TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub type Row = BTreeMap<String, String>;

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// Every file below `folder`, with its content.
pub fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let items = fs::read_dir(folder).into_iter().flatten().map(|item| item.unwrap().path());
    let of_item = |path: PathBuf| {
        let name = PathBuf::from(path.file_name().unwrap());
        match fs::read(&path) {
            Ok(bytes) => vec![(name, bytes)],
            Err(_) => files_in(&path)
                .into_iter()
                .map(|(inner, bytes)| (name.join(inner), bytes))
                .collect(),
        }
    };
    items.flat_map(of_item).collect()
}

impl Project {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `text` as `study.yaml`.
    pub fn with(text: impl AsRef<[u8]>) -> Self {
        let project = Self::empty();
        project.write("study.yaml", text);
        project
    }

    /// With [`STUDY`], already run.
    pub fn warm() -> Self {
        let project = Self::with(STUDY);
        project.run(&[]);
        project
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, from: &str, to: &str) {
        let text = self.text("study.yaml");
        assert!(text.contains(from), "{from}");
        self.write("study.yaml", text.replacen(from, to, 1));
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("ANTENNA_CACHE");
        // Retries then take seconds, and not a minute.
        command.env("ANTENNA_TIMEOUT", "1");
        command
    }

    pub fn antenna(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(self.command(PROGRAM).args(arguments))
    }

    /// `arguments` are split at spaces.
    pub fn line(&self, arguments: &str) -> Outcome {
        self.antenna(&Vec::from_iter(arguments.split(' ')))
    }

    /// `verb` on `study.yaml` with these `--set`s, and with `--json`.
    pub fn attempt(&self, verb: &str, settings: &[&str]) -> Outcome {
        let settings = settings.iter().flat_map(|setting| ["--set", setting]);
        self.antenna(&Vec::from_iter([verb, "study.yaml", "--json"].into_iter().chain(settings)))
    }

    #[track_caller]
    pub fn run(&self, settings: &[&str]) -> Outcome {
        self.attempt("run", settings).exits(0)
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    pub fn outputs(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        files_in(&self.path("out"))
    }

    /// The paths of the cache's entries.
    pub fn entries(&self) -> Vec<PathBuf> {
        let names = files_in(&self.path("cache"))
            .into_keys()
            .filter(|name| name.extension().is_some_and(|end| end == "parquet"));
        names.map(|name| self.path("cache").join(name)).collect()
    }

    pub fn entry(&self, key: &str) -> PathBuf {
        self.path(format!("cache/v1/{}/{key}.parquet", &key[..2]))
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self { code: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text) || self.stdout.contains(text),
            "no `{text}` in:\n{}{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.stderr.contains(text), "`{text}` in:\n{}", self.stderr);
        self
    }

    pub fn tasks(&self) -> Vec<Value> {
        serde_json::from_str::<Value>(&self.stdout).unwrap()["tasks"].as_array().unwrap().clone()
    }

    /// One field of the tasks that have `value` in another.
    pub fn select(&self, field: &str, by: &str, value: &str) -> Vec<String> {
        self.tasks()
            .iter()
            .filter(|task| task[by] == value)
            .map(|task| task[field].as_str().unwrap().to_owned())
            .collect()
    }

    pub fn keys(&self) -> BTreeSet<String> {
        self.tasks().iter().map(|task| task["key"].as_str().unwrap().to_owned()).collect()
    }

    /// The kinds that were computed, sorted and with their counts.
    pub fn computed(&self) -> String {
        let mut counts = BTreeMap::<String, usize>::new();
        self.select("kind", "status", "computed")
            .into_iter()
            .for_each(|kind| *counts.entry(kind).or_default() += 1);
        Vec::from_iter(counts.iter().map(|(kind, count)| format!("{count} {kind}"))).join(", ")
    }
}
