//! What a result is made from, and the hash that names it.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The blake3 hash of a [`Recipe`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Key([u8; 32]);

/// The kind of the artifact that holds several tasks of one family.
pub const PACK: &str = "pack";
/// The keys of one family agree in these bytes and in their first, which names their folder in the
/// cache. So a task's key alone tells which packs may hold it.
const FAMILY_BYTES: Range<usize> = 20..28;
/// The last four bytes of a member's key and of a pack's key.
const MEMBER_MARK: &[u8; 4] = b"memb";
const PACK_MARK: &[u8; 4] = b"pack";

/// What the keys of a family's tasks and packs have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Family(Key);

impl Key {
    /// Returns whether this is the key of a member of a family, which is stored in a pack.
    pub fn is_member(self) -> bool {
        self.0.ends_with(MEMBER_MARK)
    }

    pub fn is_pack(self) -> bool {
        self.0.ends_with(PACK_MARK)
    }

    pub fn family(self) -> Option<Family> {
        (self.is_member() || self.is_pack()).then(|| Family(Self([0; 32]).within(self, PACK_MARK)))
    }

    /// Returns this key with the family bytes of `other`, and ending in `mark`.
    fn within(mut self, other: Self, mark: &[u8; 4]) -> Self {
        self.0[0] = other.0[0];
        self.0[FAMILY_BYTES].copy_from_slice(&other.0[FAMILY_BYTES]);
        self.0[FAMILY_BYTES.end..].copy_from_slice(mark);
        self
    }

    /// Hashes `text`, such as the description of a family.
    pub fn of_text(text: &str) -> Self {
        Self(blake3::hash(text.as_bytes()).into())
    }

    /// Returns a prefix that is long enough to tell keys apart by eye.
    pub fn short(self) -> String {
        self.to_string()[..12].to_owned()
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        blake3::Hash::from_bytes(self.0).fmt(out)
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl FromStr for Key {
    type Err = blake3::HexError;

    fn from_str(hex: &str) -> Result<Self, Self::Err> {
        blake3::Hash::from_hex(hex).map(|hash| Self(hash.into()))
    }
}

impl From<Key> for String {
    fn from(key: Key) -> Self {
        key.to_string()
    }
}

impl TryFrom<String> for Key {
    type Error = blake3::HexError;

    fn try_from(hex: String) -> Result<Self, Self::Error> {
        hex.parse()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Input {
    pub kind: String,
    pub key: Key,
}

/// All that a result depends on. It holds no path, host or time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    pub kind: String,
    pub revision: u32,
    pub parameters: Value,
    pub inputs: Vec<Input>,
    /// Tasks with the same family key are computed together, and are stored in one pack.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub family: Option<Key>,
}

impl Recipe {
    /// Creates a recipe without inputs and without a family.
    pub fn new(kind: &str, revision: u32, parameters: Value) -> Self {
        Self { kind: kind.to_owned(), revision, parameters, inputs: Vec::new(), family: None }
    }

    pub fn key(&self) -> Key {
        let mut bytes = Vec::with_capacity(512);
        encode_text(&mut bytes, "qcd-antenna key 1");
        encode_text(&mut bytes, &self.kind);
        bytes.extend(self.revision.to_le_bytes());
        encode(&mut bytes, &self.parameters);
        bytes.extend(self.inputs.iter().flat_map(|input| input.key.0));
        let key = Key(blake3::hash(&bytes).into());
        let mark = if self.kind == PACK { PACK_MARK } else { MEMBER_MARK };
        self.family.map_or(key, |family| key.within(family, mark))
    }
}

fn encode_length(bytes: &mut Vec<u8>, tag: u8, length: usize) {
    bytes.push(tag);
    bytes.extend((length as u64).to_le_bytes());
}

fn encode_text(bytes: &mut Vec<u8>, text: &str) {
    encode_length(bytes, b't', text.len());
    bytes.extend(text.as_bytes());
}

/// Encodes `value` by type and content, so that keys do not depend on how a library prints JSON.
fn encode(bytes: &mut Vec<u8>, value: &Value) {
    match value {
        Value::Null => bytes.push(b'0'),
        Value::Bool(flag) => bytes.extend([b'b', u8::from(*flag)]),
        Value::Number(number) => {
            bytes.push(b'n');
            // Adding zero makes −0 into 0.
            bytes.extend((number.as_f64().unwrap_or(f64::NAN) + 0.0).to_le_bytes());
        }
        Value::String(text) => encode_text(bytes, text),
        Value::Array(items) => {
            encode_length(bytes, b'l', items.len());
            items.iter().for_each(|item| encode(bytes, item));
        }
        Value::Object(fields) => {
            // A null field counts as absent, so that adding an option need not change existing keys.
            let sorted: BTreeMap<&String, &Value> =
                fields.iter().filter(|(_, field)| !field.is_null()).collect();
            encode_length(bytes, b'm', sorted.len());
            for (name, field) in sorted {
                encode_text(bytes, name);
                encode(bytes, field);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn recipe(parameters: Value) -> Recipe {
        Recipe::new("kind", 1, parameters)
    }

    #[test]
    fn values_count_and_spelling_does_not() {
        let key = recipe(json!({"a": 5, "b": 0.0})).key();
        assert_eq!(key, recipe(json!({"b": -0.0, "a": 5.0, "c": null})).key());
        assert_ne!(key, recipe(json!({"a": 5f64.next_up(), "b": 0.0})).key());
        assert_ne!(key, recipe(json!({"a": "5", "b": 0.0})).key());
        assert_ne!(recipe(json!([["a"], "b"])).key(), recipe(json!([["a", "b"]])).key());
    }

    #[test]
    fn kind_revision_and_inputs_count() {
        let plain = recipe(json!({}));
        let inputs = vec![Input { kind: "kind".into(), key: plain.key() }];
        for changed in [
            Recipe { kind: "other".into(), ..plain.clone() },
            Recipe { revision: 2, ..plain.clone() },
            Recipe { inputs, ..plain.clone() },
        ] {
            assert_ne!(changed.key(), plain.key());
        }
    }
}
