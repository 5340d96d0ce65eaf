//! What all verbs that run a pipeline share: threads, progress, outputs and the summary.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use flow::execute::{Progress, Status};
use flow::store::cache::Cache;
use flow::store::remote::interface::Notify;
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::path;
use super::request::Request;
use super::terminal::{counted, say, say_note, say_remarks, say_some};
use crate::pipeline::builtin;
use crate::run::failure::Failure;
use crate::run::job::{Job, Listener};
use crate::run::loaded::Loaded;
use crate::run::session::Report;
use crate::run::shards::Shard;
use crate::yaml::remarks::Remark;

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
        let (out, remote) = (Some(&*self.out), self.remote.as_deref());
        let job = Job { loaded: &loaded, cache: &cache, out, remote, stage, shard, also };
        let (report, files) = job.run(&Terminal)?;
        Ok(Finished { loaded, cache, report, files, started })
    }
}

struct Terminal;

impl Listener for Terminal {
    const NOTIFY: Notify = say_note;

    fn progress(&self, unit: &str) -> impl Progress {
        progress_bar(unit)
    }

    fn fetched(&self, artifacts: usize, remote: &str) {
        say(format!("{} fetched from {remote}", counted(artifacts, "artifact")));
    }

    fn hear(&self, remarks: &[Remark]) {
        say_remarks(remarks);
    }
}

impl Finished {
    /// Says what was done, and whether all is well.
    pub fn conclude(self) -> Result<(), Failure> {
        let report = &self.report;
        say_remarks(&report.remarks);
        say_some("warning", report.cache_faults());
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
