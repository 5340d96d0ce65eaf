//! Arranges rows that come in any order on the nodes of a rectangular grid.

use std::collections::HashMap;
use std::sync::Arc;

use table::digits::short;

use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::numbers::Numbers;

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
    files: Vec<String>,
    /// The first row, the file and the first line of each run of rows on consecutive lines.
    runs: Vec<[usize; 3]>,
}

const NAMES: [&str; 3] = ["τ", "x", "y"];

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
            return Err(format!(
                "a grid may have at most {MAX_CELLS} cells; crop it, or keep every second time"
            ));
        }
        let mut numbers = [0; 3];
        for axis in 0..3 {
            numbers[axis] = self.coordinates[axis].number(place[axis] + 0.0).ok_or_else(|| {
                format!(
                    "{} has over {} different values, so these are not the nodes of a grid",
                    NAMES[axis],
                    u16::MAX
                )
            })?;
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

    /// Returns the location of `row` as `FILE:LINE`.
    fn origin(&self, row: usize) -> String {
        let [first, file, line] = self.runs[self.runs.partition_point(|run| run[0] <= row) - 1];
        format!("{}:{}", self.files[file], line + row - first)
    }

    /// Returns the nodes of each coordinate followed by the values, and notes for the user. Messages call the
    /// grid `name`, and `hint` ends the error about a missing node.
    pub fn on_nodes(self, name: &str, hint: &str) -> Result<(Numbers, Vec<String>), Diagnostic> {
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
        // With more cells than rows, one of the first `rows + 1` cells is missing, so these suffice.
        let cells: usize = counts.iter().product();
        let (mut values, mut repeats) =
            (vec![f64::NAN; cells.min(self.values.len() + 1)], Vec::new());
        for (row, (place, &value)) in self.places.iter().zip(&self.values).enumerate() {
            match values.get_mut(cell(place)) {
                Some(own) if own.is_nan() => *own = value,
                Some(own) if *own == value => repeats.extend(repeats.is_empty().then_some(row)),
                Some(own) => {
                    let first = self.places.iter().position(|other| cell(other) == cell(place));
                    let cause = format!(
                        "at {} this row has {}, and {} has {}; check the columns, and keep only one rapidity and one event",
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
        if let Some(hole) = values.iter().position(|value| value.is_nan()) {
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
        Ok((Numbers([times.0, xs.0, ys.0, values].map(Arc::new).into()), notes))
    }
}
