//! The definition of a rate in closed form, and a series that such rates share.

use crate::model::potential::Potential;
use crate::numerics::special::EULER_GAMMA;

pub struct ClosedForm {
    /// The rate's name in pipelines, and its label in figures.
    pub name: &'static str,
    pub label: &'static str,
    /// v(z) = σ(z)/2, which is all that position space needs.
    pub dipole: fn(f64) -> f64,
    /// v′(z)/z.
    pub slope: fn(f64) -> f64,
    /// The potential, if momentum space supports this rate too.
    pub potential: Option<Potential>,
}

/// Returns Σₖ₌₁ (z/2)²ᵏ/(k!)² · term(k, Hₖ − γ − ln(z/2)). It is for z < 1, where the closed forms cancel.
pub fn small_dipole_series(z: f64, term: impl Fn(f64, f64) -> f64) -> f64 {
    /// The relative size of the power at which the sum stops. A term is at most about ten times its power.
    const ROUNDING: f64 = 1e-17;
    const INVERSES: [f64; 10] =
        [1.0, 0.5, 1.0 / 3.0, 0.25, 0.2, 1.0 / 6.0, 1.0 / 7.0, 0.125, 1.0 / 9.0, 0.1];
    if z == 0.0 {
        return 0.0;
    }
    let (mut power, mut logarithm, mut sum) = (1.0, -EULER_GAMMA - (0.5 * z).ln(), 0.0);
    for (k, inverse) in (1..=10).map(f64::from).zip(INVERSES) {
        power *= 0.25 * z * z * inverse * inverse;
        logarithm += inverse;
        sum += power * term(k, logarithm);
        if power < ROUNDING * sum {
            break;
        }
    }
    sum
}
