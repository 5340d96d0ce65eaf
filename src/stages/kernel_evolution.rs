//! `kernel_evolution`: the gluon's formation, as the pulses that feed its broadening.

use physics::model::medium::Medium;
use physics::solver::momentum::kernel::Kernel;
use serde::Serialize;
use table::Table;

use super::kind::Kind;
use super::rate_harmonics::RateHarmonics;
use super::{Inputs, StageError, Task, long_table, smed};

/// What both the formation and the broadening of a gluon depend on.
#[derive(Clone, Serialize)]
pub struct Propagation {
    #[serde(flatten)]
    pub harmonics: RateHarmonics,
    pub medium: Medium,
    pub resummed: bool,
}

#[derive(Serialize)]
pub struct KernelEvolution(pub Propagation);

impl Task for KernelEvolution {
    fn kind(&self) -> Kind {
        Kind::KernelEvolution
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError> {
        let Propagation { harmonics, medium, resummed } = &self.0;
        let (grid, harmonics, decoherence) =
            (&harmonics.grid, &harmonics.read(inputs)?, smed::read(inputs, medium)?);
        let (pulses, _) = Kernel {
            grid,
            operators: harmonics,
            medium,
            decoherence: decoherence.as_ref(),
            resummed: *resummed,
        }
        .evolve()?;
        Ok(long_table(
            ["q", "opacity_left", "pulse"],
            harmonics.panels.nodes(),
            &pulses.opacities_left(),
            &pulses.amounts,
        ))
    }
}
