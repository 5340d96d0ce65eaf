//! What the meshes of position space resolve.

use crate::error::{Error, Limit};
use crate::model::problem::Antenna;

/// The meshes resolve the largest momentum everywhere, so their cost grows with these.
const PHASE: Limit = Limit::new("in position space, x·Rc²", 0.0..=500.0);
const SOURCE: Limit = Limit::new("in position space, x·Rc²·theta_over_dn", 0.0..=5000.0);
const CHIRP: Limit = Limit::new("in position space, x·(Rc·theta_over_dn)²", 0.0..=1e6);

/// The momentum that a mesh resolves, for angles up to `widest`: a power of two.
pub fn top(antenna: &Antenna, widest: f64) -> Result<f64, Error> {
    PHASE.check(antenna.phase())?;
    SOURCE.check(antenna.phase() * widest)?;
    CHIRP.check(antenna.phase() * widest * widest)?;
    // The gluon's formation needs the second in any case.
    let needed = (antenna.momentum() * widest.max(10.0)).max(8.0 * antenna.x.sqrt());
    Ok((-20..)
        .map(|rung| 2f64.powi(rung))
        .find(|&rung| rung >= needed)
        .expect("the ladder has no end"))
}
