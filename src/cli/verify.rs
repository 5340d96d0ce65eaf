//! `antenna verify`

use std::num::NonZeroUsize;

use clap::Args;
use flow::execute::Status;
use flow::store::cache::Cache;
use flow::store::files::FileError;
use table::digits::short;

use super::compute::{Threads, progress_bar};
use super::request::Request;
use super::terminal::{counted, print, say};
use crate::run::failure::Failure;
use crate::run::verify::Verifier;

/// Recompute a pipeline's cached tasks from scratch, and compare within its tolerance
#[derive(Args)]
#[command(after_help = "\
Examples:
  antenna verify study.yaml
  antenna verify from-a-colleague.zip --sample 20")]
pub struct Verify {
    #[command(flatten)]
    request: Request,
    #[command(flatten)]
    threads: Threads,
    /// Check only this many tasks, drawn at random and from the results first
    #[arg(long, value_name = "N")]
    sample: Option<NonZeroUsize>,
    /// Draw the same sample again [default: a new one]
    #[arg(long, requires = "sample")]
    seed: Option<u64>,
}

impl Verify {
    pub fn execute(self) -> Result<(), Failure> {
        self.threads.start()?;
        let (loaded, cache) = self.request.load()?;
        let folder = tempfile::tempdir()
            .map_err(FileError::to("create a folder in", &std::env::temp_dir()))?;
        // It is the bundle's numbers that are in question, whatever the cache has.
        let cache =
            if loaded.bundle.is_some() { Cache::at(folder.path().join("bundle")) } else { cache };
        loaded.unbundle(&cache)?;
        let (report, tolerance) = (loaded.dry_run(None, &cache)?, loaded.study(None)?.tolerance());
        let (scratch, bar) = (Cache::at(folder.path().join("scratch")), progress_bar("tasks"));
        let verifier = Verifier {
            report: &report,
            cache: &cache,
            scratch: &scratch,
            tolerance,
            progress: &bar,
        };
        let seed = self.seed.unwrap_or_else(|| {
            std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.subsec_micros().into())
        });
        let tasks = verifier.sample(self.sample.map(NonZeroUsize::get), seed);
        let faults = verifier.disagreements(&tasks);
        drop(bar);

        for (task, reason) in &faults {
            let node = &report.graph[*task];
            print(format!(
                "{} (stage `{}`): {reason}\n",
                node.key, loaded.pipeline.stages[node.stage].name
            ))?;
        }
        let drawn = self.sample.map(|_| format!(" (--seed {seed})")).unwrap_or_default();
        say(format!(
            "{} of {} agree within {}{drawn}",
            tasks.len() - faults.len(),
            counted(tasks.len(), "task"),
            short(tolerance)
        ));
        match (faults.len(), report.with(Status::Pending).count()) {
            (0, 0) => Ok(()),
            (0, missing) => Err(Failure::Other(format!(
                "{} could not be checked, being missing, damaged, or stored by a release whose method has since been revised",
                counted(missing, "task")
            ))),
            _ => Err(Failure::Other(
                "the cache holds results that this machine does not reproduce".to_owned(),
            )),
        }
    }
}
