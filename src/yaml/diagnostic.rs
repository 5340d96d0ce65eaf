//! Errors in the user's input, each with its location and its cause.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::source::Source;
use super::text::{printable, shortened};

/// This limit bounds memory use: so many values take about half a gigabyte.
const MAX_VALUES: usize = 10_000_000;

/// The location of a value: the `node`th YAML node of a source. The line is looked up only when needed.
#[derive(Debug, Clone)]
pub struct Place {
    pub source: Arc<Source>,
    pub node: usize,
}

impl Place {
    pub fn error(&self, cause: impl ToString) -> Diagnostic {
        Diagnostic { spot: Spot::Node(self.clone()), cause: cause.to_string() }
    }

    /// Adds `more` to the source's count of values, and fails above the limit. A short text, such as a range,
    /// can expand to very many values.
    pub fn count_values(&self, more: usize) -> Result<(), Diagnostic> {
        match self.source.values.fetch_add(more, Ordering::Relaxed) + more {
            ..=MAX_VALUES => Ok(()),
            _ => Err(self.error(format!(
                "with this the pipeline's parameters and overlays pass the limit of {MAX_VALUES} values"
            ))),
        }
    }

    pub fn note(&self, text: impl fmt::Display) {
        self.source.note(self.line(), text);
    }

    pub fn warn(&self, text: impl fmt::Display) {
        self.source.warn(self.line(), text);
    }

    fn line(&self) -> Option<usize> {
        Some((self.source.locate)(&self.source.text, self.node).filter(|_| self.source.is_file)?.0)
    }
}

#[derive(Debug)]
enum Spot {
    Named(String),
    Node(Place),
    /// A line and a column, counted from 1.
    Position(Arc<Source>, Option<(usize, usize)>),
}

#[derive(Debug, thiserror::Error)]
pub struct Diagnostic {
    spot: Spot,
    cause: String,
}

impl Diagnostic {
    pub fn about(place: impl ToString, cause: impl ToString) -> Self {
        Self { spot: Spot::Named(place.to_string()), cause: cause.to_string() }
    }

    pub fn cause(&self) -> &str {
        &self.cause
    }

    pub fn at(
        source: &Arc<Source>,
        position: Option<(usize, usize)>,
        cause: impl ToString,
    ) -> Self {
        Self { spot: Spot::Position(source.clone(), position), cause: cause.to_string() }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 100;
        let (name, located) = match &self.spot {
            Spot::Named(name) => (name, None),
            Spot::Node(Place { source, .. }) | Spot::Position(source, _) if !source.is_file => {
                (&source.name, None)
            }
            Spot::Node(Place { source, node }) => {
                (&source.name, (source.locate)(&source.text, *node).zip(Some(source)))
            }
            Spot::Position(source, position) => (&source.name, position.zip(Some(source))),
        };
        let (name, cause) =
            (printable(&shortened(name, 300)), printable(&shortened(&self.cause, 1000)));
        let Some(((line, column), source)) = located else { return write!(out, "{name}: {cause}") };
        let skipped = column.saturating_sub(SHOWN - 20);
        let text = source.text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
        let text: String = printable(text).chars().skip(skipped).take(SHOWN).collect();
        write!(
            out,
            "{name}:{line}:{column}: {cause}\n{line:>5} | {text}\n      | {:>1$}",
            "^",
            column - skipped
        )
    }
}
