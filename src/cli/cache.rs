//! `antenna cache`

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args, Subcommand};
use flow::store::cache::{Cache, Entry, Miss, age};
use flow::store::gc::{self, Cleaning, Needed, Policy};
use indicatif::{DecimalBytes, HumanDuration};
use rayon::prelude::*;

use super::arguments::CacheFolder;
use super::request::load;
use super::terminal::{counted, print, say};
use crate::output::recipes::{flat_parameters, spell};
use crate::run::failure::Failure;
use crate::yaml::text::shortened;

/// Look into the cache, check it or clean it
#[derive(Subcommand)]
pub enum CacheVerb {
    /// List the entries, the last used first
    #[command(after_help = "Example:\n  antenna cache list | grep spectrum")]
    List(CacheFolder),
    /// Check every entry's checksum and key. Exits 1 if any is damaged
    #[command(after_help = "Example:\n  antenna cache verify --remove")]
    Verify {
        #[command(flatten)]
        cache: CacheFolder,
        /// Remove the damaged entries
        #[arg(long)]
        remove: bool,
    },
    Gc(Gc),
}

/// Remove entries: those that some pipelines do not need, or the least recently used
#[derive(Args)]
#[command(group = ArgGroup::new("rule").required(true).multiple(true), after_help = "\
Examples:
  antenna cache gc --keep study.yaml --dry-run
  antenna cache gc --older-than 30d --max-size 2GB")]
pub struct Gc {
    #[command(flatten)]
    cache: CacheFolder,
    /// Keep what these pipelines need, and what projects in other folders have used. With no
    /// other rule, all else goes
    #[arg(long, value_name = "PIPELINE", num_args = 1.., group = "rule")]
    keep: Vec<PathBuf>,
    /// As for `run`, in every pipeline of --keep
    #[arg(long, value_name = "NAME=VALUE", requires = "keep")]
    set: Vec<String>,
    /// Do not spare what other projects have used
    #[arg(long, requires = "keep")]
    all_projects: bool,
    /// Remove what no run has used for this long, such as 12h, 30d or 8w
    #[arg(long, value_name = "AGE", value_parser = duration, group = "rule")]
    older_than: Option<Duration>,
    /// Remove the least recently used until the cache is no larger, such as 500MB or 2GB
    #[arg(long, value_name = "SIZE", value_parser = size, group = "rule")]
    max_size: Option<u64>,
    /// List what would be removed, and remove nothing
    #[arg(long, short = 'n')]
    dry_run: bool,
}

/// A number followed by one of `units`, in the unit whose factor is 1.
fn quantity(text: &str, units: &[(&str, f64)]) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let factor =
        units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit)).map(|(_, factor)| factor);
    match (number.trim().parse::<f64>(), factor) {
        (Ok(number), Some(factor)) if number >= 0.0 => Ok((number * factor) as u64),
        _ => Err(format!(
            "expected a number and one of {}",
            Vec::from_iter(units.iter().map(|(name, _)| *name)).join(", ")
        )),
    }
}

fn duration(text: &str) -> Result<Duration, String> {
    quantity(text, &[("s", 1.0), ("min", 60.0), ("h", 3600.0), ("d", 86400.0), ("w", 604800.0)])
        .map(Duration::from_secs)
}

fn size(text: &str) -> Result<u64, String> {
    quantity(text, &[("B", 1.0), ("kB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12)])
}

fn total(entries: &[Entry]) -> String {
    format!(
        "{} ({})",
        counted(entries.len(), "entry"),
        DecimalBytes(entries.iter().map(|entry| entry.bytes).sum())
    )
}

/// A line for each entry.
fn listing(cache: &Cache, entries: &[Entry]) -> String {
    let line = |entry: &Entry| {
        let what = cache.inspect(entry.key).map_or_else(
            |miss| format!("unusable: {miss}"),
            |artifact| {
                let recipe = artifact.provenance.recipe;
                let plain = flat_parameters(&recipe)
                    .into_iter()
                    .filter(|(_, value)| !value.is_array() && !value.is_object());
                format!(
                    "{:16}  {}",
                    recipe.kind,
                    Vec::from_iter(plain.map(|(name, value)| format!("{name}={}", spell(value))))
                        .join(" ")
                )
            },
        );
        let (size, age) = (
            DecimalBytes(entry.bytes).to_string(),
            format!("{:#}", HumanDuration(age(entry.last_used))),
        );
        format!("{}  {size:>9}  {age:>4}  {}\n", entry.key.short(), shortened(what.trim_end(), 200))
    };
    entries.par_iter().map(line).collect()
}

impl CacheVerb {
    pub fn execute(self) -> Result<(), Failure> {
        match self {
            Self::List(folder) => {
                let cache = folder.open()?;
                let entries = cache.entries()?;
                print(listing(&cache, &entries))?;
                say(format!("{} in {}", total(&entries), cache.root().display()));
                Ok(())
            }
            Self::Verify { cache, remove } => verify(&cache.open()?, remove),
            Self::Gc(verb) => verb.execute(),
        }
    }
}

fn verify(cache: &Cache, remove: bool) -> Result<(), Failure> {
    let entries = cache.entries()?;
    let fault = |entry: &Entry| {
        Some((
            cache.path(entry.key),
            cache.load(entry.key).err().filter(|miss| !matches!(miss, Miss::Absent))?,
        ))
    };
    let mut left = 0;
    let faults: Vec<(PathBuf, Miss)> = entries.par_iter().filter_map(fault).collect();
    for (path, miss) in &faults {
        print(format!("{}: {miss}\n", path.display()))?;
        // What this user may not read can be sound for another.
        if remove && matches!(miss, Miss::Damaged(_)) { gc::remove(path)? } else { left += 1 }
    }
    say(format!(
        "{} checked, {} unusable, {} removed",
        total(&entries),
        faults.len(),
        faults.len() - left
    ));
    match left {
        0 => Ok(()),
        _ => Err(Failure::Other("a run computes unusable entries again when it needs them; --remove deletes damaged ones now".to_owned())),
    }
}

impl Gc {
    fn needed(&self, cache: &Cache) -> Result<Needed, Failure> {
        let (mut keys, mut projects) = (HashSet::new(), HashSet::new());
        for path in &self.keep {
            let loaded = load(path, &self.set)?;
            let report = loaded.dry_run(None, cache)?;
            keys.extend(report.tasks.iter().map(|(task, _)| report.graph[*task].key));
            projects.insert(loaded.origin.0);
        }
        Ok(Needed { keys, projects: (!self.all_projects).then_some(projects) })
    }

    fn execute(self) -> Result<(), Failure> {
        let cache = self.cache.open()?;
        let needed = (!self.keep.is_empty()).then(|| self.needed(&cache)).transpose()?;
        let cleaning = Cleaning::plan(
            &cache,
            &Policy { needed, older_than: self.older_than, max_bytes: self.max_size },
        )?;
        let failures = if self.dry_run {
            print(listing(&cache, &cleaning.doomed))?;
            Vec::new()
        } else {
            cleaning.carry_out(&cache)
        };
        let (remove, keep) =
            if self.dry_run { ("would remove", "keep") } else { ("removed", "kept") };
        say(format!(
            "{remove} {} and {}; {keep} {}",
            total(&cleaning.doomed),
            counted(cleaning.litter.len(), "leftover"),
            total(&cleaning.kept)
        ));
        if cleaning.spared > 0 {
            say(format!(
                "{} of those are kept for other projects; --all-projects removes them too",
                cleaning.spared
            ));
        }
        match failures.first() {
            Some(first) => Err(Failure::Other(format!(
                "{} could not be removed after all: {first}",
                counted(failures.len(), "file")
            ))),
            None => Ok(()),
        }
    }
}
