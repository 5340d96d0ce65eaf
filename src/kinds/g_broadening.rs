//! `g_broadening`

use physics::solver::momentum::steps::GBroadening;

use super::kind::Kind;
use super::solver::solver_step;
use super::{h_initial, kernel_evolution, rate_harmonics, smed};

pub static KIND: Kind = Kind {
    inputs: &[&rate_harmonics::KIND, &smed::KIND, &h_initial::KIND, &kernel_evolution::KIND],
    ..solver_step(
        GBroadening::NAME,
        "broadening",
        "Each term of the spectrum at the end of the medium.",
    )
};
