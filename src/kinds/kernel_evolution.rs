//! `kernel_evolution`: the solver's step for the gluon's formation.

use physics::solver::momentum::steps::KernelEvolution;

use super::kind::Kind;
use super::rate_harmonics;
use super::smed;
use super::solver::solver_step;

pub static KIND: Kind = Kind {
    inputs: &[&rate_harmonics::KIND, &smed::KIND],
    glossary: &[
        ("q", "In momentum space, the momentum over μ."),
        ("opacity_left", "The opacity that a pulse of gluons still has ahead of it."),
        ("pulse", "The amount Re(2ixu) n ds of that pulse."),
        ("end_state", "Where the steps follow the chirp far, what gives its end term."),
        ("z", "In position space, the size of the dipole times μ."),
        ("F", "The function F(z), whose transform is R or C."),
        ("harmonic_N", "For a pattern or a cone, its azimuthal harmonic N."),
    ],
    ..solver_step(KernelEvolution::NAME, "kernel", "The gluon's formation.")
};
