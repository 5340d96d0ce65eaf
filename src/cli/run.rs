//! `antenna run`

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::{Failure, Loaded, Request, counted, print, say};
use crate::pipeline::execute::{Progress, Status};
use crate::pipeline::outputs;
use crate::pipeline::run::{Options, Report};
use crate::store::files::FileError;

/// Compute what the cache lacks, and write the pipeline's tables and figures
#[derive(Args)]
#[command(after_help = "\
Examples:
  antenna run pipelines/paper.yaml
  antenna run spectrum --set rate=htl --set 'x={from: 0.1, to: 10, count: 5, scale: log}'
  antenna run spectrum --stage kernel         an inner table, as out/kernel.csv")]
pub struct Run {
    #[command(flatten)]
    request: Request,
    /// The folder for tables and figures
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Print every task and its status as JSON
    #[arg(long)]
    json: bool,
}

/// It draws itself only on a terminal.
impl Progress for ProgressBar {
    fn scheduled(&self, tasks: usize) {
        self.inc_length(tasks as u64);
        if !self.is_hidden() {
            self.enable_steady_tick(Duration::from_millis(200));
        }
    }

    fn finished(&self) {
        self.inc(1);
    }
}

impl Run {
    pub fn execute(self) -> Result<(), Failure> {
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.jobs.map_or(0, usize::from)).build();
        pool.map_err(|error| Failure::Other(format!("cannot start the threads: {error}")))?
            .install(|| self.run())
    }

    fn run(&self) -> Result<(), Failure> {
        let started = Instant::now();
        let (loaded, cache) =
            (Loaded::new(&self.request.pipeline, &self.request.set)?, self.request.cache.open()?);
        let study = loaded.study(self.request.stage.as_deref())?;
        fs::create_dir_all(&self.out).map_err(FileError::to("create", &self.out))?;

        let style = ProgressStyle::with_template("{bar:40} {pos}/{len} tasks, {elapsed}")
            .expect("the template is valid");
        let bar = ProgressBar::new(0).with_style(style);
        let mut report = study.run(Options {
            cache: &cache,
            progress: &bar,
            dry: false,
            origin: loaded.origin.clone(),
        });
        bar.finish_and_clear();

        let mut written: BTreeMap<PathBuf, Vec<String>> = BTreeMap::new();
        for files in outputs::write(&report.outputs, &self.out) {
            for path in
                files.map_err(|error| report.failures.push(error.to_string())).unwrap_or_default()
            {
                written
                    .entry(path.with_extension(""))
                    .or_default()
                    .extend(path.extension().map(|extension| extension.display().to_string()));
            }
        }
        if self.json {
            print(loaded.json(&report, |_, _| ()))?;
        }
        warn(&report);
        let (computed, reused) = (report.count(Status::Computed), report.count(Status::Reused));
        say(format!(
            "{} computed, {reused} reused, in {:.2} s",
            counted(computed, "task"),
            started.elapsed().as_secs_f64()
        ));
        for (stem, extensions) in written {
            say(format!("  {}.{{{}}}", stem.display(), extensions.join(",")));
        }
        match (report.failures.len(), report.shortfalls.len()) {
            (0, 0) => Ok(()),
            (0, _) => Err(Failure::Tolerance),
            (failures, _) => Err(Failure::Other(format!(
                "{}; everything else is written",
                counted(failures, "failure")
            ))),
        }
    }
}

fn warn(report: &Report) {
    const SHOWN: usize = 10;
    let rejected = report.rejected.iter().map(|(task, reason)| {
        format!("cache entry {} was not used: {reason}", report.graph[*task].key.short())
    });
    let unstored =
        report.unstored.iter().map(|reason| format!("some results were not cached: {reason}"));
    for (level, messages) in [
        ("warning", rejected.collect()),
        ("warning", unstored.collect()),
        ("warning", report.shortfalls.clone()),
        ("error", report.failures.clone()),
    ] {
        let messages: Vec<String> = messages;
        messages.iter().take(SHOWN).for_each(|message| say(format!("{level}: {message}")));
        if messages.len() > SHOWN {
            say(format!("{level}: and {} more like these", messages.len() - SHOWN));
        }
    }
}
