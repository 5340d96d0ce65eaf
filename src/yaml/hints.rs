//! Error messages for unknown names, with "did you mean" suggestions.

use super::text::shortened;

/// A message lists the known names only up to this count, since more would bury the error.
const MAX_LISTED: usize = 80;
/// A suggestion allows one typo per this many letters: `knid` for `kind`, but not `Rc` for `x`.
const LETTERS_PER_SLIP: usize = 4;
/// The unit suffixes that a name may have, in lower case.
const UNITS: [&str; 7] = ["gev", "mev", "tev", "fm", "rad", "mrad", "deg"];

/// Returns the message that `given` is not a known `what`, with a suggestion if it is a likely typo.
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

/// Splits a name into its stem and its unit suffix.
fn stem_and_unit(name: &str) -> (&str, &str) {
    let is_unit = |at: &usize| UNITS.iter().any(|unit| name[at + 1..].starts_with(unit));
    name.match_indices('_')
        .map(|(at, _)| at)
        .find(is_unit)
        .map_or((name, ""), |at| name.split_at(at))
}

/// Returns the known name that `given` is a likely typo for, unless two are equally close. A user who follows
/// the suggestion keeps the value, so it never changes a unit, a number or a one-letter symbol.
fn meant<'a>(given: &str, known: &[&'a str]) -> Option<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace('0', "o");
    let distance = |name: &str| {
        // A bare name such as `x` suggests the names that extend it, except bounds such as `x_min`.
        let is_limit = name.contains("_min") || name.contains("_max");
        if !given.contains('_')
            && !is_limit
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
        // Names such as `q_to_qg` get no suggestion: the order of the daughters says which of them a fraction
        // or an axis refers to.
        _ if given.parse::<f64>().is_ok() || given.contains("_to_") => None,
        [(best, _), (next, _), ..] if best == next => None,
        _ => Some(close.first()?.1),
    }
}
