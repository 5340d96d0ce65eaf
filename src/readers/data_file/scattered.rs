//! Arranges rows that come in any order on the nodes of a rectangular grid.

use std::collections::HashMap;
use std::sync::Arc;

use table::digits::short;

use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::input_files;
use crate::yaml::numbers::Numbers;
use crate::yaml::remarks::Remark;

/// This many doubles take 200 MB, which still fits into a bundle.
pub const MAX_CELLS: usize = 25_000_000;
/// Coordinates closer than this fraction of their range differ only by rounding, and are one node.
const JITTER: f64 = 1e-5;

/// The distinct values of one coordinate, numbered in order of first appearance.
#[derive(Default)]
struct Coordinate {
    values: Vec<f64>,
    numbers: HashMap<u64, u16>,
    last: usize,
}

impl Coordinate {
    fn number(&mut self, value: f64) -> Option<u16> {
        // In an ordered file the value is usually the previous one or the next, which saves a hash lookup.
        let near = [self.last, self.last + 1]
            .into_iter()
            .find(|&number| self.values.get(number) == Some(&value));
        self.last =
            match near.or_else(|| self.numbers.get(&value.to_bits()).copied().map(usize::from)) {
                Some(known) => known,
                None => {
                    self.numbers.insert(value.to_bits(), self.values.len().try_into().ok()?);
                    self.values.push(value);
                    self.values.len() - 1
                }
            };
        Some(self.last as u16)
    }

    /// Returns the nodes in ascending order, and the node index of each value.
    fn nodes(&self) -> (Vec<f64>, Vec<usize>) {
        let mut sorted = self.values.clone();
        sorted.sort_by(f64::total_cmp);
        let close = JITTER * (sorted[sorted.len() - 1] - sorted[0]);
        sorted.dedup_by(|later, node| *later - *node <= close);
        let node = |value: &f64| sorted.partition_point(|node| node <= value) - 1;
        let of_values = self.values.iter().map(node).collect();
        (sorted, of_values)
    }
}

/// The rows (τ, x, y, value) collected so far, in any order.
#[derive(Default)]
pub struct Scattered {
    coordinates: [Coordinate; 3],
    places: Vec<[u16; 3]>,
    values: Vec<f64>,
    /// The velocity in each row, or none at all.
    pub velocities: Vec<[f64; 2]>,
    files: Vec<String>,
    /// The first row, the file and the first line of each run of rows on consecutive lines.
    runs: Vec<[usize; 3]>,
}

const NAMES: [&str; 3] = ["τ", "x", "y"];

/// What a node without a row means.
#[derive(Clone, Copy)]
pub enum Absent {
    /// The file is faulty. The text tells the user what to do.
    Refused(&'static str),
    Zero,
}

pub fn too_many_cells() -> String {
    format!("a grid may have at most {MAX_CELLS} cells; crop it, or keep every second time")
}

impl Scattered {
    /// Records that the following rows come from the file `name`.
    pub fn begin_file(&mut self, name: &str) {
        self.files.push(name.to_owned());
    }

    pub fn add(&mut self, line: usize, place: [f64; 3], value: f64) -> Result<(), String> {
        let (row, file) = (self.values.len(), self.files.len() - 1);
        if value < 0.0 {
            return Err(format!(
                "the value {} is negative; write 0 where there is no medium",
                short(value)
            ));
        }
        if row == MAX_CELLS {
            return Err(too_many_cells());
        }
        let mut numbers = [0; 3];
        for axis in 0..3 {
            numbers[axis] = self.add_node(axis, place[axis])?;
        }
        if self
            .runs
            .last()
            .is_none_or(|&[first, own, start]| (own, start + row - first) != (file, line))
        {
            self.runs.push([row, file, line]);
        }
        self.places.push(numbers);
        self.values.push(value + 0.0);
        Ok(())
    }

    /// Makes `at` a node along `axis`, whether or not a row lies there. Returns the number of that value.
    pub fn add_node(&mut self, axis: usize, at: f64) -> Result<u16, String> {
        self.coordinates[axis].number(at + 0.0).ok_or_else(|| {
            format!(
                "{} has over {} different values, so these are not the nodes of a grid",
                NAMES[axis],
                u16::MAX
            )
        })
    }

    /// Returns the nodes along `axis`, in ascending order. There must be a row.
    pub fn nodes(&self, axis: usize) -> Vec<f64> {
        self.coordinates[axis].nodes().0
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Returns the location of `row` as `FILE:LINE`.
    fn origin(&self, row: usize) -> String {
        let [first, file, line] = self.runs[self.runs.partition_point(|run| run[0] <= row) - 1];
        format!("{}:{}", self.files[file], line + row - first)
    }

    /// Returns the nodes of each coordinate, followed by the values and by the two components of any velocity.
    /// The rows are from the file or folder `name`, which the pipeline names at `place`.
    pub fn on_nodes(
        self,
        place: &Place,
        name: &str,
        absent: Absent,
    ) -> Result<Numbers, Diagnostic> {
        let (remarks, name) = (&place.source.remarks, input_files::path_of(place, name));
        let name = name.display();
        let [times, xs, ys] = self.coordinates.each_ref().map(Coordinate::nodes);
        let (nodes, of_values) = ([&times.0, &xs.0, &ys.0], [&times.1, &xs.1, &ys.1]);
        let counts = nodes.map(Vec::len);
        let cell = |place: &[u16; 3]| {
            (0..3).fold(0, |cell, axis| {
                cell * counts[axis] + of_values[axis][usize::from(place[axis])]
            })
        };
        let spelt = |cell: usize| {
            let indices =
                [cell / counts[2] / counts[1], cell / counts[2] % counts[1], cell % counts[2]];
            let axes = (0..3).filter(|&axis| axis > 0 || counts[0] > 1);
            Vec::from_iter(
                axes.map(|axis| format!("{} = {}", NAMES[axis], short(nodes[axis][indices[axis]]))),
            )
            .join(", ")
        };
        let cells: usize = counts.iter().product();
        let kept = match absent {
            // With more cells than rows, one of the first `rows + 1` cells is missing, so these suffice.
            Absent::Refused(_) => cells.min(self.values.len() + 1),
            Absent::Zero if cells > MAX_CELLS => {
                return Err(Diagnostic::about(name, too_many_cells()));
            }
            Absent::Zero => cells,
        };
        let (mut values, mut repeats) = (vec![f64::NAN; kept], Vec::new());
        for (row, (place, &value)) in self.places.iter().zip(&self.values).enumerate() {
            match values.get_mut(cell(place)) {
                Some(own) if own.is_nan() => *own = value,
                Some(own) if *own == value => repeats.extend(repeats.is_empty().then_some(row)),
                Some(own) => {
                    let first = self.places.iter().position(|other| cell(other) == cell(place));
                    let cause = format!(
                        "at {} this row has {}, and {} has {}; check the columns, keep only one event, and name any column of the rapidity `eta`",
                        spelt(cell(place)),
                        short(value),
                        self.origin(first.unwrap_or(row)),
                        short(*own)
                    );
                    return Err(Diagnostic::about(self.origin(row), cause));
                }
                None => {}
            }
        }
        if let Absent::Refused(hint) = absent
            && let Some(hole) = values.iter().position(|value| value.is_nan())
        {
            let shape =
                Vec::from_iter(counts[usize::from(counts[0] == 1)..].iter().map(usize::to_string))
                    .join(" × ");
            let cause = format!(
                "the grid has a hole: there is no row for {}; its {shape} nodes need {cells} rows, and there are {}; {hint}",
                spelt(hole),
                self.values.len()
            );
            return Err(Diagnostic::about(name, cause));
        }
        let mut notes = Vec::from_iter(repeats.iter().map(|&row| {
            format!("{}: this row, and any other that repeats one, is left out", self.origin(row))
        }));
        let merged = (0..3).filter(|&axis| counts[axis] < of_values[axis].len());
        notes.extend(merged.map(|axis| format!("{name}: values of {} that differ by less than {JITTER:e} of its range are one node", NAMES[axis])));
        notes.into_iter().for_each(|note| remarks.add(Remark::Note(note)));
        values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
        let component = |side: usize| {
            let mut all = vec![0.0; cells];
            let rows = self.places.iter().zip(&self.velocities);
            rows.for_each(|(place, velocity)| all[cell(place)] = velocity[side]);
            all
        };
        let velocity =
            Vec::from_iter((0..2).filter(|_| !self.velocities.is_empty()).map(component));
        Ok(Numbers(
            [times.0, xs.0, ys.0, values].into_iter().chain(velocity).map(Arc::new).collect(),
        ))
    }
}
