//! The chirp cos(K²/x) where the time steps do not follow it, to leading order in 1/Ω, Ω = K²/x.
//!
//! By parts, all that the steps miss of R or C is in the state u at the medium's end, through the
//! *end term* −2x n G₀ Re u/Ω. A fast gluon moves on a straight line, so that state is known:
//!
//! ```text
//! u = [S y − D Θ(r − 1) exp(−iΩ)]/iΩ,      D = exp(−∫dt n v(2Kt/x))
//! ```
//!
//! For R, S = y = Θ = 1. The steps' own end term of the second part is replaced by the true one.

use num_complex::Complex64 as c64;

use crate::model::medium::Medium;
use crate::model::problem::{Problem, Term};
use crate::numerics::panels::{Panels, edges_toward_zero};
use crate::numerics::special::smooth_step;
use crate::resolution::asymptote::detuning;
use crate::resolution::grid::Grid;
use crate::solver::vacuum::vacuum_wave;

/// The state counts from the first of these in ln Ω, less that of the phase which is followed. The edge
/// is as wide as the second, which is too gentle to leave a ripple, and is complete before that phase.
const ONSET: [f64; 2] = [-0.9, 0.3];
/// The same in the [`detuning`], as y jumps at the antiquark.
const DETUNED: [f64; 2] = [1.2, 0.3];
/// The first panel and the nodes with which the exponent of D has five digits.
const FIRST_PANEL: f64 = 1e-3;
const ORDER: usize = 8;

/// At the nodes, what G₀ takes to the end term of the chirp that the steps have left in `state`.
/// `coherent` is S at the end.
pub fn end_state(
    grid: &Grid,
    nodes: &[f64],
    state: &[c64],
    medium: &Medium,
    coherent: f64,
) -> Vec<f64> {
    let (x, window) = (grid.x(), grid.window());
    let followed = f64::from(grid.chirp_phase());
    let rising = |at: f64, [middle, width]: [f64; 2]| smooth_step((middle - at) / width);
    let at = |(&q, u): (&f64, &c64)| {
        let frequency = q * q / x;
        let (share, driven) = window.map_or((1.0, 0.0), |window| {
            let (antenna, passed) = (&window.antenna, window.passed_at_end(q));
            let wave =
                if passed > 0.0 { vacuum_wave(antenna, q / antenna.momentum()).im } else { 0.0 };
            (rising(detuning(antenna, q), DETUNED), coherent * passed * wave / frequency)
        });
        let onset = rising((frequency / followed).ln(), ONSET);
        -2.0 * x * medium.density(1.0) * share * onset * (u.re - driven) / frequency
    };
    nodes.iter().zip(state).map(at).collect()
}

/// The true end term at momentum `k`, which is 4x² n D (v′(z)/z) cos Ω/K⁴ with z = 2K/x.
pub fn asymptote(problem: &Problem, term: Term, k: f64) -> f64 {
    let Problem { rate, method, medium, antenna, .. } = problem;
    if term == Term::C && k < antenna.momentum() {
        return 0.0;
    }
    let (frequency, z) = (k * k / antenna.x, 2.0 * k / antenna.x);
    let times = Panels::new(edges_toward_zero(1.0, FIRST_PANEL).chain([0.0]).collect(), ORDER);
    let scatterings = medium.on(&times).into_iter().filter(|_| method.resums());
    let exponent: f64 = scatterings.map(|at| at.weight * at.loss(rate, z * at.time)).sum();
    4.0 * medium.density(1.0) * (-exponent).exp() * rate.dipole_slope(z) * frequency.cos()
        / frequency.powi(2)
}
