//! A tabulated function that goes on as a power law beyond each end.

use crate::numerics::interpolant::Sample;
use crate::numerics::power_curve::PowerCurve;

pub struct Continued {
    curve: PowerCurve,
    /// The abscissae at which the power laws take over, and their exponents.
    pub ends: [f64; 2],
    pub tails: [f64; 2],
    logarithms: [f64; 2],
}

impl Continued {
    /// Interpolates `rows`. The tails start a factor `insets` inside the table's ends, with the curve's
    /// slopes there.
    pub fn new(rows: &[Sample], insets: [f64; 2]) -> Self {
        let curve = PowerCurve::new(rows);
        let [first, last] = curve.ends();
        // At least half of the table's range in the logarithm is kept.
        let most = (last / first).powf(0.25);
        let ends = [first * insets[0].min(most), last / insets[1].min(most)];
        Self {
            tails: [curve.exponent(ends[0], ends[1]), curve.exponent(ends[1], ends[0])],
            logarithms: ends.map(|end| curve.logarithm(end)),
            ends,
            curve,
        }
    }

    pub fn at(&self, at: f64) -> f64 {
        let tail = |end: usize| self.logarithms[end] + self.tails[end] * (at / self.ends[end]).ln();
        match at {
            _ if at < self.ends[0] => tail(0),
            _ if at > self.ends[1] => tail(1),
            _ => self.curve.logarithm(at),
        }
        .exp()
    }
}
