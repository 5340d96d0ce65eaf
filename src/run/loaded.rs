//! A pipeline as a command gets it: from a file, from a bundle, or built in.

use std::path::{Path, PathBuf};

use flow::graph::TaskId;
use flow::store::cache::Cache;
use flow::store::remote::bundle::{Bundle, Contents, Files, is_bundle};

use super::failure::Failure;
use super::folder;
use super::session::{Options, Report};
use super::study::Study;
use super::transfer::{Scope, Transfer};
use crate::parameters::overrides::Override;
use crate::pipeline::builtin;
use crate::pipeline::definition::Pipeline;
use crate::pipeline::doubts;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::input_files::FOLDER;
use crate::yaml::node::Node;
use crate::yaml::parser;
use crate::yaml::remarks::Remarks;
use crate::yaml::source::Source;

pub struct Loaded {
    pub pipeline: Pipeline,
    /// The file that the user named, if any.
    pub path: Option<PathBuf>,
    pub text: String,
    /// A bundle's own `--set` arguments, and then those of the command line.
    pub set: Vec<String>,
    /// The project and the pipeline's name, under which the cache notes its runs.
    pub origin: (String, String),
    pub bundle: Option<Bundle>,
}

fn open(path: &Path) -> Result<Bundle, Diagnostic> {
    Bundle::open(path).map_err(|error| Diagnostic::about(path.display(), error))
}

impl Loaded {
    /// Loads the pipeline at `path`. Applies the command line's `overrides`, then those `given` by a program.
    pub fn new(
        path: &Path,
        overrides: &[String],
        given: Vec<Override>,
        remarks: &Remarks,
    ) -> Result<Self, Diagnostic> {
        let mut bundle = is_bundle(path).then(|| open(path)).transpose()?;
        // Somebody's bundle must not make the program read this machine's files.
        bundle
            .iter_mut()
            .flat_map(|bundle| &mut bundle.inputs)
            .for_each(|files| _ = files.remove(FOLDER));
        Self::of(path, bundle, overrides, given, remarks)
    }

    /// Loads the copy of the pipeline `original` that was made for its submitted jobs.
    pub fn of_snapshot(
        snapshot: &Path,
        original: &Path,
        overrides: &[String],
        remarks: &Remarks,
    ) -> Result<Self, Diagnostic> {
        let copy = Self::of(snapshot, Some(open(snapshot)?), overrides, Vec::new(), remarks)?;
        let (origin, path) = (builtin::origin(original), Some(original.to_owned()));
        Ok(Self { origin, bundle: None, path, ..copy })
    }

    fn of(
        path: &Path,
        bundle: Option<Bundle>,
        overrides: &[String],
        given: Vec<Override>,
        remarks: &Remarks,
    ) -> Result<Self, Diagnostic> {
        let (source, set) = match &bundle {
            Some(bundle) => (
                Source::new(format!("{}/pipeline.yaml", path.display()), bundle.pipeline.clone())
                    .with_files(bundle.inputs[0].clone()),
                [&bundle.set, overrides].concat(),
            ),
            None => (builtin::load(path)?, overrides.to_vec()),
        };
        let text = source.text.clone();
        let root = parser::parse(Source { remarks: remarks.clone(), ..source })?;
        let packed = |index: usize| bundle.as_ref()?.inputs.get(index + 1);
        let parsed = set
            .iter()
            .enumerate()
            .map(|(index, argument)| Override::parse(argument, packed(index), remarks));
        let pipeline = Pipeline::new(&root, parsed.chain(given.into_iter().map(Ok)))?;
        pipeline.read_events()?;
        doubts::warn(&pipeline);
        Ok(Self {
            text,
            pipeline,
            set,
            origin: builtin::origin(path),
            bundle,
            path: Some(path.to_owned()),
        })
    }

    /// Creates a pipeline from data in memory. It has no source text, and so cannot be bundled.
    pub fn of_data(
        root: &Node,
        given: Vec<Override>,
        origin: (String, String),
    ) -> Result<Self, Diagnostic> {
        let pipeline = Pipeline::new(root, given.into_iter().map(Ok))?;
        pipeline.read_events()?;
        doubts::warn(&pipeline);
        Ok(Self {
            pipeline,
            path: None,
            text: String::new(),
            set: Vec::new(),
            origin,
            bundle: None,
        })
    }

    /// Fails if one of `outputs` would overwrite the pipeline, one of its input files, or `other`.
    pub fn spare_inputs<'p>(
        &self,
        outputs: impl Iterator<Item = &'p PathBuf>,
        other: Option<&str>,
    ) -> Result<(), Diagnostic> {
        let mut inputs = self.pipeline.paths();
        inputs.extend(self.path.clone().into_iter().chain(other.map(PathBuf::from)));
        folder::spare_inputs(outputs, &inputs)
    }

    /// Returns the contents of a bundle of this pipeline with these `inputs`, without artifacts or results.
    pub fn contents(&self, inputs: Vec<Files>) -> Contents<'_> {
        Contents {
            pipeline: &self.text,
            set: &self.set,
            inputs,
            artifacts: Vec::new(),
            results: Vec::new(),
        }
    }

    pub fn study(&self, stage: Option<&str>) -> Result<Study<'_>, Diagnostic> {
        let find = |name: &str| {
            self.pipeline
                .find(name)
                .map_err(|cause| Diagnostic::about(format!("--stage {name}"), cause))
        };
        Study::new(&self.pipeline, stage.map(find).transpose()?)
    }

    pub fn dry_run(&self, stage: Option<&str>, cache: &Cache) -> Result<Report, Diagnostic> {
        Ok(self.study(stage)?.run(Options {
            cache,
            progress: &(),
            dry: true,
            origin: self.origin.clone(),
        }))
    }

    /// Returns whether the pipeline comes from a bundle and has no further overrides.
    pub fn is_as_bundled(&self) -> bool {
        self.bundle
            .as_ref()
            .is_some_and(|bundle| self.pipeline.override_count() == bundle.set.len())
    }

    /// Copies a bundle's artifacts into `cache`. A damaged artifact is reported as bad input.
    pub fn unbundle(&self, cache: &Cache) -> Result<(), Failure> {
        let Some(remote) = &self.bundle else { return Ok(()) };
        let tally = Transfer { cache, remote, progress: &(), scope: Scope::Everything }
            .pull(|| self.dry_run(None, cache))?;
        tally.faults.into_iter().next().map_or(Ok(()), |fault| {
            Err(Failure::of_remote(&format!("bundle {}", self.origin.1), fault))
        })
    }

    /// Returns the object that `--json` prints. `more` may add fields to each task.
    pub fn json(&self, report: &Report, more: impl Fn(TaskId, &mut serde_json::Value)) -> String {
        let tasks = report.tasks.iter().map(|&(id, status)| {
            let node = &report.graph[id];
            let stage = &self.pipeline.stages[node.stage];
            let mut task = serde_json::json!({"stage": stage.name, "kind": stage.kind.name, "key": node.key, "status": status.name()});
            more(id, &mut task);
            task.to_string()
        });
        format!("{{\"tasks\": [\n{}\n]}}\n", Vec::from_iter(tasks).join(",\n"))
    }
}
