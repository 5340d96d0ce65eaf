//! A text that the user wrote, and the files that it names.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::diagnostic::{Diagnostic, Place, shortened};
use super::encoding;
use super::remarks::{Remark, Remarks};
use crate::store::remote::bundle::Files;

#[derive(Debug)]
pub struct Source {
    /// A path, or the whole `--set` argument.
    pub name: String,
    pub text: String,
    pub is_file: bool,
    /// Where its files are. A text that came packed has none, and so can read nothing from disk.
    pub(super) folder: Option<PathBuf>,
    pub(super) files: Mutex<Files>,
    /// Those of the whole pipeline.
    pub remarks: Remarks,
}

impl Source {
    pub fn new(name: String, text: String) -> Self {
        Self {
            name,
            text,
            is_file: true,
            folder: None,
            files: Mutex::default(),
            remarks: Remarks::default(),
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

    /// Those that it came with or has read.
    pub fn files(&self) -> Files {
        self.files.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// The file `name`, which stands at `place`.
pub fn open(place: &Place, name: &str) -> Result<Arc<Source>, Diagnostic> {
    let mut files = place.source.files.lock().unwrap_or_else(PoisonError::into_inner);
    let path = place.source.folder.as_deref().unwrap_or(Path::new("")).join(name);
    let text = match files.get(name) {
        Some(text) => text.clone(),
        None if place.source.folder.is_some() && path.is_file() => encoding::read_numbers(&path)?,
        None => return Err(place.error(format!("there is no file `{}`", path.display()))),
    };
    files.insert(name.to_owned(), text.clone());
    let remarks = place.source.remarks.clone();
    Ok(Arc::new(Source { remarks, ..Source::new(path.display().to_string(), text) }))
}
