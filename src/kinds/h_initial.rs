//! `h_initial`

use physics::solver::momentum::steps::HSource;

use super::kind::Kind;
use super::rate_harmonics;
use super::solver::solver_step;

pub static KIND: Kind = Kind {
    inputs: &[&rate_harmonics::KIND],
    ..solver_step(HSource::NAME, "h", "H, the source of the A + B term.")
};
