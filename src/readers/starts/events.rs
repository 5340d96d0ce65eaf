//! Initial conditions in HDF5, by event.
//!
//! TRENTo's `src/output.cxx` writes a dataset `event_N`, indexed by y and then x. Its forks for JETSCAPE and LIDO
//! write a group of that name, with the dataset `Ncoll_density` and the spacing `dxy`.

use table::digits::short;

use super::matrix::{STEP, THICKNESS, centred, has_x_first, step};
use crate::readers::format::{About, Format, Input};
use crate::readers::hdf5::{Hdf5, Matrix, is_hdf5};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::numbers::Numbers;

pub struct Events;

/// Returns the one of `names` that the key `event` chooses.
fn chosen<'n>(
    input: &Input<'_>,
    file: &Hdf5<'_>,
    names: impl Iterator<Item = &'n String>,
) -> Result<&'n String, Diagnostic> {
    let numbered =
        names.filter_map(|name| Some((name.strip_prefix("event_")?.parse::<u32>().ok()?, name)));
    let mut events = Vec::from_iter(numbered);
    events.sort();
    match (&events[..], input.key("event")) {
        ([], _) => Err(file.refusal("an `event_0` of initial conditions")),
        ([(_, only)], None) => Ok(only),
        ([(first, _), ..], None) => Err(input.lacks(
            &format!("which of its {} events is meant", events.len()),
            &format!("event: {first}"),
        )),
        (_, Some(node)) => {
            let (number, [first, last]) =
                (node.number()?, [0, events.len() - 1].map(|index| events[index].0));
            let found = events.iter().find(|(own, _)| f64::from(*own) == number);
            found.map(|(_, name)| *name).ok_or_else(|| {
                node.expected(&format!(
                    "one of the events of `{}`, from {first} to {last}",
                    input.name
                ))
            })
        }
    }
}

impl Format<Numbers> for Events {
    fn about(&self) -> About {
        About {
            name: "hdf5",
            title: "initial conditions in HDF5",
            keys: &["step_fm", "first_index", "event"],
        }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        is_hdf5(input)
    }

    fn read(&self, input: &Input<'_>) -> Result<Numbers, Diagnostic> {
        let file = Hdf5::open(input)?;
        let (groups, datasets) = file.members("/")?;
        let event = chosen(input, &file, groups.iter().chain(&datasets))?;
        let (path, step, has_x_first) = if groups.contains(event) {
            let group = format!("/{event}");
            let own = STEP
                .check(file.number(&group, "dxy")?)
                .map_err(|error| file.fault(&group, error))?;
            if let Some(node) = input
                .key(STEP.name)
                .filter(|node| !node.number().is_ok_and(|given| (given / own - 1.0).abs() < 1e-6))
            {
                return Err(node.error(format!(
                    "`{}` has the spacing {} fm",
                    input.name,
                    short(own)
                )));
            }
            let what = "which way its matrix lies: TRENTo writes y as the first index, and LIDO reads that as x, so take it as your hydrodynamics did";
            let has_x_first =
                has_x_first(input)?.ok_or_else(|| input.lacks(what, "first_index: y"))?;
            (format!("{group}/Ncoll_density"), own, has_x_first)
        } else {
            let step = step(input)?;
            input.note(THICKNESS);
            (format!("/{event}"), step, has_x_first(input)?.unwrap_or(false))
        };
        let Matrix { shape, values } = file.matrix(&path)?;
        if let Some(index) = values.iter().position(|value| !(0.0..f64::INFINITY).contains(value)) {
            let cell = format!("{path}, cell [{}, {}]", index / shape[1], index % shape[1]);
            return Err(file.fault(&cell, format!("{} is no density", values[index])));
        }
        Ok(centred(input, &format!("the matrix {path}"), shape, values, step, has_x_first))
    }
}
