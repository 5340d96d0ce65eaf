//! The `antenna` program: one file for each verb. Nothing else in the crate prints.

mod cache;
mod compute;
mod init;
mod loaded;
mod plan;
mod publish;
mod run;
mod show;
mod submit;
mod transfer;
mod verify;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand};
use flow::store::cache::Cache;
use flow::store::files::{FileError, broken_link, from_home};
use flow::store::remote::RemoteError;

use crate::config::diagnostic::{Diagnostic, printable};
use crate::config::remarks::Remark;
use crate::study::schema;
use publish::Publish;
use transfer::{Exchange, Way};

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
    Run(run::RunVerb),
    Plan(plan::PlanVerb),
    Show(show::Show),
    Init(init::Init),
    #[command(subcommand)]
    Cache(cache::CacheVerb),
    /// Send a pipeline's artifacts to a remote that lacks them
    #[command(after_help = "Example:\n  antenna push study.yaml s3://our-group/antenna")]
    Push {
        #[command(flatten)]
        exchange: Exchange,
        /// Send even what the remote has, which mends damaged copies there
        #[arg(long)]
        overwrite: bool,
    },
    /// Fetch a pipeline's artifacts that the cache lacks
    #[command(after_help = "Example:\n  antenna pull study.yaml /group/antenna")]
    Pull(Exchange),
    /// Run a pipeline, and pack it with its artifacts into one file that `run` accepts
    #[command(after_help = "Example:\n  antenna bundle study.yaml study.zip --results-only")]
    Bundle {
        #[command(flatten)]
        publish: Publish,
        /// Leave out the solver's inner tables, which are most of the size
        #[arg(long)]
        results_only: bool,
    },
    Verify(verify::Verify),
    Submit(submit::Submit),
    /// Run a pipeline, and write one HTML page of its figures, parameters, errors and versions
    #[command(after_help = "Example:\n  antenna report paper paper.html")]
    Report(Publish),
    /// Run a pipeline, and write its tables as a HEPData submission
    #[command(after_help = "Example:\n  antenna hepdata study.yaml submission.zip")]
    Hepdata(Publish),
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
    Ok(from_home(Path::new(if text.is_empty() { "cache" } else { text })))
}

/// Reads an option that is a path.
fn path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().map(|path| from_home(&path))
}

impl CacheFolder {
    fn open(&self) -> Result<Cache, Diagnostic> {
        if self.folder.exists() && !self.folder.is_dir() {
            return Err(Diagnostic::about(self.folder.display(), "the cache must be a folder"));
        }
        if let Some(link) = broken_link(&self.folder) {
            say(format!("warning: there is no cache, as {}", printable(&link)));
        }
        Ok(Cache::at(self.folder.clone()))
    }
}

impl Failure {
    fn of_remote(name: &str, error: RemoteError) -> Self {
        match error {
            RemoteError::Unreachable(cause) => Self::Other(format!("{name}: {cause}")),
            bad => Diagnostic::about(name, bad).into(),
        }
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

/// The first few of `messages`, and how many more there are.
fn say_some(level: &str, mut messages: impl Iterator<Item = impl Display>) {
    const SHOWN: usize = 10;
    messages
        .by_ref()
        .take(SHOWN)
        .for_each(|message| say(format!("{level}: {}", printable(&message.to_string()))));
    match messages.count() {
        0 => {}
        more => say(format!("{level}: and {more} more like these")),
    }
}

fn say_note(text: &str) {
    say(format!("note: {}", printable(text)));
}

/// Notes first, so that the warnings stand last.
fn say_remarks(remarks: &[Remark]) {
    let text = |remark: &Remark, wants_warning: bool| match remark {
        Remark::Note(text) => (!wants_warning).then(|| text.clone()),
        Remark::Warning(text) => wants_warning.then(|| text.clone()),
    };
    say_some("note", remarks.iter().filter_map(|remark| text(remark, false)));
    say_some("warning", remarks.iter().filter_map(|remark| text(remark, true)));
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
        Verb::Push { exchange, overwrite } => exchange.execute(Way::Push { overwrite }),
        Verb::Pull(exchange) => exchange.execute(Way::Pull),
        Verb::Bundle { publish, results_only } => publish.bundle(results_only),
        Verb::Verify(verb) => verb.execute(),
        Verb::Submit(verb) => verb.execute(),
        Verb::Report(publish) => publish.report(),
        Verb::Hepdata(publish) => publish.hepdata(),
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
