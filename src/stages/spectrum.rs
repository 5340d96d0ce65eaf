//! `spectrum`: the three terms at the user's angles, with α_s C_F and their error.

use std::sync::Arc;

use physics::model::problem::{Problem, Solver};
use physics::observable::spectrum::{Point, points};
use physics::resolution::grid::Grid;
use physics::resolution::plan::{Azimuth, Part, parts};
use serde::Serialize;
use table::{BadColumn, Table};

use super::kind::Kind;
use super::{Inputs, StageError, Task, accuracies, g_broadening, position};

/// Its inputs are the solves that [`parts`] lists.
#[derive(Serialize)]
pub struct Spectrum {
    pub problem: Problem,
    pub alpha_s: f64,
    #[serde(rename = "theta_over_dn")]
    pub angles: Arc<[f64]>,
    #[serde(rename = "grids")]
    pub coarse: [Grid; 3],
    #[serde(flatten)]
    pub azimuth: Option<Azimuth>,
}

impl Spectrum {
    pub fn parts(&self) -> Vec<Part> {
        parts(self.coarse, self.azimuth)
    }

    /// The first `count` inputs.
    pub fn read<T>(
        &self,
        inputs: &Inputs<'_>,
        count: usize,
        read: impl Fn(&Table, Grid) -> Result<T, BadColumn>,
    ) -> Result<Vec<T>, BadColumn> {
        let tables = inputs.tables.get(..count).ok_or_else(|| BadColumn("value".into()))?;
        tables.iter().zip(self.parts()).map(|((_, table), (grid, _))| read(table, grid)).collect()
    }

    fn averages<T>(
        &self,
        inputs: &Inputs<'_>,
        read: impl Fn(&Table, Grid) -> Result<T, BadColumn>,
    ) -> Result<[[T; 2]; 3], BadColumn> {
        let mut terms = self.read(inputs, 6, read)?.into_iter();
        Ok([(); 3].map(|()| [(); 2].map(|()| terms.next().expect("six were read"))))
    }

    pub fn points(&self, inputs: &Inputs<'_>) -> Result<Vec<Point>, StageError> {
        let Self { problem, alpha_s, angles, .. } = self;
        Ok(if problem.solver() == Solver::Position {
            let terms =
                self.averages(inputs, |table, grid| position::read(table, grid, &problem.medium))?;
            physics::observable::position::points(problem, *alpha_s, angles, &terms)?
        } else {
            points(problem, *alpha_s, angles, &self.averages(inputs, g_broadening::read)?)?
        })
    }
}

impl Task for Spectrum {
    fn kind(&self) -> Kind {
        Kind::Spectrum
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let points = self.points(inputs)?;
        let table = Table::default()
            .with_numbers("theta_over_dn", self.angles.to_vec())
            .with_numbers("independent", points.iter().map(|point| point.independent))
            .with_numbers("c_term", points.iter().map(|point| point.c_term))
            .with_numbers("ab_term", points.iter().map(|point| point.ab_term))
            .with_numbers("quark", points.iter().map(Point::quark));
        Ok(accuracies::append(table, &Vec::from_iter(points.iter().map(Point::accuracy))))
    }
}
