//! Bad input: its place and its cause.

use std::fmt;
use std::sync::Arc;

use super::source::Source;
use super::yaml;

/// The `node`th YAML node of a source. Its line is found only if it is needed.
#[derive(Debug, Clone)]
pub struct Place {
    pub source: Arc<Source>,
    pub node: usize,
}

impl Place {
    pub fn error(&self, cause: impl ToString) -> Diagnostic {
        Diagnostic { spot: Spot::Node(self.clone()), cause: cause.to_string() }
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

/// A terminal must not act on what a file contains.
pub fn printable(text: &str) -> String {
    text.chars().map(|character| if character.is_control() { ' ' } else { character }).collect()
}

impl Diagnostic {
    pub fn about(place: impl ToString, cause: impl ToString) -> Self {
        Self { spot: Spot::Named(place.to_string()), cause: cause.to_string() }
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
                (&source.name, yaml::position(&source.text, *node).zip(Some(source)))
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

pub fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Says that `given` is not a known `what`, and which of `known` is nearest.
pub fn unknown<'a>(what: &str, given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 30;
    let (given, known) = (shortened(given, 60), Vec::from_iter(known));
    let distance = |name: &&&str| {
        let (given, name) = (given.to_lowercase(), name.to_lowercase());
        // `omega` for `omega_GeV` lacks its unit, and is nearer than its length suggests.
        let is_stem = name.strip_prefix(&given).is_some_and(|rest| rest.starts_with('_'));
        if is_stem { 1 } else { strsim::osa_distance(&given, &name) }
    };
    match known.iter().min_by_key(distance) {
        Some(nearest) if known.len() <= LISTED => format!(
            "unknown {what} `{given}`; did you mean `{nearest}`? Known: {}",
            known.join(", ")
        ),
        Some(nearest) => format!("unknown {what} `{given}`; did you mean `{nearest}`?"),
        None => format!("unknown {what} `{given}`; there is none"),
    }
}
