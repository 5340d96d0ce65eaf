//! A direction in the transverse plane, as the two legs see it.

/// A direction that is closer to a leg than this, in θ/δn, counts as lying on the leg.
pub const ON_LEG: f64 = 1e-9;

/// A direction as seen from one leg: θ/δn, and the cosine of the azimuth from the other leg.
#[derive(Clone, Copy)]
pub struct Direction {
    pub angle: f64,
    pub cosine: f64,
}

/// Returns the direction as seen from the quark and as seen from the antiquark.
pub fn from_both_legs(angle: f64, phi: f64) -> [Direction; 2] {
    let along = (1.0 - angle) + 2.0 * angle * (0.5 * phi).sin().powi(2);
    let other = match along.hypot(angle * phi.sin()) {
        ..ON_LEG => Direction { angle: 0.0, cosine: 0.0 },
        distance => Direction { angle: distance, cosine: along / distance },
    };
    [Direction { angle, cosine: phi.cos() }, other]
}
