//! The arguments that name a pipeline, its settings and its cache.

use std::path::{Path, PathBuf};

use clap::Args;
use flow::store::cache::Cache;

use super::arguments::CacheFolder;
use super::terminal::say_remarks;
use crate::run::loaded::Loaded;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::remarks::Remarks;

/// A pipeline, its settings and its cache.
#[derive(Args)]
pub struct Request {
    /// A YAML file, a bundle, or a built-in pipeline: paper, spectrum, or another that `init` writes
    pub pipeline: PathBuf,
    /// Set a parameter everywhere, or in one stage as STAGE.NAME, or one key as NAME.KEY. VALUE is YAML; a list sweeps
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    cache: CacheFolder,
    /// The pipeline and its input files as they were when its jobs were submitted
    #[arg(long, hide = true)]
    snapshot: Option<PathBuf>,
}

/// Prints the remarks of `load` even if it fails, since they may explain why.
fn with_remarks(
    load: impl FnOnce(&Remarks) -> Result<Loaded, Diagnostic>,
) -> Result<Loaded, Diagnostic> {
    let remarks = Remarks::default();
    let loaded = load(&remarks);
    say_remarks(&remarks.all());
    loaded
}

pub fn load(path: &Path, overrides: &[String]) -> Result<Loaded, Diagnostic> {
    with_remarks(|remarks| Loaded::new(path, overrides, Vec::new(), remarks))
}

impl Request {
    pub fn load(&self) -> Result<(Loaded, Cache), Diagnostic> {
        let loaded = match &self.snapshot {
            Some(snapshot) => with_remarks(|remarks| {
                Loaded::of_snapshot(snapshot, &self.pipeline, &self.set, remarks)
            }),
            None => load(&self.pipeline, &self.set),
        };
        Ok((loaded?, self.cache.open()?))
    }
}
