//! What the solver's own stages share. They run whatever the stages after them ask for.

use super::kind::{Kind, MadeOf};
use crate::parameters::name::Name;

/// Each term has two grids, and three or four steps on each.
pub const TASKS_PER_SPECTRUM: u32 = 20;
/// The same for each of some tens of harmonics.
pub const TASKS_PER_PATTERN: u32 = 500;

/// A stage that nothing asks anything of runs its part of the averaged spectrum.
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
