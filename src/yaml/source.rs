//! A text that the user wrote, and the files that it names.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, PoisonError};

use flow::store::remote::bundle::Files;

use super::numbers::{Arrays, Numbers};
use super::remarks::{Remark, Remarks};
use super::text::shortened;

#[derive(Debug)]
pub struct Source {
    /// A path, or the whole `--set` argument.
    pub name: String,
    pub text: String,
    pub is_file: bool,
    /// Finds the line and the column of the nth node in `text`. The parser sets this function.
    pub locate: fn(&str, usize) -> Option<(usize, usize)>,
    /// The folder that file names are relative to. A text from a bundle has none, and cannot read from disk.
    pub folder: Option<PathBuf>,
    pub files: Mutex<Files>,
    /// The numbers parsed from files too large to keep as text, keyed by their names in a bundle.
    pub numbers: Mutex<BTreeMap<String, Numbers>>,
    /// The hydrodynamic grid that a calling program has passed in place of a file.
    pub arrays: Option<Arrays>,
    /// The files read from disk. The list is shared with the sources made by [`Self::part`].
    pub paths: Arc<Mutex<Vec<PathBuf>>>,
    /// The number of values read so far. The count is shared with the sources made by [`Self::part`].
    pub values: Arc<AtomicUsize>,
    /// The notes and warnings of the whole pipeline.
    pub remarks: Remarks,
}

impl Source {
    pub fn new(name: String, text: String) -> Self {
        Self {
            name,
            text,
            is_file: true,
            locate: |_, _| None,
            folder: None,
            files: Mutex::default(),
            numbers: Mutex::default(),
            arrays: None,
            paths: Arc::default(),
            values: Arc::default(),
            remarks: Remarks::default(),
        }
    }

    /// Returns a source for one value within this one. Messages locate the value by `name` instead of a line.
    pub fn part(&self, name: String) -> Self {
        let (folder, paths, remarks) =
            (self.folder.clone(), self.paths.clone(), self.remarks.clone());
        Self {
            is_file: false,
            folder,
            paths,
            values: self.values.clone(),
            remarks,
            ..Self::new(name, String::new())
        }
    }

    pub fn in_folder(self, folder: &Path) -> Self {
        Self { folder: Some(folder.to_owned()), ..self }
    }

    pub fn with_files(self, files: Files) -> Self {
        Self { files: Mutex::new(files), ..self }
    }

    pub fn note(&self, line: Option<usize>, text: impl Display) {
        self.remarks.add(Remark::Note(self.located(line, text)));
    }

    pub fn warn(&self, line: Option<usize>, text: impl Display) {
        self.remarks.add(Remark::Warning(self.located(line, text)));
    }

    fn located(&self, line: Option<usize>, text: impl Display) -> String {
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        format!("{}{line}: {text}", shortened(&self.name, 300))
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.paths.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Returns the files that this source came with or has read, in the form that a bundle stores.
    pub fn files(&self) -> Files {
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let numbers = self.numbers.lock().unwrap_or_else(PoisonError::into_inner);
        files.extend(numbers.iter().map(|(name, numbers)| (name.clone(), numbers.packed())));
        files
    }
}
