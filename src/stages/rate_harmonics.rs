//! `rate_harmonics`: the entries of L₀ and G₀ near their diagonals, on one grid.

use physics::model::potential::Potential;
use physics::model::problem::Term;
use physics::resolution::grid::Grid;
use physics::solver::momentum::operators::{CloseEntries, Operators, close_pairs};
use serde::Serialize;
use table::Table;

use super::kind::Kind;
use super::{Inputs, StageError, Task};

#[derive(Clone, Serialize)]
pub struct RateHarmonics {
    pub rate: Potential,
    pub grid: Grid,
    /// A task for an azimuthal harmonic has that of the average as its input.
    pub harmonic: Option<i32>,
}

impl Task for RateHarmonics {
    fn kind(&self) -> Kind {
        Kind::RateHarmonics
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let panels = self.grid.panels();
        let (pairs, nodes) = (close_pairs(&panels), panels.nodes());
        let CloseEntries { l0, g0 } = match self.harmonic {
            None => CloseEntries::new(self.rate, &panels),
            Some(harmonic) => CloseEntries::of_harmonic(
                self.rate,
                &panels,
                harmonic,
                inputs.one(Kind::RateHarmonics)?.exactly("L0", pairs.len() * panels.order())?,
            ),
        };
        let table = Table::default()
            .with_numbers(
                "k",
                pairs
                    .iter()
                    .flat_map(|&(node, _)| std::iter::repeat_n(nodes[node], panels.order())),
            )
            .with_numbers(
                "q",
                pairs.iter().flat_map(|&(_, source)| &nodes[panels.indices(source)]).copied(),
            )
            .with_numbers("L0", l0);
        Ok(if self.has_g0() { table.with_numbers("G0", g0) } else { table })
    }
}

impl RateHarmonics {
    fn has_g0(&self) -> bool {
        self.grid.term() != Term::Ab
    }

    /// This task's result, for a task that has it as an input.
    pub fn read(&self, inputs: &Inputs<'_>) -> Result<Operators, StageError> {
        let (table, panels) = (inputs.one(Kind::RateHarmonics)?, self.grid.panels());
        let rows = close_pairs(&panels).len() * panels.order();
        let g0 = self.has_g0().then(|| table.exactly("G0", rows)).transpose()?;
        Ok(Operators::from_entries(
            self.rate,
            panels,
            self.harmonic,
            table.exactly("L0", rows)?,
            g0,
        ))
    }
}
