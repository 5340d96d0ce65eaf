//! A table of starts: x and y, and perhaps the density there or the weight of that point.

use std::collections::HashSet;
use std::sync::Arc;

use table::digits::short;

use crate::readers::data_file::long::LongFile;
use crate::readers::data_file::role::Role;
use crate::readers::data_file::scattered::{Absent, MAX_CELLS, Scattered};
use crate::readers::format::{About, Format, Input};
use crate::readers::temperatures::TIMES;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::numbers::Numbers;

const WEIGHT: Role = Role::unless(
    &["density", "weight", "w", "n", "Ncoll", "bcdens"],
    &["T", "temp", "temperature", "z", "tau", "t", "eta", "phi"],
);
/// Rows are scattered points if their x and y span a grid with this many times more nodes. A density that has
/// only its nonzero nodes still fills most of its grid.
const NODES_PER_POINT: usize = 4;

/// What three columns are taken for. Without the key `format`, a density may still turn out to be points.
#[derive(PartialEq)]
pub enum Table {
    Density,
    Points,
}

fn are_scattered(points: &[f64]) -> bool {
    let rows = points.as_chunks::<3>().0;
    let distinct =
        |axis: usize| HashSet::<u64>::from_iter(rows.iter().map(|row| row[axis].to_bits())).len();
    // Coordinates that differ by rounding alone must count as one node, so the nodes are counted too.
    distinct(1) * distinct(2) >= NODES_PER_POINT * rows.len() && {
        let mut nodes = Scattered::default();
        let fit = rows.iter().all(|row| (1..3).all(|axis| nodes.add_node(axis, row[axis]).is_ok()));
        !fit || nodes.nodes(1).len() * nodes.nodes(2).len() >= NODES_PER_POINT * rows.len()
    }
}

impl Format<Numbers> for Table {
    fn about(&self) -> About {
        let name = if *self == Self::Points { "points" } else { "density" };
        About { name, title: "a table of x and y", keys: &["columns"] }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        input.is_text()
    }

    fn read(&self, input: &Input<'_>) -> Result<Numbers, Diagnostic> {
        let (file, chosen) = (LongFile::open(input.place, &input.name)?, input.key("columns"));
        let columns = match chosen.map_or(file.head.numeric.len(), |node| node.items().len()) {
            2 => file.head.columns_for([Role::X, Role::Y], chosen)?.to_vec(),
            _ => file.head.columns_for([Role::X, Role::Y, WEIGHT], chosen)?.to_vec(),
        };
        columns[..2].iter().for_each(|&column| file.head.check_unit(column, &TIMES, &1.0));
        let is_weight = |&column: &usize| {
            !columns.contains(&column) && file.head.is_called(column, WEIGHT.symbols)
        };
        if columns.len() == 2 && file.head.numeric.iter().any(is_weight) {
            file.head.source.warn(
                None,
                "the header names a weight, which is not read, as `columns` has only x and y",
            );
        }
        let (source, mut points, mut weights) = (file.head.source.clone(), Vec::new(), Vec::new());
        file.each_row(&columns, |line, row| {
            points.extend([line as f64, row[0] + 0.0, row[1] + 0.0]);
            weights.extend(row.get(2).map(|weight| weight + 0.0));
            match row.get(2) {
                Some(&weight @ ..0.0) => Err(format!(
                    "the value {} is negative; write 0 where no jet starts",
                    short(weight)
                )),
                _ if points.len() > 3 * MAX_CELLS => {
                    Err(format!("a table may have at most {MAX_CELLS} starts"))
                }
                _ => Ok(()),
            }
        })?;
        if weights.is_empty() {
            return Ok(Numbers(vec![Arc::new(points)]));
        }
        if *self == Self::Points || (input.key("format").is_none() && are_scattered(&points)) {
            source.note(
                None,
                format!("it is read as {} points, each with its weight", weights.len()),
            );
            return Ok(Numbers([points, weights].map(Arc::new).into()));
        }
        let mut rows = Scattered::default();
        rows.begin_file(&source.name);
        for (&[line, x, y], weight) in points.as_chunks().0.iter().zip(weights) {
            let added = rows.add(line as usize, [0.0, x, y], weight);
            added.map_err(|cause| Diagnostic::about(format!("{}:{line}", source.name), cause))?;
        }
        let hint = "a density needs every node, and if these are points with weights, say `format: points`";
        rows.on_nodes(input.place, &input.name, Absent::Refused(hint))
    }
}
