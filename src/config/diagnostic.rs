//! Bad input: its place and its cause.

use std::fmt;
use std::sync::Arc;

use super::source::Source;
use super::yaml;

/// More names than this would bury the message.
const MAX_LISTED: usize = 60;
/// A hint allows one slip in so many letters: `knid` for `kind`, but not `Rc` for `x`.
const LETTERS_PER_SLIP: usize = 4;
/// What may end a name as its unit, in lower case.
const UNITS: [&str; 7] = ["gev", "mev", "tev", "fm", "rad", "mrad", "deg"];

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

    pub fn note(&self, text: impl fmt::Display) {
        self.source.note(self.line(), text);
    }

    pub fn warn(&self, text: impl fmt::Display) {
        self.source.warn(self.line(), text);
    }

    fn line(&self) -> Option<usize> {
        Some(yaml::position(&self.source.text, self.node).filter(|_| self.source.is_file)?.0)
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

/// Says that `given` is not a known `what`, and which of `known` it is a slip for, if any.
pub fn unknown<'a>(what: &str, given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let (given, known) = (shortened(given, 60), Vec::from_iter(known));
    let hint =
        meant(&given, &known).map_or(".".to_owned(), |name| format!("; did you mean `{name}`?"));
    match known.len() {
        0 => format!("unknown {what} `{given}`; there is none"),
        1..=MAX_LISTED => format!("unknown {what} `{given}`{hint} Known: {}", known.join(", ")),
        _ => format!("unknown {what} `{given}`{}", hint.trim_end_matches('.')),
    }
}

/// A name without its unit, and that unit.
fn stem_and_unit(name: &str) -> (&str, &str) {
    let is_unit = |at: &usize| UNITS.iter().any(|unit| name[at + 1..].starts_with(unit));
    name.match_indices('_')
        .map(|(at, _)| at)
        .find(is_unit)
        .map_or((name, ""), |at| name.split_at(at))
}

/// The one name that `given` is close to. A user who follows the hint keeps the value, so it never
/// changes a unit, a number, or a symbol as short as T.
fn meant<'a>(given: &str, known: &[&'a str]) -> Option<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace('0', "o");
    let distance = |name: &str| {
        if !given.contains('_')
            && name.strip_prefix(given).is_some_and(|rest| rest.starts_with('_'))
        {
            return Some(1);
        }
        let (given, name) = (plain(given), plain(name));
        let ((given, given_unit), (stem, unit)) = (stem_and_unit(&given), stem_and_unit(&name));
        let distance = strsim::osa_distance(given, stem);
        let is_close = distance * LETTERS_PER_SLIP <= given.len().max(stem.len());
        (is_close && given_unit == unit && name.len() > 1).then_some(distance)
    };
    let mut close: Vec<(usize, &str)> =
        known.iter().filter_map(|&name| Some((distance(name)?, name))).collect();
    close.sort_unstable();
    match close[..] {
        _ if given.parse::<f64>().is_ok() => None,
        [(best, _), (next, _), ..] if best == next => None,
        _ => Some(close.first()?.1),
    }
}
