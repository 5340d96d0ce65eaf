//! One-line notes and warnings, which do not stop a run.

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

    pub fn all(&self) -> Vec<Remark> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
