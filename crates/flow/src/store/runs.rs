//! Notes of which keys each run used, at `v1/runs/<hash>.json`.
//!
//! No result depends on them. They let `plan` compare with the last run, and let `gc` spare the
//! entries of other projects.

use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::cache::{Cache, touch};
use super::files::{self, FileError};
use super::key::Key;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// The folder of the pipeline file.
    pub project: String,
    pub pipeline: String,
    pub keys: Vec<Key>,
}

pub struct Note {
    pub run: Run,
    pub path: PathBuf,
    time: SystemTime,
}

impl Cache {
    pub(super) fn runs_folder(&self) -> PathBuf {
        self.folder().join("runs")
    }

    pub fn note_run(&self, run: &Run) -> Result<(), FileError> {
        let bytes = serde_json::to_vec(run).expect("a run is plain data");
        let path = self.runs_folder().join(format!("{}.json", blake3::hash(&bytes)));
        if fs::read(&path).is_ok_and(|known| known == bytes) {
            touch(&path);
            return Ok(());
        }
        self.write(&path, &bytes)
    }

    /// The sound notes, the latest first.
    pub fn runs(&self) -> Result<Vec<Note>, FileError> {
        let read = |item: fs::DirEntry| {
            let time = item.metadata().ok().filter(fs::Metadata::is_file)?.modified().ok()?;
            let bytes = fs::read(item.path())
                .ok()
                .filter(|bytes| *item.file_name() == *format!("{}.json", blake3::hash(bytes)))?;
            Some(Note { run: serde_json::from_slice(&bytes).ok()?, path: item.path(), time })
        };
        let mut notes: Vec<Note> =
            files::list(&self.runs_folder())?.into_iter().filter_map(read).collect();
        notes.sort_by_key(|note| std::cmp::Reverse(note.time));
        Ok(notes)
    }
}
