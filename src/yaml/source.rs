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
    /// The line and the column of a node in such a text. Whatever parses the text sets it.
    pub locate: fn(&str, usize) -> Option<(usize, usize)>,
    /// Where its files are. A text that came packed has none, and so can read nothing from disk.
    pub folder: Option<PathBuf>,
    pub files: Mutex<Files>,
    /// What it has made of files that are too long to keep, by the names that a bundle has for that.
    pub numbers: Mutex<BTreeMap<String, Numbers>>,
    /// The grid that a program has given in place of a file.
    pub arrays: Option<Arrays>,
    /// The files that it and its parts have read from disk.
    pub paths: Arc<Mutex<Vec<PathBuf>>>,
    /// How many values it and its parts have been read as.
    pub values: Arc<AtomicUsize>,
    /// Those of the whole pipeline.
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

    /// A value within it that has a `name` in place of a line.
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

    /// Those that it came with or has read, as a bundle keeps them.
    pub fn files(&self) -> Files {
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let numbers = self.numbers.lock().unwrap_or_else(PoisonError::into_inner);
        files.extend(numbers.iter().map(|(name, numbers)| (name.clone(), numbers.packed())));
        files
    }
}
