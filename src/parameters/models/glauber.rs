//! The profile `glauber`: a fireball that follows from the nuclei and the centrality class.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use physics::error::Error;
use physics::plasma::internal::{CROSS_SECTION, FIRST_TIME, FREEZE_OUT, NUCLEONS, RADIUS, SKIN};
use physics::plasma::{Glauber, Nucleus, Path, Plasma};
use table::digits::short;

use super::expansion::{early, first_temperature, one, options};
use super::name::ModelName;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Node, Yaml};

pub const GLAUBER_KEYS: [&str; 8] = [
    "nucleus",
    "centrality",
    "T0_GeV",
    "tau0_fm",
    "freeze_out_GeV",
    "early",
    "sigma_NN_mb",
    "name",
];
pub const NUCLEUS_KEYS: [&str; 3] = [NUCLEONS.name, RADIUS.name, SKIN.name];
const NUCLEI: [(&str, Nucleus); 3] =
    [("Pb", Nucleus::LEAD), ("Au", Nucleus::GOLD), ("Xe", Nucleus::XENON)];
/// Beyond this centrality in per cent, the optical model's ⟨T_AA⟩ is over a fifth below a Monte Carlo model's.
const PERIPHERAL: f64 = 60.0;

type Memo<Key, Value> = Mutex<HashMap<Key, Value>>;

/// A centrality class with its paths and their plasmas, which are memoised since many curves share them.
pub struct Class {
    pub collision: Glauber,
    paths: Memo<(u32, Option<u64>), (f64, Path)>,
    plasmas: Memo<[u64; 4], Result<Plasma, Error>>,
}

impl fmt::Debug for Class {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Class({:?})", self.collision.impact_parameters())
    }
}

impl PartialEq for Class {
    fn eq(&self, other: &Self) -> bool {
        self.collision == other.collision
    }
}

impl Class {
    pub fn path(&self, index: u32, impact: Option<f64>) -> (f64, Path) {
        let mut known = self.paths.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (index, impact.map(f64::to_bits));
        *known.entry(key).or_insert_with(|| self.collision.path(index, impact))
    }

    pub fn plasma(&self, impact: f64, path: &Path) -> Result<Plasma, Error> {
        let key = [impact, path.start[0], path.start[1], path.direction].map(f64::to_bits);
        let mut known = self.plasmas.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(key).or_insert_with(|| self.collision.plasma(impact, path)).clone()
    }
}

/// Reads a nucleus, and returns it with the name of its collisions.
fn nucleus(node: &Node) -> Result<(Nucleus, String), Diagnostic> {
    if !node.is_map() {
        let named = NUCLEI.map(|(name, nucleus)| (name, (nucleus, format!("{name}+{name}"))));
        return node.choice("nucleus", &named).map_err(|fault| {
            node.error(format!(
                "{}; any other is written as {{A: 63, radius_fm: 4.2, skin_fm: 0.6}}",
                fault.cause()
            ))
        });
    }
    let fields = node.fields(&NUCLEUS_KEYS)?;
    let [nucleons, radius, skin] =
        [NUCLEONS, RADIUS, SKIN].map(|limit| one(fields.required(limit.name)?, &limit));
    let nucleus = Nucleus::new(nucleons?, radius?, skin?);
    let [nucleons, radius, skin] = [nucleus.nucleons, nucleus.radius, nucleus.skin].map(short);
    Ok((nucleus, format!("A={nucleons} (radius {radius} fm, skin {skin} fm)")))
}

/// Reads one class, which is written as `0-10`, perhaps with a per cent sign, or as `[0, 10]`.
fn centrality(node: &Node) -> Result<[f64; 2], Diagnostic> {
    let expected = || node.expected("a centrality class in per cent, such as 0-10");
    let ends = match &node.value {
        Yaml::List(_) => node.pair(Node::number)?,
        Yaml::Text(text) => {
            let end = |text: &str| {
                text.trim().trim_end_matches('%').trim().parse().map_err(|_| expected())
            };
            let (first, last) = text.split_once(['-', '–', '−']).ok_or_else(expected)?;
            [end(first)?, end(last)?]
        }
        _ => return Err(expected()),
    };
    if 0.0 < ends[1] && ends[1] < 1.0 {
        node.place.warn("a centrality is in per cent, so this class is within the most central 1%");
    } else if ends[0] < ends[1] && ends[0] >= PERIPHERAL {
        node.place.warn("the optical Glauber model is poor for such peripheral collisions, where few nucleons take part");
    }
    Ok(ends)
}

/// Reads the value of the key `glauber`. A list of nuclei or of classes makes a sweep.
pub fn classes(node: &Node) -> Result<Vec<(Class, ModelName)>, Diagnostic> {
    let fields = node.fields(&GLAUBER_KEYS)?;
    let (nuclei, classes) = (fields.required("nucleus")?, fields.required("centrality")?);
    let is_one = classes.items().iter().all(|item| matches!(item.value, Yaml::Number(_)));
    let classes = if is_one { std::slice::from_ref(classes) } else { classes.items() };
    let [first_time, freeze_out, cross_section] = [FIRST_TIME, FREEZE_OUT, CROSS_SECTION]
        .map(|limit| fields.optional(limit.name, |node| one(node, &limit)));
    let (first_time, freeze_out, cross_section) = (first_time?, freeze_out?, cross_section?);
    let (temperature, early) = (fields.optional("T0_GeV", first_temperature)?, early(fields)?);
    let given = [
        ("T0_GeV", temperature),
        (FIRST_TIME.name, first_time),
        (CROSS_SECTION.name, cross_section),
    ];
    let given =
        given.into_iter().filter_map(|(key, value)| Some(format!("{key}={}", short(value?))));
    let details = Vec::from_iter(given.chain(options(freeze_out, early))).join(", ");
    let own_name = fields.optional("name", Node::text)?;

    let mut found = Vec::new();
    for (nucleus, system) in nuclei.each(nucleus)? {
        for class in classes {
            let (ends, sigma) =
                (centrality(class)?, cross_section.unwrap_or(Glauber::CROSS_SECTION_AT_5020));
            let mut collision =
                Glauber::new(nucleus, ends, sigma).map_err(|error| class.error(error))?;
            if temperature.is_none()
                && (nucleus != Nucleus::LEAD || first_time.or(cross_section).is_some())
            {
                node.place.warn(format!(
                    "`T0_GeV` is not given, so {system} gets {} GeV, which suits 5.02 TeV and τ₀ = 0.6 fm",
                    short(collision.first_temperature)
                ));
            }
            collision.first_temperature = temperature.unwrap_or(collision.first_temperature);
            collision.first_time = first_time.unwrap_or(collision.first_time);
            collision.freeze_out = freeze_out.unwrap_or(collision.freeze_out);
            collision.early = early.unwrap_or(collision.early);
            collision.check().map_err(|error| node.error(error))?;
            let name = match &own_name {
                Some(name) => ModelName::new(name),
                None => name(&system, ends, &details),
            };
            let (paths, plasmas) = Default::default();
            found.push((Class { collision, paths, plasmas }, name));
        }
    }
    Ok(found)
}

/// Names a class as `Pb+Pb 0-10%`, followed by the `details` that the user gave.
fn name(system: &str, ends: [f64; 2], details: &str) -> ModelName {
    let [first, last] = ends.map(short);
    let details = if details.is_empty() { String::new() } else { format!(" ({details})") };
    let brief = format!("{system} {first}–{last}%");
    let labels = [brief.clone(), format!("{brief}{details}")];
    ModelName::labelled(&format!("{system} {first}-{last}%{details}"), labels)
}
