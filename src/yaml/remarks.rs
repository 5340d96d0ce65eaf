//! What the user should know of a run that goes ahead all the same, a line each.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// By how much it matters.
#[derive(Debug, Clone, PartialEq)]
pub enum Remark {
    /// Something was left out, reordered or replaced, as the user probably expects.
    Note(String),
    /// A result may not be what the user takes it for.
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

/// A list that its clones share. It holds each remark once, however often its cause is met.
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
