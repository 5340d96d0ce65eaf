//! `JetData.h5` of VISHNew and JETSCAPE: an HDF5 group for each time, with matrices indexed by x and then y.
//!
//! `src/Jetoutputh5.for` of VISHNew writes it.

use physics::numerics::interrupt;

use super::evolution::{Cells, Evolution, wants_flow};
use super::nodes::Nodes;
use crate::readers::format::{About, Format, Input};
use crate::readers::hdf5::{Hdf5, is_hdf5};
use crate::yaml::diagnostic::Diagnostic;

const EVENT: &str = "/Event";

pub struct JetData;

fn has_event(file: &Hdf5<'_>) -> Result<bool, Diagnostic> {
    Ok(file.members("/")?.0.iter().any(|group| *group == EVENT[1..]))
}

/// Returns whether `input` is an HDF5 file of an evolution, or one that is too damaged to tell.
pub fn is_evolution(input: &Input<'_>) -> bool {
    is_hdf5(input) && Hdf5::open(input).and_then(|file| has_event(&file)).unwrap_or(true)
}

impl Format<Evolution> for JetData {
    fn about(&self) -> About {
        About { name: "jet_data", title: "an evolution of VISHNew or JETSCAPE", keys: &[] }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        is_hdf5(input)
    }

    fn read(&self, input: &Input<'_>) -> Result<Evolution, Diagnostic> {
        let file = Hdf5::open(input)?;
        if !has_event(&file)? {
            return Err(file.refusal("the group /Event of a `JetData.h5`"));
        }
        let axis = |letter: &str| {
            let number = |name: String| file.number(EVENT, &name);
            let (low, high) = (number(format!("{letter}L"))?, number(format!("{letter}H"))?);
            let (step, count) = (number(format!("D{letter}"))?, high - low + 1.0);
            let nodes = Nodes::new(low * step, step, Some(count));
            Ok::<_, Diagnostic>((
                nodes.map_err(|cause| file.fault(EVENT, format!("for {letter}: {cause}")))?,
                count as usize,
            ))
        };
        let ((xs, nx), (ys, ny)) = (axis("X")?, axis("Y")?);
        let mut frames = Vec::new();
        for name in file.members(EVENT)?.0.iter().filter(|name| name.starts_with("Frame_")) {
            let path = format!("{EVENT}/{name}");
            frames.push((file.number(&path, "Time")?, path));
        }
        frames.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(twins) = frames.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(file.fault(&twins[1].1, format!("{} has the same time", twins[0].1)));
        }
        let (_, first) =
            frames.first().ok_or_else(|| file.fault(EVENT, "it has no group Frame_0000"))?;
        let has_velocity = file.members(first)?.1.iter().any(|name| name == "Vx");
        let has_flow = has_velocity && wants_flow(input)?;

        let mut cells = Cells::new([nx, ny], has_flow);
        for (time, (_, frame)) in frames.iter().enumerate() {
            interrupt::check();
            let field = |name: &str| {
                let path = format!("{frame}/{name}");
                match file.matrix(&path)? {
                    matrix if matrix.shape == [nx, ny] => Ok(matrix.values),
                    matrix => Err(file.fault(
                        &path,
                        format!("its shape is {:?}, and {EVENT} says [{nx}, {ny}]", matrix.shape),
                    )),
                }
            };
            let velocity = if has_flow { Some([field("Vx")?, field("Vy")?]) } else { None };
            for (index, temperature) in field("Temp")?.into_iter().enumerate() {
                let (x, y) = (index / ny, index % ny);
                let velocity =
                    velocity.as_ref().map_or([0.0; 2], |[vx, vy]| [vx[index], vy[index]]);
                let added = cells.add([time, x, y], 1.0, temperature, velocity);
                added.map_err(|cause| file.fault(&format!("{frame}, cell [{x}, {y}]"), cause))?;
            }
        }
        Ok(cells.into_evolution(
            frames.iter().map(|(time, _)| *time).collect(),
            [xs, ys],
            has_velocity,
        ))
    }
}
