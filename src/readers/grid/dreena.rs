//! ebeDREENA's `tempevolN.dat`: bare floats of T in the order τ, x and y, whose nodes are in a file beside it.
//!
//! `generateTempGrid`, in `src/energyloss.cpp` of ebeDREENA, reads that file.

use super::evolution::{Cells, Evolution};
use super::nodes::Nodes;
use crate::readers::data_file::number;
use crate::readers::floats::each_record;
use crate::readers::format::{About, Format, Input};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::foreign::is_binary;
use crate::yaml::input_files;

pub const FILE: &str = "tempevol";
const GEOMETRY_FILE: &str = "evolgridparams.dat";
const KEYS: [&str; 3] = ["tau_fm", "x_fm", "y_fm"];

pub struct Dreena;

/// Returns the nodes of τ, x and y from the file `name`.
fn described(input: &Input<'_>, name: &str) -> Result<[Nodes; 3], Diagnostic> {
    let source = input_files::open(input.place, name)?;
    let numbers = |line: &str| {
        line.split('#').next()?.split_whitespace().map(number).collect::<Option<Vec<_>>>()
    };
    let rows = (1..).zip(source.text.lines()).filter_map(|(at, line)| Some((at, numbers(line)?)));
    let nodes = |(index, (line, row)): (usize, (usize, Vec<f64>))| {
        match (index, &row[..]) {
            (0, &[first, step]) => Nodes::new(first, step, None),
            (1 | 2, &[first, last, step]) => Nodes::between(first, last, step),
            _ => Err(
                "this line is none of `τ₀ dτ`, `xmin xmax dx` and `ymin ymax dy`, in their order"
                    .to_owned(),
            ),
        }
        .map_err(|cause| Diagnostic::at(&source, Some((line, 1)), cause))
    };
    let nodes = rows
        .filter(|(_, row)| !row.is_empty())
        .enumerate()
        .map(nodes)
        .collect::<Result<Vec<_>, _>>()?;
    nodes.try_into().map_err(|_| {
        Diagnostic::about(&source.name, "expected three lines of numbers, for τ, x and y")
    })
}

impl Format<Evolution> for Dreena {
    fn about(&self) -> About {
        About { name: "dreena", title: "ebeDREENA's temperatures", keys: &KEYS }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        is_binary(&input.head)
            && (input.file_name().starts_with(FILE) || input.beside(GEOMETRY_FILE).is_some())
    }

    fn read(&self, input: &Input<'_>) -> Result<Evolution, Diagnostic> {
        let described_in =
            input.beside(GEOMETRY_FILE).filter(|_| KEYS.iter().all(|key| input.key(key).is_none()));
        let [times, xs, ys] = match &described_in {
            Some(name) => described(input, name)?,
            None => Nodes::given(
                input,
                KEYS,
                &format!("where its cells are, as an `{GEOMETRY_FILE}` beside it would"),
            )?,
        };
        let [nx, ny] = [xs.counted(input, "x_fm")?, ys.counted(input, "y_fm")?];
        let (mut cells, mut count) = (Cells::new([nx, ny], false), 0);
        each_record(input, 0, 1, |cell| {
            let at = [count / ny / nx, count / ny % nx, count % ny];
            count += 1;
            cells.add(at, 1.0, cell.get(0), [0.0; 2])
        })?;
        if count % (nx * ny) != 0 {
            return Err(input.fault(format!(
                "its {count} cells are no whole number of times, each of {nx} × {ny} cells; it is cut off, or has other nodes"
            )));
        }
        times.check_count(input, "tau_fm", cells.times())?;
        let (times, remark) = (
            times.first(cells.times()),
            described_in.map(|name| format!("with the nodes of `{name}`")),
        );
        Ok(Evolution {
            remarks: remark.into_iter().collect(),
            ..cells.into_evolution(times, [xs, ys], false)
        })
    }
}
