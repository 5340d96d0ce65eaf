//! The only module that knows the YAML parser. It turns text into [`Node`]s.
//!
//! `serde_yaml` gives positions only with errors. So nodes are numbered as they are visited, and a
//! node's position is found by parsing again and raising an error at its number.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::diagnostic::{Diagnostic, Place};
use super::node::{Node, Yaml};
use super::source::Source;

/// The limits on a document's size after its aliases are expanded.
const MAX_NODES: usize = 1_000_000;
const MAX_TEXT_BYTES: usize = 16 << 20;
/// The parser's time is quadratic in the nesting depth, so the depth is checked before parsing.
const MAX_OPEN_BRACKETS: usize = 200;

pub fn parse(source: Source) -> Result<Node, Diagnostic> {
    let source = Arc::new(Source { locate: position, ..source });
    if let Some(position) = too_deep(&source.text) {
        return Err(Diagnostic::at(
            &source,
            Some(position),
            format!("more than {MAX_OPEN_BRACKETS} brackets are open"),
        ));
    }
    let tree = visit(&source, None).map_err(|error| {
        let position = error.location().map(|location| (location.line(), location.column()));
        let cause = match error.to_string() {
            cause if cause.starts_with("repetition limit") => {
                "aliases are expanded more often than the limit of 100 times the file's items"
                    .to_owned()
            }
            cause if cause.contains("more than one document") => {
                "the file holds more than one YAML document".to_owned()
            }
            cause => cause,
        };
        Diagnostic::at(&source, position, cause)
    })?;
    merge(tree)
}

/// Returns the line and the column of the `node`th node.
fn position(text: &str, node: usize) -> Option<(usize, usize)> {
    let source = Arc::new(Source::new(String::new(), text.to_owned()));
    let location = visit(&source, Some(node)).err()?.location()?;
    Some((location.line(), location.column()))
}

fn too_deep(text: &str) -> Option<(usize, usize)> {
    let mut depth = 0_usize;
    for (line, text) in
        text.lines().enumerate().filter(|(_, text)| !text.trim_start().starts_with('#'))
    {
        for (column, character) in text.chars().enumerate() {
            match character {
                '[' | '{' if depth == MAX_OPEN_BRACKETS => return Some((line + 1, column + 1)),
                '[' | '{' => depth += 1,
                ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
    }
    None
}

fn visit(source: &Arc<Source>, stop_at: Option<usize>) -> Result<Node, serde_yaml::Error> {
    let walk = Walk { source, stop_at, nodes: Cell::new(0), text_bytes: Cell::new(0) };
    (&walk).deserialize(serde_yaml::Deserializer::from_str(&source.text))
}

struct Walk<'a> {
    source: &'a Arc<Source>,
    stop_at: Option<usize>,
    nodes: Cell<usize>,
    text_bytes: Cell<usize>,
}

/// A visitor that fails on any value, which makes the parser report its position.
struct Stop;

impl Visitor<'_> for Stop {
    type Value = Node;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("nothing")
    }
}

impl<'de> DeserializeSeed<'de> for &Walk<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Node, D::Error> {
        let node = self.nodes.replace(self.nodes.get() + 1);
        if self.stop_at == Some(node) {
            return parser.deserialize_any(Stop);
        }
        if node >= MAX_NODES || self.text_bytes.get() > MAX_TEXT_BYTES {
            let limit = format!("{MAX_NODES} items or {} MiB of text", MAX_TEXT_BYTES >> 20);
            return Err(de::Error::custom(format!(
                "with its aliases expanded, the file passes the limit of {limit}"
            )));
        }
        Ok(Node {
            value: parser.deserialize_any(self)?,
            place: Place { source: self.source.clone(), node },
        })
    }
}

macro_rules! visit_numbers {
    ($($method:ident: $kind:ty),*) => {$(
        fn $method<E>(self, number: $kind) -> Result<Yaml, E> {
            Ok(Yaml::Number(number as f64))
        }
    )*};
}

impl<'de> Visitor<'de> for &Walk<'_> {
    type Value = Yaml;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a plain value, without a `!` tag")
    }

    visit_numbers!(visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64);

    fn visit_unit<E>(self) -> Result<Yaml, E> {
        Ok(Yaml::Null)
    }

    fn visit_none<E>(self) -> Result<Yaml, E> {
        Ok(Yaml::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Yaml, E> {
        Ok(Yaml::Text(flag.to_string()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Yaml, E> {
        self.text_bytes.set(self.text_bytes.get() + text.len());
        Ok(Yaml::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Yaml, A::Error> {
        std::iter::from_fn(|| items.next_element_seed(self).transpose())
            .collect::<Result<_, _>>()
            .map(Yaml::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Yaml, A::Error> {
        std::iter::from_fn(|| entries.next_entry_seed(self, self).transpose())
            .collect::<Result<_, _>>()
            .map(Yaml::Map)
    }
}

/// Rejects duplicate keys and applies `<<` merge keys, recursively. A map's own keys take precedence, then
/// earlier merges.
fn merge(Node { value, place }: Node) -> Result<Node, Diagnostic> {
    let value = match value {
        Yaml::List(items) => Yaml::List(items.into_iter().map(merge).collect::<Result<_, _>>()?),
        Yaml::Map(written) => {
            let mut seen = HashSet::new();
            for (key, _) in &written {
                if let Some(name) = seen.replace(key.text()?) {
                    return Err(key.place.error(format!("the key `{name}` is given twice")));
                }
            }
            let mut entries = Vec::new();
            for (key, value) in written {
                let value = merge(value)?;
                if key.text()? != "<<" {
                    entries.push((key, value));
                    continue;
                }
                for merged in value.items() {
                    for (key, value) in merged.entries()? {
                        if seen.insert(key.text()?) {
                            entries.push((key.clone(), value.clone()));
                        }
                    }
                }
            }
            Yaml::Map(entries)
        }
        scalar => scalar,
    };
    Ok(Node { value, place })
}
