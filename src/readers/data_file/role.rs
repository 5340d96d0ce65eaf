//! The quantity that a column is read as, and the warning for a header that contradicts it.

use super::DataFile;
use crate::yaml::node::Node;
use crate::yaml::text::shortened;

/// A quantity that a column can hold.
#[derive(Clone, Copy)]
pub struct Role {
    /// The names that a header may give the quantity. Messages use the first.
    pub symbols: &'static [&'static str],
    /// The header names that contradict this role. With `None`, every name not in `symbols` does.
    pub rivals: Option<&'static [&'static str]>,
}

/// A line above a table counts as a header if it has one of these names. Any other line may be a title.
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
    /// The columns of a hydrodynamic grid. Their names are so standard that any other name is suspect.
    pub const TIME: Self = Self::only(&["tau", "Tau", "τ", "t", "time", "Time"]);
    pub const X: Self = Self::only(&["x", "X"]);
    pub const Y: Self = Self::only(&["y", "Y"]);
    pub const TEMPERATURE: Self = Self::only(&["T", "temp", "Temp", "temperature", "Temperature"]);

    const fn only(symbols: &'static [&'static str]) -> Self {
        Self { symbols, rivals: None }
    }

    /// Returns a role for a quantity with many possible names, where only `rivals` are certainly wrong.
    pub const fn unless(symbols: &'static [&'static str], rivals: &'static [&'static str]) -> Self {
        Self { symbols, rivals: Some(rivals) }
    }
}

/// Returns the letters with which a name begins.
pub(super) fn first_word(name: &str) -> &str {
    name.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default()
}

/// Strips a name's unit or argument, so that `T_GeV` becomes `T` while `T_AA` is unchanged.
fn quantity(name: &str) -> &str {
    let bare = name.split(['[', '(', '/']).next().unwrap_or(name).trim_end_matches([' ', '_']);
    ["_GeV", "_MeV", "_fm"].iter().find_map(|unit| bare.strip_suffix(unit)).unwrap_or(bare)
}

fn is_header(line: &[String]) -> bool {
    line.iter().any(|name| USUAL_NAMES.contains(&&*first_word(name).to_lowercase()))
}

impl DataFile {
    pub fn has_usual_names(&self) -> bool {
        self.header.lines().any(is_header)
    }

    /// Returns the header line whose name for `column` contradicts `role`, and that name.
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

    /// Warns if the header contradicts the `roles` of `columns`. A column that the user has `chosen` by name
    /// is not checked.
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
