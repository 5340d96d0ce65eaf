//! `fireball`: the temperature across a collision at one time, to check that it is what was meant.

use std::sync::Arc;

use figure::spec::{Arrow, Projection};
use physics::error::{Error, Limit};
use physics::model::rows::digest;
use physics::plasma::internal::{PLANE, TIME};
use physics::refinement::observable::{AnyObservable, Observable, erased};
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::digits::round;
use table::{Row, column_name, row};

use super::kind::{Kind, MadeOf, Plane, PlotDefaults};
use crate::parameters::models::profile::Collision;
use crate::parameters::name::{About, Name};
use crate::parameters::parameter::Value;
use crate::parameters::paths::Crossing;
use crate::parameters::point::SweepPoint;
use crate::parameters::units::Fault;

const TAU: Name = Name(&About::own(
    9,
    Limit::new("tau_fm", 0.0..=1e6),
    r"$\tau$ [fm]",
    "The time at which a fireball is shown. By default, its first.",
));
const PLACES: [&str; 2] = [column_name!(SliceRow, x_fm), column_name!(SliceRow, y_fm)];
const AXES: [&str; 2] = ["$x$ [fm]", "$y$ [fm]"];
/// Enough for smooth contours, whatever the size of the hydrodynamic grid.
const POINTS_TO_A_SIDE: u32 = 101;
/// The view reaches beyond the medium by this share of its size.
const MARGIN: f64 = 0.08;
/// More arrows would hide the fireball.
const MOST_ARROWS: u32 = 16;

pub static KIND: Kind = Kind {
    reads: &[
        Name::PROFILE,
        TAU,
        Name::IMPACT,
        Name::STARTS,
        Name::PATHS,
        Name::START_X,
        Name::START_Y,
        Name::DIRECTION,
    ],
    made_of: MadeOf::Grid(observe),
    row_factor: |_| f64::from(POINTS_TO_A_SIDE.pow(2)),
    places: SliceRow::PLACES,
    values: SliceRow::VALUES,
    glossary: &[
        ("x_fm", "The first coordinate of the transverse plane."),
        ("y_fm", "The second one."),
        ("temperature_GeV", "The temperature there."),
    ],
    plot: PlotDefaults {
        labels: &[
            (column_name!(SliceRow, temperature_GeV), "$T$ [GeV]"),
            (PLACES[0], AXES[0]),
            (PLACES[1], AXES[1]),
        ],
        plane: |_| {
            Some(Plane {
                arrows,
                has_curves: false,
                ..Plane::new(AXES, PLACES, Projection::Cartesian)
            })
        },
        ..PlotDefaults::NONE
    },
    ..Kind::new(
        Slice::NAME,
        "The temperature of a grid, of the first of `events`, or of a Glauber collision at one time. Its plot also shows the first of the paths.",
    )
};

/// Returns an arrow for each of the first paths, from its start to where it last leaves the medium.
fn arrows(point: &SweepPoint) -> Vec<Arrow> {
    let Some(fireball) = point.fireball() else { return Vec::new() };
    let arrow = |crossing @ Crossing { path, .. }: Crossing| {
        let length = fireball.plasma(&crossing).ok().and_then(|plasma| plasma.length());
        [path.start, fireball.turned(&path).after(length.unwrap_or(0.0))]
            .map(|place| place.map(|at| round(at, 6)))
    };
    point.paths(fireball, MOST_ARROWS).unwrap_or_default().into_iter().map(arrow).collect()
}

/// Returns the x and y nodes of a square around the medium's `extent`, clipped to `ends`.
fn view(extent: [[f64; 2]; 2], ends: [[f64; 2]; 2]) -> [Vec<f64>; 2] {
    let size = extent.map(|[low, high]| high - low).into_iter().fold(0.0, f64::max);
    let half = if size > 0.0 { (0.5 + MARGIN) * size } else { f64::INFINITY };
    [0, 1].map(|axis| {
        let middle = 0.5 * (extent[axis][0] + extent[axis][1]);
        let (low, high) = (ends[axis][0].max(middle - half), ends[axis][1].min(middle + half));
        let node =
            |index: u32| low + (high - low) * f64::from(index) / f64::from(POINTS_TO_A_SIDE - 1);
        (0..POINTS_TO_A_SIDE).map(|index| (node(index) * 1e9).round() / 1e9 + 0.0).collect()
    })
}

fn observe(point: &mut SweepPoint) -> Result<Arc<dyn AnyObservable>, Fault> {
    let collision = match point.collision() {
        Some(Collision::Events(events)) => Some(Collision::Grid(events.first.clone())),
        other => other.cloned(),
    };
    let (times, nodes, temperature): (_, _, Temperature) = match collision {
        Some(Collision::Grid(grid)) => {
            let ends = PLANE.map(|axis| grid.fireball.temperature.ends(axis));
            let (times, nodes) =
                (grid.fireball.temperature.ends(TIME), view(grid.extent().unwrap_or(ends), ends));
            (times, nodes, Box::new(move |at| grid.fireball.temperature.at(at)))
        }
        Some(Collision::Glauber(class)) => {
            let collision = &class.collision;
            let impact = point.impact(&class)?.unwrap_or_else(|| collision.impact_quantile(0.5));
            point.values.insert(Name::IMPACT, Value::Number(impact));
            let [extent, ends] =
                [collision.radius(), collision.reach()].map(|half| [[-half, half]; 2]);
            let times = [collision.first_time, round(collision.last_time(), 4)];
            let temperature =
                move |[tau, x, y]: [f64; 3]| class.collision.temperature(impact, tau, [x, y]);
            (times, view(extent, ends), Box::new(temperature))
        }
        _ => {
            let cause = "the kind `fireball` needs a `profile` that is a grid or a `glauber`";
            return Err(Fault(vec![Name::PROFILE], cause.to_owned()));
        }
    };
    point.fireball().map(|fireball| point.paths(fireball, 0)).transpose()?;
    let [first, last] = times;
    let time = Limit::new(TAU.spelling(), first..=last).check(point.number(TAU).unwrap_or(first));
    let time = time.map_err(|error| Fault(vec![TAU], format!("{error}, where the fireball is")))?;
    point.values.insert(TAU, Value::Number(time));
    let slice = Slice { temperature, nodes, time, digest: String::new() };
    let rows = slice.rows();
    let digest = digest(rows.iter().flat_map(|row| [&row.x_fm, &row.y_fm, &row.temperature_GeV]));
    Ok(erased(Slice { digest, ..slice }))
}

/// The temperature as a function of τ, x and y.
type Temperature = Box<dyn Fn([f64; 3]) -> f64 + Send + Sync>;

row! {
    pub struct SliceRow {
        places: [x_fm, y_fm],
        values: [temperature_GeV],
        others: [error],
    }
}

/// The temperature at one time. The key holds a hash of the rows, which are recomputed on demand so that
/// planning does not keep them in memory.
#[derive(Serialize)]
struct Slice {
    #[serde(skip)]
    temperature: Temperature,
    #[serde(skip)]
    nodes: [Vec<f64>; 2],
    #[serde(skip)]
    time: f64,
    digest: String,
}

impl Slice {
    fn rows(&self) -> Vec<SliceRow> {
        let row = |x_fm: f64, y_fm: f64| SliceRow {
            x_fm,
            y_fm,
            temperature_GeV: (self.temperature)([self.time, x_fm, y_fm]),
            error: 0.0,
        };
        let [xs, ys] = &self.nodes;
        xs.iter().flat_map(|&x| ys.iter().map(move |&y| row(x, y))).collect()
    }
}

impl Observable for Slice {
    const NAME: &str = "fireball";
    type Output = Vec<SliceRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<SliceRow>, Error> {
        Ok(self.rows())
    }

    fn cost(&self) -> f64 {
        0.05
    }
}
