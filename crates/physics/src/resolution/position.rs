//! What the meshes of position space resolve.

use super::ladder::rung;
use crate::error::{Error, Limit};
use crate::model::problem::Antenna;

/// A mesh serves θ/δn at least up to this value, so that a change of angles seldom needs a new mesh.
const USUAL_ANGLE: f64 = 10.0;
/// A gluon forms at momenta of about √x, and a mesh resolves at least this multiple of √x.
pub const FORMATION_REACH: f64 = 8.0;
/// The harmonics of the vacuum's interference fall by −ln(√2 − 1) e-folds each.
pub const VACUUM_FALL: f64 = 0.88;
/// The first rung of the ladder of momenta. It is below what any problem in the served range needs.
const LOWEST_TOP: f64 = 1.0 / (1 << 20) as f64;

/// The meshes resolve the largest momentum everywhere, so their cost grows with these three products. The
/// limits are wide enough for every pattern.
const PHASE: Limit = Limit::new("in position space, x·Rc²", 0.0..=500.0);
const SOURCE: Limit = Limit::new("in position space, x·Rc²·theta_over_dn", 0.0..=5000.0);
const CHIRP: Limit = Limit::new("in position space, x·(Rc·theta_over_dn)²", 0.0..=2e6);
/// The time steps follow the oscillation of a massive gluon, and the mesh grows with their number.
const MASS: Limit =
    Limit::new("for a spectrum or a pattern, the masses' phase (m_g² + ω²m²/E²)L/2ω", 0.0..=500.0);

/// Returns the larger M²/x of the two legs.
pub fn mass_phase(antenna: &Antenna) -> f64 {
    antenna.masses[0].max(antenna.masses[1]).powi(2) / antenna.x
}

/// Returns the power of two up to which a mesh resolves momenta, for angles up to `widest`.
pub fn top(antenna: &Antenna, widest: f64) -> Result<f64, Error> {
    MASS.check(mass_phase(antenna))?;
    PHASE.check(antenna.phase())?;
    SOURCE.check(antenna.phase() * widest)?;
    CHIRP.check(antenna.phase() * widest * widest)?;
    let needed =
        (antenna.momentum() * widest.max(USUAL_ANGLE)).max(FORMATION_REACH * antenna.x.sqrt());
    Ok(rung(LOWEST_TOP, 2.0, needed))
}
