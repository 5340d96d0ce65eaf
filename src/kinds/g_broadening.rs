//! `g_broadening`: the solver's step that broadens each term of the spectrum up to the end of the medium.

use physics::solver::momentum::steps::GBroadening;

use super::h_initial;
use super::kernel_evolution;
use super::kind::Kind;
use super::rate_harmonics;
use super::smed;
use super::solver::solver_step;

pub static KIND: Kind = Kind {
    inputs: &[&rate_harmonics::KIND, &smed::KIND, &h_initial::KIND, &kernel_evolution::KIND],
    glossary: &[
        ("K", "In momentum space, the gluon's momentum over μ."),
        ("value", "R, C or δn²(A + B) at that momentum."),
        ("end_term", "The part of that value which the chirp's asymptote may replace."),
        ("z", "In position space, the size of the dipole times μ."),
        ("W_re", "The real part of the integrand of A + B."),
        ("W_im", "Its imaginary part."),
        ("vacuum_weight", "The factor of the vacuum's interference in A + B."),
        ("harmonic_N", "For a pattern or a cone, the azimuthal harmonic N of that integrand."),
    ],
    ..solver_step(
        GBroadening::NAME,
        "broadening",
        "Each term of the spectrum at the end of the medium.",
    )
};
