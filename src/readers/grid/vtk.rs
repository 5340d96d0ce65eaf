//! A folder of legacy VTK files in ASCII, one for each step and quantity. Their names count the steps.
//!
//! `src/vtk.cpp` of vHLLE writes them, as structured points in the order η, y and x.

use std::collections::BTreeMap;
use std::io::BufRead;

use physics::numerics::interrupt;

use super::evolution::{Cells, Evolution, Midrapidity, wants_flow};
use super::nodes::Nodes;
use super::slices::last_number;
use crate::readers::data_file::number;
use crate::readers::data_file::role::Role;
use crate::readers::data_file::scattered::{MAX_CELLS, too_many_cells};
use crate::readers::format::{About, Format, Input};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::encoding;
use crate::yaml::text::shortened;

const SIGNATURE: &[u8] = b"# vtk DataFile";
const VELOCITIES: [&str; 2] = ["v", "velocity"];

pub struct Vtk;

/// The words of a file, with the number of the line that they have reached.
struct Words<'a> {
    input: &'a Input<'a>,
    content: Box<dyn BufRead>,
    line: usize,
    /// The words that are left in this line, last first.
    left: Vec<String>,
}

impl Words<'_> {
    fn fault(&self, cause: impl ToString) -> Diagnostic {
        Diagnostic::about(format!("{}:{}", self.input.path().display(), self.line), cause)
    }

    /// Goes on to the next line. Returns `false` at the end of the file.
    fn next_line(&mut self) -> Result<bool, Diagnostic> {
        let mut bytes = Vec::new();
        let read = self.content.read_until(b'\n', &mut bytes);
        read.map_err(|error| encoding::unreadable(&self.input.path(), error))?;
        self.left =
            String::from_utf8_lossy(&bytes).split_whitespace().rev().map(str::to_owned).collect();
        self.line += usize::from(!bytes.is_empty());
        Ok(!bytes.is_empty())
    }

    fn next(&mut self) -> Result<Option<String>, Diagnostic> {
        while self.left.is_empty() && self.next_line()? {}
        Ok(self.left.pop())
    }

    fn word(&mut self) -> Result<String, Diagnostic> {
        self.next()?.ok_or_else(|| self.fault("the file is cut off here"))
    }

    fn number(&mut self) -> Result<f64, Diagnostic> {
        let word = self.word()?;
        let value = number(&word).filter(|value| value.is_finite());
        value
            .ok_or_else(|| self.fault(format!("`{}` is not a finite number", shortened(&word, 40))))
    }

    fn triple(&mut self) -> Result<[f64; 3], Diagnostic> {
        Ok([self.number()?, self.number()?, self.number()?])
    }
}

/// What the files of one step have at midrapidity. In the lists x changes fastest.
#[derive(Default)]
struct Step {
    /// The dimensions, the spacing and the origin.
    geometry: [[f64; 3]; 3],
    temperatures: Option<Vec<[f64; 2]>>,
    velocities: Option<Vec<[f64; 2]>>,
}

fn axes(
    [counts, steps, origin]: [[f64; 3]; 3],
) -> Result<([Nodes; 3], [usize; 3], Midrapidity), String> {
    let axis = |axis: usize| Nodes::new(origin[axis], steps[axis], Some(counts[axis]));
    let (nodes, counts) = ([axis(0)?, axis(1)?, axis(2)?], counts.map(|count| count as usize));
    if counts[0] * counts[1] > MAX_CELLS {
        return Err(too_many_cells());
    }
    Ok((nodes, counts, Midrapidity::among(&nodes[2].first(counts[2]))?))
}

impl Step {
    /// Adds what the file `input` has. Returns whether that is a temperature or a velocity.
    fn add(&mut self, input: &Input<'_>) -> Result<bool, Diagnostic> {
        let mut words =
            Words { input, content: input.stream()?.content, line: 0, left: Vec::new() };
        // The signature and the title come first.
        (0..2).try_for_each(|_| words.next_line().map(drop))?;
        words.left.clear();
        let (mut geometry, mut is_used) = ([[f64::NAN; 3]; 3], false);
        while let Some(keyword) = words.next()? {
            match keyword.to_uppercase().as_str() {
                "ASCII" | "DATASET" | "STRUCTURED_POINTS" => {}
                "DIMENSIONS" => geometry[0] = words.triple()?,
                "SPACING" | "ASPECT_RATIO" => geometry[1] = words.triple()?,
                "ORIGIN" => geometry[2] = words.triple()?,
                "POINT_DATA" => drop(words.number()?),
                kind @ ("SCALARS" | "VECTORS") => {
                    let (name, is_vector) = (words.word()?, kind == "VECTORS");
                    words.left.clear();
                    let values = array(&mut words, geometry, is_vector)?;
                    let slot = match is_vector {
                        true if VELOCITIES.contains(&name.as_str()) => &mut self.velocities,
                        false if Role::TEMPERATURE.symbols.contains(&name.as_str()) => {
                            &mut self.temperatures
                        }
                        _ => continue,
                    };
                    if slot.replace(values).is_some()
                        || (self.geometry != geometry && self.geometry[0][0] > 0.0)
                    {
                        return Err(input.fault("by its name this file has the step of another, and it does not go with that"));
                    }
                    (self.geometry, is_used) = (geometry, true);
                }
                _ => {
                    let word = shortened(&keyword, 40);
                    return Err(words.fault(format!(
                        "`{word}` has no place here, in structured points in ASCII"
                    )));
                }
            }
        }
        Ok(is_used)
    }
}

/// Reads an array's values at midrapidity: a scalar and 0, or the transverse components of a vector.
fn array(
    words: &mut Words<'_>,
    geometry: [[f64; 3]; 3],
    is_vector: bool,
) -> Result<Vec<[f64; 2]>, Diagnostic> {
    let (_, [nx, ny, planes], middle) = axes(geometry).map_err(|cause| {
        words.fault(format!("DIMENSIONS, SPACING and ORIGIN give no grid: {cause}"))
    })?;
    if !is_vector {
        let word = words.word()?;
        if word == "LOOKUP_TABLE" { words.left.clear() } else { words.left.push(word) }
    }
    let mut values = Vec::new();
    for index in 0..nx * ny * planes {
        let [x, y, _] = if is_vector { words.triple()? } else { [words.number()?, 0.0, 0.0] };
        values.extend((index < nx * ny).then_some([0.0; 2]));
        let (weight, sum) = (middle.weight(index / (nx * ny)), &mut values[index % (nx * ny)]);
        *sum = [sum[0] + weight * x, sum[1] + weight * y];
    }
    Ok(values)
}

impl Format<Evolution> for Vtk {
    fn about(&self) -> About {
        About { name: "vtk", title: "a series of VTK files", keys: &["tau_fm"] }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        let is_vtk = |input: &Input<'_>| input.head.trim_ascii_start().starts_with(SIGNATURE);
        is_vtk(input)
            || input
                .entries
                .iter()
                .flatten()
                .any(|entry| input.within(entry).is_ok_and(|file| is_vtk(&file)))
    }

    fn read(&self, input: &Input<'_>) -> Result<Evolution, Diagnostic> {
        let entries = input.entries.as_ref().ok_or_else(|| {
            input.fault("a VTK file has one time; name the folder that holds them all")
        })?;
        let [times] = Nodes::given(input, ["tau_fm"], "the times of its steps")?;
        let (mut files, mut others) = (BTreeMap::<u64, Vec<_>>::new(), Vec::new());
        for entry in entries {
            let file = input
                .within(entry)
                .ok()
                .filter(|file| file.entries.is_none() && self.recognises(file));
            match file.zip(last_number(entry)) {
                Some((file, (counter, _))) => {
                    files.entry(counter as u64).or_default().push((entry, file))
                }
                None if entry.ends_with(".vtk") && last_number(entry).is_some() => {
                    let cause = "it does not begin as a VTK file does, so it may be damaged";
                    return Err(input.within(entry)?.fault(cause));
                }
                None => others.push(entry),
            }
        }
        let counters = Vec::from_iter(files.keys().copied());
        if let Some(gap) =
            counters.windows(2).find(|pair| pair[1] - pair[0] != counters[1] - counters[0])
        {
            return Err(input.fault(format!(
                "its steps are not evenly spaced: number {} follows number {}",
                gap[1], gap[0]
            )));
        }
        let (mut cells, mut first) = (None::<Cells>, None);
        for (time, (counter, files)) in files.iter().enumerate() {
            interrupt::check();
            let mut step = Step::default();
            for (entry, file) in files {
                others.extend((!step.add(file)?).then_some(*entry));
            }
            let fault = |cause: &str| input.fault(format!("in step number {counter}: {cause}"));
            let temperatures =
                step.temperatures.ok_or_else(|| fault("no file has the SCALARS T"))?;
            let shape = (step.geometry, step.velocities.is_some());
            if *first.get_or_insert(shape) != shape {
                return Err(fault("the nodes or the quantities are not those of the first step"));
            }
            let (counts, has_flow) =
                ([0, 1].map(|axis| step.geometry[0][axis] as usize), shape.1 && wants_flow(input)?);
            let cells = cells.get_or_insert_with(|| Cells::new(counts, has_flow));
            for (index, [temperature, _]) in temperatures.into_iter().enumerate() {
                let velocity = step
                    .velocities
                    .as_ref()
                    .filter(|_| has_flow)
                    .map_or([0.0; 2], |all| all[index]);
                cells
                    .add([time, index % counts[0], index / counts[0]], 1.0, temperature, velocity)
                    .map_err(|cause| fault(&format!("at point {index}, {cause}")))?;
            }
        }
        let (cells, (geometry, has_velocity)) = cells
            .zip(first)
            .ok_or_else(|| input.fault("no VTK file in it has a number in its name"))?;
        input.note_left_out(&others, "step of the temperature or the velocity");
        times.check_count(input, "tau_fm", cells.times())?;
        let (([xs, ys, _], _, middle), times) =
            (axes(geometry).map_err(|cause| input.fault(cause))?, times.first(cells.times()));
        Ok(Evolution {
            remarks: middle.remark.into_iter().collect(),
            ..cells.into_evolution(times, [xs, ys], has_velocity)
        })
    }
}
