//! `rate_harmonics`

use physics::solver::momentum::steps::RateHarmonics;

use super::kind::Kind;
use super::solver::solver_step;

pub static KIND: Kind =
    solver_step(RateHarmonics::NAME, "harmonics", "The operators L0 and G0 near their diagonals.");
