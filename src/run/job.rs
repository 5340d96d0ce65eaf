//! A run with a cache on disk: fetches from a bundle or a remote, computes the rest, and writes the outputs.

use std::fs;
use std::path::{Path, PathBuf, absolute};

use flow::execute::{Progress, Status};
use flow::store::cache::Cache;
use flow::store::files::{FileError, broken_link};
use flow::store::remote;
use flow::store::remote::interface::{Notify, RemoteError, without_secrets};

use super::failure::Failure;
use super::folder;
use super::loaded::Loaded;
use super::revisions;
use super::session::{Options, Report};
use super::shards::Shard;
use super::transfer::{Scope, Transfer};
use crate::output::files;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::remarks::Remark;

/// Receives the progress and the remarks of a run before its report exists.
pub trait Listener {
    /// The callback for a remote's notices, such as that it is slow to answer.
    const NOTIFY: Notify;

    fn progress(&self, unit: &str) -> impl Progress;
    fn fetched(&self, artifacts: usize, remote: &str);
    fn hear(&self, remarks: &[Remark]);
}

/// Refuses a `folder` that cannot be a cache, and warns of one that will keep nothing.
pub fn check_cache(folder: &Path) -> Result<Option<Remark>, Diagnostic> {
    if folder.exists() && !folder.is_dir() {
        return Err(Diagnostic::about(folder.display(), "the cache must be a folder"));
    }
    Ok(broken_link(folder).map(|link| Remark::Warning(format!("there is no cache, as {link}"))))
}

pub struct Job<'a> {
    pub loaded: &'a Loaded,
    pub cache: &'a Cache,
    /// The output folder. Without it, no table and no figure is written.
    pub out: Option<&'a Path>,
    pub remote: Option<&'a str>,
    pub stage: Option<&'a str>,
    pub shard: Option<Shard>,
    /// A file that the caller will write afterwards.
    pub also: Option<&'a PathBuf>,
}

impl Job<'_> {
    /// Runs the job, and returns its report and the paths of its output files.
    pub fn run(&self, listener: &impl Listener) -> Result<(Report, Vec<PathBuf>), Failure> {
        let Self { loaded, cache, stage, also, .. } = *self;
        let (study, out) = (loaded.study(stage)?, self.out.filter(|_| self.shard.is_none()));
        let planned = out.map(|out| study.files(out)).unwrap_or_default();
        let paths = || planned.iter().flat_map(|(_, paths)| paths);
        loaded.spare_inputs(paths().chain(also), self.remote)?;
        if let Some(path) =
            also.filter(|also| paths().any(|path| absolute(path).ok() == absolute(also).ok()))
        {
            return Err(
                Diagnostic::about(path.display(), "the pipeline itself writes this file").into()
            );
        }
        loaded.unbundle(cache)?;
        self.remote.map(|address| self.fetch(address, listener)).transpose()?;
        if let Some(out) = out {
            fs::create_dir_all(out).map_err(FileError::to("create", out))?;
        }
        let mut report = {
            let progress = &listener.progress("tasks");
            let options = Options { cache, progress, dry: false, origin: loaded.origin.clone() };
            match self.shard {
                Some(shard) => study.run_shard(shard, options),
                None => study.run(options),
            }
        };
        if loaded.is_as_bundled() && stage.is_none() && report.with(Status::Computed).count() > 0 {
            report.remarks.push(Remark::Note(
                "some of the bundle's results were computed anew, as happens when it is from a release whose method has since been revised; its own are in its folder `results`".to_owned(),
            ));
        } else {
            report.remarks.extend(revisions::note(&report, cache));
        }
        let Some(out) = out else { return Ok((report, Vec::new())) };
        report.remarks.extend(folder::foreign(&planned, &report, cache, &loaded.origin));
        let written = files::write(&report.outputs, out).into_iter();
        let files = written
            .flat_map(|files| {
                files.map_err(|error| report.failures.push(error.to_string())).unwrap_or_default()
            })
            .collect();
        if stage.is_some() {
            let mut others = loaded.study(None)?.files(out);
            others.retain(|other| {
                !planned.contains(other) && other.1.iter().any(|path| path.exists())
            });
            if !others.is_empty() {
                report.remarks.extend(folder::outdated(&others, &loaded.dry_run(None, cache)?));
            }
        }
        Ok((report, files))
    }

    /// Fetches what the run needs from a remote. Whatever cannot be fetched is computed later.
    fn fetch<L: Listener>(&self, address: &str, listener: &L) -> Result<(), Failure> {
        let (name, cache) = (without_secrets(address), self.cache);
        let faults = match remote::open(address, false, L::NOTIFY) {
            Err(error @ RemoteError::Invalid(_)) => return Err(Failure::of_remote(&name, error)),
            Err(error) => vec![error],
            Ok(remote) => {
                let tally = Transfer {
                    cache,
                    remote: &*remote,
                    progress: &listener.progress("artifacts"),
                    scope: Scope::ForRun,
                }
                .pull(|| self.loaded.dry_run(self.stage, cache))?;
                listener.fetched(tally.moved, &name);
                if tally.moved == 0 && tally.missing > 0 && tally.faults.is_empty() {
                    let why = remote.why_missing().unwrap_or("it has nothing that this run lacks");
                    listener.hear(&[Remark::Warning(format!("{name}: {why}"))]);
                }
                tally.faults
            }
        };
        let warning =
            |fault: &RemoteError| Remark::Warning(format!("{name}: {fault}; computing instead"));
        listener.hear(&Vec::from_iter(faults.iter().map(warning)));
        Ok(())
    }
}
