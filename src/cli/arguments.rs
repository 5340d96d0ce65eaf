//! The arguments that several verbs take.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};
use flow::store::cache::Cache;
use flow::store::files::from_home;

use super::terminal::say_remarks;
use crate::run::job::check_cache;
use crate::yaml::diagnostic::Diagnostic;

#[derive(Args)]
pub struct CacheFolder {
    /// The cache's folder
    #[arg(long = "cache", value_name = "DIR", env = "ANTENNA_CACHE", default_value = "cache", value_parser = folder)]
    folder: PathBuf,
}

/// An empty `ANTENNA_CACHE` means that it is not set.
fn folder(text: &str) -> Result<PathBuf, std::convert::Infallible> {
    Ok(from_home(Path::new(if text.is_empty() { "cache" } else { text })))
}

/// Reads an option that is a path.
pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().map(|path| from_home(&path))
}

impl CacheFolder {
    pub fn open(&self) -> Result<Cache, Diagnostic> {
        say_remarks(check_cache(&self.folder)?.as_slice());
        Ok(Cache::at(self.folder.clone()))
    }
}
