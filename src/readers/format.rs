//! The trait behind every format of grids and of starts, and the choice among the formats.

use std::fmt::Display;
use std::io::Read;
use std::path::PathBuf;

use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::foreign::{self, HEAD_BYTES};
use crate::yaml::gzip::Opened;
use crate::yaml::node::{Fields, Node};
use crate::yaml::remarks::Remark;
use crate::yaml::{encoding, input_files};

/// A layout of files, from which a `T` is read.
pub trait Format<T>: Sync {
    fn about(&self) -> About;

    /// Returns whether `input` has this layout. Its name counts only where its content cannot tell.
    fn recognises(&self, input: &Input<'_>) -> bool;

    fn read(&self, input: &Input<'_>) -> Result<T, Diagnostic>;
}

pub struct About {
    /// The value of the key `format` that chooses it.
    pub name: &'static str,
    /// What messages call it.
    pub title: &'static str,
    /// The keys that it reads, among those that depend on the format.
    pub keys: &'static [&'static str],
}

/// A file or a folder that a pipeline names, or the arrays that stand for one.
pub struct Input<'a> {
    /// Where the pipeline names it, and the keys beside that name.
    pub place: &'a Place,
    pub fields: Option<Fields<'a>>,
    pub name: String,
    /// The first bytes of a file's content.
    pub head: Vec<u8>,
    /// The sorted names in a folder, without the hidden ones.
    pub entries: Option<Vec<String>>,
}

impl<'a> Input<'a> {
    pub fn open(
        place: &'a Place,
        name: &str,
        fields: Option<Fields<'a>>,
    ) -> Result<Self, Diagnostic> {
        let mut input =
            Self { place, fields, name: name.to_owned(), head: Vec::new(), entries: None };
        let path = input.path();
        let unreadable = |error| encoding::unreadable(&path, error);
        if place.source.folder.is_some() && path.is_dir() {
            let entries = std::fs::read_dir(&path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
            let names = entries.map_err(unreadable)?.into_iter().map(|entry| entry.file_name());
            let mut names = Vec::from_iter(names.map(|name| name.display().to_string()));
            names.retain(|name| !name.starts_with('.'));
            names.sort();
            input.entries = Some(names);
        } else if place.source.arrays.is_none() {
            let mut head = input.stream()?.content.take(HEAD_BYTES as u64);
            head.read_to_end(&mut input.head).map_err(unreadable)?;
        }
        Ok(input)
    }

    pub fn path(&self) -> PathBuf {
        input_files::path_of(self.place, &self.name)
    }

    /// Returns the last part of the name.
    pub fn file_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    pub fn stream(&self) -> Result<Opened, Diagnostic> {
        input_files::stream(self.place, &self.name)
    }

    /// Opens the file `entry` of this folder.
    pub fn within(&self, entry: &str) -> Result<Self, Diagnostic> {
        Self::open(self.place, &format!("{}/{entry}", self.name.trim_end_matches('/')), self.fields)
    }

    /// Returns the name of the file `sibling` in this file's folder, if it exists.
    pub fn beside(&self, sibling: &str) -> Option<String> {
        let name = format!("{}{sibling}", &self.name[..self.name.len() - self.file_name().len()]);
        let is_on_disk = self.place.source.folder.is_some() && self.entries.is_none();
        (is_on_disk && input_files::path_of(self.place, &name).is_file()).then_some(name)
    }

    /// Returns the value of a key, unless that is missing or null.
    pub fn key(&self, name: &str) -> Option<&'a Node> {
        self.fields?.get(name).filter(|node| !node.is_null())
    }

    pub fn is_text(&self) -> bool {
        self.entries.is_none() && foreign::refusal(&self.head).is_none()
    }

    /// Returns an error about the whole file.
    pub fn fault(&self, cause: impl ToString) -> Diagnostic {
        Diagnostic::about(self.path().display(), cause)
    }

    /// Adds a note about the whole file.
    pub fn note(&self, text: impl Display) {
        self.place.source.remarks.add(Remark::Note(format!("{}: {text}", self.path().display())));
    }

    /// Returns an error that asks for keys, since the file does not say `what`.
    pub fn lacks(&self, what: &str, example: &str) -> Diagnostic {
        let name = &self.name;
        self.place.error(format!("`{name}` does not say {what}; add that, as in `{example}`"))
    }

    /// Notes that the `others` in this folder are not read, since they are not `what` is sought.
    pub fn note_left_out(&self, others: &[&String], what: &str) {
        if let [first, more @ ..] = others {
            let more = if more.is_empty() {
                " is".to_owned()
            } else {
                format!(" and {} more are", more.len())
            };
            self.place.note(format!("in `{}`, `{first}`{more} left out, as no {what}", self.name));
        }
    }

    /// Returns the one of `formats` that the key `format` names, or else the first that recognises this input.
    /// It refuses any of `keys` that the format does not read.
    pub fn format<T>(
        &self,
        formats: &[&'static dyn Format<T>],
        keys: &[&str],
    ) -> Result<&'static dyn Format<T>, Diagnostic> {
        let named = Vec::from_iter(formats.iter().map(|&format| (format.about().name, format)));
        let format = match self.key("format") {
            Some(node) => node.choice("format", &named)?,
            None => *formats.iter().find(|format| format.recognises(self)).ok_or_else(|| {
                let what = foreign::refusal(&self.head).unwrap_or("this is a folder".to_owned());
                let names = Vec::from_iter(named.iter().map(|(name, _)| *name)).join(", ");
                match what.contains("no layout") {
                    true => self.fault(format!(
                        "{what}; if it has one of the layouts {names}, say which with `format`"
                    )),
                    false => self.fault(what),
                }
            })?,
        };
        let About { title, keys: own, .. } = format.about();
        let idle = keys.iter().filter(|key| **key != "format" && !own.contains(key));
        match idle.filter_map(|key| Some((key, self.key(key)?))).next() {
            Some((key, node)) => {
                Err(node.error(format!("`{}` is {title}, for which `{key}` has no use", self.name)))
            }
            None => Ok(format),
        }
    }
}
