//! The profiles of a collision, whose history depends on the path: `bjorken` and `grid`, beside `glauber`.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use physics::error::Error;
use physics::model::rows::digest;
use physics::plasma::internal::{FIRST_TIME, PLANE, SEED, Starts, TIME};
use physics::plasma::{Bjorken, Early, Fireball, Path, Plasma};
use table::digits::{round, short};

use super::expansion::{early, first_temperature, one, options};
use super::name::{ModelName, NameParts};
use super::starts::{StartsModel, starts};
use super::tables::each_file;
use crate::parameters::name::Name;
use crate::readers;
use crate::readers::grid::Hydro;
use crate::readers::mirror::{mirror, mirrored};
use crate::readers::stored::Keeping;
use crate::readers::temperatures::{FREEZE_OUT, warn_if_too_hot};
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::node::{Fields, Node};

pub const BJORKEN_KEYS: [&str; 4] = ["tau0_fm", "T0_GeV", "freeze_out_GeV", "early"];
/// The keys of a grid, apart from those that depend on its format.
pub const GRID_KEYS: [&str; 9] =
    ["grid", "name", "mirror", "flow", "freeze_out_GeV", "early", "start", "direction", "starts"];
/// A node spacing this many times larger than each neighbouring spacing suggests a missing plane of the grid.
const SUSPECT_GAP: f64 = 1.8;
/// A grid may end at a temperature this fraction above the freeze-out without a warning, as little is lost.
const ALL_BUT_FROZEN: f64 = 0.02;

/// The path settings among a hydrodynamic grid's own keys. Parameters may give the same settings instead.
#[derive(Debug, Clone, Default)]
pub struct PathKeys {
    pub start: Option<[f64; 2]>,
    pub direction: Option<f64>,
    pub starts: Option<StartsModel>,
}

/// What sets a grid apart that is one of many events.
pub struct OfEvent {
    /// The seed of its paths.
    pub seed: u32,
    /// The angle of its event plane to the x axis. The directions of its paths count from there.
    pub plane: f64,
    pub starts: Option<StartsModel>,
}

/// The distribution of starting points on a hydrodynamic grid, or an error message.
type Placed = Result<Arc<Starts>, String>;

pub struct Grid {
    pub fireball: Fireball,
    pub given: PathKeys,
    pub event: Option<OfEvent>,
    /// Whether the grid was mirrored in x, and whether in y.
    is_mirrored: [bool; 2],
    digest: String,
    /// The results below are memoised, since many curves share them.
    plasmas: Mutex<HashMap<[u64; 3], Result<Plasma, Error>>>,
    starts: Mutex<HashMap<Option<String>, Placed>>,
    extent: OnceLock<Option<[[f64; 2]; 2]>>,
    place: Place,
}

impl fmt::Debug for Grid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Grid({})", self.digest)
    }
}

impl PartialEq for Grid {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl Grid {
    pub fn seed(&self) -> u32 {
        self.event.as_ref().map_or(SEED, |event| event.seed)
    }

    /// Returns the angle to the x axis from which directions count.
    pub fn plane(&self) -> f64 {
        self.event.as_ref().map_or(0.0, |event| event.plane)
    }

    /// Returns `path` with its direction counted from the x axis.
    pub fn turned(&self, path: &Path) -> Path {
        Path { direction: path.direction + self.plane(), ..*path }
    }

    pub fn plasma(&self, path: &Path) -> Result<Plasma, Error> {
        let key = [path.start[0], path.start[1], path.direction].map(f64::to_bits);
        let mut known = self.plasmas.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(key).or_insert_with(|| self.fireball.plasma(&self.turned(path))).clone()
    }

    /// Returns the bounds of the medium in x and in y.
    pub fn extent(&self) -> Option<[[f64; 2]; 2]> {
        *self.extent.get_or_init(|| self.fireball.extent())
    }

    /// Returns the starting points that `model` gives. By default they follow the initial temperature.
    pub fn starts(&self, model: Option<&StartsModel>) -> Placed {
        let own = self.event.as_ref().and_then(|event| event.starts.as_ref());
        if own.and(model).is_some() {
            return Err("`starts` is also given by a key of the profile; keep one".to_owned());
        }
        let model = own.or(model);
        let mut known = self.starts.lock().unwrap_or_else(PoisonError::into_inner);
        let make = || {
            match model {
            Some(model) => model.within(&self.fireball, self.is_mirrored),
            None => Starts::of_temperature(&self.fireball.temperature).ok_or_else(|| "the grid is cold at its first time, so it does not tell where jets start; give `starts`".to_owned()),
        }
        };
        known
            .entry(model.map(|model| model.digest.clone()))
            .or_insert_with(|| make().map(Arc::new))
            .clone()
    }

    /// Warns if the grid ends, in time or in space, before the medium has frozen out.
    fn check_ends(&self, name: &str) {
        let Self { fireball, place, .. } = self;
        if fireball.freeze_out == 0.0 {
            place.note(format!("without `freeze_out_GeV`, all of `{name}` that has a temperature above zero is medium"));
        }
        for (hottest, end) in
            fireball.hottest_at_its_ends().into_iter().zip(["at its last time", "on its sides"])
        {
            if hottest > (1.0 + ALL_BUT_FROZEN) * fireball.freeze_out {
                place.warn(format!("`{name}` still reaches {} GeV {end}, where it should have frozen out; a path ends where it leaves the grid", short(round(hottest, 3))));
            }
        }
    }
}

pub fn bjorken(node: &Node) -> Result<(Bjorken, ModelName), Diagnostic> {
    let fields = node.fields(&BJORKEN_KEYS)?;
    let first_time = one(fields.required(FIRST_TIME.name)?, &FIRST_TIME)?;
    let first_temperature = first_temperature(fields.required("T0_GeV")?)?;
    let colder = |node: &Node| {
        let value = Some(one(node, &FREEZE_OUT)?).filter(|&value| value < first_temperature);
        value.ok_or_else(|| {
            node.error(
                "the plasma is never hotter than this: the freeze-out must be below `T0_GeV`",
            )
        })
    };
    let (freeze_out, early) = (fields.optional(FREEZE_OUT.name, colder)?, early(fields)?);
    let mut words = vec![
        format!("tau0_fm={}", short(first_time)),
        format!("T0_GeV={}", short(first_temperature)),
    ];
    words.extend(options(freeze_out, early));
    let mut bjorken = Bjorken::new(first_time, first_temperature);
    bjorken.freeze_out = freeze_out.unwrap_or(bjorken.freeze_out);
    bjorken.early = early.unwrap_or(bjorken.early);
    let name = ModelName::labelled(&format!("bjorken({})", words.join(", ")), labels(&bjorken));
    Ok((bjorken, name))
}

fn labels(bjorken: &Bjorken) -> [String; 2] {
    let [time, temperature, freeze_out] =
        [bjorken.first_time, bjorken.first_temperature, bjorken.freeze_out].map(short);
    let brief = format!(r"Bjorken from $T$ = {temperature} GeV at $\tau$ = {time} fm");
    let early = match bjorken.early {
        Early::Vacuum => ", after vacuum",
        Early::Constant => ", after a constant $T$",
        Early::Linear => ", after a rising $T$",
        _ => "",
    };
    let end =
        if bjorken.freeze_out > 0.0 { format!(" to {freeze_out} GeV") } else { String::new() };
    [brief.clone(), format!("{brief}{end}{early}")]
}

pub fn grids(node: &Node) -> Result<Vec<(Grid, ModelName)>, Diagnostic> {
    let fields = node.fields(&[&GRID_KEYS[..], &readers::grid::FORMAT_KEYS].concat())?;
    let only = |node: &Node| {
        let [model] = starts(node)?
            .try_into()
            .map_err(|_| node.error("to sweep several, give `starts` as a parameter"))?;
        Ok(model)
    };
    let given = PathKeys {
        start: fields.optional("start", |node| node.pair(Node::number))?,
        direction: fields.optional("direction", |node| node.within(&Name::DIRECTION.limit))?,
        starts: fields.optional("starts", only)?,
    };
    each_file(
        fields.required("grid")?,
        fields.get("name"),
        |_| true,
        |place, naming| grid(fields, &given, place, naming, Keeping::Held),
    )
}

/// Reads one grid, with the keys in `fields`.
pub fn grid(
    fields: Fields<'_>,
    given: &PathKeys,
    place: &Place,
    naming: NameParts,
    keeping: Keeping,
) -> Result<(Grid, ModelName), Diagnostic> {
    let (name, mirror) = (&naming.file, fields.optional("mirror", mirror)?);
    let (freeze_out, early) =
        (fields.optional(FREEZE_OUT.name, |node| one(node, &FREEZE_OUT))?, early(fields)?);
    let Hydro { temperature, velocity } = readers::grid::read(place, name, fields, keeping)?;
    let flow = velocity.as_ref().map(|_| "flow=true".to_owned());
    let details = Vec::from_iter(options(freeze_out, early).into_iter().chain(flow)).join(", ");
    let (freeze_out, early) = (freeze_out.unwrap_or(0.0), early.unwrap_or(Early::Vacuum));
    for (axis, letter) in [TIME, PLANE[0], PLANE[1]].into_iter().zip(["τ", "x", "y"]) {
        check_nodes(temperature.nodes(axis), letter, place, name)?;
    }
    if let first @ ..0.0 = temperature.ends(TIME)[0] {
        return Err(place.error(format!(
            "`{name}` begins at τ = {} fm, before the collision; check its columns",
            short(first)
        )));
    }
    let temperature = mirrored(temperature, mirror, place, name)?;
    let hottest = temperature.values().iter().copied().fold(0.0, f64::max);
    warn_if_too_hot(
        hottest,
        &format!("`{name}` reaches"),
        "check its `columns` and its `units`",
        |text| place.warn(text),
    );

    let own = [freeze_out, f64::from(early as u8)];
    let numbers =
        [0, 1, 2].into_iter().flat_map(|axis| temperature.nodes(axis)).chain(temperature.values());
    let numbers = numbers.chain(&own).chain(velocity.iter().flatten().flat_map(|list| list.iter()));
    let digest = blake3::hash(format!("{}{given:?}", digest(numbers)).as_bytes()).to_string();
    let mut fireball = Fireball::of_lattice(temperature, freeze_out, early);
    if let Some([along_x, along_y]) = velocity {
        fireball = fireball
            .with_flow(along_x, along_y)
            .map_err(|error| place.error(format!("in `{name}`, {error}")))?;
    }
    if !fireball.is_hot(hottest) {
        return Err(place.error(format!(
            "`{name}` holds no medium: it is never hotter than {} GeV",
            short(round(hottest, 3))
        )));
    }
    let (plasmas, starts, extent) = Default::default();
    let grid = Grid {
        fireball,
        given: given.clone(),
        event: None,
        is_mirrored: mirror.unwrap_or_default(),
        digest,
        plasmas,
        starts,
        extent,
        place: place.clone(),
    };
    grid.check_ends(name);
    let label =
        if details.contains("flow") { "flowing hydrodynamic grid" } else { "hydrodynamic grid" };
    let name = naming.called(["grid", label], &grid.digest, details);
    Ok((grid, name))
}

fn check_nodes(nodes: &[f64], letter: &str, place: &Place, name: &str) -> Result<(), Diagnostic> {
    if let [only] = nodes {
        return Err(place.error(format!(
            "`{name}` has only {letter} = {}, and a grid needs two values of each of τ, x and y",
            short(*only)
        )));
    }
    let gap = |index: usize| Some(nodes.get(index + 1)? - nodes[index]);
    let is_suspect = |&index: &usize| {
        let neighbours = [index.checked_sub(1).and_then(gap), gap(index + 1)];
        nodes.len() > 2
            && neighbours
                .into_iter()
                .flatten()
                .all(|other| nodes[index + 1] - nodes[index] > SUSPECT_GAP * other)
    };
    if let Some(index) = (0..nodes.len() - 1).find(is_suspect) {
        let [from, to] = [index, index + 1].map(|node| short(round(nodes[node], 6)));
        place.warn(format!("`{name}` may lack a plane: it has no {letter} between {from} and {to} fm, where T is interpolated linearly"));
    }
    Ok(())
}
