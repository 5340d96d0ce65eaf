//! `spectrum`: the three terms at the user's angles, with α_s C_F and their error.

use std::sync::Arc;

use serde::Serialize;

use super::kind::Kind;
use super::{Inputs, StageError, Task, position, verdicts};
use crate::physics::grid::Grid;
use crate::physics::problem::{Problem, Solver};
use crate::physics::spectrum::{Point, points};
use crate::table::{BadColumn, Table};

/// Its inputs are each term on its coarse grid and on the next finer one.
#[derive(Serialize)]
pub struct Spectrum {
    pub problem: Problem,
    pub alpha_s: f64,
    #[serde(rename = "theta_over_dn")]
    pub angles: Arc<[f64]>,
    #[serde(rename = "grids")]
    pub coarse: [Grid; 3],
}

impl Spectrum {
    fn terms<T>(
        &self,
        inputs: &Inputs<'_>,
        read: impl Fn(&Table, Grid) -> Result<T, BadColumn>,
    ) -> Result<[[T; 2]; 3], BadColumn> {
        let mut tables = inputs.tables.iter();
        let mut term =
            |grid: Grid| read(&tables.next().ok_or_else(|| BadColumn("value".into()))?.1, grid);
        let [independent, c, ab] = self.coarse.map(|grid| Ok([term(grid)?, term(grid.finer())?]));
        Ok([independent?, c?, ab?])
    }
}

impl Task for Spectrum {
    fn kind(&self) -> Kind {
        Kind::Spectrum
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let Self { problem, alpha_s, angles, .. } = self;
        let points = if problem.solver() == Solver::Position {
            let terms =
                self.terms(inputs, |table, grid| position::read(table, grid, &problem.medium))?;
            crate::physics::position::points(problem, *alpha_s, angles, &terms)?
        } else {
            points(problem, *alpha_s, angles, &self.terms(inputs, super::g_broadening::read)?)?
        };
        let table = Table::default()
            .with_numbers("theta_over_dn", angles.to_vec())
            .with_numbers("independent", points.iter().map(|point| point.independent))
            .with_numbers("c_term", points.iter().map(|point| point.c_term))
            .with_numbers("ab_term", points.iter().map(|point| point.ab_term))
            .with_numbers("quark", points.iter().map(Point::quark));
        Ok(verdicts::append(table, &Vec::from_iter(points.iter().map(Point::verdict))))
    }
}
