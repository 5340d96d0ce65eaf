//! The `antenna` program: one file for each verb. Nothing else in the crate prints.

mod arguments;
mod cache;
mod compute;
mod init;
mod kinds;
mod plan;
mod publish;
mod request;
mod run;
mod show;
mod submit;
mod terminal;
mod transfer;
mod unpack;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::kinds::reference;
use crate::kinds::schema;
use crate::run::failure::Failure;
use publish::Publish;
use terminal::{print, say};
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
        /// Also include the solver's inner tables, which make other parameters quick, and are large
        #[arg(long)]
        inner_tables: bool,
        /// Leave those out, as is the default
        #[arg(long, conflicts_with = "inner_tables")]
        results_only: bool,
    },
    Unpack(unpack::Unpack),
    Verify(verify::Verify),
    Submit(submit::Submit),
    /// Run a pipeline, and write one HTML page of its figures, parameters, errors and versions
    #[command(after_help = "Example:\n  antenna report paper paper.html")]
    Report(Publish),
    /// Run a pipeline, and write its tables as a HEPData submission
    #[command(after_help = "Example:\n  antenna hepdata study.yaml submission.zip")]
    Hepdata(Publish),
    /// List the kinds of stage with their parameters and columns, and what each parameter means
    #[command(after_help = "Example:\n  antenna kinds | grep -A 4 ^pattern")]
    Kinds {
        /// Print the manual's page of reference, which also explains each column
        #[arg(long)]
        markdown: bool,
    },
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

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect(), None).into()
}

/// Runs it on `arguments`, which begin with its name, and gives its exit status. If it is not an executable
/// of its own, `launcher` has the words that start it.
pub fn run(arguments: Vec<OsString>, launcher: Option<Vec<String>>) -> u8 {
    let outcome = match Cli::parse_from(arguments).verb {
        Verb::Run(verb) => verb.execute(),
        Verb::Plan(verb) => verb.execute(),
        Verb::Show(verb) => verb.execute(),
        Verb::Init(verb) => verb.execute(),
        Verb::Cache(verb) => verb.execute(),
        Verb::Push { exchange, overwrite } => exchange.execute(Way::Push { overwrite }),
        Verb::Pull(exchange) => exchange.execute(Way::Pull),
        Verb::Bundle { publish, inner_tables, .. } => publish.bundle(inner_tables),
        Verb::Unpack(verb) => verb.execute(),
        Verb::Verify(verb) => verb.execute(),
        Verb::Submit(verb) => verb.execute(launcher),
        Verb::Report(publish) => publish.report(),
        Verb::Hepdata(publish) => publish.hepdata(),
        Verb::Kinds { markdown: true } => print(reference::page()),
        Verb::Kinds { markdown: false } => print(kinds::listing()),
        Verb::Schema => print(format!("{:#}\n", schema::schema())),
        Verb::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "antenna", &mut script);
            print(script)
        }
    };
    let Err(failure) = outcome else { return 0 };
    say(format!("error: {failure}"));
    match failure {
        Failure::BadInput(_) => 2,
        Failure::Tolerance => 3,
        Failure::File(_) | Failure::Other(_) => 1,
    }
}
