//! `spectrum`: the three terms at the user's angles, with α_s C_F and their error.

use std::sync::Arc;

use serde::Serialize;

use super::kind::Kind;
use super::{Inputs, StageError, Task};
use crate::physics::grid::Grid;
use crate::physics::problem::Problem;
use crate::physics::spectrum::{Curve, Point, points};
use crate::table::{BadColumn, Table};

/// The parts of the error that decide which term is refined.
const MESH_ERRORS: [&str; 3] = ["independent_mesh_error", "c_mesh_error", "ab_mesh_error"];

/// Its inputs are each term's broadening on its coarse grid and on the next finer one.
#[derive(Serialize)]
pub struct Spectrum {
    pub problem: Problem,
    pub alpha_s: f64,
    #[serde(rename = "theta_over_dn")]
    pub angles: Arc<[f64]>,
    #[serde(rename = "grids")]
    pub coarse: [Grid; 3],
}

impl Task for Spectrum {
    fn kind(&self) -> Kind {
        Kind::Spectrum
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let mut tables = inputs.all(Kind::GBroadening);
        let mut curve = |grid: Grid| {
            let (table, panels) =
                (tables.next().ok_or_else(|| BadColumn("value".into()))?, grid.panels());
            Ok::<_, BadColumn>(Curve {
                values: table.exactly("value", panels.nodes().len())?.to_vec(),
                grid,
                panels,
            })
        };
        let [independent, c, ab] =
            self.coarse.map(|grid| Ok::<_, BadColumn>([curve(grid)?, curve(grid.finer())?]));
        let points = points(&self.problem, self.alpha_s, &self.angles, &[independent?, c?, ab?])?;
        let table = Table::default()
            .with_numbers("theta_over_dn", self.angles.to_vec())
            .with_numbers("independent", points.iter().map(|point| point.independent))
            .with_numbers("c_term", points.iter().map(|point| point.c_term))
            .with_numbers("ab_term", points.iter().map(|point| point.ab_term))
            .with_numbers("quark", points.iter().map(Point::quark))
            .with_numbers("error", points.iter().map(|point| point.error));
        let add = |table: Table, (term, name): (usize, &&str)| {
            table.with_numbers(name, points.iter().map(|point| point.mesh_errors[term]))
        };
        Ok(MESH_ERRORS.iter().enumerate().fold(table, add))
    }
}

/// The points of a finished task.
pub fn read(table: &Table) -> Result<Vec<Point>, BadColumn> {
    let names =
        ["theta_over_dn", "independent", "c_term", "ab_term", "error"].iter().chain(&MESH_ERRORS);
    let columns = names.map(|name| table.numbers(name)).collect::<Result<Vec<_>, _>>()?;
    let point = |row: usize| {
        let [theta_over_dn, independent, c_term, ab_term, error, mesh_errors @ ..]: [f64; 8] =
            std::array::from_fn(|column| columns[column][row]);
        Point { theta_over_dn, independent, c_term, ab_term, error, mesh_errors }
    };
    Ok((0..table.rows()).map(point).collect())
}
