//! The dipole cross-section of a tabulated V(q).

use std::f64::consts::PI;
use std::iter;
use std::sync::OnceLock;

use super::continued::Continued;
use crate::numerics::gauss::{Gauss, to_unit};
use crate::numerics::panels::Panels;
use crate::numerics::special::{FADED, bessel_pair, fade};

/// Panels in ln q, and cells in ln z, are narrow enough to resolve J₀(qz) until it is faded out.
const PER_E_FOLD: f64 = 13.0;
const ORDER: usize = 12;
/// V is summed over |ln q| up to this, which gives v for |ln z| up to [`LOG_SIZES`].
const LOG_MOMENTA: f64 = 34.0;
const LOG_SIZES: f64 = 28.0;

/// v(z) = ∫ q dq V(q) [1 − J₀(qz)]/4π.
///
/// The spectrum at large K depends on fourth derivatives of v. So every z uses the same quadrature rule in q,
/// whose error is then as smooth as v itself.
pub struct Transform {
    /// The nodes q with their weights, which include qV/4π.
    rule: Vec<(f64, f64)>,
    /// v at the Gauss nodes of each cell in ln z, computed on demand.
    cells: Vec<OnceLock<Vec<f64>>>,
}

impl Transform {
    pub fn new(potential: &Continued) -> Self {
        let count = (LOG_MOMENTA * PER_E_FOLD) as i32;
        let ends = potential.ends.into_iter().filter(|&q| q > 0.0).map(f64::ln);
        let panels = Panels::new(
            (-count..=count).map(|edge| f64::from(edge) / PER_E_FOLD).chain(ends).collect(),
            ORDER,
        );
        // The remainder of each tail is one more node, because qz ≪ 1 or qz ≫ 1 throughout that remainder.
        let low = if potential.ends[0] > 0.0 { potential.tails[0] } else { 0.0 };
        let logarithms = iter::once((-LOG_MOMENTA, 1.0 / (low + 4.0)))
            .chain(panels.nodes().iter().copied().zip(panels.weights().iter().copied()))
            .chain([(LOG_MOMENTA, -1.0 / (potential.tails[1] + 2.0))]);
        let node = |(q, weight): (f64, f64)| (q, weight * q * q * potential.at(q) / (4.0 * PI));
        Self {
            rule: logarithms.map(|(logarithm, weight)| node((logarithm.exp(), weight))).collect(),
            cells: (0..(2.0 * LOG_SIZES * PER_E_FOLD) as usize + 1)
                .map(|_| OnceLock::new())
                .collect(),
        }
    }

    fn sum(&self, z: f64) -> f64 {
        let one_minus_j0 = |y: f64| match y {
            ..1e-3 => 0.25 * y * y * (1.0 - y * y / 16.0),
            ..0.5 => {
                (1..=7).rev().fold(0.0, |rest, k| 0.25 * y * y / f64::from(k * k) * (1.0 - rest))
            }
            ..FADED => 1.0 - bessel_pair(y)[0] * fade(y),
            _ => 1.0,
        };
        self.rule.iter().map(|(q, weight)| weight * one_minus_j0(q * z)).sum()
    }

    pub fn at(&self, z: f64) -> f64 {
        let logarithm = z.ln().clamp(-LOG_SIZES, LOG_SIZES);
        let cell = ((logarithm + LOG_SIZES) * PER_E_FOLD) as usize;
        let start = cell as f64 / PER_E_FOLD - LOG_SIZES;
        let (rule, span) = (Gauss::with(ORDER), start..start + 1.0 / PER_E_FOLD);
        let values = self.cells[cell]
            .get_or_init(|| rule.on(&span).map(|(at, _)| self.sum(at.exp())).collect());
        rule.interpolate(values, to_unit(&span, logarithm))
    }
}
