//! `antenna push` and `antenna pull`

use clap::Args;
use flow::store::remote;
use flow::store::remote::interface::without_secrets;
use indicatif::DecimalBytes;

use super::compute::progress_bar;
use super::request::Request;
use super::terminal::{counted, say, say_note, say_some};
use crate::run::failure::Failure;
use crate::run::transfer::{Scope, Transfer};

#[derive(Args)]
pub struct Exchange {
    #[command(flatten)]
    request: Request,
    /// A folder or s3://BUCKET/PREFIX. To pull, also a bundle or an HTTP(S) URL
    remote: String,
    /// Only what the outputs are made of, without the solver's inner tables
    #[arg(long)]
    results_only: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Pull,
    Push { overwrite: bool },
}

impl Exchange {
    pub fn execute(self, direction: Way) -> Result<(), Failure> {
        let ((loaded, cache), name) = (self.request.load()?, without_secrets(&self.remote));
        let report = loaded.dry_run(None, &cache)?;
        let remote = remote::open(&self.remote, direction != Way::Pull, say_note)
            .map_err(|error| Failure::of_remote(&name, error))?;
        let (bar, scope) = (
            progress_bar("artifacts"),
            if self.results_only { Scope::Results } else { Scope::Everything },
        );
        let transfer = Transfer { cache: &cache, remote: &*remote, progress: &bar, scope };
        let (tally, verb, lack) = match direction {
            Way::Push { overwrite } => {
                (transfer.push(&report, overwrite), "pushed to", "not in the cache")
            }
            Way::Pull => {
                (transfer.pull(|| loaded.dry_run(None, &cache))?, "pulled from", "still missing")
            }
        };
        drop(bar);
        if direction == Way::Pull {
            loaded.dry_run(None, &cache)?.note(&cache, &loaded.origin);
        }
        say_some("error", tally.faults.iter().map(|fault| format!("{name}: {fault}")));
        say(format!(
            "{} ({}) {verb} {name}",
            counted(tally.moved, "artifact"),
            DecimalBytes(tally.bytes)
        ));
        if !tally.faults.is_empty() {
            return Err(Failure::Other(
                "the transfer is incomplete; running it again resumes it".to_owned(),
            ));
        }
        let missing = format!(
            "{} {lack}; `antenna run` computes what is missing",
            counted(tally.missing, "task")
        );
        if let Some(why) =
            remote.why_missing().filter(|_| direction == Way::Pull && tally.missing > 0)
        {
            say_note(why);
        }
        match tally.missing {
            0 => {}
            // With nothing at all, the address or the pipeline is probably the wrong one.
            all if tally.moved == 0 && all == report.tasks.len() => {
                return Err(Failure::Other(missing));
            }
            _ => say(format!("warning: {missing}")),
        }
        Ok(())
    }
}
