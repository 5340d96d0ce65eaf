//! The step that gives the azimuthal average of a term in position space, as a function of the dipole's size.
//!
//! In position space broadening is only a factor. So R and C are complete when the evolution ends, and the
//! step of A + B, which has no evolution, is named as a broadening.

use num_complex::Complex64 as c64;
use serde::Serialize;
use table::{BadColumn, Table};

use super::formation;
use super::interference;
use super::setup::{Dipoles, Setup};
use crate::error::Error;
use crate::model::medium::Medium;
use crate::model::problem::Term;
use crate::model::rate::Rate;
use crate::refinement::step::{Inputs, Step};
use crate::resolution::grid::Grid;
use crate::resolution::lifetime::Lifetime;
use crate::solver::momentum::steps::{GBroadening, KernelEvolution};

#[derive(Serialize)]
#[serde(tag = "solver", rename = "position")]
pub struct PositionTerm {
    pub rate: Rate,
    pub medium: Medium,
    pub grid: Grid,
    pub resummed: bool,
}

impl PositionTerm {
    fn sizes(&self) -> Vec<f64> {
        if self.grid.term() == Term::Ab {
            return interference::mesh(&self.grid, &self.medium).nodes().to_vec();
        }
        let mesh = formation::mesh(&self.grid);
        let tail = formation::tail(&self.grid, &mesh);
        [&mesh.nodes[..], tail.as_ref().map_or(&[][..], |tail| tail.nodes())].concat()
    }

    fn formed(&self, values: &[f64]) -> Dipoles {
        let within = if self.grid.mass() > 0.0 {
            formation::mesh(&self.grid).nodes.len()
        } else {
            values.len()
        };
        Dipoles {
            grid: self.grid,
            values: values[..within].iter().map(c64::from).collect(),
            smooth: values[within..].to_vec(),
            vacuum_weight: 0.0,
        }
    }
}

impl Step for PositionTerm {
    type Output = Dipoles;

    fn name(&self) -> &'static str {
        if self.grid.term() == Term::Ab { GBroadening::NAME } else { KernelEvolution::NAME }
    }

    fn revision(&self) -> u32 {
        3 + self.rate.revision() + self.medium.revision()
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Dipoles, Error> {
        let Self { rate, medium, grid, resummed } = self;
        let setup = Setup {
            grid,
            rate,
            medium,
            decoherence: inputs.optional(),
            resummed: *resummed,
            lifetime: Lifetime::WHOLE,
            daughters: None,
        };
        if grid.term() == Term::Ab {
            return Ok(interference::solve(&setup));
        }
        let (values, work) = formation::solve(&setup)?;
        inputs.count(work);
        Ok(self.formed(&values))
    }

    fn store(&self, Dipoles { values, smooth, vacuum_weight, .. }: &Dipoles) -> Table {
        let (table, real) =
            (Table::default().with_numbers("z", self.sizes()), values.iter().map(|value| value.re));
        if self.grid.term() != Term::Ab {
            return table.with_numbers("F", real.chain(smooth.iter().copied()));
        }
        let table = if smooth.is_empty() {
            table
        } else {
            table.with_numbers("W_own", smooth.iter().copied())
        };
        table
            .with_numbers("W_re", real)
            .with_numbers("W_im", values.iter().map(|value| value.im))
            .with_numbers("vacuum_weight", values.iter().map(|_| *vacuum_weight))
    }

    fn read(&self, table: &Table) -> Result<Dipoles, BadColumn> {
        let rows = self.sizes().len();
        if self.grid.term() != Term::Ab {
            return Ok(self.formed(table.exactly("F", rows)?));
        }
        let parts = table.exactly("W_re", rows)?.iter().zip(table.exactly("W_im", rows)?);
        let is_massive = self.grid.antenna().is_some_and(|antenna| antenna.is_massive());
        Ok(Dipoles {
            grid: self.grid,
            smooth: if is_massive { table.exactly("W_own", rows)?.to_vec() } else { Vec::new() },
            values: parts.map(|(&re, &im)| c64::new(re, im)).collect(),
            vacuum_weight: table.exactly("vacuum_weight", rows)?[0],
        })
    }
}
