//! Reads a hydrodynamic evolution at midrapidity. Each format has a file here, and a place in [`FORMATS`].

mod arrays;
mod dreena;
mod evolution;
mod jet_data;
mod music;
mod music_bare;
mod nodes;
mod rows;
mod slices;
mod table;
mod vtk;

use std::sync::Arc;

use ::table::digits::{round, short};
use physics::numerics::lattice::Lattice;

use super::format::{Format, Input};
use super::stored::{self, Keeping, Reading, lattice};
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::input_files;
use crate::yaml::node::Fields;
use crate::yaml::numbers::Numbers;
use evolution::{Evolution, has_flow, wants_flow};

/// The formats in the order in which they are tried: those that their content tells best come first.
const FORMATS: &[&dyn Format<Evolution>] = &[
    &arrays::InMemory,
    &jet_data::JetData,
    &music::Music,
    &vtk::Vtk,
    &music_bare::MusicBare,
    &dreena::Dreena,
    &slices::Slices,
    &table::Table,
];
/// The keys that say how a file is read. Which of them apply depends on the format.
pub const FORMAT_KEYS: [&str; 8] =
    ["columns", "units", "format", "absent", "tau_fm", "x_fm", "y_fm", "eta"];

/// A grid's temperature in fm and GeV, and the two components of its velocity if `flow` is on.
pub struct Hydro {
    pub temperature: Lattice,
    pub velocity: Option<[Arc<Vec<f64>>; 2]>,
}

/// Reads the grid in the file or folder `name`.
pub fn read(
    place: &Place,
    name: &str,
    fields: Fields<'_>,
    keeping: Keeping,
) -> Result<Hydro, Diagnostic> {
    let reading = Reading::new("a grid", Some(fields), &FORMAT_KEYS, has_flow(fields)?)?;
    let numbers = stored::numbers(place, name, &reading, keeping, from_disk)?;
    let velocity = match &numbers.0[..] {
        [_, _, _, _, x, y] if has_flow(fields)? => Some([x.clone(), y.clone()]),
        _ => None,
    };
    let temperature = lattice(&numbers).filter(|_| velocity.is_some() == reading.has_flow);
    Ok(Hydro {
        temperature: temperature.ok_or_else(|| input_files::damaged(place, name))?,
        velocity,
    })
}

/// Returns the file that holds a whole evolution, if `folder` is the output of a run that has one.
fn evolution_in<'a>(folder: &Input<'a>) -> Result<Option<Input<'a>>, Diagnostic> {
    let Some(names) = folder.entries.as_ref().filter(|names| !slices::are_slices(names)) else {
        return Ok(None);
    };
    let files = names.iter().filter_map(|name| folder.within(name).ok());
    let mut files = Vec::from_iter(files.filter(|file| file.entries.is_none()));
    // A run leaves other files of bare numbers too, so for these two formats the name must tell.
    let kinds: &[fn(&Input<'_>) -> bool] = &[
        |file| music::Music.recognises(file),
        jet_data::is_evolution,
        |file| file.file_name().starts_with(music_bare::FILE),
        |file| file.file_name().starts_with(dreena::FILE),
    ];
    let Some(kind) = kinds.iter().find(|kind| files.iter().any(kind)) else { return Ok(None) };
    files.retain(kind);
    if let [first, second, ..] = &files[..] {
        return Err(folder.place.error(format!(
            "`{}` holds {} evolutions, such as `{}` and `{}`; name one, or average them all with a pattern for `events`",
            folder.name,
            files.len(),
            first.file_name(),
            second.file_name()
        )));
    }
    Ok(files.pop())
}

fn from_disk(input: &Input<'_>) -> Result<Numbers, Diagnostic> {
    let inner = evolution_in(input)?;
    let input = inner.as_ref().unwrap_or(input);
    let format = input.format(FORMATS, &FORMAT_KEYS)?;
    let (Evolution { numbers, has_velocity, remarks }, name) = (format.read(input)?, &input.name);
    if lattice(&numbers).is_none() {
        return Err(input.fault("it has no cell, or its numbers are too large"));
    }
    let range = |list: &[f64]| {
        let ends =
            [f64::min, f64::max].map(|pick| list.iter().copied().reduce(pick).unwrap_or(0.0));
        ends.map(|end| short(round(end, 4))).join(" to ")
    };
    let [times, xs, ys, temperatures] = [0, 1, 2, 3].map(|list| range(&numbers.0[list]));
    let shape = [0, 1, 2].map(|list| numbers.0[list].len().to_string()).join(" × ");
    let what = [vec![format.about().title.to_owned()], remarks].concat().join(", ");
    if input.path().exists() {
        input.note(format!(
            "it is read as {what}: τ from {times} fm, x from {xs} fm and y from {ys} fm on {shape} nodes, with T from {temperatures} GeV"
        ));
    }
    match (input.key("flow"), wants_flow(input)?, has_velocity) {
        (Some(node), true, false) => {
            let hint = match format.about().keys.contains(&"columns") {
                true => {
                    "; name their columns vx and vy, or ux and uy, in a header or as in `columns: {tau: 1, x: 2, y: 3, T: 4, vx: 5, vy: 6}`"
                }
                false => "",
            };
            return Err(node.error(format!("`{name}` has no velocities{hint}")));
        }
        (_, false, true) => input.note("its velocities are not used; `flow: true` uses them"),
        _ => {}
    }
    Ok(numbers)
}
