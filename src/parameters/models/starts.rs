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
use crate::readers;
use crate::readers::mirror::{mirror, mirrored};
use crate::readers::stored::{Keeping, lattice};
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::input_files;
use crate::yaml::node::{Fields, Node};

pub const STARTS_KEYS: [&str; 8] =
    ["table", "name", "mirror", "columns", "format", "step_fm", "first_index", "event"];
/// In a central collision the two orientations of the starts overlap with the fireball to within this factor.
const CLEARLY_BETTER: f64 = 1.05;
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
    /// `rows` has three numbers for each point: its line in the file, x and y.
    Points {
        rows: Arc<Vec<f64>>,
        weights: Option<Arc<Vec<f64>>>,
    },
    Density(Box<Lattice>),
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
        |place, naming| read(fields, place, naming, Keeping::Held),
    )
}

/// Reads the starts in one file, with the keys in `fields`.
pub fn read(
    fields: Option<Fields<'_>>,
    place: &Place,
    naming: NameParts,
    keeping: Keeping,
) -> Result<StartsModel, Diagnostic> {
    let (name, mirror) =
        (&naming.file, fields.and_then(|fields| fields.get("mirror")).map(mirror).transpose()?);
    let numbers = readers::starts::read(place, name, fields, keeping)?;
    let options = mirror.into_iter().flatten().map(f64::from).collect::<Vec<_>>();
    let (content, digest) = match &numbers.0[..] {
        [points, weights @ ..] if weights.len() < 2 => {
            let weights = weights.first().cloned();
            let is_sound = |own: &Arc<Vec<f64>>| {
                3 * own.len() == points.len() && own.iter().all(|&weight| weight >= 0.0)
            };
            if points.is_empty() || points.len() % 3 != 0 || !weights.as_ref().is_none_or(is_sound)
            {
                return Err(input_files::damaged(place, name));
            }
            let numbers = points.chunks(3).flat_map(|point| &point[1..]).chain(&options);
            let digest = digest(numbers.chain(weights.iter().flat_map(|own| own.iter())));
            (Content::Points { rows: points.clone(), weights }, digest)
        }
        lists => {
            let density = lattice(&numbers).ok_or_else(|| input_files::damaged(place, name))?;
            (
                Content::Density(Box::new(density)),
                digest(lists.iter().flat_map(|list| list.iter()).chain(&options)),
            )
        }
    };
    let file = Arc::new(StartsFile { content, mirror, name: name.clone(), place: place.clone() });
    Ok(StartsModel { name: naming.with_digest("tabulated starts", &digest), digest, file })
}

/// Returns whether `density` overlaps clearly better with the fireball's first temperatures if its x and y are
/// exchanged.
fn seems_transposed(density: &Lattice, fireball: &Fireball) -> bool {
    let (temperature, [xs, ys]) = (&fireball.temperature, PLANE.map(|axis| density.nodes(axis)));
    let overlap = |is_exchanged: bool| -> f64 {
        let nodes = (0..xs.len()).flat_map(|i| (0..ys.len()).map(move |j| (i, j)));
        let term = |(i, j): (usize, usize)| {
            let [x, y] = if is_exchanged { [ys[j], xs[i]] } else { [xs[i], ys[j]] };
            density.value([0, i, j]) * temperature.at([0.0, x, y]).powi(3)
        };
        nodes.map(term).sum()
    };
    overlap(true) > CLEARLY_BETTER * overlap(false)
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
            Content::Points { rows, weights } => {
                let signs = mirror
                    .unwrap_or_default()
                    .map(|is_asked| &[1.0, -1.0][..=usize::from(is_asked)]);
                let mut points = Vec::new();
                for (index, &[line, x, y]) in rows.as_chunks().0.iter().enumerate() {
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
                        points.push([
                            point[0],
                            point[1],
                            weights.as_ref().map_or(1.0, |all| all[index]),
                        ]);
                    }
                }
                return match points.iter().map(|point| point[2]).sum::<f64>() {
                    _ if weights.is_none() => {
                        Ok(Starts::among(points.iter().map(|&[x, y, _]| [x, y]).collect()))
                    }
                    total if total.is_normal() => Ok(Starts::weighted(points)),
                    total => Err(format!("the weights in `{name}` add up to {total}")),
                };
            }
        };
        let inherited = [0, 1].map(|axis| is_mirrored[axis] && density.is_half(PLANE[axis]));
        let mirror = mirror.or(inherited.contains(&true).then_some(inherited));
        let density = mirrored(Lattice::clone(density), mirror, place, name)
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
        if seems_transposed(&density, fireball) {
            place.warn(format!("the starts in `{name}` fit the fireball better with x and y exchanged; check its `first_index` or its `columns`, and that both are of one event"));
        }
        Ok(Starts::Density(inside))
    }
}
