//! The text in which an unpacked bundle has the numbers of a grid or of starts.
//!
//! It is a plain table in fm and GeV. A line above it says how the original was read, so that the pipeline's keys,
//! such as `columns` and `units`, are not applied a second time. A file that was read in several ways has a table for each.

use std::io::{self, BufRead, Write};
use std::sync::Arc;

use super::data_file::scattered::{Absent, Scattered};
use super::format::Input;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::encoding;
use crate::yaml::numbers::Numbers;

const MARK: &str = "# From a bundle, in fm and GeV. The original was read as ";
/// The name of that text within a folder that stood for a grid.
pub const IN_FOLDER: &str = "from-bundle.txt";
/// The header of each kind of table.
const POINTS: &str = "# x y";
const WEIGHTED: &str = "# x y weight";
const DENSITY: &str = "# x y density";
const GRID: &str = "# tau x y T";
const FLOWING: &str = "# tau x y T vx vy";

/// Writes the table of `lists`, which were read as `how` says.
pub fn write(out: &mut dyn Write, how: &str, Numbers(lists): &Numbers) -> io::Result<()> {
    let damaged = || io::Error::other("the bundle's copy is damaged");
    writeln!(out, "{MARK}{}", how.escape_debug())?;
    match &lists[..] {
        [points, weights @ ..] if weights.len() < 2 => {
            writeln!(out, "{}", if weights.is_empty() { POINTS } else { WEIGHTED })?;
            for (index, [_, x, y]) in points.as_chunks().0.iter().enumerate() {
                write!(out, "{x:?} {y:?}")?;
                weights.iter().try_for_each(|list| {
                    write!(out, " {:?}", list.get(index).ok_or_else(damaged)?)
                })?;
                writeln!(out)?;
            }
        }
        [times, xs, ys, values @ ..] => {
            let has_times = how.starts_with("a grid");
            writeln!(
                out,
                "{}",
                if !has_times {
                    DENSITY
                } else if values.len() > 1 {
                    FLOWING
                } else {
                    GRID
                }
            )?;
            let lines = times.iter().flat_map(|time| xs.iter().map(move |x| (time, x)));
            for (index, (time, x, y)) in
                lines.flat_map(|(time, x)| ys.iter().map(move |y| (time, x, y))).enumerate()
            {
                has_times.then(|| write!(out, "{time:?} ")).transpose()?;
                write!(out, "{x:?} {y:?}")?;
                values.iter().try_for_each(|list| {
                    write!(out, " {:?}", list.get(index).ok_or_else(damaged)?)
                })?;
                writeln!(out)?;
            }
        }
        _ => return Err(damaged()),
    }
    Ok(())
}

/// Reads the table whose reading is one of `descriptions`. Returns `None` if `input` is not from a bundle.
pub fn read(input: &Input<'_>, descriptions: &[String]) -> Result<Option<Numbers>, Diagnostic> {
    if input.entries.iter().flatten().any(|entry| entry == IN_FOLDER) {
        return read(&input.within(IN_FOLDER)?, descriptions);
    }
    if !input.head.starts_with(MARK.as_bytes()) {
        return Ok(None);
    }
    let (name, mut readings) = (input.path().display().to_string(), Vec::new());
    let (mut header, mut is_wanted) = (String::new(), false);
    let (mut rows, mut lists) = (Scattered::default(), [Vec::new(), Vec::new()]);
    rows.begin_file(&name);
    for (line, text) in (1..).zip(input.stream()?.content.lines()) {
        let text = text.map_err(|error| encoding::unreadable(&input.path(), error))?;
        match text.trim().strip_prefix(MARK) {
            Some(_) if is_wanted => break,
            Some(how) => {
                is_wanted = descriptions.iter().any(|own| own.escape_debug().to_string() == how);
                readings.push(how.to_owned());
            }
            None if is_wanted && header.is_empty() => text.trim().clone_into(&mut header),
            None if is_wanted && !text.trim().is_empty() && !text.starts_with('#') => {
                add(&header, line, &text, &mut rows, &mut lists)
                    .map_err(|cause| Diagnostic::about(format!("{name}:{line}"), cause))?;
            }
            None => {}
        }
    }
    if !is_wanted {
        return Err(input.fault(format!(
            "this is a bundle's copy of a file that was read as {}; keep those keys, or remove its first line and read it as the table that it is",
            readings.join(", and as ")
        )));
    }
    if rows.is_empty() {
        return Ok(Some(Numbers(
            lists.into_iter().filter(|list| !list.is_empty()).map(Arc::new).collect(),
        )));
    }
    rows.on_nodes(input.place, &input.name, Absent::Refused("put it back")).map(Some)
}

/// Adds the row `text` to the `rows` of a lattice, or to the lists of points and of their weights.
fn add(
    header: &str,
    line: usize,
    text: &str,
    rows: &mut Scattered,
    [points, weights]: &mut [Vec<f64>; 2],
) -> Result<(), String> {
    let numbers =
        text.split_whitespace().map(|word| word.parse().ok().filter(|own: &f64| own.is_finite()));
    match (header, &numbers.collect::<Option<Vec<f64>>>().unwrap_or_default()[..]) {
        (GRID, &[time, x, y, value]) => rows.add(line, [time, x, y], value)?,
        (FLOWING, &[time, x, y, value, vx, vy]) => {
            rows.velocities.push([vx, vy]);
            rows.add(line, [time, x, y], value)?;
        }
        (DENSITY, &[x, y, value]) => rows.add(line, [0.0, x, y], value)?,
        (POINTS, &[x, y]) => points.extend([line as f64, x, y]),
        (WEIGHTED, &[x, y, weight]) => {
            points.extend([line as f64, x, y]);
            weights.push(weight);
        }
        _ => {
            return Err(format!("expected a finite number for each name of the header `{header}`"));
        }
    }
    Ok(())
}
