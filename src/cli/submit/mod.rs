//! `antenna submit`

mod options;
mod slurm;

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use flow::store::cache::Cache;
use flow::store::files::FileError;
use flow::store::remote::bundle;

use super::arguments::path;
use super::request::Request;
use super::terminal::{counted, print, say};
use crate::run::failure::Failure;
use crate::run::folder;
use crate::run::loaded::Loaded;
use crate::run::shards::MAX_SHARDS;
use crate::yaml::diagnostic::Diagnostic;
use options::SbatchOptions;

/// Slurm's default MaxArraySize, for when `scontrol` does not answer.
const USUAL_ARRAY_SIZE: usize = 1001;
const CURVES_PER_SHARD: usize = 50;
const USUAL_MAX_SHARDS: usize = 100;

/// Run a study as Slurm jobs over a shared cache. Submitting again runs only what is missing
#[derive(Args)]
#[command(after_help = "\
Examples:
  antenna submit study.yaml --cache /scratch/antenna --dry-run
  antenna submit study.yaml --shards 40 -- --partition=short --time=30 --cpus-per-task=4")]
pub struct Submit {
    #[command(flatten)]
    request: Request,
    /// The folder for tables and figures. The jobs' logs go to slurm/ in it
    #[arg(long, value_name = "DIR", default_value = "out", value_parser = path())]
    out: PathBuf,
    /// The number of parts [default: one for every 50 curves, and at most 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MAX_SHARDS as i64))]
    shards: Option<u32>,
    /// The most jobs in one array [default: the cluster's limit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_array_size: Option<u32>,
    /// The most shards that run at once [default: no limit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_running: Option<u32>,
    /// Print the scripts, and submit nothing
    #[arg(long, short = 'n')]
    dry_run: bool,
    /// Options for sbatch. --dependency and --hold go to the first job, and --wait to the last
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    sbatch: Vec<String>,
}

/// One call of `sbatch`.
struct Job {
    name: &'static str,
    /// The size of its array, if it is one.
    size: Option<usize>,
    script: String,
}

/// One word for a POSIX shell, whatever it holds.
fn quote(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

fn absolute(path: &Path) -> Result<String, Failure> {
    let absolute = std::path::absolute(path).map_err(FileError::to("find", path))?.into_os_string();
    absolute.into_string().map_err(|_| {
        Diagnostic::about(path.display(), "a job script cannot name a path that is not UTF-8")
            .into()
    })
}

impl Submit {
    pub fn execute(self, launcher: Option<Vec<String>>) -> Result<(), Failure> {
        let ((loaded, cache), options) = (self.request.load()?, SbatchOptions::read(&self.sbatch)?);
        let outputs = loaded.study(None)?.files(&self.out);
        loaded.spare_inputs(outputs.iter().flat_map(|(_, paths)| paths), None)?;
        let logs = self.out.join("slurm");
        // Jobs read this copy, so the pipeline and its tables may be edited while they wait.
        let (contents, mut hasher) =
            (loaded.contents(loaded.pipeline.files_for_jobs()), blake3::Hasher::new());
        serde_json::to_writer(&mut hasher, &(contents.pipeline, contents.set, &contents.inputs))
            .expect("they are texts");
        let snapshot = logs.join(format!("{}.zip", &hasher.finalize().to_hex()[..16]));
        let is_real = !self.dry_run && !options.is_test;
        if is_real {
            loaded.unbundle(&cache)?;
        }
        let phases = self.phases(&loaded, &cache, &snapshot, &options, launcher)?;
        if is_real {
            fs::create_dir_all(&logs).map_err(FileError::to("create", &logs))?;
            bundle::write(&snapshot, &cache, contents)?;
        }
        let mut queued = Vec::new();
        self.submit(&phases, &options, &absolute(&logs)?, &mut queued).map_err(|failure| {
            Failure::Other(format!(
                "{failure}; {}",
                slurm::withdraw(&queued, options.cluster.as_ref())
            ))
        })?;
        let Some(last) = queued.last().filter(|_| options.waits) else { return Ok(()) };
        // `sbatch --wait` also reports success for a job that was cancelled before it ran.
        let state = slurm::state(last, options.cluster.as_ref());
        if state.as_deref() == Some("COMPLETED")
            || folder::is_current(&outputs, &loaded.dry_run(None, &cache)?)
        {
            return Ok(());
        }
        Err(Failure::Other(format!(
            "job {last} ended{} without writing the outputs, as it does when a job of the chain fails or is cancelled; the logs are in {}",
            state.map(|state| format!(" as {state}")).unwrap_or_default(),
            logs.display()
        )))
    }

    /// `queued` has the jobs of a chain that is not yet whole.
    fn submit(
        &self,
        phases: &[Vec<Job>],
        user: &SbatchOptions,
        logs: &str,
        queued: &mut Vec<String>,
    ) -> Result<(), Failure> {
        let total = phases.iter().flatten().map(|job| job.size.unwrap_or(1)).sum();
        let mut awaited: Vec<String> = Vec::new();
        for (step, phase) in phases.iter().enumerate() {
            let is_last = step + 1 == phases.len();
            let submit = |(index, job): (usize, &Job)| {
                let mut options = self.options(job, logs, user);
                if step == 0 {
                    options.extend_from_slice(&user.first_jobs);
                } else if !user.is_test {
                    options.push(format!("--dependency=afterok:{}", awaited.join(":")));
                    options.push("--kill-on-invalid-dep=yes".to_owned());
                }
                options.extend((user.waits && is_last).then(|| "--wait".to_owned()));
                if self.dry_run {
                    let words =
                        options.iter().map(|option| quote(option).replace(char::is_control, "?"));
                    print(format!(
                        "# sbatch {}\n{}\n",
                        Vec::from_iter(words).join(" "),
                        job.script
                    ))?;
                    return Ok(format!("<{}-{}>", job.name, index + 1));
                }
                let answer = slurm::sbatch(&job.script, &options)?;
                match answer.number.clone() {
                    _ if user.is_test && answer.is_success => Ok(String::new()),
                    // Only --wait gives both a number and a failure.
                    Some(number) if !answer.is_success => {
                        queued.clear();
                        Err(Failure::Other(format!(
                            "job {number} has failed; its log is in {logs}"
                        )))
                    }
                    Some(number) => {
                        queued.push(number.clone());
                        if !user.is_quiet {
                            let size = job.size.map(|size| format!(" ({})", counted(size, "job")));
                            print(format!("{number} {}{}\n", job.name, size.unwrap_or_default()))?;
                        }
                        Ok(number)
                    }
                    None => Err(Failure::Other(answer.refusal(job.name, total))),
                }
            };
            awaited = phase.iter().enumerate().map(submit).collect::<Result<_, Failure>>()?;
        }
        Ok(())
    }

    /// The shared tasks, the shards, and the outputs. Each waits for all jobs of the one before.
    fn phases(
        &self,
        loaded: &Loaded,
        cache: &Cache,
        snapshot: &Path,
        options: &SbatchOptions,
        launcher: Option<Vec<String>>,
    ) -> Result<Vec<Vec<Job>>, Failure> {
        let study = loaded.study(None)?;
        let count = self.shards.map_or(
            study.curve_count().div_ceil(CURVES_PER_SHARD).clamp(1, USUAL_MAX_SHARDS),
            |count| count as usize,
        );
        let (shared, shards) = study.divide(count).missing(&loaded.dry_run(None, cache)?);
        say(format!(
            "to run: {}, and {} of {}",
            counted(shared.len(), "shared task"),
            shards.len(),
            counted(count, "shard")
        ));

        let program =
            || std::env::current_exe().map_err(FileError::to("find", Path::new("this program")));
        let mut words =
            launcher.map_or_else(|| Ok::<_, Failure>(vec![absolute(&program()?)?]), Ok)?;
        words.extend(["run".to_owned(), absolute(&self.request.pipeline)?]);
        for (option, path) in [("snapshot", snapshot), ("cache", cache.root()), ("out", &self.out)]
        {
            words.push(format!("--{option}={}", absolute(path)?));
        }

        let run = format!(
            "{} --jobs \"${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}\"",
            Vec::from_iter(words.iter().map(|word| quote(word))).join(" ")
        );
        // A missed tolerance must not stop the chain. The last job reports it.
        let part = |setup: String, index: &str| {
            format!("#!/bin/sh\n{setup}{run} --shard \"{index}/{count}\" || [ $? -eq 3 ]\n")
        };

        let limit = self
            .max_array_size
            .map(|size| size as usize)
            .or_else(|| slurm::array_limit(options.cluster.as_ref()));
        let limit = limit.unwrap_or(USUAL_ARRAY_SIZE);
        let array = |shards: &[usize]| {
            let list = Vec::from_iter(shards.iter().map(ToString::to_string)).join(" ");
            let script =
                part(format!("set -- {list}\nshift \"${{SLURM_ARRAY_TASK_ID:-0}}\"\n"), "$1");
            // A limit of zero means that the cluster has no arrays.
            Job { name: "antenna-shard", size: (limit > 0).then_some(shards.len()), script }
        };
        let single = |name: &'static str, script: String| vec![Job { name, size: None, script }];
        let mut phases = Vec::from_iter(
            (!shared.is_empty()).then(|| single("antenna-shared", part(String::new(), "shared"))),
        );
        let shards = Vec::from_iter(shards);
        let arrays = shards.chunks(limit.max(1)).map(array);
        // Slurm counts running jobs for each array, so with a limit the arrays take turns.
        match self.max_running {
            Some(_) => phases.extend(arrays.map(|array| vec![array])),
            None => phases.extend((!shards.is_empty()).then(|| arrays.collect())),
        }
        phases.push(single("antenna-outputs", format!("#!/bin/sh\nexec {run}\n")));
        Ok(phases)
    }

    /// Later options win, so the user's replace the defaults.
    fn options(&self, job: &Job, logs: &str, user: &SbatchOptions) -> Vec<String> {
        // A backslash turns off Slurm's patterns, so such a folder cannot hold the logs.
        let pattern = if job.size.is_some() { "%A_%a" } else { "%j" };
        let log = if logs.contains('\\') {
            "slurm-%j.out".to_owned()
        } else {
            format!("{}/{}-{pattern}.log", logs.replace('%', "%%"), job.name)
        };
        let mut options = vec![format!("--job-name={}", job.name), format!("--output={log}")];
        options.extend(user.every_job.iter().chain(&user.cluster).cloned());
        options.push(if user.is_test { "--test-only" } else { "--parsable" }.to_owned());
        let running = self.max_running.map(|most| format!("%{most}")).unwrap_or_default();
        options.extend(job.size.map(|size| format!("--array=0-{}{running}", size - 1)));
        options
    }
}
