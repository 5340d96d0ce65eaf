//! Calls Slurm's commands.

use std::io::{self, Write};
use std::process::{Command, Stdio};

use crate::cli::terminal::say;
use crate::run::failure::Failure;

/// The smaller of MaxArraySize and max_array_tasks. `cluster` is an option that names one.
pub fn array_limit(cluster: Option<&String>) -> Option<usize> {
    let shown = Command::new("scontrol").args(cluster).args(["show", "config"]).output().ok()?;
    let config = String::from_utf8_lossy(&shown.stdout);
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

/// Such as COMPLETED or CANCELLED, if Slurm still knows the job.
pub fn state(number: &str, cluster: Option<&String>) -> Option<String> {
    let shown =
        Command::new("scontrol").args(cluster).args(["show", "job", number]).output().ok()?;
    let text = String::from_utf8_lossy(&shown.stdout);
    Some(text.split_whitespace().find_map(|word| word.strip_prefix("JobState="))?.to_owned())
}

/// What `sbatch` answered.
pub struct Answer {
    /// The job's number, if one was queued.
    pub number: Option<String>,
    pub is_success: bool,
    is_over_limit: bool,
}

pub fn sbatch(script: &str, options: &[String]) -> Result<Answer, Failure> {
    let call = || -> io::Result<_> {
        let mut command = Command::new("sbatch");
        // These would apply to every job of the chain.
        command.args(options).env_remove("SBATCH_ARRAY_INX").env_remove(super::options::WAIT);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        // If sbatch refuses its options it does not read the script, and has said why.
        child.stdin.take().map(|mut input| input.write_all(script.as_bytes()));
        child.wait_with_output()
    };
    let output = call().map_err(|error| {
        Failure::Other(format!("cannot run sbatch: {error}; --dry-run prints the scripts"))
    })?;
    let [printed, said] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    said.lines().for_each(say);
    // A site's wrapper may print lines of its own.
    let mut numbers = printed.lines().rev().filter_map(|line| line.trim().split(';').next());
    Ok(Answer {
        number: numbers.find(|number| number.parse::<u64>().is_ok()).map(str::to_owned),
        is_success: output.status.success(),
        is_over_limit: ["MaxSubmit", "GrpSubmit"].iter().any(|limit| said.contains(limit)),
    })
}

impl Answer {
    /// Why the job `name`, of a chain of `total`, was not queued.
    pub fn refusal(&self, name: &str, total: usize) -> String {
        if self.is_over_limit {
            format!(
                "the site's limit on submitted jobs (MaxSubmitJobs) does not admit this chain of {total}; give fewer --shards, or wait for your other jobs"
            )
        } else {
            format!("sbatch did not accept {name}")
        }
    }
}

/// Cancels the part of a chain that was queued, and says what became of it.
pub fn withdraw(numbers: &[String], cluster: Option<&String>) -> String {
    let cancel = || Command::new("scancel").args(cluster).args(numbers).status();
    if numbers.is_empty() {
        "nothing is queued".to_owned()
    } else if cancel().is_ok_and(|status| status.success()) {
        format!("cancelled {}, so nothing is queued", numbers.join(", "))
    } else {
        format!("cancel the jobs before it with: scancel {}", numbers.join(" "))
    }
}
