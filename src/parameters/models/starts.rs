//! The values of `starts`: the points where jets are produced, as a density or as a list.

use std::fmt;
use std::sync::Arc;

use physics::model::rows::digest;
use physics::numerics::lattice::Lattice;
use physics::plasma::Fireball;
use physics::plasma::internal::{Density, PLANE, Starts};
use table::digits::{round, short};

use super::name::{ModelName, NameParts};
use super::tables::each_file;
use crate::readers::data_file::long::LongFile;
use crate::readers::data_file::role::Role;
use crate::readers::data_file::scattered::{MAX_CELLS, Scattered};
use crate::readers::lattice::{lattice, mirror, mirrored, on_nodes, reading};
use crate::readers::temperatures::TIMES;
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::input_files;
use crate::yaml::node::{Fields, Node};
use crate::yaml::numbers::Numbers;

pub const STARTS_KEYS: [&str; 4] = ["table", "name", "columns", "mirror"];
const WEIGHT: Role = Role::unless(
    &["density", "weight", "w", "n", "Ncoll", "bcdens"],
    &["T", "temp", "temperature", "z", "tau", "t", "eta", "phi"],
);
/// The fraction of a density that may lie outside the hydrodynamic grid. It is below any sampling error.
const NEGLIGIBLE: f64 = 1e-3;

#[derive(Clone)]
pub struct StartsModel {
    pub name: ModelName,
    pub digest: String,
    file: Arc<StartsFile>,
}

struct StartsFile {
    content: Content,
    mirror: Option<[bool; 2]>,
    name: String,
    place: Place,
}

enum Content {
    /// Three numbers for each point: its line in the file, x and y.
    Points(Arc<Vec<f64>>),
    Density(Lattice),
}

impl fmt::Debug for StartsModel {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Starts({})", self.digest)
    }
}

impl PartialEq for StartsModel {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

/// Reads `starts`, which is written as `FILE` or as `{table: FILE, …}`.
pub fn starts(node: &Node) -> Result<Vec<StartsModel>, Diagnostic> {
    let fields = node.is_map().then(|| node.fields(&STARTS_KEYS)).transpose()?;
    let files = fields.map_or(Ok(node), |fields| fields.required("table"))?;
    each_file(
        files,
        node.get("name"),
        |path| !path.is_dir(),
        |place, naming| read(fields, place, naming),
    )
}

fn read(
    fields: Option<Fields<'_>>,
    place: &Place,
    naming: NameParts,
) -> Result<StartsModel, Diagnostic> {
    let (name, key) = (&naming.file, |key: &str| fields?.get(key));
    let (chosen, mirror) = (key("columns"), key("mirror").map(mirror).transpose()?);
    let read = || {
        let file = LongFile::open(place, name)?;
        if chosen.map_or(file.head.numeric.len(), |node| node.items().len()) == 2 {
            let (columns, mut points) =
                (file.head.columns_for([Role::X, Role::Y], chosen)?, Vec::new());
            columns.iter().for_each(|&column| file.head.check_unit(column, &TIMES, &1.0));
            let is_weight = |&column: &usize| {
                !columns.contains(&column) && file.head.is_called(column, WEIGHT.symbols)
            };
            if file.head.numeric.iter().any(is_weight) {
                file.head.source.warn(None, "the header names a weight, which is not read: in a list of points all count alike");
            }
            file.each_row(columns, |line, [x, y]| {
                points.extend([line as f64, x + 0.0, y + 0.0]);
                (points.len() <= MAX_CELLS)
                    .then_some(())
                    .ok_or(format!("a list may have at most {} points", MAX_CELLS / 3))
            })?;
            return Ok(Numbers(vec![Arc::new(points)]));
        }
        let (columns, mut rows) =
            (file.head.columns_for([Role::X, Role::Y, WEIGHT], chosen)?, Scattered::default());
        columns[..2].iter().for_each(|&column| file.head.check_unit(column, &TIMES, &1.0));
        rows.begin_file(&file.head.source.name);
        file.each_row(columns, |line, [x, y, weight]| rows.add(line, [0.0, x, y], weight))?;
        on_nodes(
            rows,
            place,
            name,
            "a density needs every node, and if it is a list of points, those cannot have weights",
        )
    };
    let numbers =
        input_files::numbers(place, name, &reading("starts", fields, &["columns"])?, read)?;
    let options = mirror.into_iter().flatten().map(f64::from).collect::<Vec<_>>();
    let (content, digest) = match &numbers.0[..] {
        [points] if !points.is_empty() && points.len() % 3 == 0 => (
            Content::Points(points.clone()),
            digest(points.chunks(3).flat_map(|point| &point[1..]).chain(&options)),
        ),
        lists => {
            let density = lattice(&numbers).ok_or_else(|| input_files::damaged(place, name))?;
            (
                Content::Density(density),
                digest(lists.iter().flat_map(|list| list.iter()).chain(&options)),
            )
        }
    };
    let file = Arc::new(StartsFile { content, mirror, name: name.clone(), place: place.clone() });
    Ok(StartsModel { name: naming.with_digest("tabulated starts", &digest), digest, file })
}

/// Returns the end of the message about a starting point outside the grid of `fireball`.
pub fn outside(fireball: &Fireball) -> String {
    let [x, y] = PLANE
        .map(|axis| fireball.temperature.ends(axis).map(|end| short(round(end, 6))).join(" to "));
    format!("outside the grid, which has x from {x} fm and y from {y} fm")
}

impl StartsModel {
    /// Returns the starting points within the grid of `fireball`. A density without its own `mirror` key is
    /// mirrored along each axis where the grid `is_mirrored` and the density covers only one half.
    pub fn within(&self, fireball: &Fireball, is_mirrored: [bool; 2]) -> Result<Starts, String> {
        let StartsFile { content, mirror, name, place } = &*self.file;
        let density = match content {
            Content::Density(density) => density,
            Content::Points(rows) => {
                let signs = mirror
                    .unwrap_or_default()
                    .map(|is_asked| &[1.0, -1.0][..=usize::from(is_asked)]);
                let mut points = Vec::new();
                for &[line, x, y] in rows.as_chunks().0 {
                    for point in signs[0]
                        .iter()
                        .flat_map(|a| signs[1].iter().map(move |b| [a * x + 0.0, b * y + 0.0]))
                    {
                        if !fireball.holds(point) {
                            return Err(format!(
                                "{name}:{line}: the start [{}] is {}",
                                point.map(short).join(", "),
                                outside(fireball)
                            ));
                        }
                        points.push(point);
                    }
                }
                return Ok(Starts::among(points));
            }
        };
        let inherited = [0, 1].map(|axis| is_mirrored[axis] && density.is_half(PLANE[axis]));
        let mirror = mirror.or(inherited.contains(&true).then_some(inherited));
        let density = mirrored(density.clone(), mirror, place, name)
            .map_err(|fault| fault.cause().to_owned())?;
        let within =
            |lattice: &Lattice| Density::within(&density, PLANE.map(|axis| lattice.ends(axis)));
        let (whole, inside) = (within(&density).total(), within(&fireball.temperature));
        if !whole.is_normal() {
            return Err(format!(
                "the density in `{name}` holds no start: it is zero, or has only one x or one y"
            ));
        }
        let beyond = 1.0 - inside.total() / whole;
        let news = format!(
            "{}% of the starts in `{name}` lie {}",
            short(round(100.0 * beyond, 2)),
            outside(fireball)
        );
        match beyond {
            NEGLIGIBLE.. => {
                return Err(format!(
                    "{news}; check that the two files belong together, and have the same units"
                ));
            }
            1e-12.. => place.note(format!("{news}; they are left out")),
            _ => {}
        }
        Ok(Starts::Density(inside))
    }
}
