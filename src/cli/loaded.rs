//! A pipeline as the verbs get it: from a file, from a bundle, or built in.

use std::path::{Path, PathBuf};

use clap::Args;
use flow::graph::TaskId;
use flow::store::cache::Cache;
use flow::store::remote::bundle::{Bundle, Contents, is_bundle};

use super::arguments::CacheFolder;
use super::terminal::{Failure, say_remarks};
use crate::config::builtin;
use crate::config::diagnostic::Diagnostic;
use crate::config::source::Source;
use crate::study::definition::Pipeline;
use crate::study::run::Study;
use crate::study::session::{Options, Report};
use crate::study::transfer::{Scope, Transfer};
use crate::study::{doubts, folder};

/// A pipeline, its settings and its cache.
#[derive(Args)]
pub struct Request {
    /// A YAML file, a bundle, or a built-in pipeline: paper, spectrum, or another that `init` writes
    pub pipeline: PathBuf,
    /// Set a parameter everywhere, or in one stage as STAGE.NAME. VALUE is YAML; a list sweeps
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    cache: CacheFolder,
    /// The pipeline and its input files as they were when its jobs were submitted
    #[arg(long, hide = true)]
    snapshot: Option<PathBuf>,
}

pub struct Loaded {
    pub pipeline: Pipeline,
    pub text: String,
    /// A bundle's own settings, and then those of the command line.
    pub set: Vec<String>,
    /// The project and the name under which its runs are noted.
    pub origin: (String, String),
    pub bundle: Option<Bundle>,
}

impl Request {
    pub fn load(&self) -> Result<(Loaded, Cache), Diagnostic> {
        let loaded = match &self.snapshot {
            Some(snapshot) => Loaded {
                origin: builtin::origin(&self.pipeline),
                bundle: None,
                ..Loaded::new(snapshot, &self.set)?
            },
            None => Loaded::new(&self.pipeline, &self.set)?,
        };
        Ok((loaded, self.cache.open()?))
    }

    /// Refuses to go on if one of `outputs` is the pipeline, one of its tables, or `other`.
    pub fn spare_inputs<'p>(
        &self,
        loaded: &Loaded,
        outputs: impl Iterator<Item = &'p PathBuf>,
        other: Option<&str>,
    ) -> Result<(), Diagnostic> {
        let mut inputs = loaded.pipeline.paths();
        inputs.extend([self.pipeline.clone()].into_iter().chain(other.map(PathBuf::from)));
        folder::spare_inputs(outputs, &inputs)
    }
}

impl Loaded {
    pub fn new(path: &Path, overrides: &[String]) -> Result<Self, Diagnostic> {
        let bundle = is_bundle(path)
            .then(|| Bundle::open(path))
            .transpose()
            .map_err(|error| Diagnostic::about(path.display(), error))?;
        let (source, set) = match &bundle {
            Some(bundle) => (
                Source::new(format!("{}/pipeline.yaml", path.display()), bundle.pipeline.clone())
                    .with_files(bundle.inputs[0].clone()),
                [&bundle.set, overrides].concat(),
            ),
            None => (builtin::load(path)?, overrides.to_vec()),
        };
        let (text, remarks) = (source.text.clone(), source.remarks.clone());
        let pipeline = Pipeline::parse(
            source,
            &set,
            bundle.as_ref().map_or(&[], |bundle| &bundle.inputs[1..]),
        );
        let pipeline = pipeline.inspect(doubts::warn);
        // They may explain why it is refused.
        say_remarks(&remarks.all());
        Ok(Self { text, pipeline: pipeline?, set, origin: builtin::origin(path), bundle })
    }

    /// A bundle of it that holds no results.
    pub fn contents(&self) -> Contents<'_> {
        Contents {
            pipeline: &self.text,
            set: &self.set,
            inputs: self.pipeline.tables(),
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

    /// Takes a bundle's artifacts into `cache`. A bad one makes the bundle bad input.
    pub fn unbundle(&self, cache: &Cache) -> Result<(), Failure> {
        let Some(remote) = &self.bundle else { return Ok(()) };
        let tally = Transfer { cache, remote, progress: &(), scope: Scope::Everything }
            .pull(|| self.dry_run(None, cache))?;
        tally.faults.into_iter().next().map_or(Ok(()), |fault| {
            Err(Failure::of_remote(&format!("bundle {}", self.origin.1), fault))
        })
    }

    /// The object that `--json` prints, with `more` added to each task.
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
