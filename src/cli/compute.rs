//! What all verbs that run a pipeline share: threads, progress, outputs and the summary.

use std::collections::BTreeMap;
use std::fs;
use std::path::{PathBuf, absolute};
use std::time::{Duration, Instant};

use clap::Args;
use flow::execute::{Progress, Status};
use flow::store::cache::Cache;
use flow::store::files::FileError;
use flow::store::remote;
use flow::store::remote::interface::{RemoteError, without_secrets};
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::path;
use super::request::Request;
use super::terminal::{counted, say, say_note, say_remarks, say_some};
use crate::config::builtin;
use crate::config::diagnostic::Diagnostic;
use crate::study::failure::Failure;
use crate::study::loaded::Loaded;
use crate::study::session::{Options, Report};
use crate::study::shards::Shard;
use crate::study::transfer::{Scope, Transfer};
use crate::study::{folder, outputs};

#[derive(Args)]
pub struct Threads {
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Threads {
    /// Call it before any parallel work.
    pub fn start(&self) -> Result<(), Failure> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs.map_or(0, usize::from));
        pool.build_global()
            .map_err(|error| Failure::Other(format!("cannot start the threads: {error}")))
    }
}

pub struct Bar(ProgressBar);

/// It draws itself only on a terminal, and clears itself when it is dropped.
pub fn progress_bar(unit: &str) -> Bar {
    let style =
        ProgressStyle::with_template(&format!("{{bar:40}} {{pos}}/{{len}} {unit}, {{elapsed}}"));
    Bar(ProgressBar::new(0).with_style(style.expect("the template is valid")))
}

impl Progress for Bar {
    fn scheduled(&self, tasks: usize) {
        self.0.inc_length(tasks as u64);
        if !self.0.is_hidden() {
            self.0.enable_steady_tick(Duration::from_millis(200));
        }
    }

    fn finished(&self) {
        self.0.inc(1);
    }
}

#[derive(Args)]
pub struct Compute {
    #[command(flatten)]
    request: Request,
    /// The folder for tables and figures
    #[arg(long, value_name = "DIR", default_value = "out", value_parser = path())]
    out: PathBuf,
    #[command(flatten)]
    threads: Threads,
    /// Fetch from here before computing: a folder, a bundle, s3://BUCKET/PREFIX or an HTTP(S) URL
    #[arg(long, value_name = "REMOTE")]
    remote: Option<String>,
}

/// A run whose outputs are written.
pub struct Finished {
    pub loaded: Loaded,
    pub cache: Cache,
    pub report: Report,
    pub files: Vec<PathBuf>,
    started: Instant,
}

impl Compute {
    /// In the output folder, and named after the pipeline.
    pub fn usual_file(&self, ending: &str) -> PathBuf {
        self.out.join(format!("{}{ending}", builtin::origin(&self.request.pipeline).1))
    }

    /// `also` is a file that the caller will write afterwards.
    pub fn run(
        &self,
        stage: Option<&str>,
        shard: Option<Shard>,
        also: Option<&PathBuf>,
    ) -> Result<Finished, Failure> {
        let started = Instant::now();
        self.threads.start()?;
        let (loaded, cache) = self.request.load()?;
        let study = loaded.study(stage)?;
        let planned = if shard.is_none() { study.files(&self.out) } else { Vec::new() };
        let paths = || planned.iter().flat_map(|(_, paths)| paths);
        self.request.spare_inputs(&loaded, paths().chain(also), self.remote.as_deref())?;
        if let Some(path) =
            also.filter(|also| paths().any(|path| absolute(path).ok() == absolute(also).ok()))
        {
            return Err(
                Diagnostic::about(path.display(), "the pipeline itself writes this file").into()
            );
        }
        loaded.unbundle(&cache)?;
        if let Some(address) = &self.remote {
            fetch(address, &loaded, stage, &cache)?;
        }
        if shard.is_none() {
            fs::create_dir_all(&self.out).map_err(FileError::to("create", &self.out))?;
        }
        let bar = progress_bar("tasks");
        let options =
            Options { cache: &cache, progress: &bar, dry: false, origin: loaded.origin.clone() };
        let mut report = match shard {
            Some(shard) => study.run_shard(shard, options),
            None => study.run(options),
        };
        drop(bar);
        report.remarks.extend(folder::foreign(&planned, &report, &cache, &loaded.origin));
        let written = outputs::write(&report.outputs, &self.out).into_iter();
        let files = written
            .flat_map(|files| {
                files.map_err(|error| report.failures.push(error.to_string())).unwrap_or_default()
            })
            .collect();
        if stage.is_some() {
            let mut others = loaded.study(None)?.files(&self.out);
            others.retain(|other| {
                !planned.contains(other) && other.1.iter().any(|path| path.exists())
            });
            if !others.is_empty() {
                report.remarks.extend(folder::outdated(&others, &loaded.dry_run(None, &cache)?));
            }
        }
        Ok(Finished { loaded, cache, report, files, started })
    }
}

/// Whatever a remote cannot give is computed instead.
fn fetch(
    address: &str,
    loaded: &Loaded,
    stage: Option<&str>,
    cache: &Cache,
) -> Result<(), Failure> {
    let name = without_secrets(address);
    let faults = match remote::open(address, false, say_note) {
        Err(error @ RemoteError::Invalid(_)) => return Err(Failure::of_remote(&name, error)),
        Err(error) => vec![error],
        Ok(remote) => {
            let tally = Transfer {
                cache,
                remote: &*remote,
                progress: &progress_bar("artifacts"),
                scope: Scope::ForRun,
            }
            .pull(|| loaded.dry_run(stage, cache))?;
            say(format!("{} fetched from {name}", counted(tally.moved, "artifact")));
            if tally.moved == 0 && tally.missing > 0 && tally.faults.is_empty() {
                let why = remote.why_missing().unwrap_or("it has nothing that this run lacks");
                say(format!("warning: {name}: {why}"));
            }
            tally.faults
        }
    };
    say_some("warning", faults.iter().map(|fault| format!("{name}: {fault}; computing instead")));
    Ok(())
}

impl Finished {
    /// Says what was done, and whether all is well.
    pub fn conclude(self) -> Result<(), Failure> {
        let report = &self.report;
        say_remarks(&report.remarks);
        let rejected = report.rejected.iter().map(|(task, reason)| {
            format!("cache entry {} was not used: {reason}", report.graph[*task].key.short())
        });
        say_some("warning", rejected);
        say_some(
            "warning",
            report.unstored.iter().map(|reason| format!("some results were not cached: {reason}")),
        );
        say_some("warning", report.shortfalls.iter());
        say_some("error", report.failures.iter());

        let [computed, reused] =
            [Status::Computed, Status::Reused].map(|status| report.with(status).count());
        say(format!(
            "{} computed, {reused} reused, in {:.2} s",
            counted(computed, "task"),
            self.started.elapsed().as_secs_f64()
        ));
        let mut stems: BTreeMap<PathBuf, Vec<String>> = BTreeMap::new();
        for path in &self.files {
            stems
                .entry(path.with_extension(""))
                .or_default()
                .extend(path.extension().map(|extension| extension.display().to_string()));
        }
        for (stem, extensions) in stems {
            say(format!("  {}.{{{}}}", stem.display(), extensions.join(",")));
        }
        match (report.failures.len(), report.shortfalls.len()) {
            (0, 0) => Ok(()),
            (0, _) => Err(Failure::Tolerance),
            (failures, _) => Err(Failure::Other(format!(
                "{}; everything else is done",
                counted(failures, "failure")
            ))),
        }
    }
}
