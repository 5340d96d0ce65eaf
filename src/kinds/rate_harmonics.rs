//! `rate_harmonics`: the solver's step that builds the operators L₀ and G₀ from the rate.

use physics::solver::momentum::steps::RateHarmonics;

use super::kind::Kind;
use super::solver::solver_step;

pub static KIND: Kind = Kind {
    glossary: &[
        ("k", "The momentum of a row of the operators, over μ."),
        ("q", "The momentum of a column, over μ."),
        ("L0", "The entry of the operator L₀, which broadens."),
        ("G0", "The entry of the operator G₀."),
    ],
    ..solver_step(RateHarmonics::NAME, "harmonics", "The operators L0 and G0 near their diagonals.")
};
