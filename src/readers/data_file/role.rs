//! What a column is read as, and the warning for a header that says otherwise.

use super::DataFile;
use crate::yaml::node::Node;
use crate::yaml::text::shortened;

/// A quantity that a column can hold.
#[derive(Clone, Copy)]
pub struct Role {
    /// What a header may call it. Messages use the first.
    pub symbols: &'static [&'static str],
    /// The names that contradict it. With `None` every other name does.
    pub rivals: Option<&'static [&'static str]>,
}

/// A line above a table that has one of these is a header. Any other may be a title.
const USUAL_NAMES: [&str; 20] = [
    "t",
    "tau",
    "τ",
    "time",
    "x",
    "y",
    "z",
    "r",
    "radius",
    "temp",
    "temperature",
    "e",
    "eps",
    "energy",
    "weight",
    "density",
    "it",
    "itau",
    "ix",
    "iy",
];

impl Role {
    /// The columns of a grid, whose names leave little choice.
    pub const TIME: Self = Self::only(&["tau", "Tau", "τ", "t", "time", "Time"]);
    pub const X: Self = Self::only(&["x", "X"]);
    pub const Y: Self = Self::only(&["y", "Y"]);
    pub const TEMPERATURE: Self = Self::only(&["T", "temp", "Temp", "temperature", "Temperature"]);

    const fn only(symbols: &'static [&'static str]) -> Self {
        Self { symbols, rivals: None }
    }

    /// One that goes by many names, of which only `rivals` are surely wrong.
    pub const fn unless(symbols: &'static [&'static str], rivals: &'static [&'static str]) -> Self {
        Self { symbols, rivals: Some(rivals) }
    }
}

/// The letters with which a name begins.
pub(super) fn first_word(name: &str) -> &str {
    name.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default()
}

/// A name without its unit or its argument, so that `T_GeV` is T and `T_AA` is not.
fn quantity(name: &str) -> &str {
    let bare = name.split(['[', '(', '/']).next().unwrap_or(name).trim_end_matches([' ', '_']);
    ["_GeV", "_MeV", "_fm"].iter().find_map(|unit| bare.strip_suffix(unit)).unwrap_or(bare)
}

fn is_header(line: &[String]) -> bool {
    line.iter().any(|name| USUAL_NAMES.contains(&&*first_word(name).to_lowercase()))
}

impl DataFile {
    pub(super) fn has_usual_names(&self) -> bool {
        self.header.lines().any(is_header)
    }

    /// The line of the header that calls `column` something else than `role`, and that name.
    fn contradiction(&self, column: usize, role: Role) -> Option<(&[String], &str)> {
        let is_own = |name: &str| {
            role.symbols
                .iter()
                .any(|own| own.len() > 1 && own.eq_ignore_ascii_case(first_word(name)))
        };
        self.header.lines().find_map(|line| {
            let name = line.get(column).filter(|name| !name.is_empty())?;
            let contradicts = match role.rivals {
                Some(rivals) => rivals.contains(&quantity(name)),
                None => is_header(line) && !is_own(name),
            };
            (contradicts && !self.is_called(column, role.symbols)).then_some((line, name.as_str()))
        })
    }

    /// Warns if the header contradicts what `columns` are read as. A column that `chosen` calls by
    /// its name is beyond doubt.
    pub fn check_names(&self, columns: &[usize], roles: &[Role], chosen: Option<&Node>) {
        let is_named = |index: usize| {
            chosen
                .and_then(|node| node.items().get(index))
                .is_some_and(|item| item.number().is_err())
        };
        let found = (0..columns.len()).filter(|&index| !is_named(index)).filter_map(|index| {
            let (line, name) = self.contradiction(columns[index], roles[index])?;
            Some((line, format!("`{}` as {}", shortened(name, 40), roles[index].symbols[0])))
        });
        let (lines, readings): (Vec<_>, Vec<_>) = found.unzip();
        if let Some(line) = lines.first() {
            self.source.warn(None, format!(
                "the header `{}` contradicts the reading, which takes {}; check the file, and if that is meant, name its columns in `columns`",
                shortened(line.join(" ").trim(), 200),
                readings.join(", ")
            ));
        }
    }
}
