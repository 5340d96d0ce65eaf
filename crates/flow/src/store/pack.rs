//! A *pack* is one artifact with the tables of several tasks of one family, its *members*.
//!
//! A pack never changes, and needs no index. Its key shares some bytes with those of its members, so
//! a member is found by listing one folder and opening the few packs of its family.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use table::Table;

use super::artifact::{Artifact, Damage, Packing, Provenance, encode_with, unreadable};
use super::key::{Family, Input, Key, PACK, Recipe};

/// The column that says to which member a row belongs, counted from 0.
const MEMBER: &str = "member";
/// The field of metadata with the members' recipes, as a JSON list.
const RECIPES: &str = "antenna.members";

/// Returns the recipe of the pack of exactly these `members`. Their order does not matter.
fn recipe_of(mut members: Vec<Input>) -> Recipe {
    members.sort_by_key(|member| member.key);
    let family = members.first().map(|member| member.key);
    Recipe { inputs: members, family, ..Recipe::new(PACK, 1, serde_json::Value::Null) }
}

pub(super) fn encode(mut members: Vec<(Recipe, Table)>) -> io::Result<(Key, Vec<u8>)> {
    members.sort_by_cached_key(|(recipe, _)| recipe.key());
    let (recipes, tables): (Vec<Recipe>, Vec<Table>) = members.into_iter().unzip();
    let input = |recipe: &Recipe| Input { kind: recipe.kind.clone(), key: recipe.key() };
    let recipe = recipe_of(recipes.iter().map(input).collect());
    let owners = (0..).zip(&tables).flat_map(|(index, table)| vec![f64::from(index); table.rows()]);
    let table = Table::stacked(&tables).map_err(io::Error::other)?.with_numbers(MEMBER, owners);
    let field = Some((RECIPES, serde_json::to_string(&recipes)?));
    let bytes =
        encode_with(&recipe, field, &table, [], Packing::Tight).map_err(io::Error::other)?;
    Ok((recipe.key(), bytes))
}

/// One member of an opened pack.
pub(super) struct Member {
    pack: Artifact,
    index: usize,
}

impl Member {
    /// Returns the member `key`, if `pack` has it.
    pub fn find(pack: Artifact, key: Key) -> Option<Self> {
        let index = pack.provenance.recipe.inputs.iter().position(|member| member.key == key)?;
        Some(Self { pack, index })
    }

    pub fn provenance(&self) -> Result<Provenance, Damage> {
        let recipes: Vec<Recipe> =
            serde_json::from_str(self.pack.field(RECIPES)?).map_err(unreadable)?;
        let Provenance { recipe: pack, version } = &self.pack.provenance;
        let recipe = recipes.into_iter().nth(self.index);
        let recipe = recipe.filter(|recipe| recipe.key() == pack.inputs[self.index].key);
        let recipe = recipe.ok_or_else(|| unreadable("it lacks the recipe of a member"))?;
        Ok(Provenance { recipe, version: version.clone() })
    }

    pub fn table(self) -> Result<Table, Damage> {
        let table = self.pack.table()?;
        let owners = table.numbers(MEMBER).map_err(unreadable)?;
        if !owners.is_sorted() {
            return Err(unreadable("its members are out of order"));
        }
        // A member may have no rows.
        let [first, end] = [self.index, self.index + 1]
            .map(|index| owners.partition_point(|&owner| owner < index as f64));
        Ok(table.slice(first..end).without(MEMBER))
    }
}

/// An index of the packs that this process has seen. Overlooking a pack only costs a recomputation.
#[derive(Debug, Default)]
pub(super) struct KnownPacks(Mutex<Known>);

#[derive(Debug, Default)]
struct Known {
    /// The packs of each family in the folders listed so far, keyed by the folder's two digits.
    folders: HashMap<String, HashMap<Family, Vec<Key>>>,
    members: HashMap<Key, Vec<Key>>,
}

fn folder_of(key: Key) -> String {
    key.short()[..2].to_owned()
}

impl KnownPacks {
    fn lock(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Records `key` if it is a pack. It must be called for every pack that is written.
    pub fn add(&self, key: Key) {
        let Some(family) = key.family().filter(|_| key.is_pack()) else { return };
        if let Some(folder) = self.lock().folders.get_mut(&folder_of(key)) {
            folder.entry(family).or_default().push(key);
        }
    }

    /// Returns the packs that may hold the task `key`. Calls `list` the first time its folder is needed.
    pub fn for_task(&self, key: Key, list: impl FnOnce() -> Vec<Key>) -> Vec<Key> {
        let Some(family) = key.family().filter(|_| key.is_member()) else { return Vec::new() };
        let by_family = || {
            let mut families = HashMap::<Family, Vec<Key>>::new();
            for pack in list().into_iter().filter(|key| key.is_pack()) {
                families.entry(pack.family().unwrap_or(family)).or_default().push(pack);
            }
            families
        };
        let mut known = self.lock();
        let folder = known.folders.entry(folder_of(key)).or_insert_with(by_family);
        folder.get(&family).cloned().unwrap_or_default()
    }

    /// Returns the keys of the members of `pack`, if it is intact. Calls `open` unless they are known.
    pub fn members(&self, pack: Key, open: impl FnOnce() -> Option<Artifact>) -> Option<Vec<Key>> {
        if let Some(known) = self.lock().members.get(&pack) {
            return Some(known.clone());
        }
        let inputs = open()?.provenance.recipe.inputs;
        let members = Vec::from_iter(inputs.iter().map(|input| input.key));
        self.lock().members.insert(pack, members.clone());
        Some(members)
    }
}

/// A *parcel* is one file of a remote or a bundle: a single task, or all the members of one family that a
/// pipeline needs. Its key follows from the pipeline alone, so a remote need not be listed.
pub struct Parcel {
    pub file: Input,
    pub tasks: Vec<Key>,
}

impl Parcel {
    /// Groups all the `tasks` of a pipeline into parcels.
    pub fn gather(tasks: impl Iterator<Item = Input>) -> Vec<Self> {
        let (mut parcels, mut families) = (Vec::new(), BTreeMap::<Family, Vec<Input>>::new());
        for task in tasks {
            match task.key.family().filter(|_| task.key.is_member()) {
                Some(family) => families.entry(family).or_default().push(task),
                None => parcels.push(Self { tasks: vec![task.key], file: task }),
            }
        }
        parcels.extend(families.into_values().map(|members| Self {
            tasks: members.iter().map(|member| member.key).collect(),
            file: Input { kind: PACK.to_owned(), key: recipe_of(members).key() },
        }));
        parcels
    }
}
