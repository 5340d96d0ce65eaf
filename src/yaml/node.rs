//! A YAML value with its source location, and tolerant conversions to numbers, choices, lists and maps.

use physics::error::Limit;
use table::digits::short;

use super::diagnostic::{Diagnostic, Place};
use super::hints::unknown;
use super::text::shortened;

#[derive(Debug, Clone)]
pub enum Yaml {
    Null,
    Number(f64),
    Text(String),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

#[derive(Debug, Clone)]
pub struct Node {
    pub value: Yaml,
    pub place: Place,
}

const DECIMAL_COMMA: &str = "write a decimal point, or put a list in [brackets]";

/// Parses a fraction such as `1/3`.
pub fn fraction(text: &str) -> Option<f64> {
    let (above, below) = text.split_once('/')?;
    Some(above.trim().parse::<f64>().ok()? / below.trim().parse::<f64>().ok()?)
}

/// Returns the entry of `units` that `text` names, in spellings such as `fm^-1`, `1/(gT)`, `g²T` or `fm/c`.
pub fn find_unit<'u, T>(text: &str, units: &'u [(&'u str, T)]) -> Option<&'u (&'u str, T)> {
    let plain = |text: &str| {
        let text = text.to_lowercase().replace([' ', '(', ')', '{', '}', '^', '*'], "");
        let text = text.replace('²', "2").replace("⁻¹", "-1").replace('μ', "mu").replace("/c", "");
        text.strip_suffix("-1").map_or(text.clone(), |inverse| format!("1/{inverse}"))
    };
    units.iter().find(|(name, _)| plain(name) == plain(text))
}

impl Node {
    pub fn error(&self, cause: impl ToString) -> Diagnostic {
        self.place.error(cause)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match &self.value {
            Yaml::Null => "nothing".to_owned(),
            Yaml::Number(number) => short(*number),
            Yaml::Text(text) => format!("`{}`", shortened(text, 60)),
            Yaml::List(_) => "a list".to_owned(),
            Yaml::Map(_) => "a map".to_owned(),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    pub fn is_null(&self) -> bool {
        matches!(self.value, Yaml::Null)
    }

    pub fn is_map(&self) -> bool {
        matches!(self.value, Yaml::Map(_))
    }

    pub fn text(&self) -> Result<String, Diagnostic> {
        match &self.value {
            Yaml::Text(text) => Ok(text.clone()),
            Yaml::Number(number) => Ok(short(*number)),
            _ => Err(self.expected("text")),
        }
    }

    /// Reads a finite number, which may be quoted or be a fraction.
    pub fn number(&self) -> Result<f64, Diagnostic> {
        let number = match &self.value {
            Yaml::Number(number) => *number,
            Yaml::Text(text) => {
                let spelt = text.trim().replace('−', "-");
                if spelt.contains(',') && spelt.replace(',', ".").parse::<f64>().is_ok() {
                    return Err(self.error(format!(
                        "`{}` has a decimal comma; {DECIMAL_COMMA}",
                        shortened(text, 60)
                    )));
                }
                spelt.parse().ok().or(fraction(&spelt)).ok_or_else(|| self.expected("a number"))?
            }
            _ => return Err(self.expected("a number")),
        };
        // Adding zero makes −0 into 0.
        if number.is_finite() { Ok(number + 0.0) } else { Err(self.expected("a finite number")) }
    }

    pub fn within(&self, limit: &Limit) -> Result<f64, Diagnostic> {
        limit.check(self.number()?).map_err(|error| self.error(error))
    }

    /// Reads one of `choices`, ignoring case and accepting hyphens or spaces for underscores.
    pub fn choice<T: Clone>(&self, what: &str, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        let names = || choices.iter().map(|(name, _)| *name);
        let given = self.text().map_err(|_| {
            self.expected(&format!("a {what} ({})", Vec::from_iter(names()).join(", ")))
        })?;
        let plain = given.trim().replace(['-', ' '], "_");
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&plain));
        found
            .map(|(_, choice)| choice.clone())
            .ok_or_else(|| self.error(unknown(what, &given, names())))
    }

    /// Reads one of `units`. A similar unit is never suggested, as it would change what the numbers mean.
    pub fn unit<T: Clone>(&self, what: &str, units: &[(&str, T)]) -> Result<T, Diagnostic> {
        let given = self.text()?;
        find_unit(&given, units).map(|(_, unit)| unit.clone()).ok_or_else(|| {
            let known = Vec::from_iter(units.iter().map(|(name, _)| *name)).join(", ");
            self.error(format!(
                "unknown unit of {what} `{}`; the numbers must be in one of {known}",
                shortened(&given, 60)
            ))
        })
    }

    /// Returns the items of a list. Any other value counts as a list of one item.
    pub fn items(&self) -> &[Node] {
        match &self.value {
            Yaml::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// Reads each of [`Self::items`], of which there must be at least one.
    pub fn each<T>(
        &self,
        read: impl FnMut(&Node) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        if self.items().is_empty() {
            return Err(self.error("the list is empty"));
        }
        self.items().iter().map(read).collect()
    }

    pub fn pair<T>(
        &self,
        read: impl FnMut(&Node) -> Result<T, Diagnostic>,
    ) -> Result<[T; 2], Diagnostic> {
        self.each(read)?.try_into().map_err(|_| self.error("expected a list of two"))
    }

    /// Returns the entries of a map. Null counts as an empty map.
    pub fn entries(&self) -> Result<&[(Node, Node)], Diagnostic> {
        let entries = match &self.value {
            Yaml::Map(entries) => entries,
            Yaml::Null => return Ok(&[]),
            _ => return Err(self.expected("a map of names to values")),
        };
        // In {x: 0,5} the digits after the comma become a key without a value.
        let is_stray = |pair: &&[(Node, Node)]| {
            pair[0].1.number().is_ok() && pair[1].1.is_null() && pair[1].0.number().is_ok()
        };
        match entries.windows(2).find(is_stray) {
            Some(pair) => Err(pair[0]
                .1
                .error(format!("this number seems to have a decimal comma; {DECIMAL_COMMA}"))),
            None => Ok(entries),
        }
    }

    /// Reads a map, and fails if a key is not among `known`.
    pub fn fields(&self, known: &[&str]) -> Result<Fields<'_>, Diagnostic> {
        for (key, _) in self.entries()? {
            let name = key.text()?;
            if !known.contains(&name.as_str()) {
                return Err(key.error(unknown("key", &name, known.iter().copied())));
            }
        }
        Ok(Fields(self))
    }

    /// Returns the value of the key `name`, if this node is a map with that key.
    pub fn get(&self, name: &str) -> Option<&Node> {
        let Yaml::Map(entries) = &self.value else { return None };
        entries
            .iter()
            .find(|(key, _)| matches!(&key.value, Yaml::Text(text) if text == name))
            .map(|(_, value)| value)
    }
}

/// Changes to a map.
impl Node {
    /// Returns the entries of a map. Any other value has none.
    pub fn entries_mut(&mut self) -> &mut [(Node, Node)] {
        if let Yaml::Map(entries) = &mut self.value { entries } else { &mut [] }
    }

    fn index_of(&mut self, name: &str) -> Option<usize> {
        self.entries_mut().iter().position(|(key, _)| key.text().is_ok_and(|key| key == name))
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut Node> {
        let index = self.index_of(name)?;
        Some(&mut self.entries_mut()[index].1)
    }

    /// Returns the value of the key `name`. A missing key is added as null, at `place`. A value that is no
    /// map is returned itself, so that it is refused when it is read.
    pub fn entry(&mut self, name: &str, place: &Place) -> &mut Node {
        if self.is_null() {
            self.value = Yaml::Map(Vec::new());
        }
        let (known, at) = (self.index_of(name), |value| Node { value, place: place.clone() });
        let index = match &mut self.value {
            Yaml::Map(entries) => known.unwrap_or_else(|| {
                entries.push((at(Yaml::Text(name.to_owned())), at(Yaml::Null)));
                entries.len() - 1
            }),
            _ => return self,
        };
        &mut self.entries_mut()[index].1
    }

    pub fn remove(&mut self, name: &str) -> Option<Node> {
        let index = self.index_of(name)?;
        if let Yaml::Map(entries) = &mut self.value { Some(entries.remove(index).1) } else { None }
    }
}

/// A map whose keys have been checked.
#[derive(Clone, Copy)]
pub struct Fields<'a>(pub &'a Node);

impl<'a> Fields<'a> {
    pub fn get(self, name: &str) -> Option<&'a Node> {
        self.0.get(name)
    }

    pub fn required(self, name: &str) -> Result<&'a Node, Diagnostic> {
        self.get(name).ok_or_else(|| self.0.error(format!("the key `{name}` is missing")))
    }

    pub fn optional<T>(
        self,
        name: &str,
        read: impl FnOnce(&'a Node) -> Result<T, Diagnostic>,
    ) -> Result<Option<T>, Diagnostic> {
        self.get(name).map(read).transpose()
    }
}
