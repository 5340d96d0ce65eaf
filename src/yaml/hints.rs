//! What to say of a name that is not known.

use super::text::shortened;

/// More names than this would bury the message.
const MAX_LISTED: usize = 80;
/// A hint allows one slip in so many letters: `knid` for `kind`, but not `Rc` for `x`.
const LETTERS_PER_SLIP: usize = 4;
/// What may end a name as its unit, in lower case.
const UNITS: [&str; 7] = ["gev", "mev", "tev", "fm", "rad", "mrad", "deg"];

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
        // The limits of a quantity are not what its bare name means.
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
        // In `q_to_qg` the order of the daughters says which of them a fraction or an axis refers to.
        _ if given.parse::<f64>().is_ok() || given.contains("_to_") => None,
        [(best, _), (next, _), ..] if best == next => None,
        _ => Some(close.first()?.1),
    }
}
