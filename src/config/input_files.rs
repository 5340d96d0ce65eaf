//! Finds and reads the files that a text names.

use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError};

use flow::store::files::{broken_link, from_home};

use super::diagnostic::{Diagnostic, Place};
use super::encoding;
use super::source::Source;

/// Where the file `name` is, for a text in `folder`.
fn locate(folder: &Path, name: &str) -> PathBuf {
    Some(folder.join(name))
        .filter(|path| path.exists())
        .unwrap_or_else(|| folder.join(from_home(name.as_ref())))
}

/// Whether there is a file `name`, or else where it was looked for. A bundle gives the same answer.
pub fn find(place: &Place, name: &str) -> Result<(), PathBuf> {
    let mut files = place.source.files.lock().unwrap_or_else(PoisonError::into_inner);
    let path = locate(place.source.folder.as_deref().unwrap_or(Path::new("")), name);
    let record = format!("there is a file {name}");
    if place.source.folder.is_some() && path.symlink_metadata().is_ok() {
        files.insert(record.clone(), String::new());
    }
    if files.contains_key(&record) { Ok(()) } else { Err(path) }
}

/// The file `name`, which stands at `place`.
pub fn open(place: &Place, name: &str) -> Result<Arc<Source>, Diagnostic> {
    let mut files = place.source.files.lock().unwrap_or_else(PoisonError::into_inner);
    let path = locate(place.source.folder.as_deref().unwrap_or(Path::new("")), name);
    let text = match files.get(name) {
        Some(text) => text.clone(),
        None if place.source.folder.is_some() && path.is_file() => {
            place.source.paths.lock().unwrap_or_else(PoisonError::into_inner).push(path.clone());
            encoding::read_numbers(&path)?
        }
        None => {
            return Err(place.error(
                broken_link(&path).unwrap_or(format!("there is no file `{}`", path.display())),
            ));
        }
    };
    files.insert(name.to_owned(), text.clone());
    let remarks = place.source.remarks.clone();
    Ok(Arc::new(Source { remarks, ..Source::new(path.display().to_string(), text) }))
}

/// The names of the files that `pattern` matches, in order, unless it is itself the name of one.
pub fn matches(place: &Place, pattern: &str) -> Result<Option<Vec<String>>, Diagnostic> {
    let mut files = place.source.files.lock().unwrap_or_else(PoisonError::into_inner);
    // The listing is kept as a file, so that a bundle has it.
    let listing = format!("the files that match {pattern}");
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
        names.extend((!path.is_dir()).then_some(name));
    }
    if names.is_empty() {
        return Err(place.error(format!("no file matches `{}`", folder.join(pattern).display())));
    }
    files.insert(listing, serde_json::json!(names).to_string());
    Ok(Some(names))
}
