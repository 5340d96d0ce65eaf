//! A *batch* settles some observables within one step, and keeps none of their solves.
//!
//! The solves of one path through a collision serve no other path, and there are some hundred to each.
//! So a path is one batch for all the curves that share its solves, and each curve takes its rows from it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};
use table::{BadColumn, Table};

use super::memory::tabulate;
use super::observable::{AnyObservable, Part};
use super::step::{AnyStep, Inputs, Solve, Step};
use crate::error::Error;

/// The column that says whose a row of a batch is.
const MEMBER: &str = "member";

/// What a batch settles for `user`: its core, or else itself.
fn member(user: &Arc<dyn AnyObservable>) -> Arc<dyn AnyObservable> {
    user.core().map_or_else(|| user.clone(), |core| core.observable)
}

struct Batch {
    /// One for each member. A core is made anew when it is needed, so that it holds no memory meanwhile.
    users: Vec<Arc<dyn AnyObservable>>,
    tolerance: f64,
    name: &'static str,
    /// Of all that the members are, and the sum of the revisions of all steps that they take.
    digest: blake3::Hash,
    revision: u32,
}

/// Adds the revision of `step`, and of all that feeds it, under their names.
fn gather_revisions(
    step: &dyn AnyStep,
    parts: Vec<Part>,
    revisions: &mut BTreeSet<(&'static str, u32)>,
) {
    revisions.insert((step.name(), step.revision()));
    for part in parts {
        match part {
            Part::Observable(inner) => gather_revisions(&*inner, inner.parts(), revisions),
            Part::Solve(Solve { step, inputs }) => {
                gather_revisions(&*step, inputs.into_iter().map(Part::Solve).collect(), revisions);
            }
        }
    }
}

impl Batch {
    /// `members` has a user for each [`identity`].
    fn new(members: &BTreeMap<String, Arc<dyn AnyObservable>>, tolerance: f64) -> Self {
        let users = Vec::from_iter(members.values().cloned());
        let (first, mut revisions) = (member(&users[0]), BTreeSet::new());
        gather_revisions(&*first, first.parts(), &mut revisions);
        let digest = blake3::hash(Vec::from_iter(members.keys().cloned()).concat().as_bytes());
        Self {
            users,
            tolerance,
            name: first.name(),
            digest,
            revision: revisions.iter().map(|(_, revision)| revision).sum(),
        }
    }
}

impl Serialize for Batch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut parameters = member(&self.users[0]).parameters();
        parameters["batch"] = json!({"members": self.users.len(), "digest": self.digest.to_string(), "tolerance": self.tolerance});
        parameters.serialize(serializer)
    }
}

impl Step for Batch {
    type Output = Table;

    fn name(&self) -> &'static str {
        self.name
    }

    fn revision(&self) -> u32 {
        self.revision
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, Error> {
        let (tables, work) = tabulate(self.users.iter().map(member).collect(), self.tolerance)?;
        inputs.count(work);
        let members =
            (0..).zip(&tables).flat_map(|(member, table)| vec![f64::from(member); table.rows()]);
        let all = Table::stacked(tables.iter().map(|table| &**table))
            .expect("members have the same columns");
        Ok(all.with_numbers(MEMBER, members))
    }

    fn store(&self, table: &Table) -> Table {
        table.clone()
    }

    fn read(&self, table: &Table) -> Result<Table, BadColumn> {
        // Any member reads the rows of all.
        member(&self.users[0]).read(table)?;
        // A member has no rows if its range of energies is empty.
        let members = table.numbers(MEMBER)?;
        let is_whole =
            members.is_sorted() && members.iter().all(|&member| member < self.users.len() as f64);
        is_whole.then(|| table.clone()).ok_or_else(|| BadColumn(MEMBER.into()))
    }
}

/// An observable whose solves are those of a batch.
#[derive(Clone)]
struct Batched {
    user: Arc<dyn AnyObservable>,
    batch: Arc<Batch>,
    member: usize,
}

impl Serialize for Batched {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut parameters = self.user.parameters();
        parameters[MEMBER] = self.member.into();
        parameters.serialize(serializer)
    }
}

impl Step for Batched {
    type Output = Table;

    fn name(&self) -> &'static str {
        self.user.name()
    }

    fn revision(&self) -> u32 {
        self.user.revision()
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, Error> {
        let all = inputs.one::<Table>();
        let members = all.numbers(MEMBER).expect("a batch has been checked");
        let [first, end] =
            [0, 1].map(|more| members.partition_point(|&own| own < (self.member + more) as f64));
        let own = all.slice(first..end);
        let columns = own.arrays().filter(|(name, _)| *name != MEMBER);
        let table = Table::new(columns.map(|(name, array)| (name, array.clone())))
            .expect("they are of one table");
        let Some(core) = self.user.core() else { return Ok(table) };
        let outputs = [core.observable.read(&table).expect("a batch has been checked")];
        Ok(self.user.store(&self.user.run(&Inputs { outputs: &outputs, work: inputs.work })?))
    }

    fn store(&self, table: &Table) -> Table {
        table.clone()
    }

    fn read(&self, table: &Table) -> Result<Table, BadColumn> {
        self.user.read(table).map(|_| table.clone())
    }
}

impl AnyObservable for Batched {
    fn parts(&self) -> Vec<Part> {
        vec![Part::Solve(Solve { step: self.batch.clone(), inputs: Vec::new() })]
    }

    /// One without a core has been refined in its batch.
    fn refined(&self, table: &Table, tolerance: f64) -> Option<Arc<dyn AnyObservable>> {
        let user = self.user.refined(table, tolerance).filter(|user| user.core().is_some())?;
        Some(Arc::new(Self { user, ..self.clone() }))
    }

    fn cost(&self) -> f64 {
        member(&self.user).cost() / self.batch.users.len() as f64
    }
}

/// The family of an observable's member, and all that the member is.
fn identity(user: &dyn AnyObservable) -> [String; 2] {
    if let Some(core) = user.core() {
        return [core.family, json!([core.observable.parameters(), core.steering])]
            .map(|json| json.to_string());
    }
    // It may leave to its parts what they have in their own keys.
    let inner = user.parts().into_iter().filter_map(|part| match part {
        Part::Observable(inner) => Some(inner.parameters()),
        Part::Solve(_) => None,
    });
    let whole = Json::from_iter([user.parameters()].into_iter().chain(inner)).to_string();
    [whole.clone(), whole]
}

/// Each of `observables`, which come with their tolerances, as one that takes its rows from a batch.
pub fn batched(observables: &[(Arc<dyn AnyObservable>, f64)]) -> Vec<Arc<dyn AnyObservable>> {
    let identities = Vec::from_iter(observables.iter().map(|(user, _)| identity(&**user)));
    let mut families = HashMap::<_, BTreeMap<_, _>>::new();
    for ((user, tolerance), [family, own]) in observables.iter().zip(&identities) {
        families
            .entry((family, tolerance.to_bits()))
            .or_default()
            .entry(own.clone())
            .or_insert(user.clone());
    }
    let batch = |(&key @ (_, bits), members): (&(_, u64), _)| {
        (key, Arc::new(Batch::new(members, f64::from_bits(bits))))
    };
    let batches: HashMap<_, _> = families.iter().map(batch).collect();
    let mut all: Vec<Arc<dyn AnyObservable>> = Vec::new();
    for ((user, tolerance), [family, own]) in observables.iter().zip(&identities) {
        let key = (family, tolerance.to_bits());
        let member = families[&key].keys().take_while(|other| *other < own).count();
        all.push(Arc::new(Batched { user: user.clone(), batch: batches[&key].clone(), member }));
    }
    all
}
