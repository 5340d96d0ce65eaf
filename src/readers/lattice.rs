//! Reads values on a hydrodynamic grid, from one file or from a folder of time slices.

use std::collections::BTreeMap;
use std::sync::Arc;

use physics::numerics::lattice::Lattice;
use physics::plasma::internal::PLANE;
use table::digits::{round, short};

use super::data_file::DataFile;
use super::data_file::long::LongFile;
use super::data_file::role::Role;
use super::data_file::scattered::Scattered;
use super::temperatures::{TEMPERATURES, TIMES};
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::input_files;
use crate::yaml::node::{Fields, Node};
use crate::yaml::numbers::{Arrays, Numbers};
use crate::yaml::remarks::Remark;

const GRID_COLUMNS: [Role; 4] = [Role::TIME, Role::X, Role::Y, Role::TEMPERATURE];
/// The prefix of JEWEL's temperature files. It distinguishes them from the flow files in the same folder.
const SLICE: &str = "Tcontour";
pub const MIRRORS: [(&str, [bool; 2]); 6] = [
    ("true", [true; 2]),
    ("false", [false; 2]),
    ("x", [true, false]),
    ("y", [false, true]),
    ("xy", [true; 2]),
    ("none", [false; 2]),
];
const FILL_HOLES: &str = "write 0 where there is no medium, and check that no file was cut off";

/// The factors that convert a file's lengths to fm and its temperatures to GeV.
#[derive(Clone, Copy)]
struct Units {
    length: f64,
    temperature: f64,
}

impl Units {
    fn new(node: Option<&Node>) -> Result<Self, Diagnostic> {
        match node.map(|node| (node, node.items())) {
            None => Ok(Self { length: 1.0, temperature: 1.0 }),
            Some((_, [length, temperature])) => Ok(Self {
                length: length.unit("length", &TIMES)?,
                temperature: temperature.unit("temperature", &TEMPERATURES)?,
            }),
            Some((node, _)) => {
                Err(node.error("expected the unit of τ, x and y, and that of T, as in [fm, GeV]"))
            }
        }
    }

    /// Warns if the header states other units. The last of `columns` is the temperature.
    fn check(self, file: &DataFile, columns: &[usize]) {
        for (index, &column) in columns.iter().rev().enumerate() {
            match index {
                0 => file.check_unit(column, &TEMPERATURES, &self.temperature),
                _ => file.check_unit(column, &TIMES, &self.length),
            }
        }
    }

    fn convert(self, Numbers(lists): &mut Numbers) {
        for (list, unit) in
            lists.iter_mut().zip([self.length, self.length, self.length, self.temperature])
        {
            Arc::make_mut(list).iter_mut().for_each(|number| *number *= unit);
        }
    }
}

/// Describes how a file is read, from the values of `keys`. The description is part of the name under which a
/// bundle stores the file's numbers.
pub fn reading(
    what: &str,
    fields: Option<Fields<'_>>,
    keys: &[&str],
) -> Result<String, Diagnostic> {
    let mut words = vec![what.to_owned()];
    for (key, node) in keys.iter().filter_map(|key| Some((key, fields?.get(key)?))) {
        words.push(format!("{key} [{}]", node.each(Node::text)?.join(", ")));
    }
    Ok(words.join(", "))
}

/// Arranges the rows on a rectangular grid. `hint` tells the user what to do about a missing node.
pub fn on_nodes(
    rows: Scattered,
    place: &Place,
    name: &str,
    hint: &str,
) -> Result<Numbers, Diagnostic> {
    let (numbers, notes) =
        rows.on_nodes(&input_files::path_of(place, name).display().to_string(), hint)?;
    notes.into_iter().for_each(|note| place.source.remarks.add(Remark::Note(note)));
    Ok(numbers)
}

pub fn lattice(Numbers(lists): &Numbers) -> Option<Lattice> {
    let [times, xs, ys, values] = &lists[..] else { return None };
    Lattice::new([times, xs, ys].map(|nodes| nodes.to_vec()), values.clone())
}

/// Reads the temperature grid in the file or folder `name`, converted to fm and GeV.
pub fn temperature(place: &Place, name: &str, fields: Fields<'_>) -> Result<Lattice, Diagnostic> {
    let (units, chosen) = (Units::new(fields.get("units"))?, fields.get("columns"));
    let read = || {
        let mut rows = Scattered::default();
        if let Some(Arrays { names, lists }) = &place.source.arrays {
            let columns = match (chosen, &names[..]) {
                (None, []) => [0, 1, 2, 3],
                (Some(node), []) => {
                    return Err(
                        node.error("arrays have no `columns`; give them in the order τ, x, y, T")
                    );
                }
                _ => {
                    let frame = DataFile::of_names(place.source.clone(), names);
                    let columns = frame.columns_for(GRID_COLUMNS, chosen)?;
                    units.check(&frame, &columns);
                    columns
                }
            };
            rows.begin_file(name);
            add_arrays(&mut rows, columns.map(|column| &lists.0[column][..]))
                .map_err(|cause| place.error(cause))?;
        } else if place.source.folder.is_some() && input_files::path_of(place, name).is_dir() {
            for (time, file) in slices(place, name)? {
                let file =
                    LongFile::open(place, &format!("{}/{file}", name.trim_end_matches('/')))?;
                let columns =
                    file.head.columns_for([Role::X, Role::Y, Role::TEMPERATURE], chosen)?;
                units.check(&file.head, &columns);
                rows.begin_file(&file.head.source.name);
                file.each_row(columns, |line, [x, y, value]| rows.add(line, [time, x, y], value))?;
            }
        } else {
            let file = LongFile::open(place, name)?;
            if file.head.numeric.len() == 3 {
                let cause = "a grid needs the four columns τ, x, y and T; if this is one time slice, name the folder that holds them all";
                return Err(file.head.fault(0, cause));
            }
            let columns = file.head.columns_for(GRID_COLUMNS, chosen)?;
            units.check(&file.head, &columns);
            rows.begin_file(&file.head.source.name);
            file.each_row(columns, |line, [time, x, y, value]| {
                rows.add(line, [time, x, y], value)
            })?;
        }
        let mut numbers = on_nodes(rows, place, name, FILL_HOLES)?;
        units.convert(&mut numbers);
        Ok(numbers)
    };
    let numbers = input_files::numbers(
        place,
        name,
        &reading("a grid", Some(fields), &["columns", "units"])?,
        read,
    )?;
    lattice(&numbers).ok_or_else(|| input_files::damaged(place, name))
}

/// Adds `lists` to `rows`. The lists are either four columns, or the nodes of τ, x and y followed by the
/// temperatures, with y varying fastest.
fn add_arrays(rows: &mut Scattered, lists: [&[f64]; 4]) -> Result<(), String> {
    let [times, xs, ys, values] = lists;
    let are_columns = lists.iter().all(|list| list.len() == values.len());
    if values.is_empty() || (!are_columns && times.len() * xs.len() * ys.len() != values.len()) {
        return Err("a grid needs one temperature for each combination of τ, x and y".to_owned());
    }
    for (row, &value) in values.iter().enumerate() {
        let place = match are_columns {
            true => [times[row], xs[row], ys[row]],
            false => [
                times[row / ys.len() / xs.len()],
                xs[row / ys.len() % xs.len()],
                ys[row % ys.len()],
            ],
        };
        let added = match place.into_iter().chain([value]).find(|number| !number.is_finite()) {
            Some(number) => Err(format!("{number} is not a finite number")),
            None => rows.add(row + 1, place, value),
        };
        added.map_err(|cause| format!("at τ, x, y = {}: {cause}", place.map(short).join(", ")))?;
    }
    Ok(())
}

/// Returns the last number in a file's name, and whether that number has a decimal point.
fn time_in(name: &str) -> Option<(f64, bool)> {
    let runs = name.split(|letter: char| !letter.is_ascii_digit() && letter != '.');
    let digits = runs.map(|run| run.trim_matches('.')).rfind(|run| !run.is_empty())?;
    Some((digits.parse().ok()?, digits.contains('.')))
}

/// Returns the files in `folder` that are time slices, each with its time.
fn slices(place: &Place, folder: &str) -> Result<Vec<(f64, String)>, Diagnostic> {
    let path = input_files::path_of(place, folder);
    let entries = std::fs::read_dir(&path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|error| crate::yaml::encoding::unreadable(&path, error))?;
    let mut names =
        Vec::from_iter(entries.iter().map(|entry| entry.file_name().display().to_string()));
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    let start = if names.iter().any(|name| name.starts_with(SLICE)) { SLICE } else { "" };
    let (mut slices, mut others, mut has_points) = (BTreeMap::new(), Vec::new(), false);
    for name in names {
        let Some((time, has_point)) = time_in(&name).filter(|_| name.starts_with(start)) else {
            others.push(name);
            continue;
        };
        has_points |= has_point;
        if let Some(twin) = slices.insert(time.to_bits(), name.clone()) {
            return Err(place.error(format!("by their names, `{twin}` and `{name}` in `{folder}` are both the slice at τ = {}; keep one, or rename them so that the last number in a name is its time", short(time))));
        }
    }
    if slices.is_empty() {
        return Err(place.error(format!(
            "no file in `{}` has a time in its name, as `{SLICE}00.600` has",
            path.display()
        )));
    }
    if let Some(first) = others.first() {
        let more = if others.len() > 1 {
            format!(" and {} more are", others.len() - 1)
        } else {
            " is".to_owned()
        };
        place.note(format!(
            "in `{folder}`, `{first}`{more} left out, as no slice of the temperature"
        ));
    }
    if !has_points {
        place.warn(format!("the whole numbers in the names of the files in `{folder}` are taken for their times τ; if they only count the slices, rename them"));
    }
    Ok(slices.into_iter().map(|(time, name)| (f64::from_bits(time), name)).collect())
}

/// Reads the key `mirror`: whether to mirror in x, and whether to mirror in y.
pub fn mirror(node: &Node) -> Result<[bool; 2], Diagnostic> {
    let each = node.each(|item| item.choice("mirror", &MIRRORS))?;
    Ok([0, 1].map(|axis| each.iter().any(|own| own[axis])))
}

/// Adds the mirror images that `mirror` asks for. If `mirror` is not given, it warns at `place` about a
/// lattice that covers only one quadrant.
pub fn mirrored(
    mut lattice: Lattice,
    mirror: Option<[bool; 2]>,
    place: &Place,
    name: &str,
) -> Result<Lattice, Diagnostic> {
    if mirror.is_none() && PLANE.into_iter().all(|axis| lattice.is_half(axis)) {
        place.warn(format!("`{name}` covers only one quadrant; `mirror: true` adds the other three, and `mirror: false` says that it is whole"));
    }
    for ((axis, letter), _) in PLANE
        .into_iter()
        .zip(["x", "y"])
        .zip(mirror.unwrap_or_default())
        .filter(|(_, is_asked)| *is_asked)
    {
        if !lattice.is_half(axis) {
            let [first, last] = lattice.ends(axis).map(|end| short(round(end, 6)));
            return Err(place.error(format!(
                "`{name}` cannot be mirrored in {letter}: that runs from {first} to {last} fm, and not from 0 outward; `mirror` may also be x or y alone"
            )));
        }
        lattice = lattice.mirrored(axis);
    }
    Ok(lattice)
}
