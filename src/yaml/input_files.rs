//! Finds and reads the files that a pipeline names.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError};

use flow::store::files::{broken_link, from_home};

use super::diagnostic::{Diagnostic, Place};
use super::encoding;
use super::gzip::{self, Opened};
use super::source::Source;

const EXISTENCE: &str = "there is a file ";
const MATCHES: &str = "the files that match ";
/// The record of the folder in which a submitted job finds the files that are too large to copy for it.
pub const FOLDER: &str = "the folder of the events";

/// What an entry of a source's files holds.
pub enum Record<'a> {
    /// The text of this file.
    Text(&'a str),
    /// That this file exists.
    Existence(&'a str),
    /// The names that match this pattern.
    Matches(&'a str),
    Folder,
}

impl<'a> Record<'a> {
    pub fn of(key: &'a str) -> Self {
        match (key.strip_prefix(EXISTENCE), key.strip_prefix(MATCHES)) {
            (Some(name), _) => Self::Existence(name),
            (_, Some(pattern)) => Self::Matches(pattern),
            _ if key == FOLDER => Self::Folder,
            _ => Self::Text(key),
        }
    }
}

/// Returns the place from which to read an event that the pipeline names at `place`. It differs only in a
/// submitted job.
pub fn for_events(place: &Place) -> Place {
    let files = place.source.files.lock().unwrap_or_else(PoisonError::into_inner);
    let Some(folder) = files.get(FOLDER) else { return place.clone() };
    let source = place.source.part(place.source.name.clone()).in_folder(Path::new(folder));
    Place { source: Arc::new(source), node: 0 }
}

/// Resolves the file `name` relative to `folder`. If no such file exists, a leading `~` is expanded.
fn locate(folder: &Path, name: &str) -> PathBuf {
    Some(folder.join(name))
        .filter(|path| path.exists())
        .unwrap_or_else(|| folder.join(from_home(name.as_ref())))
}

/// Checks that the file `name` exists, or returns the path that was tried. The answer is recorded, so that a
/// run from a bundle gets the same one.
pub fn find(place: &Place, name: &str) -> Result<(), PathBuf> {
    let mut files = place.source.files.lock().unwrap_or_else(PoisonError::into_inner);
    let path = path_of(place, name);
    let record = format!("{EXISTENCE}{name}");
    if place.source.folder.is_some() && path.symlink_metadata().is_ok() {
        files.insert(record.clone(), String::new());
    }
    if files.contains_key(&record) { Ok(()) } else { Err(path) }
}

/// Returns the path of the file `name`, or `None` if the source already holds its text. `place` is where the
/// pipeline names the file.
pub fn on_disk(place: &Place, name: &str) -> Result<Option<PathBuf>, Diagnostic> {
    let (source, path) = (&place.source, path_of(place, name));
    if source.files.lock().unwrap_or_else(PoisonError::into_inner).contains_key(name) {
        return Ok(None);
    }
    if source.folder.is_none() || !path.is_file() {
        return Err(place.error(
            broken_link(&path).unwrap_or(format!("there is no file `{}`", path.display())),
        ));
    }
    source.paths.lock().unwrap_or_else(PoisonError::into_inner).push(path.clone());
    Ok(Some(path))
}

pub fn path_of(place: &Place, name: &str) -> PathBuf {
    locate(place.source.folder.as_deref().unwrap_or(Path::new("")), name)
}

/// Wraps the `text` of the file `name`, or its beginning, in a source that messages can point into.
pub fn source(place: &Place, name: &str, text: String) -> Arc<Source> {
    let remarks = place.source.remarks.clone();
    Arc::new(Source { remarks, ..Source::new(path_of(place, name).display().to_string(), text) })
}

/// Reads the file `name`, which the pipeline names at `place`.
pub fn open(place: &Place, name: &str) -> Result<Arc<Source>, Diagnostic> {
    let read = on_disk(place, name)?.map(|path| encoding::read_numbers(&path)).transpose()?;
    let mut files = place.source.files.lock().unwrap_or_else(PoisonError::into_inner);
    let text = files.entry(name.to_owned()).or_insert(read.unwrap_or_default());
    Ok(source(place, name, text.clone()))
}

/// Opens the file `name` for reading piece by piece.
pub fn stream(place: &Place, name: &str) -> Result<Opened, Diagnostic> {
    if let Some(path) = on_disk(place, name)? {
        return gzip::open(&path).map_err(|error| encoding::unreadable(&path, error));
    }
    let text = open(place, name)?.text.clone();
    Ok(Opened { bytes: Some(text.len() as u64), content: Box::new(Cursor::new(text)) })
}

pub fn damaged(place: &Place, name: &str) -> Diagnostic {
    place.error(format!("the bundle's copy of `{name}` is damaged"))
}

/// Returns the sorted names that match the glob `pattern` and are `wanted`, or `None` if `pattern` is a plain
/// file name.
pub fn matches(
    place: &Place,
    pattern: &str,
    wanted: fn(&Path) -> bool,
) -> Result<Option<Vec<String>>, Diagnostic> {
    let mut files = place.source.files.lock().unwrap_or_else(PoisonError::into_inner);
    // The list of matches is recorded as a file, so that a bundle includes it.
    let listing = format!("{MATCHES}{pattern}");
    if let Some(names) = files.get(&listing) {
        return serde_json::from_str(names).map(Some).map_err(|error| place.error(error));
    }
    let is_pattern =
        |folder: &&Path| pattern.contains(['*', '?', '[']) && !locate(folder, pattern).exists();
    let Some(folder) = place.source.folder.as_deref().filter(is_pattern) else { return Ok(None) };
    let fixed = pattern.split(['*', '?', '[']).next().unwrap_or_default();
    let (start, rest) = pattern.split_at(fixed.rfind('/').map_or(0, |at| at + 1));
    let base = std::path::absolute(locate(folder, &format!("{start}.")))
        .map_err(|error| place.error(error))?;
    let options =
        glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let whole = format!("{}/{rest}", glob::Pattern::escape(&base.to_string_lossy()));
    let mut names = Vec::new();
    for path in glob::glob_with(&whole, options).map_err(|error| place.error(error.msg))? {
        let path = path.map_err(|error| place.error(error))?;
        let name = format!("{start}{}", path.strip_prefix(&base).unwrap_or(&path).display());
        names.extend(wanted(&path).then_some(name));
    }
    if names.is_empty() {
        return Err(place.error(format!("no file matches `{}`", folder.join(pattern).display())));
    }
    files.insert(listing, serde_json::json!(names).to_string());
    Ok(Some(names))
}
