//! Collects the rows of tables that have the coordinates of each cell: their columns, their units, their
//! rapidities and their absent cells.

use std::sync::Arc;

use table::digits::round;

use super::evolution::{Evolution, Midrapidity, checked, of_four_velocity, wants_flow};
use super::nodes::Nodes;
use crate::readers::data_file::DataFile;
use crate::readers::data_file::role::Role;
use crate::readers::data_file::scattered::{Absent, Scattered};
use crate::readers::format::Input;
use crate::readers::temperatures::{TEMPERATURES, TIMES};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Node, Yaml};
use crate::yaml::numbers::Numbers;

const RAPIDITY: [&str; 5] = ["eta", "Eta", "η", "etas", "z"];
/// The names of the velocity's components, and then those of the four-velocity's.
const VELOCITIES: [[&str; 2]; 2] = [["vx", "vy"], ["ux", "uy"]];
const FILL_HOLES: &str =
    "check that no file was cut off, and if it has only the hot cells, say `absent: cold`";

/// The factors that convert a file's lengths to fm and its temperatures to GeV.
#[derive(Clone, Copy)]
pub struct Units {
    pub length: f64,
    pub temperature: f64,
}

impl Units {
    pub fn new(input: &Input<'_>) -> Result<Self, Diagnostic> {
        match input.key("units").map(|node| (node, node.items())) {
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
}

/// The columns that are read from one table.
pub struct Columns {
    /// The coordinates and the temperature, then any rapidity, and then any velocity that is wanted.
    pub all: Vec<usize>,
    has_rapidity: bool,
    /// Whether the velocity is a four-velocity, if the table has either.
    is_four_velocity: Option<bool>,
}

impl Columns {
    /// Finds the columns of `roles`, whose last is the temperature, and those of the optional quantities.
    pub fn find<const N: usize>(
        input: &Input<'_>,
        file: &DataFile,
        roles: [Role; N],
    ) -> Result<Self, Diagnostic> {
        let given = input.key("columns");
        let named = given.filter(|node| node.is_map());
        let names = roles.map(|role| role.symbols[0]);
        let fields = named
            .map(|node| {
                node.fields(&[&names[..], &RAPIDITY[..1], VELOCITIES.as_flattened()].concat())
            })
            .transpose()?;
        let listed = match fields {
            Some(fields) => {
                let items = names.iter().map(|name| fields.required(name).cloned());
                Some(Node {
                    value: Yaml::List(items.collect::<Result<_, _>>()?),
                    place: fields.0.place.clone(),
                })
            }
            None => given.cloned(),
        };
        let mut all = file.columns_for(roles, listed.as_ref())?.to_vec();
        let units = Units::new(input)?;
        file.check_unit(all[N - 1], &TEMPERATURES, &units.temperature);
        all[..N - 1].iter().for_each(|&column| file.check_unit(column, &TIMES, &units.length));

        let main = all.clone();
        let optional =
            |key: &str, by_header: Option<usize>| match fields.and_then(|fields| fields.get(key)) {
                Some(node) => file.chosen_column(node).map(Some),
                None => Ok(by_header.filter(|column| !main.contains(column))),
            };
        let rapidity = optional(RAPIDITY[0], file.only_called(&RAPIDITY))?;
        let component = |key: &str| {
            let is_it = |name: &str| {
                name.replace(['_', '^'], "").to_lowercase().split(['[', '(', '/']).next()
                    == Some(key)
            };
            optional(
                key,
                file.numeric.iter().copied().find(|&column| file.header.names(column).any(is_it)),
            )
        };
        let mut velocity = None;
        for (index, [x, y]) in VELOCITIES.into_iter().enumerate().rev() {
            velocity =
                component(x)?.zip(component(y)?).map(|(x, y)| (index == 1, [x, y])).or(velocity);
        }
        all.extend(rapidity);
        if wants_flow(input)? {
            all.extend(velocity.iter().flat_map(|(_, columns)| *columns));
        }
        if let Some(node) =
            named.filter(|_| (1..all.len()).any(|index| all[..index].contains(&all[index])))
        {
            return Err(node.error("expected a different column for each quantity"));
        }
        Ok(Self {
            all,
            has_rapidity: rapidity.is_some(),
            is_four_velocity: velocity.map(|(is_four, _)| is_four),
        })
    }

    /// Returns the columns 0, 1, 2, … of τ, x, y and T, and of a velocity if there are `count` columns for that.
    pub fn in_order(input: &Input<'_>, count: usize) -> Result<Self, Diagnostic> {
        let all = (0..if wants_flow(input)? { count } else { 4 }).collect();
        Ok(Self { all, has_rapidity: false, is_four_velocity: (count > 4).then_some(false) })
    }
}

/// The rows at the nearest rapidity up to 0, and those at the nearest above 0. No others are kept.
#[derive(Default)]
pub struct Rows {
    planes: [Option<(f64, Scattered)>; 2],
    /// The lowest and the highest rapidity.
    range: Option<[f64; 2]>,
    file: String,
    has_velocity: Option<bool>,
}

impl Rows {
    /// Records that the following rows come from the file `name`, and have these `columns`.
    pub fn begin_file(&mut self, name: &str, columns: &Columns) {
        name.clone_into(&mut self.file);
        self.planes.iter_mut().flatten().for_each(|(_, rows)| rows.begin_file(name));
        let has_velocity = columns.is_four_velocity.is_some();
        self.has_velocity = Some(self.has_velocity.unwrap_or(true) && has_velocity);
    }

    /// Adds the cell at `place`, whose row has the temperature and then the optional `columns` in `rest`.
    pub fn add(
        &mut self,
        line: usize,
        place: [f64; 3],
        rest: &[f64],
        columns: &Columns,
    ) -> Result<(), String> {
        let eta = if columns.has_rapidity { rest[1] } else { 0.0 };
        self.range = Some(self.range.map_or([eta; 2], |[low, high]| [low.min(eta), high.max(eta)]));
        let plane = &mut self.planes[usize::from(eta > 0.0)];
        if plane.as_ref().is_none_or(|(own, _)| eta.abs() < own.abs()) {
            plane.insert((eta, Scattered::default())).1.begin_file(&self.file);
        }
        let Some((_, rows)) = plane.as_mut().filter(|(own, _)| *own == eta) else { return Ok(()) };
        if let [x, y] = rest[1 + usize::from(columns.has_rapidity)..] {
            let velocity = if columns.is_four_velocity == Some(true) {
                of_four_velocity([x, y])
            } else {
                [x, y]
            };
            rows.velocities.push(checked(velocity, rest[0])?);
        }
        rows.add(line, place, rest[0])
    }

    pub fn into_evolution(self, input: &Input<'_>) -> Result<Evolution, Diagnostic> {
        let fault = |cause: String| input.fault(cause);
        let (units, has_velocity) = (Units::new(input)?, self.has_velocity == Some(true));
        let mut rapidities = Vec::from_iter(
            self.planes
                .iter()
                .flatten()
                .map(|(eta, _)| *eta)
                .chain(self.range.into_iter().flatten()),
        );
        rapidities.sort_by(f64::total_cmp);
        rapidities.dedup();
        let middle = Midrapidity::among(&rapidities).map_err(fault)?;
        let weighted = |(eta, rows): (f64, Scattered)| {
            (middle.weight(rapidities.partition_point(|&own| own < eta)), rows)
        };
        let mut planes = Vec::from_iter(
            self.planes.into_iter().flatten().map(weighted).filter(|(weight, _)| *weight > 0.0),
        );
        let absent = absent(input)?;
        let nodes = [0, 1, 2]
            .map(|axis| Vec::from_iter(planes.iter().flat_map(|(_, rows)| rows.nodes(axis))));
        for (axis, nodes) in nodes.into_iter().enumerate() {
            let nodes = match absent {
                Absent::Zero if axis > 0 => {
                    filled_out(input, ["x_fm", "y_fm"][axis - 1], nodes, units.length)?
                }
                _ => nodes,
            };
            for (_, rows) in &mut planes {
                nodes
                    .iter()
                    .try_for_each(|&at| rows.add_node(axis, at).map(drop))
                    .map_err(fault)?;
            }
        }
        let mut sum: Option<(f64, Numbers)> = None;
        for (weight, mut rows) in planes {
            rows.velocities.retain(|_| has_velocity);
            let own = rows.on_nodes(input.place, &input.name, absent)?;
            sum = Some((
                weight,
                match sum {
                    Some(first) => between([first, (weight, own)]),
                    None => own,
                },
            ));
        }
        let (_, mut numbers) = sum.ok_or_else(|| input.fault("it has no row at midrapidity"))?;
        for (list, unit) in
            numbers.0.iter_mut().zip([units.length, units.length, units.length, units.temperature])
        {
            Arc::make_mut(list).iter_mut().for_each(|number| *number *= unit);
        }
        let cold = matches!(absent, Absent::Zero).then(|| "with its absent cells cold".to_owned());
        Ok(Evolution {
            numbers,
            has_velocity,
            remarks: middle.remark.into_iter().chain(cold).collect(),
        })
    }
}

fn absent(input: &Input<'_>) -> Result<Absent, Diagnostic> {
    let refused = Absent::Refused(FILL_HOLES);
    let absent = input.key("absent").map_or(Ok(refused), |node| {
        node.choice("meaning of an absent cell", &[("cold", Absent::Zero), ("refused", refused)])
    })?;
    match (absent, input.key("x_fm").or(input.key("y_fm"))) {
        (Absent::Refused(_), Some(node)) => {
            Err(node
                .error("a table has its own nodes; this key only extends one with `absent: cold`"))
        }
        _ => Ok(absent),
    }
}

/// Returns all nodes of a grid that has hot cells at `hot`: those that `key` gives, or else the nodes at their
/// smallest spacing, with one more on each side.
fn filled_out(
    input: &Input<'_>,
    key: &str,
    mut hot: Vec<f64>,
    unit: f64,
) -> Result<Vec<f64>, Diagnostic> {
    hot.sort_by(f64::total_cmp);
    hot.dedup();
    let all = if input.key(key).is_some() {
        let [nodes] = Nodes::given(input, [key], "")?;
        Vec::from_iter(nodes.first(nodes.counted(input, key)?).into_iter().map(|at| at / unit))
    } else {
        let gaps = || hot.windows(2).map(|pair| pair[1] - pair[0]);
        let step = gaps().fold(f64::INFINITY, f64::min);
        let count = gaps().map(|gap| (gap / step).round()).sum::<f64>();
        let step = round((hot[hot.len() - 1] - hot[0]) / count, 12);
        let nodes = Nodes::new(hot[0] - step, step, Some(count + 3.0));
        nodes
            .map_err(|_| {
                input.lacks(
                    "the nodes around its hot cells",
                    &format!("{key}: {{from: -15, to: 15, step: 0.2}}"),
                )
            })?
            .first(count as usize + 3)
    };
    // The file may have rounded its coordinates, so a node is new only if no row is near it.
    let reach = 0.25 * all.get(1).map_or(0.0, |second| second - all[0]);
    let is_new = |at: &f64| {
        hot.get(hot.partition_point(|own| *own < at - reach)).is_none_or(|own| *own > at + reach)
    };
    Ok(all.into_iter().filter(is_new).chain(hot.clone()).collect())
}

/// Interpolates between two planes, given with their weights. Each velocity counts as its temperature does.
fn between([(first, Numbers(mut own)), (second, Numbers(other))]: [(f64, Numbers); 2]) -> Numbers {
    let parts =
        Vec::from_iter(own[3].iter().zip(other[3].iter()).map(|(a, b)| [first * a, second * b]));
    own[3] = Arc::new(parts.iter().map(|[a, b]| a + b).collect());
    for (own, other) in own.iter_mut().zip(&other).skip(4) {
        for ((own, other), [a, b]) in Arc::make_mut(own).iter_mut().zip(other.iter()).zip(&parts) {
            *own = if a + b > 0.0 { (a * *own + b * other) / (a + b) } else { 0.0 };
        }
    }
    Numbers(own)
}
