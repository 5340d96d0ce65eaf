//! Applies each `--set` that changes one key of a map, such as `profile.freeze_out_GeV=0.17`.
//!
//! The YAML is changed before it is read, so a key that a file needs can be added this way.

use crate::kinds::PARAMETERS;
use crate::kinds::schema::PLOT_KEYS;
use crate::parameters::name::Name;
use crate::parameters::overrides::Override;
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::node::{Node, Yaml};

/// The forms whose keys stand in an inner map, as in `{bjorken: {T0_GeV: 0.4}}`.
const WRAPPERS: [&str; 4] = ["bjorken", "glauber", "power_law", "exponential"];

/// A parameter of which a key has been changed, in one stage or in all.
pub struct Edit {
    pub stage: Option<String>,
    pub name: Name,
    pub place: Place,
}

/// A pipeline's YAML and its overrides of whole parameters, after the changes of single keys.
pub struct Edited {
    pub root: Node,
    pub overrides: Vec<Override>,
    pub edits: Vec<Edit>,
}

/// Sets the value that `keys` lead to in `node`, or removes it if `value` is null. In a list it is set in each map.
fn change(node: &mut Node, keys: &[&str], value: &Node) -> Result<(), Diagnostic> {
    let [key, rest @ ..] = keys else { return Ok(()) };
    if let Yaml::List(items) = &mut node.value
        && items.iter().any(Node::is_map)
    {
        if !items.iter().all(Node::is_map) {
            value.place.note("this leaves those values of the list as they are that have no keys");
        }
        let mut maps = items.iter_mut().filter(|item| item.is_map());
        return maps.try_for_each(|item| change(item, keys, value));
    }
    if !node.is_map() && !node.is_null() {
        let found = node.expected("a map");
        return Err(value.error(format!("`{key}` cannot be set: {}", found.cause())));
    }
    if let Some(wrapper) = WRAPPERS.iter().find(|own| own != &key && node.get(own).is_some()) {
        return change(node.entry(wrapper, &value.place), keys, value);
    }
    if rest.is_empty() && value.is_null() {
        if node.remove(key).is_none() {
            value.place.note(format!("there is no `{key}` to remove"));
        }
        return Ok(());
    }
    let inner = node.entry(key, &value.place);
    if rest.is_empty() {
        *inner = value.clone();
        return Ok(());
    }
    spell_out(inner, key);
    change(inner, rest, value)
}

/// Turns the short form of the value of `key` into the map that it stands for.
fn spell_out(node: &mut Node, key: &str) {
    let long = match (key, &node.value) {
        ("starts", Yaml::Text(_)) => "table",
        ("x" | "y" | "map", Yaml::Text(_) | Yaml::List(_)) => "column",
        ("colour" | "line", Yaml::Text(_) | Yaml::List(_)) => "by",
        _ => return,
    };
    let short = node.clone();
    node.value = Yaml::Null;
    *node.entry(long, &short.place) = short.clone();
}

/// Returns the values of the parameter `name` in the `parameters` and the `cases` of a stage or a pipeline.
fn values_in<'n>(owner: &'n mut Node, name: &str) -> Vec<&'n mut Node> {
    let mut maps = Vec::new();
    for (key, node) in owner.entries_mut() {
        match key.text().as_deref() {
            Ok("parameters") => maps.push(node),
            Ok("cases") => maps.extend(node.entries_mut().iter_mut().map(|(_, case)| case)),
            Ok("stages") => {
                let stages = node.entries_mut().iter_mut();
                maps.extend(stages.map(|(_, stage)| stage).filter(|stage| stage.is_map()));
            }
            _ => {}
        }
    }
    let within = |map: &'n mut Node| match map.get("kind") {
        Some(_) => values_in(map, name),
        None => Vec::from_iter(map.get_mut(name)),
    };
    maps.into_iter().flat_map(within).collect()
}

impl Edited {
    /// Applies the `given` overrides in turn.
    pub fn new(root: &Node, given: Vec<Override>) -> Result<Self, Diagnostic> {
        let mut edited = Self { root: root.clone(), overrides: Vec::new(), edits: Vec::new() };
        given.into_iter().try_for_each(|one| edited.apply(one))?;
        edited.drop_replaced_grids();
        Ok(edited)
    }

    fn stage(&self, name: &str) -> Option<&Node> {
        self.root.get("stages")?.get(name)
    }

    /// Adds a stage whose `inputs` name tables. Python draws and averages the tables of a run this way.
    fn add_stage(&mut self, name: &str, mut stage: Node) {
        let place = stage.place.clone();
        let stages = self.root.entry("stages", &place);
        let text = |node: &Node, key: &str| node.get(key).and_then(|own| own.text().ok());
        if let Some(Node { value: Yaml::List(inputs), .. }) = stage.get_mut("inputs") {
            for input in inputs {
                let table = input.text().ok();
                let writer = stages.entries_mut().iter().find(|(_, node)| {
                    text(node, "output") == table
                        && text(node, "kind").is_some_and(|kind| !kind.eq_ignore_ascii_case("plot"))
                });
                if let Some((writer, _)) = writer {
                    *input = writer.clone();
                }
            }
        }
        *stages.entry(name, &place) = stage;
    }

    fn apply(&mut self, given: Override) -> Result<(), Diagnostic> {
        let target = given.target.trim().to_owned();
        if let Some(name) = target.strip_prefix('+') {
            self.add_stage(name, given.value);
            return Ok(());
        }
        let parts = Vec::from_iter(target.split('.'));
        // A stage's name may have dots, so the longest one that fits is taken.
        for split in (0..parts.len()).rev() {
            let (stage, [first, keys @ ..]) = (parts[..split].join("."), &parts[split..]) else {
                continue;
            };
            let kind = self.stage(&stage).and_then(|node| node.get("kind")?.text().ok());
            if kind.as_ref().is_some_and(|kind| kind.eq_ignore_ascii_case("plot"))
                && PLOT_KEYS.contains(first)
            {
                let place = &given.value.place;
                let plot = self.root.entry("stages", place).entry(&stage, place);
                return change(plot, &parts[split..], &given.value);
            }
            match Name::find(first, &PARAMETERS) {
                Ok(_) if kind.is_some() && keys.is_empty() => break,
                Ok(name) if (split == 0 || kind.is_some()) && !keys.is_empty() => {
                    return self.edit(kind.map(|_| stage), name, keys, &given.value);
                }
                _ => {}
            }
        }
        let is_replaced = |edit: &&Edit| {
            let own = edit.name.spelling();
            target == own || edit.stage.iter().any(|stage| target == format!("{stage}.{own}"))
        };
        for edit in self.edits.iter().filter(is_replaced) {
            given.value.place.note(format!("this replaces {}", edit.place.source.name));
        }
        self.overrides.push(Override { target, ..given });
        Ok(())
    }

    /// Changes a key of the parameter `name`, wherever the value comes from that is in force.
    fn edit(
        &mut self,
        stage: Option<String>,
        name: Name,
        keys: &[&str],
        value: &Node,
    ) -> Result<(), Diagnostic> {
        let (word, place) = (name.spelling(), &value.place);
        let global = self.overrides.iter().rposition(|earlier| earlier.target == word);
        let later = global.unwrap_or(0);
        let mut values = match &stage {
            None => {
                let overrides = self.overrides[later..].iter_mut();
                let own = overrides.filter(|own| own.target.rsplit('.').next() == Some(word));
                let written = global.is_none().then(|| values_in(&mut self.root, word));
                own.map(|own| &mut own.value).chain(written.into_iter().flatten()).collect()
            }
            Some(stage) => {
                let target = format!("{stage}.{word}");
                let mut own = self.overrides.iter().rposition(|earlier| earlier.target == target);
                if let Some(global) = global.filter(|&global| own < Some(global)) {
                    own = Some(self.overrides.len());
                    let value = self.overrides[global].value.clone();
                    self.overrides.push(Override { target, value });
                }
                match own {
                    Some(own) => vec![&mut self.overrides[own].value],
                    None => values_in(self.with_inherited(stage, word, place), word),
                }
            }
        };
        values.iter_mut().for_each(|node| spell_out(node, word));
        let count = values.len();
        values.retain(|node| node.items().iter().any(Node::is_map));
        if values.is_empty() {
            let key = keys[0];
            return Err(value.error(format!(
                "`{word}` is not given as a map here, so it has no key `{key}`; set it whole, as in --set '{word}={{{key}: …, …}}'"
            )));
        }
        if values.len() < count {
            place.note(format!(
                "this leaves those values of `{word}` as they are that have no keys"
            ));
        }
        values.into_iter().try_for_each(|node| change(node, keys, value))?;
        self.edits.push(Edit { stage, name, place: place.clone() });
        Ok(())
    }

    /// Returns the stage `name`, with its own copy of what it takes from the pipeline for the parameter `word`.
    fn with_inherited(&mut self, name: &str, word: &str, place: &Place) -> &mut Node {
        let shared = self.root.get("parameters").and_then(|all| all.get(word)).cloned();
        let cases = self.root.get("cases").cloned();
        let stage = self.root.entry("stages", place).entry(name, place);
        if let Some(shared) = shared
            && stage.get("parameters").and_then(|own| own.get(word)).is_none()
        {
            *stage.entry("parameters", place).entry(word, place) = shared;
        }
        if let Some(cases) = cases.filter(|_| stage.get("cases").is_none()) {
            *stage.entry("cases", place) = cases;
        }
        stage
    }

    /// Leaves a grid unread if an override replaces it everywhere. A case may be named after its grid, so with
    /// cases it stays.
    fn drop_replaced_grids(&mut self) {
        let word = Name::PROFILE.spelling();
        let stages = self.root.get("stages").and_then(|stages| stages.entries().ok());
        let has_cases = self.root.get("cases").is_some()
            || stages.into_iter().flatten().any(|(_, stage)| stage.get("cases").is_some());
        if !has_cases && self.overrides.iter().any(|own| own.target == word) {
            for node in values_in(&mut self.root, word) {
                if node.get("grid").or(node.get("events")).is_some() {
                    node.value = Yaml::Text("brick".to_owned());
                }
            }
        }
    }
}
