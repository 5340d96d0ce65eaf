//! What the *solver stages* share. Each runs one step of the solver for the stages after it.

use super::kind::{Kind, MadeOf};
use crate::parameters::name::Name;

/// Each term has two solver grids, and three or four steps on each.
pub const TASKS_PER_SPECTRUM: u32 = 20;
/// A pattern takes the tasks of a spectrum for each of some tens of harmonics.
pub const TASKS_PER_PATTERN: u32 = 500;

/// Creates the kind of a solver stage. If no later stage uses it, it runs its step of the averaged spectrum.
pub const fn solver_step(
    name: &'static str,
    implied_name: &'static str,
    meaning: &'static str,
) -> Kind {
    Kind {
        reads: &[Name::X, Name::RC, Name::ANGLE, Name::METHOD, Name::SOLVER, Name::TOLERANCE],
        implied_name,
        made_of: MadeOf::Medium(|setup| setup.averaged_spectrum()),
        tasks: TASKS_PER_SPECTRUM,
        ..Kind::new(name, meaning)
    }
}
