//! The profile `events`: many grids, each with its own starts. They are read one at a time, and only the histories
//! along their paths are kept.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use physics::model::rows::digest;
use physics::numerics::interrupt;
use physics::plasma::internal::TIME;
use physics::plasma::{Path, Plasma};
use table::digits::round;

use super::collision::{self, Grid, OfEvent, PathKeys};
use super::event_files::{EventFiles, event_files};
use super::name::{ModelName, NameParts};
use super::starts::{self, StartsModel};
use crate::readers;
use crate::readers::stored::Keeping;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::input_files;
use crate::yaml::node::{Fields, Node};

/// The keys of `events`, apart from those that depend on the grids' format.
pub const EVENTS_KEYS: [&str; 8] =
    ["events", "name", "mirror", "flow", "freeze_out_GeV", "early", "starts", "weights"];

/// What tables say of the event that a path belongs to.
#[derive(Debug)]
pub struct Event {
    pub name: Arc<str>,
    /// The angle of its event plane to the x axis.
    pub plane: f64,
    pub weight: f64,
}

/// An event with its first paths, whose directions count from its plane, and the plasma along each.
pub struct Crossed {
    pub event: Arc<Event>,
    pub paths: Vec<(Path, Plasma)>,
    /// The digest of its grid and its starts.
    digest: String,
}

/// The digest of the parameter `starts`, and the bits of the parameter `direction_rad`.
type Request = (Option<String>, Option<u64>);

pub struct Events {
    keys: Node,
    files: Vec<EventFiles>,
    /// Whether an event counts as often as it has starts, and not once.
    is_weighted: bool,
    /// The first event is kept, for the kind `fireball`.
    pub first: Arc<Grid>,
    digest: String,
    crossed: Mutex<HashMap<Request, Arc<Vec<Crossed>>>>,
}

impl fmt::Debug for Events {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Events({})", self.digest)
    }
}

impl PartialEq for Events {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

/// Reads the grid and the starts of one event.
fn read(keys: &Node, files: &EventFiles, keeping: Keeping) -> Result<Grid, Diagnostic> {
    let naming = |file: &str| NameParts { given: None, file: file.to_owned(), is_swept: false };
    let starts = files.starts.as_ref().map(|(file, keys)| {
        let place = input_files::for_events(&file.place);
        starts::read(keys.as_ref().map(Fields), &place, naming(&file.name), keeping)
    });
    let (starts, given) = (starts.transpose()?, PathKeys::default());
    let (place, name) = (input_files::for_events(&files.grid.place), naming(&files.grid.name));
    let (mut grid, _) = collision::grid(Fields(keys), &given, &place, name, keeping)?;
    // Each event needs paths of its own, which must not change when other events are added.
    let temperature = &grid.fireball.temperature;
    let first = &temperature.values()[..temperature.values().len() / temperature.nodes(TIME).len()];
    let seed = u32::from_str_radix(&digest(first)[..8], 16).expect("a digest is hexadecimal");
    let plane = (grid.fireball.event_plane() * 1e6).round() / 1e6 + 0.0;
    grid.event = Some(OfEvent { seed, plane, starts });
    Ok(grid)
}

pub fn events(node: &Node) -> Result<(Events, ModelName), Diagnostic> {
    let fields = node.fields(&[&EVENTS_KEYS[..], &readers::grid::FORMAT_KEYS].concat())?;
    let weights = |node: &Node| node.choice("weighting", &[("equal", false), ("starts", true)]);
    let is_weighted = fields.optional("weights", weights)?.unwrap_or(false);
    let (listed, files) = (fields.required("events")?, event_files(fields)?);
    if files.len() == 1 {
        listed.place.warn("with one event, the sampling error lacks the spread among events");
    }
    let first = Arc::new(read(node, &files[0], Keeping::Dropped)?);
    let names =
        files.iter().map(|own| (&own.grid.name, own.starts.as_ref().map(|own| &own.0.name)));
    let identity = format!("{first:?}{is_weighted}{:?}", Vec::from_iter(names));
    let digest = blake3::hash(identity.as_bytes()).to_string();
    let naming = NameParts {
        given: fields.optional("name", Node::text)?,
        file: listed.items()[0].text()?,
        is_swept: false,
    };
    let label = format!("{} hydrodynamic events", files.len());
    let name = naming.called(["events", &label], &digest, label.clone());
    let crossed = Mutex::default();
    Ok((Events { keys: node.clone(), files, is_weighted, first, digest, crossed }, name))
}

impl Events {
    pub fn count(&self) -> usize {
        self.files.len()
    }

    /// Returns every event with at least `count` paths. `starts` and `direction` are the parameters.
    pub fn crossed(
        &self,
        starts: Option<&StartsModel>,
        direction: Option<f64>,
        count: u32,
    ) -> Result<Arc<Vec<Crossed>>, Diagnostic> {
        let request = (starts.map(|model| model.digest.clone()), direction.map(f64::to_bits));
        // Reading uses the thread pool, so the lock is not held meanwhile.
        let known = || self.crossed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(all) = known().get(&request).filter(|all| all[0].paths.len() >= count as usize)
        {
            return Ok(all.clone());
        }
        let remarks = &self.keys.place.source.remarks;
        let all = remarks.folded("events", |next_event| {
            let one = |(index, files): (usize, &EventFiles)| {
                next_event(files.names());
                let grid = match index {
                    0 => self.first.clone(),
                    _ => Arc::new(read(&self.keys, files, Keeping::Dropped)?),
                };
                self.cross(&grid, files, starts, direction, count)
            };
            self.files.iter().enumerate().map(one).collect::<Result<Vec<_>, _>>()
        })?;
        let mut seen = HashMap::new();
        for Crossed { event, digest, .. } in &all {
            if let Some(twin) = seen.insert(digest, &event.name) {
                self.keys.place.warn(format!(
                    "the events `{twin}` and `{}` are the same, so the sampling error is too small",
                    event.name
                ));
                break;
            }
        }
        let all = Arc::new(all);
        known().insert(request, all.clone());
        Ok(all)
    }

    fn cross(
        &self,
        grid: &Grid,
        files: &EventFiles,
        model: Option<&StartsModel>,
        direction: Option<f64>,
        count: u32,
    ) -> Result<Crossed, Diagnostic> {
        let name = &files.grid.name;
        let refused = |cause: String| files.grid.place.error(format!("event `{name}`: {cause}"));
        let starts = grid.starts(model).map_err(refused)?;
        let along = |index: u32| {
            interrupt::check();
            let drawn = starts.path(index, grid.seed());
            let path = Path { direction: direction.unwrap_or(drawn.direction), ..drawn };
            Ok((path, grid.plasma(&path).map_err(|error| refused(error.to_string()))?))
        };
        let weight = if self.is_weighted { round(starts.total(), 9) } else { 1.0 };
        Ok(Crossed {
            event: Arc::new(Event { name: name.as_str().into(), plane: grid.plane(), weight }),
            paths: (0..count).map(along).collect::<Result<_, Diagnostic>>()?,
            digest: format!("{grid:?}{:?}", grid.event.as_ref().map(|event| &event.starts)),
        })
    }

    /// Reads the events again, so that the pipeline holds their numbers for a bundle. It stops once those take
    /// more than `most_bytes`.
    pub fn hold(&self, most_bytes: u64) -> Result<(), Diagnostic> {
        let mut bytes = 0;
        for (index, files) in self.files.iter().enumerate() {
            let grid = read(&self.keys, files, Keeping::Held)?;
            bytes += size_of_val(grid.fireball.temperature.values()) as u64;
            if bytes > most_bytes {
                return Err(self.keys.error(format!(
                    "a bundle holds {} MiB of input files, which is only {index} of these {} events; share the results with `push`",
                    most_bytes >> 20,
                    self.count()
                )));
            }
        }
        Ok(())
    }
}
