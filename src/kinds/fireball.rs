//! `fireball`: the temperature on a hydrodynamic grid at one time, to check that the grid was read correctly.

use std::sync::Arc;

use figure::spec::{Arrow, Projection};
use physics::error::{Error, Limit};
use physics::model::rows::digest;
use physics::plasma::Path;
use physics::plasma::internal::{PLANE, TIME};
use physics::refinement::observable::{AnyObservable, Observable, erased};
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::digits::round;
use table::{Row, column_name, row};

use super::kind::{Kind, MadeOf, Plane, PlotDefaults};
use crate::parameters::models::collision::{Collision, Grid};
use crate::parameters::name::{About, Name};
use crate::parameters::parameter::Value;
use crate::parameters::point::SweepPoint;
use crate::parameters::units::Fault;

const TAU: Name = Name(&About::own(
    9,
    Limit::new("tau_fm", 0.0..=1e6),
    r"$\tau$ [fm]",
    "The time at which a fireball is shown. By default, the grid's first.",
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
        "The temperature of a grid at one time. Its plot also shows the first of the paths.",
    )
};

/// Returns an arrow for each of the first paths, from its start to where it last leaves the medium.
fn arrows(point: &SweepPoint) -> Vec<Arrow> {
    let Some(grid) = point.grid() else { return Vec::new() };
    let arrow = |path: Path| {
        let length = grid.plasma(&path).ok().and_then(|plasma| plasma.length()).unwrap_or(0.0);
        [path.start, path.after(length)].map(|place| place.map(|at| round(at, 6)))
    };
    point.paths(grid, MOST_ARROWS).unwrap_or_default().into_iter().map(arrow).collect()
}

/// Returns the x and y nodes of a square around the medium, clipped to the hydrodynamic grid.
fn view(grid: &Grid) -> [Vec<f64>; 2] {
    let ends = PLANE.map(|axis| grid.fireball.temperature.ends(axis));
    let extent = grid.extent().unwrap_or(ends);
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
    let cause = "the kind `fireball` needs a `profile` that is a grid";
    let Some(Collision::Grid(grid)) = point.collision().cloned() else {
        return Err(Fault(vec![Name::PROFILE], cause.to_owned()));
    };
    point.paths(&grid, 0)?;
    let [first, last] = grid.fireball.temperature.ends(TIME);
    let time = Limit::new(TAU.spelling(), first..=last).check(point.number(TAU).unwrap_or(first));
    let time = time.map_err(|error| Fault(vec![TAU], format!("{error}, where the grid is")))?;
    let rows = rows(&grid, time);
    let digest = digest(rows.iter().flat_map(|row| [&row.x_fm, &row.y_fm, &row.temperature_GeV]));
    point.values.insert(TAU, Value::Number(time));
    Ok(erased(Slice { grid, time, digest }))
}

fn rows(grid: &Grid, time: f64) -> Vec<SliceRow> {
    let [xs, ys] = view(grid);
    let row = |x_fm: f64, y_fm: f64| SliceRow {
        x_fm,
        y_fm,
        temperature_GeV: grid.fireball.temperature.at([time, x_fm, y_fm]),
        error: 0.0,
    };
    xs.iter().flat_map(|&x| ys.iter().map(move |&y| row(x, y))).collect()
}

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
    grid: Arc<Grid>,
    #[serde(skip)]
    time: f64,
    digest: String,
}

impl Observable for Slice {
    const NAME: &str = "fireball";
    type Output = Vec<SliceRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<SliceRow>, Error> {
        Ok(rows(&self.grid, self.time))
    }

    fn cost(&self) -> f64 {
        0.05
    }
}
