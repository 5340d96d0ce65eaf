//! `kernel_evolution` and `g_broadening` in position space: a term against the dipole's size.
//!
//! Broadening is only a factor there. So R and C are complete when the evolution ends, and A + B,
//! which has no evolution, is a broadening.

use faer::c64;
use physics::model::medium::Medium;
use physics::model::problem::Term;
use physics::model::rate::Rate;
use physics::resolution::grid::Grid;
use physics::solver::position::setup::{Dipoles, Setup};
use physics::solver::position::{formation, interference};
use serde::Serialize;
use table::{BadColumn, Table};

use super::kind::Kind;
use super::{Inputs, StageError, Task, smed};

#[derive(Serialize)]
#[serde(tag = "solver", rename = "position")]
pub struct PositionTerm {
    pub rate: Rate,
    pub medium: Medium,
    pub grid: Grid,
    pub resummed: bool,
}

fn sizes(grid: &Grid, medium: &Medium) -> Vec<f64> {
    if grid.term() == Term::Ab {
        interference::mesh(grid, medium).nodes().to_vec()
    } else {
        formation::mesh(grid).nodes
    }
}

impl Task for PositionTerm {
    fn kind(&self) -> Kind {
        if self.grid.term() == Term::Ab { Kind::GBroadening } else { Kind::KernelEvolution }
    }

    fn rate(&self) -> Option<&Rate> {
        Some(&self.rate)
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let (Self { rate, medium, grid, resummed }, decoherence) =
            (self, smed::read(inputs, &self.medium)?);
        let setup =
            Setup { grid, rate, medium, decoherence: decoherence.as_ref(), resummed: *resummed };
        let table = Table::default().with_numbers("z", sizes(grid, medium));
        if grid.term() != Term::Ab {
            return Ok(table.with_numbers("F", formation::solve(&setup)?.0));
        }
        let Dipoles { values, vacuum_weight, .. } = interference::solve(&setup);
        Ok(table
            .with_numbers("W_re", values.iter().map(|value| value.re))
            .with_numbers("W_im", values.iter().map(|value| value.im))
            .with_numbers("vacuum_weight", values.iter().map(|_| vacuum_weight)))
    }
}

/// The result of a task on `grid`.
pub fn read(table: &Table, grid: Grid, medium: &Medium) -> Result<Dipoles, BadColumn> {
    let rows = sizes(&grid, medium).len();
    if grid.term() != Term::Ab {
        return Ok(Dipoles {
            grid,
            values: table.exactly("F", rows)?.iter().map(c64::from).collect(),
            vacuum_weight: 0.0,
        });
    }
    let parts = table.exactly("W_re", rows)?.iter().zip(table.exactly("W_im", rows)?);
    Ok(Dipoles {
        grid,
        values: parts.map(|(&re, &im)| c64::new(re, im)).collect(),
        vacuum_weight: table.exactly("vacuum_weight", rows)?[0],
    })
}
