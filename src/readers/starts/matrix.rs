//! A bare matrix of a density, centred on the origin, with a line for each y.
//!
//! `write_text_file`, in `src/output.cxx` of TRENTo, writes it. The spacing is not in the file.

use std::sync::Arc;

use physics::error::Limit;
use table::digits::{round, short};

use crate::readers::data_file::long::LongFile;
use crate::readers::data_file::scattered::{MAX_CELLS, too_many_cells};
use crate::readers::format::{About, Format, Input};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::numbers::Numbers;

pub const STEP: Limit = Limit::new("step_fm", 1e-6..=1e3);
pub const THICKNESS: &str =
    "TRENTo's values are a reduced thickness, which is wider than the density of binary collisions";

pub struct Matrix;

/// Reads the key `step_fm`, and asks for it if it is missing.
pub fn step(input: &Input<'_>) -> Result<f64, Diagnostic> {
    let example = format!("starts: {{table: {}, step_fm: 0.2}}", input.name);
    let what = "the spacing of its matrix, which is TRENTo's --grid-step";
    input.key(STEP.name).ok_or_else(|| input.lacks(what, &example))?.within(&STEP)
}

/// Reads the key `first_index`: whether a matrix has a line for each x, and not for each y.
pub fn has_x_first(input: &Input<'_>) -> Result<Option<bool>, Diagnostic> {
    input
        .key("first_index")
        .map(|node| node.choice("first index", &[("x", true), ("y", false)]))
        .transpose()
}

/// Returns the density whose `values` are a matrix of this `shape`, and notes that it is read as `what`.
pub fn centred(
    input: &Input<'_>,
    what: &str,
    shape: [usize; 2],
    values: Vec<f64>,
    step: f64,
    has_x_first: bool,
) -> Numbers {
    let [nx, ny] = if has_x_first { shape } else { [shape[1], shape[0]] };
    let [xs, ys] = [nx, ny].map(|count| {
        Vec::from_iter(
            (0..count).map(|node| round(step * (node as f64 - 0.5 * (count - 1) as f64), 12)),
        )
    });
    let [x, y] = [xs[0], ys[0]].map(|end| short(round(-end, 6)));
    let first = if has_x_first { "x" } else { "y" };
    input.note(format!(
        "it is read as {what}, whose first index is {first}: x from -{x} to {x} fm and y from -{y} to {y} fm, on {nx} × {ny} nodes"
    ));
    let values = match has_x_first {
        true => values,
        false => (0..nx * ny).map(|index| values[index % ny * nx + index / ny]).collect(),
    };
    Numbers([vec![0.0], xs, ys, values].map(Arc::new).into())
}

impl Format<Numbers> for Matrix {
    fn about(&self) -> About {
        About { name: "matrix", title: "a bare matrix", keys: &["step_fm", "first_index"] }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        let is_matrix = || {
            LongFile::open(input.place, &input.name).is_ok_and(|file| file.head.may_be_matrix(3))
        };
        input.is_text()
            && input.key("columns").is_none()
            && (input.key(STEP.name).is_some() || is_matrix())
    }

    fn read(&self, input: &Input<'_>) -> Result<Numbers, Diagnostic> {
        let (step, file, mut values) =
            (step(input)?, LongFile::open(input.place, &input.name)?, Vec::new());
        if let Some(node) = input.key(STEP.name).filter(|_| file.head.has_usual_names()) {
            return Err(node.error(format!(
                "by its header `{}` has coordinates of its own, and is no bare matrix",
                input.name
            )));
        }
        let (columns, is_trento) =
            (file.head.numeric.clone(), file.head.source.text.contains("# npart"));
        file.each_row(&columns, |_, row| {
            values.extend(row);
            match row.iter().find(|&&value| value < 0.0) {
                Some(value) => {
                    Err(format!("the value {} is negative, so this is no density", short(*value)))
                }
                None => (values.len() <= MAX_CELLS).then_some(()).ok_or_else(too_many_cells),
            }
        })?;
        let shape @ [lines, width] = [values.len() / columns.len(), columns.len()];
        if is_trento && lines != width {
            return Err(input.fault(format!("TRENTo's matrix is square, and this has {lines} lines of {width} numbers; it may be cut off")));
        }
        if is_trento {
            input.note(THICKNESS);
        }
        Ok(centred(
            input,
            self.about().title,
            shape,
            values,
            step,
            has_x_first(input)?.unwrap_or(false),
        ))
    }
}
