//! `g_broadening`: one term of the spectrum at the end of the medium, at every momentum of a grid.

use physics::model::problem::Term;
use physics::numerics::gauss::MAX_NODES;
use physics::resolution::grid::Grid;
use physics::solver::momentum::broadening::{Pulses, ab_term};
use physics::solver::momentum::h_initial::HInitial;
use serde::Serialize;
use table::{BadColumn, Table};

use super::h_initial::HSource;
use super::kernel_evolution::Propagation;
use super::kind::Kind;
use super::{Inputs, StageError, Task, matrix, smed};
use physics::solver::momentum::term::MomentumTerm;

#[derive(Serialize)]
pub struct GBroadening(pub Propagation);

impl Task for GBroadening {
    fn kind(&self) -> Kind {
        Kind::GBroadening
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let Propagation { harmonics: source, medium, resummed } = &self.0;
        let harmonics = source.read(inputs)?;
        let momenta = harmonics.panels.nodes();
        let values = if source.grid.term() == Term::Ab {
            let (shared, breaks) =
                (HSource(source.clone()), medium.profile().breaks(source.grid.level));
            // The stored moments of H serve every smooth density. One with corners needs its own.
            let h = if breaks.is_empty() {
                shared.read(inputs, momenta.len())?
            } else {
                let (window, times) = shared.window_and_times(&breaks);
                HInitial::new(&harmonics, &window, times)
            };
            ab_term(
                &harmonics,
                &h,
                medium,
                smed::read(inputs, medium)?.as_ref(),
                *resummed,
                source.grid.level,
            )
        } else {
            let amounts = matrix(inputs.one(Kind::KernelEvolution)?, "pulse", momenta.len())?;
            if amounts.ncols() > MAX_NODES {
                return Err(BadColumn("pulse".into()).into());
            }
            Pulses::from_amounts(medium, *resummed, amounts).kernel_term(&harmonics)
        };
        Ok(Table::default().with_numbers("K", momenta.to_vec()).with_numbers("value", values))
    }
}

/// The result of a task on `grid`.
pub fn read(table: &Table, grid: Grid) -> Result<MomentumTerm, BadColumn> {
    let panels = grid.panels();
    Ok(MomentumTerm {
        values: table.exactly("value", panels.nodes().len())?.to_vec(),
        grid,
        harmonic: None,
        panels,
    })
}
