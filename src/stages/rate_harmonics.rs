//! `rate_harmonics`: the entries of L₀ and G₀ near their diagonals, on one grid.

use faer::MatRef;
use serde::Serialize;

use super::kind::Kind;
use super::{Inputs, StageError, Task};
use crate::numerics::hierarchical::Tree;
use crate::physics::grid::Grid;
use crate::physics::harmonics::Harmonics;
use crate::physics::rate::Rate;
use crate::table::Table;

#[derive(Clone, Serialize)]
pub struct RateHarmonics {
    pub rate: Rate,
    pub grid: Grid,
}

impl Task for RateHarmonics {
    fn kind(&self) -> Kind {
        Kind::RateHarmonics
    }

    fn run(&self, _: &Inputs<'_>) -> Result<Table, StageError> {
        let Harmonics { panels, l0, g0, .. } = Harmonics::new(&self.rate, self.grid.panels());
        let (tree, nodes) = (Tree::new(&panels), panels.nodes());
        let mut columns: [Vec<f64>; 4] = Default::default();
        for panel in 0..panels.count() {
            for (column, &q) in nodes[tree.near_nodes(panel)].iter().enumerate() {
                columns[0].extend(&nodes[panels.indices(panel)]);
                columns[1].extend(std::iter::repeat_n(q, panels.order()));
                columns[2].extend(l0[panel].col_as_slice(column));
                columns[3].extend(g0[panel].col_as_slice(column));
            }
        }
        let named = ["k", "q", "L0", "G0"].into_iter().zip(columns);
        Ok(named.fold(Table::default(), |table, (name, values)| table.with_numbers(name, values)))
    }
}

impl RateHarmonics {
    /// This task's result, for a task that has it as an input.
    pub fn read(&self, inputs: &Inputs<'_>) -> Result<Harmonics, StageError> {
        let (table, panels) = (inputs.one(Kind::RateHarmonics)?, self.grid.panels());
        let tree = Tree::new(&panels);
        let widths: Vec<usize> = (0..panels.count()).map(|panel| tree.near_nodes(panel).len()).collect();
        let blocks = |name: &str| {
            let mut entries = table.exactly(name, widths.iter().sum::<usize>() * panels.order())?;
            let block = |&width: &usize| {
                let taken;
                (taken, entries) = entries.split_at(width * panels.order());
                MatRef::from_column_major_slice(taken, panels.order(), width).to_owned()
            };
            Ok::<_, StageError>(widths.iter().map(block).collect())
        };
        Ok(Harmonics { l0: blocks("L0")?, g0: blocks("G0")?, rate: self.rate.clone(), panels })
    }
}
