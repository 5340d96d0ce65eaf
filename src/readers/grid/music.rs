//! MUSIC's `evolution_all_xyeta.dat`: a header of floats, and then the cells above a cut, each with its indices.
//!
//! `OutputEvolutionDataXYEta_chun`, in `src/grid_info.cpp` of MUSIC, writes it.

use super::evolution::{Cells, Evolution, Midrapidity, of_four_velocity, wants_flow};
use super::nodes::Nodes;
use crate::readers::floats::{each_record, floats};
use crate::readers::format::{About, Format, Input};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::foreign::is_binary;

const HEADER_FLOATS: usize = 16;
/// A cell begins with its indices of τ, x, y and η, its energy density and its pressure.
const TEMPERATURE: usize = 6;

pub struct Music;

/// Returns the header's numbers as they were typed, so that a step of 0.1 is not 0.10000000149.
fn header(input: &Input<'_>) -> Option<[f64; HEADER_FLOATS]> {
    let numbers = floats(&input.head).take(HEADER_FLOATS).map(|own| own.to_string().parse().ok());
    numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()
}

/// Returns the number of floats in a cell and the place of its four-velocity, if the header's flags agree with
/// its count. Early versions have neither the speed of sound nor the density of baryons.
fn cell_layout(header: &[f64; HEADER_FLOATS]) -> Option<[usize; 2]> {
    let [.., baryons, shear, bulk, diffusion, count] = *header;
    let viscous = 5.0 * shear + bulk + 3.0 * diffusion;
    let are_flags = [baryons, shear, bulk, diffusion].iter().all(|flag| [0.0, 1.0].contains(flag));
    let velocity = match count - viscous {
        ideal if ideal == 11.0 + 2.0 * baryons || ideal == 11.0 + baryons => TEMPERATURE + 2,
        ideal if ideal == 10.0 + baryons => TEMPERATURE + 1,
        _ => return None,
    };
    are_flags.then_some([count as usize, velocity])
}

impl Format<Evolution> for Music {
    fn about(&self) -> About {
        About { name: "music", title: "MUSIC's evolution with a header", keys: &[] }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        header(input).as_ref().and_then(cell_layout).is_some()
            || (input.file_name().starts_with("evolution_all_xyeta") && is_binary(&input.head))
    }

    fn read(&self, input: &Input<'_>) -> Result<Evolution, Diagnostic> {
        let header = header(input)
            .ok_or_else(|| input.fault("the file is cut off within its header of 64 bytes"))?;
        let impossible =
            |what: &str, cause: String| input.fault(format!("in the header, for {what}: {cause}"));
        let [width, velocity] = cell_layout(&header).ok_or_else(|| {
            let [.., baryons, shear, bulk, diffusion, count] = header;
            impossible("a cell", format!("{count} fields do not go with the flags {baryons}, {shear}, {bulk} and {diffusion}"))
        })?;
        let times =
            Nodes::new(header[0], header[1], None).map_err(|cause| impossible("τ", cause))?;
        let axis = |what: &str, at: usize| {
            Nodes::new(header[at + 2], header[at + 1], Some(header[at]))
                .map_err(|cause| impossible(what, cause))
        };
        let (plane, eta) = ([axis("x", 2)?, axis("y", 5)?], axis("η", 8)?);
        let counts = [2, 5, 8].map(|at| header[at] as usize);
        let middle =
            Midrapidity::among(&eta.first(counts[2])).map_err(|cause| impossible("η", cause))?;

        // Where MUSIC skips nodes, its header rounds their number down, so an index may equal that number.
        let mut cells = Cells::new([counts[0] + 1, counts[1] + 1], wants_flow(input)?);
        let (mut used, mut first_time, mut previous) = ([counts[0], counts[1]], None, None);
        each_record(input, HEADER_FLOATS, width, |cell| {
            let index = |field: usize, most: usize| match cell.get(field) {
                at if at as usize as f64 == at && at as usize <= most => Ok(at as usize),
                at => Err(format!(
                    "{at} is no index of {}, by the header",
                    ["τ", "x", "y", "η"][field]
                )),
            };
            let plane = index(3, counts[2])?;
            let weight = middle.weight(plane);
            if weight == 0.0 {
                return Ok(());
            }
            let [time, x, y] = [index(0, usize::MAX)?, index(1, counts[0])?, index(2, counts[1])?];
            if previous.replace([time, plane, y, x]) >= Some([time, plane, y, x]) {
                return Err("this cell is out of order, as if two files were joined".to_owned());
            }
            used = [used[0].max(x + 1), used[1].max(y + 1)];
            let velocity = of_four_velocity([cell.get(velocity), cell.get(velocity + 1)]);
            cells.add(
                [time - *first_time.get_or_insert(time), x, y],
                weight,
                cell.get(TEMPERATURE),
                velocity,
            )
        })?;
        let first_time =
            first_time.ok_or_else(|| input.fault("the file has no cell at midrapidity"))?;
        cells.crop(used);
        let times = Nodes { from: times.from + times.step * first_time as f64, ..times }
            .first(cells.times());
        Ok(Evolution {
            remarks: middle.remark.into_iter().collect(),
            ..cells.into_evolution(times, plane, true)
        })
    }
}
