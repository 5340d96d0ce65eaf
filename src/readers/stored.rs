//! The numbers of a large file, which a bundle stores in place of the file, under a name that says how it was read.

use std::sync::PoisonError;

use physics::numerics::lattice::Lattice;

use super::format::Input;
use super::unpacked;
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::input_files::damaged;
use crate::yaml::node::{Fields, Node, Yaml};
use crate::yaml::numbers::Numbers;

const PREFIX: &str = "the numbers of ";
const WITH_FLOW: &str = ", with its flow";

/// Whether the pipeline holds on to a file's numbers, as a bundle needs it to.
#[derive(Clone, Copy, PartialEq)]
pub enum Keeping {
    Held,
    Dropped,
}

/// How a file is read.
pub struct Reading<'a> {
    words: String,
    fields: Option<Fields<'a>>,
    pub has_flow: bool,
}

fn spelt(node: &Node) -> Result<String, Diagnostic> {
    let entry = |(key, value): &(Node, Node)| Ok(format!("{}: {}", key.text()?, spelt(value)?));
    Ok(match &node.value {
        Yaml::Map(entries) => entries.iter().map(entry).collect::<Result<Vec<_>, Diagnostic>>()?,
        _ => node.each(Node::text)?,
    }
    .join(", "))
}

impl<'a> Reading<'a> {
    /// Describes a file that is read as `what`, by the values of `keys`.
    pub fn new(
        what: &str,
        fields: Option<Fields<'a>>,
        keys: &[&str],
        has_flow: bool,
    ) -> Result<Self, Diagnostic> {
        let mut words = vec![what.to_owned()];
        for (key, node) in keys.iter().filter_map(|key| Some((key, fields?.get(key)?))) {
            words.extend(
                (!node.is_null())
                    .then(|| spelt(node))
                    .transpose()?
                    .map(|value| format!("{key} [{value}]")),
            );
        }
        Ok(Self { words: words.join(", "), fields, has_flow })
    }

    /// Returns its description, and then that of another whose numbers include its own.
    fn descriptions(&self) -> Vec<String> {
        let plain = (!self.has_flow).then(|| self.words.clone());
        plain.into_iter().chain([format!("{}{WITH_FLOW}", self.words)]).collect()
    }
}

/// Returns the file's name and the description of its reading, if `record` names a file's numbers in a bundle.
pub fn parts(record: &str) -> Option<(&str, &str)> {
    let rest = record.strip_prefix(PREFIX)?;
    let at = [" as a grid", " as starts"].iter().filter_map(|what| rest.rfind(what)).max()?;
    Some((&rest[..at], &rest[at + " as ".len()..]))
}

/// Returns the numbers of the file or folder `name`: those in a bundle, or else those that `read` gives.
pub fn numbers(
    place: &Place,
    name: &str,
    reading: &Reading<'_>,
    keeping: Keeping,
    read: impl FnOnce(&Input<'_>) -> Result<Numbers, Diagnostic>,
) -> Result<Numbers, Diagnostic> {
    let (source, descriptions) = (&place.source, reading.descriptions());
    let records = Vec::from_iter(descriptions.iter().map(|how| format!("{PREFIX}{name} as {how}")));
    let held = || source.numbers.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(numbers) = records.iter().find_map(|record| held().get(record).cloned()) {
        return Ok(numbers);
    }
    let mut files = source.files.lock().unwrap_or_else(PoisonError::into_inner);
    let (record, numbers) = match records
        .iter()
        .find_map(|record| Some((record, files.get(record)?)))
    {
        Some((record, text)) => {
            let numbers = Numbers::unpacked(text).ok_or_else(|| damaged(place, name))?;
            files.retain(|own, _| own != record || keeping == Keeping::Dropped);
            (record, numbers)
        }
        None => {
            if let Some((_, how)) =
                files.keys().filter_map(|own| parts(own)).find(|(own, _)| *own == name)
            {
                return Err(place.error(format!(
                    "the bundle holds `{name}` only as it was read, as {how}; to read it as {}, name the file itself",
                    descriptions[0]
                )));
            }
            drop(files);
            let input = Input::open(place, name, reading.fields)?;
            (&records[0], unpacked::read(&input, &descriptions)?.map_or_else(|| read(&input), Ok)?)
        }
    };
    if keeping == Keeping::Held {
        held().insert(record.clone(), numbers.clone());
    }
    Ok(numbers)
}

/// Returns the lattice whose nodes and values are the first four of `lists`.
pub fn lattice(Numbers(lists): &Numbers) -> Option<Lattice> {
    let [times, xs, ys, values, ..] = &lists[..] else { return None };
    Lattice::new([times, xs, ys].map(|nodes| nodes.to_vec()), values.clone())
}
