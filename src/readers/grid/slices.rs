//! A folder with a file for each time, whose name gives that time. A file has rows of x, y and T, as those for
//! JEWEL do, or is a bare matrix with a line for each y, as those of UVH2+1 are.

use std::collections::BTreeMap;

use table::digits::short;

use super::evolution::{Cells, Evolution};
use super::nodes::Nodes;
use super::rows::{Columns, Rows, Units};
use super::table::{KEYS, refuse_particles};
use crate::readers::data_file::long::LongFile;
use crate::readers::data_file::role::Role;
use crate::readers::format::{About, Format, Input};
use crate::yaml::diagnostic::Diagnostic;

/// The prefix of the temperature's files. It distinguishes them from the flow's files in the same folder.
const SLICE: &str = "Tcontour";

pub struct Slices;

/// Returns the last number in a file's name, and whether that number has a decimal point.
pub fn last_number(name: &str) -> Option<(f64, bool)> {
    let runs = name.split(|letter: char| !letter.is_ascii_digit() && letter != '.');
    let digits = runs.map(|run| run.trim_matches('.')).rfind(|run| !run.is_empty())?;
    Some((digits.parse().ok().filter(|number: &f64| number.is_finite())?, digits.contains('.')))
}

/// Returns whether the names in a folder clearly are those of slices.
pub fn are_slices(names: &[String]) -> bool {
    let is_slice = |name: &&String| {
        name.starts_with(SLICE) || last_number(name).is_some_and(|(_, has_point)| has_point)
    };
    names.iter().filter(is_slice).count() > 1
}

/// Returns the files in the folder that are time slices, each with its time.
fn slices<'a>(input: &Input<'a>) -> Result<Vec<(f64, Input<'a>)>, Diagnostic> {
    let (Input { place, name: folder, .. }, names) = (input, input.entries.as_ref());
    let names = names
        .ok_or_else(|| input.fault("this is a file; name the folder that holds the slices"))?;
    let start = if names.iter().any(|name| name.starts_with(SLICE)) { SLICE } else { "" };
    let (mut slices, mut others, mut has_points) = (BTreeMap::new(), Vec::new(), false);
    for name in names {
        let Some((time, has_point)) = last_number(name).filter(|_| name.starts_with(start)) else {
            others.push(name);
            continue;
        };
        has_points |= has_point;
        let file = input.within(name)?;
        refuse_particles(&file)?;
        if let Some(twin) = slices.insert(time.to_bits(), file) {
            return Err(place.error(format!("by their names, `{}` and `{name}` in `{folder}` are both the slice at τ = {}; keep one, or rename them so that the last number in a name is its time", twin.file_name(), short(time))));
        }
    }
    if slices.is_empty() {
        return Err(place.error(format!(
            "`{}` holds no evolution of a known layout, and no file in it has a time in its name, as `{SLICE}00.600` has",
            input.path().display()
        )));
    }
    if slices.values().all(|slice| slice.entries.is_some()) {
        return Err(place.error(format!(
            "`{folder}` holds only folders; if each is an event, say `events: {}/*`",
            folder.trim_end_matches('/')
        )));
    }
    input.note_left_out(&others, "slice of the temperature");
    if !has_points {
        place.warn(format!("the whole numbers in the names of the files in `{folder}` are taken for their times τ; if they only count the slices, rename them"));
    }
    Ok(slices.into_iter().map(|(time, file)| (f64::from_bits(time), file)).collect())
}

fn matrices(
    input: &Input<'_>,
    slices: &[(f64, Input<'_>)],
    width: usize,
) -> Result<Evolution, Diagnostic> {
    let what = "where its cells are, as its files are bare matrices with a line for each y";
    let ([xs, ys], units) = (Nodes::given(input, ["x_fm", "y_fm"], what)?, Units::new(input)?);
    let (mut cells, mut shape) = (None::<Cells>, None);
    for (time, (_, slice)) in slices.iter().enumerate() {
        let (file, mut values) = (LongFile::open(input.place, &slice.name)?, Vec::new());
        let columns = file.head.numeric.clone();
        file.each_row(&columns, |line, row| {
            values.extend(row.iter().map(|&value| (line, value)));
            Ok(())
        })?;
        let own = [columns.len(), values.len() / columns.len()];
        let [nx, ny] = *shape.get_or_insert(own);
        if own != [nx, ny] {
            return Err(slice.fault(format!(
                "it has {} lines of {} numbers, and the first slice has {ny} of {nx}",
                own[1], own[0]
            )));
        }
        let cells = cells.get_or_insert_with(|| Cells::new(own, false));
        for (index, (line, value)) in values.into_iter().enumerate() {
            let added =
                cells.add([time, index % nx, index / nx], 1.0, value * units.temperature, [0.0; 2]);
            added.map_err(|cause| {
                Diagnostic::about(format!("{}:{line}", slice.path().display()), cause)
            })?;
        }
    }
    let (cells, [_, height]) = cells.zip(shape).expect("there is a slice");
    xs.check_count(input, "x_fm", width).and(ys.check_count(input, "y_fm", height))?;
    let times = slices.iter().map(|(time, _)| time * units.length).collect();
    Ok(Evolution {
        remarks: vec!["each a matrix with a line for each y".to_owned()],
        ..cells.into_evolution(times, [xs, ys], false)
    })
}

impl Format<Evolution> for Slices {
    fn about(&self) -> About {
        About { name: "slices", title: "a folder of time slices", keys: &KEYS }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        input.entries.is_some()
    }

    fn read(&self, input: &Input<'_>) -> Result<Evolution, Diagnostic> {
        let (slices, mut rows, mut has_extra_columns) = (slices(input)?, Rows::default(), false);
        for (index, (time, slice)) in slices.iter().enumerate() {
            let mut file = LongFile::open(input.place, &slice.name)?;
            let is_unexplained = input.key("columns").or(input.key("absent")).is_none()
                && !file.head.has_usual_names();
            if index == 0
                && is_unexplained
                && (file.head.may_be_matrix(3) || input.key("x_fm").is_some())
            {
                return matrices(input, &slices, file.head.numeric.len());
            }
            // JEWEL reads the first three columns of a slice, whatever follows.
            if is_unexplained && slice.file_name().starts_with(SLICE) {
                has_extra_columns |= file.head.numeric.len() > 3;
                file.head.numeric.truncate(3);
            }
            let columns = Columns::find(input, &file.head, [Role::X, Role::Y, Role::TEMPERATURE])?;
            rows.begin_file(&file.head.source.name, &columns);
            file.each_row(&columns.all, |line, row| {
                rows.add(line, [*time, row[0], row[1]], &row[2..], &columns)
            })?;
        }
        let mut evolution = rows.into_evolution(input)?;
        evolution.remarks.extend(
            has_extra_columns.then(|| "with x, y and T in their first three columns".to_owned()),
        );
        Ok(evolution)
    }
}
