//! The names and the units that a file gives its columns.

use super::line::TextLine;
use crate::yaml::node::find_unit;

/// A header has at most a line of names and a line of units.
const MAX_LINES: usize = 2;

/// The last lines before the rows that have a field for each column. They may be comments.
#[derive(Default)]
pub struct Header {
    lines: Vec<Vec<String>>,
    /// Whether one of the lines is not a comment, and so is certainly meant as a header.
    pub is_plain: bool,
}

/// Splits `text` at each `separator` outside brackets. A unit in brackets stays with the name before it.
fn names(text: &str, separator: char) -> Vec<String> {
    let mut depth = 0;
    let separates = |character: char| {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        depth <= 0 && (character == separator || (separator == ' ' && character.is_whitespace()))
    };
    let mut names: Vec<String> = Vec::new();
    for name in text.split(separates).map(|name| name.trim().trim_matches(['"', '\''])) {
        match names.last_mut().filter(|last| separator == ' ' && !last.ends_with([']', ')'])) {
            Some(last) if name.starts_with(['[', '(']) => *last += name,
            _ if name.is_empty() && separator == ' ' => {}
            _ => names.push(name.to_owned()),
        }
    }
    names
}

/// Strips the unit from a name.
fn bare(name: &str) -> &str {
    name.split(['[', '(', '/']).next().unwrap_or(name).trim()
}

impl Header {
    pub fn new(preamble: &[&TextLine<'_>], separator: char, columns: usize) -> Self {
        let read = |line: &&TextLine<'_>| {
            let is_plain = !line.fields.is_empty();
            let text = if is_plain { line.text } else { line.comment };
            let fits = |names: &Vec<String>| {
                names.len() >= columns && names[columns..].concat().is_empty()
            };
            let found = [separator, '\t', ',', ' '].map(|separator| names(text, separator));
            // R and pandas give no name to the column that numbers the rows.
            let indexed =
                (is_plain && columns > 2).then(|| [&[String::new()], &found[0][..]].concat());
            Some((found.into_iter().chain(indexed).find(fits)?, is_plain))
        };
        let found: Vec<_> = preamble.iter().rev().filter_map(read).take(MAX_LINES).collect();
        Self {
            is_plain: found.iter().any(|(_, is_plain)| *is_plain),
            lines: found.into_iter().rev().map(|(names, _)| names).collect(),
        }
    }

    pub fn of_names(names: Vec<String>) -> Self {
        Self { lines: vec![names], is_plain: true }
    }

    pub fn lines(&self) -> impl Iterator<Item = &[String]> {
        self.lines.iter().map(Vec::as_slice)
    }

    pub fn names(&self, column: usize) -> impl Iterator<Item = &str> {
        self.lines.iter().filter_map(move |names| Some(names.get(column)?.as_str()))
    }

    /// Returns the `columns` called `name`. If none matches exactly, units in the header are ignored.
    pub fn find(&self, name: &str, columns: &[usize]) -> Vec<usize> {
        let called = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
            columns.iter().copied().filter(|&column| self.names(column).any(is_it)).collect()
        };
        let exact = called(&|own| own.replace(' ', "") == name.replace(' ', ""));
        if exact.is_empty() { called(&|own| bare(own) == name) } else { exact }
    }

    /// Returns the text in square brackets in a column's name.
    pub fn bracketed(&self, column: usize) -> Option<&str> {
        self.names(column).find_map(|name| Some(name.rsplit_once('[')?.1.split_once(']')?.0))
    }

    /// Returns the entry of `units` that a column's name states, as in `T [MeV]`, `q/gT` and `tau_fm`.
    pub fn unit<'u, T>(
        &self,
        column: usize,
        units: &'u [(&'u str, T)],
    ) -> Option<&'u (&'u str, T)> {
        self.names(column).find_map(|name| {
            let rests =
                name.match_indices(['[', '(', '/', '_', ' ']).map(|(at, _)| &name[at + 1..]);
            let mut rests = [name].into_iter().chain(rests);
            rests.find_map(|rest| find_unit(rest.trim_end_matches(']'), units))
        })
    }
}
