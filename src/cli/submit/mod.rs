//! `antenna submit`

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Args;

use super::loaded::{Loaded, Request};
use super::{Failure, counted, print, say};
use crate::pipeline::diagnostic::Diagnostic;
use crate::pipeline::shards::MAX_SHARDS;
use crate::store::cache::Cache;
use crate::store::files::FileError;
use crate::store::remote::bundle;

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
    #[arg(long, value_name = "DIR", default_value = "out", value_parser = super::path())]
    out: PathBuf,
    /// The number of parts [default: one for every 50 curves, and at most 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MAX_SHARDS as i64))]
    shards: Option<u32>,
    /// The most jobs in one array [default: the cluster's limit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_array_size: Option<u32>,
    /// Print the scripts, and submit nothing
    #[arg(long, short = 'n')]
    dry_run: bool,
    /// Options for every call of sbatch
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

/// The smaller of MaxArraySize and max_array_tasks, in the output of `scontrol show config`.
fn array_limit(config: &str) -> Option<usize> {
    let after = |name: &str| {
        config
            .split_once(name)?
            .1
            .trim_start_matches([' ', '='])
            .split(|character: char| !character.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    ["MaxArraySize", "max_array_tasks"].into_iter().filter_map(after).min()
}

impl Submit {
    pub fn execute(self) -> Result<(), Failure> {
        let (loaded, cache) = self.request.load()?;
        let outputs = loaded.study(None)?.files(&self.out);
        self.request.spare_inputs(&loaded, outputs.iter().flat_map(|(_, paths)| paths), None)?;
        let logs = self.out.join("slurm");
        // Jobs read this copy, so the pipeline and its tables may be edited while they wait.
        let content =
            serde_json::json!([loaded.text, loaded.set, loaded.pipeline.tables]).to_string();
        let snapshot =
            logs.join(format!("{}.zip", &blake3::hash(content.as_bytes()).to_hex()[..16]));
        if !self.dry_run {
            loaded.unbundle(&cache)?;
        }
        let phases = self.phases(&loaded, &cache, &snapshot)?;
        if !self.dry_run {
            fs::create_dir_all(&logs).map_err(FileError::to("create", &logs))?;
            bundle::write(&snapshot, &cache, loaded.contents())?;
        }
        let mut awaited: Vec<String> = Vec::new();
        for phase in phases.iter().filter(|phase| !phase.is_empty()) {
            let submit = |(index, job): (usize, &Job)| {
                let options = self.options(job, &absolute(&logs)?, &awaited);
                if !self.dry_run {
                    return sbatch(job, &options);
                }
                let words: Vec<String> = options
                    .iter()
                    .map(|option| quote(option).replace(char::is_control, "?"))
                    .collect();
                print(format!("# sbatch {}\n{}\n", words.join(" "), job.script))?;
                Ok(format!("<{}-{}>", job.name, index + 1))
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
    ) -> Result<[Vec<Job>; 3], Failure> {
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
            std::env::current_exe().map_err(FileError::to("find", Path::new("this program")))?;
        let mut words =
            vec![absolute(&program)?, "run".to_owned(), absolute(&self.request.pipeline)?];
        for (option, path) in [("snapshot", snapshot), ("cache", cache.root()), ("out", &self.out)]
        {
            words.push(format!("--{option}={}", absolute(path)?));
        }

        let run = format!(
            "{} --jobs \"${{SLURM_CPUS_PER_TASK:-1}}\"",
            Vec::from_iter(words.iter().map(|word| quote(word))).join(" ")
        );
        // A missed tolerance must not stop the chain. The last job reports it.
        let part = |setup: String, index: &str| {
            format!("#!/bin/sh\n{setup}{run} --shard \"{index}/{count}\" || [ $? -eq 3 ]\n")
        };

        let limit = self.max_array_size.map(|size| size as usize).or_else(|| {
            let config = Command::new("scontrol")
                .args(["show", "config"])
                .stderr(Stdio::null())
                .output()
                .ok()?;
            array_limit(&String::from_utf8_lossy(&config.stdout))
        });
        let limit = limit.unwrap_or(USUAL_ARRAY_SIZE);
        let array = |shards: &[usize]| {
            let list = Vec::from_iter(shards.iter().map(ToString::to_string)).join(" ");
            let script =
                part(format!("set -- {list}\nshift \"${{SLURM_ARRAY_TASK_ID:-0}}\"\n"), "$1");
            // A limit of zero means that the cluster has no arrays.
            Job { name: "antenna-shard", size: (limit > 0).then_some(shards.len()), script }
        };
        Ok([
            Vec::from_iter((!shared.is_empty()).then(|| Job {
                name: "antenna-shared",
                size: None,
                script: part(String::new(), "shared"),
            })),
            Vec::from_iter(shards).chunks(limit.max(1)).map(array).collect(),
            vec![Job {
                name: "antenna-outputs",
                size: None,
                script: format!("#!/bin/sh\nexec {run}\n"),
            }],
        ])
    }

    /// Later options win, so the user's replace the defaults but not the chain.
    fn options(&self, job: &Job, logs: &str, awaited: &[String]) -> Vec<String> {
        // A backslash turns off Slurm's patterns, so such a folder cannot hold the logs.
        let pattern = if job.size.is_some() { "%A_%a" } else { "%j" };
        let log = if logs.contains('\\') {
            "slurm-%j.out".to_owned()
        } else {
            format!("{}/{}-{pattern}.log", logs.replace('%', "%%"), job.name)
        };
        let mut options = vec![format!("--job-name={}", job.name), format!("--output={log}")];
        options.extend(self.sbatch.iter().cloned());
        options.push("--parsable".to_owned());
        options.extend(job.size.map(|size| format!("--array=0-{}", size - 1)));
        if !awaited.is_empty() {
            options.extend([
                format!("--dependency=afterok:{}", awaited.join(":")),
                "--kill-on-invalid-dep=yes".to_owned(),
            ]);
        }
        options
    }
}

/// Submits a job and returns its number.
fn sbatch(job: &Job, options: &[String]) -> Result<String, Failure> {
    let call = || {
        let mut child = Command::new("sbatch")
            .args(options)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        // If sbatch refuses its options it does not read the script, and has said why.
        child.stdin.take().map(|mut input| input.write_all(job.script.as_bytes()));
        child.wait_with_output()
    };
    let output = call().map_err(|error| {
        Failure::Other(format!("cannot run sbatch: {error}; --dry-run prints the scripts"))
    })?;
    let answer = String::from_utf8_lossy(&output.stdout);
    let number = answer
        .trim()
        .split(';')
        .next()
        .filter(|number| output.status.success() && number.parse::<u64>().is_ok());
    let number = number.ok_or_else(|| {
        Failure::Other(format!(
            "sbatch did not accept {}; any jobs listed above stay queued",
            job.name
        ))
    })?;
    print(format!(
        "{number} {}{}\n",
        job.name,
        job.size.map(|size| format!(" ({})", counted(size, "job"))).unwrap_or_default()
    ))?;
    Ok(number.to_owned())
}
