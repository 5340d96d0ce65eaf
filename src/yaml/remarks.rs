//! One-line notes and warnings, which do not stop a run.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// A message to the user, classified by severity.
#[derive(Debug, Clone, PartialEq)]
pub enum Remark {
    /// Something was left out, reordered or replaced, as the user probably expects.
    Note(String),
    /// A result may not mean what the user thinks.
    Warning(String),
}

impl fmt::Display for Remark {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Note(text) => write!(out, "note: {text}"),
            Self::Warning(text) => write!(out, "warning: {text}"),
        }
    }
}

/// A list of remarks, shared between clones. Duplicates are dropped.
#[derive(Debug, Clone, Default)]
pub struct Remarks(Arc<Mutex<Vec<Remark>>>);

impl Remarks {
    pub fn add(&self, remark: Remark) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !all.contains(&remark) {
            all.push(remark);
        }
    }

    /// Runs `work` on many `items`, and keeps one of the remarks that differ only in names and numbers. Before
    /// each item, `work` passes that item's names to the function that it is given.
    pub fn folded<T>(&self, items: &str, work: impl FnOnce(&mut dyn FnMut(Vec<String>)) -> T) -> T {
        let all = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Each kind of remark by its wording, with the index of the first and the number of later ones.
        let mut kinds = BTreeMap::<String, (usize, usize)>::new();
        let (mut done, mut names) = (0, Vec::new());
        let mut next_item = |next: Vec<String>| {
            let mut all = all();
            let is_first = names.is_empty();
            for remark in all.split_off(done) {
                let own = if is_first { &next } else { &names };
                let mut wording =
                    own.iter().fold(remark.to_string(), |text, name| text.replace(name, ""));
                wording.retain(char::is_alphabetic);
                let (index, others) = kinds.entry(wording).or_insert((all.len(), 0));
                if *index == all.len() || is_first { all.push(remark) } else { *others += 1 }
            }
            (done, names) = (all.len(), next);
        };
        let outcome = work(&mut next_item);
        next_item(Vec::new());
        for (index, others) in kinds.into_values().filter(|(_, others)| *others > 0) {
            let (Remark::Note(text) | Remark::Warning(text)) = &mut all()[index];
            *text += &format!(" (and the like for {others} more of the {items})");
        }
        outcome
    }

    pub fn all(&self) -> Vec<Remark> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
