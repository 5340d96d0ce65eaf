//! `h_initial`: the solver's step that computes H, the source of the A + B term.

use physics::solver::momentum::steps::HSource;

use super::kind::Kind;
use super::rate_harmonics;
use super::solver::solver_step;

pub static KIND: Kind = Kind {
    inputs: &[&rate_harmonics::KIND],
    glossary: &[
        ("q", "The momentum, over μ."),
        ("s", "The time, over L."),
        ("H0", "H at the time 0."),
        ("H_minus_H0", "What H has changed by since then."),
    ],
    ..solver_step(HSource::NAME, "h", "H, the source of the A + B term.")
};
