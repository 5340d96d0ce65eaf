//! `kernel_evolution`

use physics::solver::momentum::steps::KernelEvolution;

use super::kind::Kind;
use super::solver::solver_step;
use super::{rate_harmonics, smed};

pub static KIND: Kind = Kind {
    inputs: &[&rate_harmonics::KIND, &smed::KIND],
    ..solver_step(KernelEvolution::NAME, "kernel", "The gluon's formation.")
};
