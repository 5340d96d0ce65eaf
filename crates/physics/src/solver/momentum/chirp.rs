//! The chirp cos(K²/x) where the time steps do not resolve it, to leading order in 1/Ω, with Ω = K²/x.
//!
//! Integration by parts shows that all that the steps miss of R or C depends only on the state u at the end
//! of the medium, through the *end term* −2x n G₀ Re u/Ω. A fast gluon is not deflected, so that state is
//! known:
//!
//! ```text
//! u = [S y − D Θ(r − 1) exp(−iΩ)]/iΩ,      D = exp(−∫dt n v(2Kt/x))
//! ```
//!
//! For R, S = y = Θ = 1. The numerical end term of the second part is replaced by the exact end term.

use num_complex::Complex64 as c64;

use crate::model::medium::Medium;
use crate::model::problem::{Problem, Term};
use crate::numerics::panels::{Panels, edges_toward_zero};
use crate::numerics::special::smooth_step;
use crate::resolution::asymptote::detuning;
use crate::resolution::grid::Grid;
use crate::solver::vacuum::vacuum_wave;

/// The centre and the width of the smooth step that switches on the end term, in ln(Ω/P), where P is the
/// resolved phase. The step is too gentle to cause a ripple, and is complete before P.
const ONSET: [f64; 2] = [-0.9, 0.3];
/// The centre and the width of a like step in the [`detuning`], because y jumps at the antiquark.
const DETUNED: [f64; 2] = [1.2, 0.3];
/// The length of the first time panel and the nodes per panel, which give the exponent of D to five digits.
const FIRST_PANEL: f64 = 1e-3;
const ORDER: usize = 8;

/// Returns, at the nodes, the function that G₀ turns into the end term of the chirp in `state`. `coherent` is
/// S at the end of the medium.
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

/// Returns the exact end term at momentum `k`, which is 4x² n D (v′(z)/z) cos Ω/K⁴ with z = 2K/x.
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
