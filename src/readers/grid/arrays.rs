//! A grid that a calling program passes as arrays, or as a data frame.

use table::digits::short;

use super::evolution::Evolution;
use super::rows::{Columns, Rows};
use super::table::{KEYS, ROLES};
use crate::readers::data_file::DataFile;
use crate::readers::format::{About, Format, Input};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::numbers::Arrays;

pub struct InMemory;

impl Format<Evolution> for InMemory {
    fn about(&self) -> About {
        About { name: "arrays", title: "a grid of arrays", keys: &KEYS }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        input.place.source.arrays.is_some()
    }

    fn read(&self, input: &Input<'_>) -> Result<Evolution, Diagnostic> {
        let source = &input.place.source;
        let Arrays { names, lists } =
            source.arrays.as_ref().ok_or_else(|| input.fault("this is a file, and no arrays"))?;
        let columns = match (input.key("columns"), &names[..], lists.0.len()) {
            (None, [], count @ (4 | 6)) => Columns::in_order(input, count)?,
            (node, [], _) => {
                let cause = "arrays have no `columns`; give them in the order τ, x, y, T, and perhaps vx and vy";
                return Err(node.map_or(input.place, |node| &node.place).error(cause));
            }
            _ => Columns::find(input, &DataFile::of_names(source.clone(), names), ROLES)?,
        };
        let (mut rows, lists) = (
            Rows::default(),
            Vec::from_iter(columns.all.iter().map(|&column| &lists.0[column][..])),
        );
        rows.begin_file(&input.name, &columns);
        add(&mut rows, &lists, &columns).map_err(|cause| input.place.error(cause))?;
        rows.into_evolution(input)
    }
}

/// Adds `lists` to `rows`. They are either columns, or the nodes of τ, x and y followed by the values, with y
/// varying fastest.
fn add(rows: &mut Rows, lists: &[&[f64]], columns: &Columns) -> Result<(), String> {
    let ([times, xs, ys], values, count) =
        ([lists[0], lists[1], lists[2]], &lists[3..], lists[3].len());
    let are_columns = lists.iter().all(|list| list.len() == count);
    let are_nodes =
        times.len() * xs.len() * ys.len() == count && values.iter().all(|list| list.len() == count);
    if count == 0 || !(are_columns || are_nodes) {
        return Err("a grid needs one temperature for each combination of τ, x and y".to_owned());
    }
    let mut rest = Vec::new();
    for row in 0..count {
        let place = match are_columns {
            true => [times[row], xs[row], ys[row]],
            false => [
                times[row / ys.len() / xs.len()],
                xs[row / ys.len() % xs.len()],
                ys[row % ys.len()],
            ],
        };
        rest.clear();
        rest.extend(values.iter().map(|list| list[row]));
        let added = match place.iter().chain(&rest).find(|number| !number.is_finite()) {
            Some(number) => Err(format!("{number} is not a finite number")),
            None => rows.add(row + 1, place, &rest, columns),
        };
        added.map_err(|cause| format!("at τ, x, y = {}: {cause}", place.map(short).join(", ")))?;
    }
    Ok(())
}
