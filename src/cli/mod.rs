//! The `antenna` program: one file for each verb. Nothing else in the crate prints.

mod cache;
mod init;
mod plan;
mod run;
mod show;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::pipeline::definition::Pipeline;
use crate::pipeline::diagnostic::Diagnostic;
use crate::pipeline::run::{Options, Report, Study};
use crate::pipeline::{builtin, schema};
use crate::store::cache::Cache;
use crate::store::files::FileError;

/// The soft-gluon spectrum of a quark–antiquark antenna in a quark–gluon plasma
#[derive(Parser)]
#[command(
    name = "antenna",
    version,
    after_help = "\
Examples:
  antenna run paper                           the paper's figures, in out/
  antenna run spectrum --set 'n0L=[1, 5]'     two angular spectra
  antenna init my-study                       a starter project

Exit status: 0 done, 2 bad input, 3 written but short of the tolerance, 1 anything else."
)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(Subcommand)]
enum Verb {
    Run(run::Run),
    Plan(plan::Plan),
    Show(show::Show),
    Init(init::Init),
    #[command(subcommand)]
    Cache(cache::Verb),
    /// Print a JSON Schema of the pipeline format, for editors
    #[command(after_help = "Example:\n  antenna schema > pipeline.schema.json")]
    Schema,
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  antenna completions bash > ~/.local/share/bash-completion/completions/antenna"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    BadInput(#[from] Diagnostic),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{0}")]
    Other(String),
    /// The results are written, and the places are already named.
    #[error("the tolerance was not reached; the `error` column says by how much")]
    Tolerance,
}

#[derive(Args)]
struct CacheFolder {
    /// The cache's folder
    #[arg(long = "cache", value_name = "DIR", env = "ANTENNA_CACHE", default_value = "cache", value_parser = folder)]
    folder: PathBuf,
}

/// An empty `ANTENNA_CACHE` means that it is not set.
fn folder(text: &str) -> Result<PathBuf, std::convert::Infallible> {
    Ok(if text.is_empty() { "cache" } else { text }.into())
}

impl CacheFolder {
    fn open(&self) -> Result<Cache, Diagnostic> {
        if self.folder.exists() && !self.folder.is_dir() {
            return Err(Diagnostic::about(self.folder.display(), "the cache must be a folder"));
        }
        Ok(Cache::at(self.folder.clone()))
    }
}

/// What `run` and `plan` are asked for.
#[derive(Args)]
struct Request {
    /// A YAML file, or a built-in pipeline: paper, spectrum, paper-order, media, starter
    pipeline: PathBuf,
    /// Set a parameter everywhere, or in one stage as STAGE.NAME. VALUE is YAML; a list sweeps
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Only this stage and its inputs. Its table or figure is written, even if it is an inner one
    #[arg(long, value_name = "NAME")]
    stage: Option<String>,
    #[command(flatten)]
    cache: CacheFolder,
}

/// A pipeline with the project and the name under which its runs are noted.
struct Loaded {
    pipeline: Pipeline,
    origin: (String, String),
}

impl Loaded {
    fn new(path: &Path, overrides: &[String]) -> Result<Self, Diagnostic> {
        let (source, origin) = builtin::load(path)?;
        Ok(Self { pipeline: Pipeline::parse(source, overrides)?, origin })
    }

    fn study(&self, stage: Option<&str>) -> Result<Study<'_>, Diagnostic> {
        let find = |name: &str| {
            self.pipeline
                .find(name)
                .map_err(|cause| Diagnostic::about(format!("--stage {name}"), cause))
        };
        Study::new(&self.pipeline, stage.map(find).transpose()?)
    }

    fn dry_run(&self, stage: Option<&str>, cache: &Cache) -> Result<Report, Diagnostic> {
        Ok(self.study(stage)?.run(Options {
            cache,
            progress: &(),
            dry: true,
            origin: self.origin.clone(),
        }))
    }

    /// The object that `--json` prints, with `more` added to each task.
    fn json(
        &self,
        report: &Report,
        more: impl Fn(crate::pipeline::graph::TaskId, &mut serde_json::Value),
    ) -> String {
        let tasks = report.tasks.iter().map(|&(id, status)| {
            let node = &report.graph[id];
            let stage = &self.pipeline.stages[node.stage];
            let mut task = serde_json::json!({"stage": stage.name, "kind": stage.kind.name(), "key": node.key, "status": status.name()});
            more(id, &mut task);
            task.to_string()
        });
        format!("{{\"tasks\": [\n{}\n]}}\n", Vec::from_iter(tasks).join(",\n"))
    }
}

/// Writes a result to standard output. A reader that has had enough, as `head` has, is no error.
fn print(result: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(result.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot print: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
fn say(message: impl Display) {
    writeln!(io::stderr(), "{message}").ok();
}

/// "1 task", "2 tasks".
fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) => format!("{count} {noun}s"),
    }
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().verb {
        Verb::Run(verb) => verb.execute(),
        Verb::Plan(verb) => verb.execute(),
        Verb::Show(verb) => verb.execute(),
        Verb::Init(verb) => verb.execute(),
        Verb::Cache(verb) => verb.execute(),
        Verb::Schema => print(format!("{:#}\n", schema::schema())),
        Verb::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "antenna", &mut script);
            print(script)
        }
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    say(format!("error: {failure}"));
    ExitCode::from(match failure {
        Failure::BadInput(_) => 2,
        Failure::Tolerance => 3,
        Failure::File(_) | Failure::Other(_) => 1,
    })
}
