//! The user's options for `sbatch`. Some concern the chain of jobs as a whole, and not each job.

use crate::yaml::diagnostic::Diagnostic;

#[derive(Clone, Copy)]
enum Role {
    Quiet,
    TestOnly,
    Dependency,
    Hold,
    Wait,
    Clusters,
    Refused(&'static str),
}

/// Each long name, the fewest of its letters by which `sbatch` knows it, and its short name.
const SPECIAL: [(&str, usize, Option<char>, Role); 11] = [
    ("quiet", 2, Some('Q'), Role::Quiet),
    ("test-only", 2, None, Role::TestOnly),
    ("dependency", 3, Some('d'), Role::Dependency),
    ("hold", 2, Some('H'), Role::Hold),
    ("wait", 4, Some('W'), Role::Wait),
    ("clusters", 7, Some('M'), Role::Clusters),
    (
        "array",
        2,
        Some('a'),
        Role::Refused(
            "the shards make the arrays; --shards sets how many jobs they have, and --max-running how many run at once",
        ),
    ),
    ("wrap", 2, None, Role::Refused("it would replace the jobs' scripts")),
    ("help", 2, Some('h'), NO_JOB),
    ("usage", 2, Some('u'), NO_JOB),
    ("version", 4, Some('V'), NO_JOB),
];
pub const WAIT: &str = "SBATCH_WAIT";
const NO_JOB: Role = Role::Refused("it submits no job");
/// The other short options that take no value, and so may stand before more in one word.
const FLAGS: &str = "Osv";

#[derive(Default)]
pub struct SbatchOptions {
    pub every_job: Vec<String>,
    /// For the jobs that wait for no other of the chain.
    pub first_jobs: Vec<String>,
    /// Whether to wait for the end of the chain.
    pub waits: bool,
    /// `sbatch` itself cannot be, as it would not say a job's number.
    pub is_quiet: bool,
    pub is_test: bool,
    pub cluster: Option<String>,
}

impl SbatchOptions {
    pub fn read(words: &[String]) -> Result<Self, Diagnostic> {
        let (mut options, mut words) = (Self::default(), words.iter().cloned());
        // As `sbatch` reads it. Left to `sbatch`, it would wait for each job before the next is queued.
        let is_on = |value: &str| {
            ["", "yes"].contains(&value) || value.parse().is_ok_and(|number: i64| number != 0)
        };
        options.waits = std::env::var(WAIT).is_ok_and(|value| is_on(&value.to_lowercase()));
        while let Some(word) = words.next() {
            if let Some(long) = word.strip_prefix("--") {
                let (given, attached) =
                    long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)));
                match SPECIAL
                    .iter()
                    .find(|(name, fewest, ..)| given.len() >= *fewest && name.starts_with(given))
                {
                    Some(&(name, .., role)) => options.take(name, role, || {
                        attached.map(str::to_owned).or_else(|| words.next())
                    })?,
                    None => options.every_job.push(word),
                }
                continue;
            }
            let Some(mut letters) = word.strip_prefix('-').map(str::chars) else {
                options.every_job.push(word);
                continue;
            };
            while let Some(letter) = letters.next() {
                let mut rest = || String::from_iter(&mut letters);
                match SPECIAL.iter().find(|(_, _, short, _)| *short == Some(letter)) {
                    Some(&(name, .., role)) => options.take(name, role, || {
                        Some(rest()).filter(|value| !value.is_empty()).or_else(|| words.next())
                    })?,
                    None if FLAGS.contains(letter) => options.every_job.push(format!("-{letter}")),
                    None => options.every_job.push(format!("-{letter}{}", rest())),
                }
            }
        }
        Ok(options)
    }

    fn take(
        &mut self,
        name: &str,
        role: Role,
        value: impl FnOnce() -> Option<String>,
    ) -> Result<(), Diagnostic> {
        let refuse = |cause: &str| Diagnostic::about(format!("the sbatch option --{name}"), cause);
        let value = || value().ok_or_else(|| refuse("its value is missing"));
        match role {
            Role::Quiet => self.is_quiet = true,
            Role::TestOnly => self.is_test = true,
            Role::Dependency => self.first_jobs.push(format!("--dependency={}", value()?)),
            Role::Hold => self.first_jobs.push("--hold".to_owned()),
            Role::Wait => self.waits = true,
            Role::Clusters => match value()? {
                several if several.contains(',') || several == "all" => {
                    return Err(refuse(
                        "name one cluster, as a job can wait only for jobs of its own",
                    ));
                }
                one => self.cluster = Some(format!("--clusters={one}")),
            },
            Role::Refused(cause) => return Err(refuse(cause)),
        }
        Ok(())
    }
}
