//! `antenna unpack`

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use flow::store::cache::Cache;
use flow::store::files::{self, Access, FileError};

use super::arguments::path;
use super::terminal::say;
use crate::run::failure::Failure;
use crate::run::loaded::Loaded;
use crate::run::unpacking::{PIPELINE, project};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::remarks::Remarks;

/// Unpack a bundle into a project that can be edited: its pipeline, its input files and its cache
#[derive(Args)]
#[command(
    after_help = "Example:\n  antenna unpack study.zip study && cd study && antenna run pipeline.yaml"
)]
pub struct Unpack {
    bundle: PathBuf,
    /// The project's folder. No file in it is overwritten
    #[arg(value_name = "DIR", value_parser = path())]
    folder: PathBuf,
    /// The cache that gets the bundle's results [default: cache, in that folder]
    #[arg(long, value_name = "DIR", env = "ANTENNA_CACHE")]
    cache: Option<String>,
}

impl Unpack {
    pub fn execute(self) -> Result<(), Failure> {
        let load = |path: &Path| Loaded::new(path, &[], Vec::new(), &Remarks::default());
        let (packed, name) = (load(&self.bundle)?, self.bundle.display());
        let bundle = packed.bundle.as_ref();
        let bundle = bundle.ok_or_else(|| Diagnostic::about(&name, "this is no bundle"))?;
        let contents = project(bundle).map_err(|error| Diagnostic::about(&name, error))?;
        let mut paths = contents.keys().map(|name| self.folder.join(name));
        if let Some(taken) = paths.find(|path| path.symlink_metadata().is_ok()) {
            let cause = "it exists already, so nothing is unpacked; name a new folder";
            return Err(Diagnostic::about(taken.display(), cause).into());
        }
        for (name, content) in &contents {
            let path = self.folder.join(name);
            let folder = path.parent().unwrap_or(&self.folder);
            fs::create_dir_all(folder).map_err(FileError::to("create", folder))?;
            files::write(&path, content, Access::Usual)?;
            say(format!("wrote {}", path.display()));
        }
        let given = self.cache.filter(|folder| !folder.is_empty());
        let given = given.map(|folder| files::from_home(Path::new(&folder)));
        let cache = Cache::at(given.unwrap_or_else(|| self.folder.join("cache")));
        packed.unbundle(&cache)?;
        let results = |loaded: &Loaded| {
            let report = loaded.dry_run(None, &cache)?;
            let keys = report.curves.iter().flatten().map(|&task| report.graph[task].key);
            Ok::<_, Diagnostic>(BTreeSet::from_iter(keys))
        };
        let pipeline = self.folder.join(PIPELINE);
        if results(&load(&pipeline)?)? != results(&packed)? {
            return Err(Failure::Other(format!(
                "{} does not give the bundle's results; check the files that it names",
                pipeline.display()
            )));
        }
        say(format!("In that folder, edit {PIPELINE} and then: antenna run {PIPELINE}"));
        Ok(())
    }
}
