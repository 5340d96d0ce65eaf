//! The names that output tables and legends show for a rate, a profile or a distribution of starting points.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use figure::markup::{or_plain, plain};

/// The information for naming a table that is available before the table is read.
pub struct NameParts {
    pub given: Option<String>,
    /// The file's name as the pipeline spells it.
    pub file: String,
    /// Whether the file was found by a glob pattern.
    pub is_swept: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ModelName {
    pub shown: Arc<str>,
    /// Two labels for figures: a short one, and one that distinguishes this model from any other.
    pub labels: [String; 2],
    /// The data for choosing a name automatically. It is `None` unless this is a table that the user did not
    /// name.
    unnamed: Option<Unnamed>,
}

#[derive(Debug, Clone, PartialEq)]
struct Unnamed {
    file: String,
    details: String,
    by_content: String,
    is_swept: bool,
}

impl NameParts {
    /// Names a table. A single unnamed table is named after the `digest` of its content, so that renaming its
    /// file changes no plot's cache key. Figures show `label`, which says what the table is.
    pub fn with_digest(self, label: &str, digest: &str) -> ModelName {
        self.called(["table", label], digest, String::new())
    }

    /// Works like [`Self::with_digest`], with `noun` in place of "table". `details` may distinguish models
    /// that are read from the same file.
    pub fn called(self, [noun, label]: [&str; 2], digest: &str, details: String) -> ModelName {
        let (Self { given, file, is_swept }, by_content) =
            (self, format!("{noun} {}", &digest[..6]));
        match given {
            Some(name) => ModelName::new(&name),
            None => ModelName {
                shown: by_content.as_str().into(),
                labels: [label.to_owned(), by_content.clone()],
                unnamed: Some(Unnamed { file, details, by_content, is_swept }),
            },
        }
    }
}

impl ModelName {
    pub fn new(name: &str) -> Self {
        Self::labelled(name, [or_plain(name), or_plain(name)])
    }

    pub fn labelled(name: &str, labels: [String; 2]) -> Self {
        Self { shown: name.into(), labels, unnamed: None }
    }

    /// Returns whether `name` is the table's content-based name, which a plot may always use.
    pub fn is_also(&self, name: &str) -> bool {
        self.unnamed.as_ref().is_some_and(|unnamed| unnamed.by_content == name)
    }
}

/// Names the unnamed tables among a parameter's `count` values after their files, with as much of the path
/// and the content as distinguishes them. A single table is renamed only if a glob pattern found it.
pub fn name_by_files(mut names: Vec<&mut ModelName>, count: usize) {
    let spellings: [fn(&Unnamed) -> String; 4] = [
        |table| Path::new(&table.file).file_name().unwrap_or_default().display().to_string(),
        |table| table.file.clone(),
        |table| format!("{}({})", table.file, table.details),
        |table| format!("{}, {}", table.file, table.by_content),
    ];
    let tells_apart = |spell: &&fn(&Unnamed) -> String| {
        let mut seen = HashMap::new();
        let mut tables = names.iter().filter_map(|name| name.unnamed.as_ref());
        tables.all(|table| *seen.entry(spell(table)).or_insert(table) == table)
    };
    let spell = spellings.iter().find(tells_apart).unwrap_or(&spellings[3]);
    for name in &mut names {
        if let Some(table) = name.unnamed.as_ref().filter(|table| table.is_swept || count > 1) {
            name.shown = spell(table).into();
            name.labels = [plain(&name.shown), plain(&name.shown)];
        }
    }
}
