//! Decides what to remove from a cache, and removes it. Only the cache's own files are touched.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::cache::{Cache, Entry, age};
use super::files::{self, FileError, TEMPORARY_PREFIX};
use super::key::Key;

/// A temporary file of this age is assumed to have no writer any more.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// The cache entries that some pipelines need.
pub struct Needed {
    pub keys: HashSet<Key>,
    /// The projects whose unneeded entries may be removed. `None` means every project.
    pub projects: Option<HashSet<String>>,
}

/// What to remove. Needed entries always stay. Others are removed if they exceed a limit, or regardless if
/// only `needed` is set.
pub struct Policy {
    pub needed: Option<Needed>,
    pub older_than: Option<Duration>,
    pub max_bytes: Option<u64>,
}

#[derive(Default)]
pub struct Cleaning {
    pub doomed: Vec<Entry>,
    pub kept: Vec<Entry>,
    /// How many of `kept` stay only because another project used them.
    pub spared: usize,
    /// Abandoned temporary files, and notes of runs that have no entry left.
    pub litter: Vec<PathBuf>,
}

impl Cleaning {
    pub fn plan(cache: &Cache, policy: &Policy) -> Result<Self, FileError> {
        // Entries are listed before notes, because a run notes its keys before it stores their entries.
        let (entries, notes) = (cache.entries()?, cache.runs()?);
        let is_needed = |entry: &Entry| {
            let needed = policy.needed.as_ref();
            needed.is_some_and(|needed| cache.keys_in(entry).any(|key| needed.keys.contains(&key)))
        };
        let own = policy.needed.as_ref().and_then(|needed| needed.projects.as_ref());
        let of_others =
            notes.iter().filter(|note| own.is_some_and(|own| !own.contains(&note.run.project)));
        let foreign: HashSet<&Key> = of_others.flat_map(|note| &note.run.keys).collect();

        let mut cleaning = Self::default();
        let (safe, rest): (Vec<Entry>, Vec<Entry>) = entries.into_iter().partition(|entry| {
            is_needed(entry) || cache.keys_in(entry).any(|key| foreign.contains(&key))
        });
        cleaning.spared = safe.iter().filter(|entry| !is_needed(entry)).count();
        let mut bytes: u64 = safe.iter().map(|entry| entry.bytes).sum();
        cleaning.kept = safe;
        let unlimited =
            policy.needed.is_some() && policy.older_than.is_none() && policy.max_bytes.is_none();
        for entry in rest {
            bytes += entry.bytes;
            let too_old = policy.older_than.is_some_and(|limit| age(entry.last_used) >= limit);
            let too_much = policy.max_bytes.is_some_and(|limit| bytes > limit);
            if unlimited || too_old || too_much {
                &mut cleaning.doomed
            } else {
                &mut cleaning.kept
            }
            .push(entry);
        }

        let kept: HashSet<Key> =
            cleaning.kept.iter().flat_map(|entry| cache.keys_in(entry)).collect();
        let empty =
            notes.into_iter().filter(|note| !note.run.keys.iter().any(|key| kept.contains(key)));
        cleaning.litter = empty.map(|note| note.path).filter(|path| is_abandoned(path)).collect();
        for folder in cache.shards()?.into_iter().chain([
            cache.runs_folder(),
            cache.folder(),
            cache.root().to_owned(),
        ]) {
            let temporary = files::list(&folder)?
                .into_iter()
                .filter(|item| item.file_name().to_string_lossy().starts_with(TEMPORARY_PREFIX));
            cleaning
                .litter
                .extend(temporary.map(|item| item.path()).filter(|path| is_abandoned(path)));
        }
        Ok(cleaning)
    }

    /// Removes the planned files. Continues after an error, and returns all errors.
    pub fn carry_out(&self, cache: &Cache) -> Vec<FileError> {
        let paths = self
            .doomed
            .iter()
            .map(|entry| cache.path(entry.key))
            .chain(self.litter.iter().cloned());
        paths.filter_map(|path| remove(&path).err()).collect()
    }
}

fn is_abandoned(path: &Path) -> bool {
    fs::symlink_metadata(path)
        .and_then(|metadata| metadata.modified())
        .is_ok_and(|time| age(time) > ABANDONED_AFTER)
}

/// Removes a file or an empty folder, unless somebody else just did.
pub fn remove(path: &Path) -> Result<(), FileError> {
    match if path.is_dir() { fs::remove_dir(path) } else { fs::remove_file(path) } {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(FileError::to("remove", path)(error))
        }
        _ => Ok(()),
    }
}
