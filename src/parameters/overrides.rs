//! Applies `--set` overrides, which also remove conflicting parameters and rename the cases they change.

use std::path::Path;
use std::sync::Arc;

use flow::store::remote::bundle::Files;

use super::models::profile::{Collision, ProfileModel};
use super::name::Name;
use super::parameter::{Setting, Settings, Value};
use super::sweep::Sweep;
use super::units::other_forms;
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::node::Node;
use crate::yaml::parser;
use crate::yaml::remarks::Remarks;
use crate::yaml::source::Source;
use crate::yaml::text::shortened;

/// The most characters that one parameter's values take up in the name of a renamed case.
const MAX_VALUE_CHARACTERS: usize = 30;

/// The parameters that set how precise a result is, and not what it is.
pub const PRECISION: [Name; 2] = [Name::TOLERANCE, Name::PATHS];

pub struct Override {
    /// `NAME` or `STAGE.NAME`, perhaps followed by keys of its map.
    pub target: String,
    pub value: Node,
}

impl Override {
    /// Parses `argument`, which is `TARGET=VALUE`. For an override from a bundle, `packed` holds its tables.
    pub fn parse(
        argument: &str,
        packed: Option<&Files>,
        remarks: &Remarks,
    ) -> Result<Self, Diagnostic> {
        let place = format!("--set {argument}");
        let fail = |cause: &str| Diagnostic::about(&place, cause);
        let (target, text) = argument.split_once('=').ok_or_else(|| fail("expected NAME=VALUE"))?;
        if text.trim().is_empty() {
            return Err(fail("the value is missing"));
        }
        let source = Source {
            is_file: false,
            remarks: remarks.clone(),
            ..Source::new(place, text.to_owned())
        };
        let value = parser::parse(match packed {
            Some(files) => source.with_files(files.clone()),
            None => source.in_folder(Path::new("")),
        })?;
        Ok(Self { target: target.to_owned(), value })
    }

    /// Reads a pipeline's key `set`, which is a list of `TARGET: VALUE`.
    pub fn listed(node: &Node) -> Result<Vec<Self>, Diagnostic> {
        let maps = node.items().iter().map(Node::entries).collect::<Result<Vec<_>, _>>()?;
        let one =
            |(key, value): &(Node, Node)| Ok(Self { target: key.text()?, value: value.clone() });
        maps.into_iter().flatten().map(one).collect()
    }
}

/// Returns the parameters that conflict with giving `name` this `setting`.
fn rivals(name: Name, setting: &Setting) -> Vec<Name> {
    let all_have = |has: fn(&ProfileModel) -> bool| {
        setting.values.iter().all(|value| matches!(value, Value::Profile(model) if has(model)))
    };
    if setting.values.is_empty() {
        Vec::new()
    } else if name == Name::PROFILE {
        let sets_start = |model: &ProfileModel| matches!(&model.collision, Some(Collision::Grid(grid)) if grid.given.start.is_some());
        let groups: [(bool, &[Name]); 3] = [
            (all_have(ProfileModel::fixes_length), &[Name::LENGTH]),
            (all_have(ProfileModel::gives_temperature), &[Name::TEMPERATURE, Name::OPACITY]),
            (all_have(sets_start), &[Name::PATHS, Name::STARTS]),
        ];
        groups
            .into_iter()
            .filter(|(applies, _)| *applies)
            .flat_map(|(_, names)| names.to_vec())
            .collect()
    } else {
        other_forms(name)
    }
}

/// Removes the conflicting parameter `rival` from `settings`, with a note at the override's `place`.
fn displace(settings: &mut Settings, rival: Name, place: &Place) {
    if settings.remove(&rival).is_some_and(|setting| !setting.values.is_empty()) {
        place.note(format!("this replaces `{}`", rival.spelling()));
    }
}

impl Sweep {
    /// Adds an override. It replaces a conflicting override from a bundle or from the key `set`, whereas a
    /// conflict on the same command line is rejected later.
    pub fn set(&mut self, name: Name, setting: &Setting) {
        for rival in rivals(name, setting) {
            let source = self.overrides.get(&rival).map(|old| &old.place.source);
            if source.is_some_and(|source| source.is_file || source.folder.is_none()) {
                displace(&mut self.overrides, rival, &setting.place);
            }
        }
        if let Some(old) = self.overrides.insert(name, setting.clone()) {
            setting.place.note(format!("this replaces {}", old.place.source.name));
        }
    }

    /// Renames the changed cases, and removes the parameters that conflict with the overrides. Call it after
    /// the last [`Self::set`].
    pub fn settle_overrides(&mut self) {
        self.rename_cases();
        for (&name, setting) in &self.overrides {
            for rival in rivals(name, setting)
                .into_iter()
                .filter(|rival| !self.overrides.contains_key(rival))
            {
                let cases = self.cases.iter_mut().map(|(_, own)| own);
                for settings in [&mut self.settings].into_iter().chain(cases) {
                    displace(settings, rival, &setting.place);
                }
                let stepped = self.in_step.iter_mut().flat_map(|(names, _)| names);
                stepped.filter(|stepped| **stepped == rival).for_each(|stepped| *stepped = name);
            }
        }
    }

    /// Returns whether an override of `name` leaves the cases their names, as those tell of more than precision.
    pub fn keeps_case_names(&self, name: Name) -> bool {
        let mut of_cases = self.cases.iter().flat_map(|(_, own)| own.keys());
        PRECISION.contains(&name) && of_cases.any(|own| !PRECISION.contains(own))
    }

    /// Names each case that an override changes after its values, since the old name may now be wrong.
    fn rename_cases(&mut self) {
        let displaced = |name: Name| [vec![name], rivals(name, &self.overrides[&name])].concat();
        let is_of_cases = |name: &Name| self.cases.iter().any(|(_, own)| own.contains_key(name));
        let telling: Vec<Name> = self
            .overrides
            .keys()
            .copied()
            .filter(|&name| !self.keeps_case_names(name) && displaced(name).iter().any(is_of_cases))
            .collect();
        let mut cases: Vec<(Arc<str>, Settings)> = Vec::new();
        let mut spelt_out = Vec::new();
        for (old, own) in &self.cases {
            let before = |name: &Name| match own.get(name).or(self.settings.get(name)) {
                Some(setting) => setting.values.to_vec(),
                None => Vec::from_iter(name.default()),
            };
            let Some(changed) =
                telling.iter().find(|name| before(name) != *self.overrides[name].values)
            else {
                cases.push((old.clone(), own.clone()));
                continue;
            };
            let mut values = own.clone();
            values.retain(|name, _| !telling.iter().any(|&set| displaced(set).contains(name)));
            values.extend(telling.iter().map(|name| (*name, self.overrides[name].clone())));
            let (whole, mut new) =
                (spelt(&values, usize::MAX), spelt(&values, MAX_VALUE_CHARACTERS));
            // Two cases may have become identical, and are then merged.
            if let Some((_, known)) = spelt_out.iter().find(|(known, _)| *known == whole) {
                new.clone_from(known);
            } else {
                while self.cases.iter().chain(&cases).any(|(taken, _)| **taken == new) {
                    new += "′";
                }
                spelt_out.push((whole, new.clone()));
                cases.push((new.as_str().into(), own.clone()));
            }
            self.overrides[changed]
                .place
                .warn(format!("this changes the case `{old}`, which is therefore called `{new}`"));
            self.renamed.insert(old.clone(), new.into());
        }
        self.cases = cases;
    }
}

/// Formats `settings` as `NAME=VALUES, …`, with at most `length` characters for each parameter's values.
fn spelt(settings: &Settings, length: usize) -> String {
    let one = |(name, setting): (&Name, &Setting)| {
        let values = Vec::from_iter(setting.values.iter().map(|value| value.cell().to_string()));
        format!("{}={}", name.spelling(), shortened(&values.join("/"), length))
    };
    Vec::from_iter(settings.iter().map(one)).join(", ")
}
