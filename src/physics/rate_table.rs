//! A rate from a table of V(q) or of σ(r).

use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};
use std::{fmt, iter};

use serde::Serialize;

use super::error::{Error, Limit};
use super::rows::{Rows, digest};
use crate::numerics::gauss::{Gauss, to_unit};
use crate::numerics::interpolant::Interpolant;
use crate::numerics::panels::Panels;
use crate::numerics::round;
use crate::numerics::special::{FADED, bessel_pair, fade};

/// Panels in ln q, and cells in ln z, are narrow enough to follow J₀(qz) until it has faded.
const PER_E_FOLD: f64 = 13.0;
const ORDER: usize = 12;
/// V is summed over |ln q| up to this, which gives v for |ln z| up to [`LOG_SIZES`].
const LOG_MOMENTA: f64 = 34.0;
const LOG_SIZES: f64 = 28.0;
const COULOMB: f64 = -4.0;

/// A tabulated rate. Its logarithm is interpolated smoothly, and it continues as a power law
/// beyond each end.
#[derive(Clone, Serialize)]
pub struct RateTable {
    digest: String,
    /// The table's unit of momentum, over μ.
    unit: f64,
    #[serde(skip)]
    dipole: Arc<Dipole>,
}

impl PartialEq for RateTable {
    fn eq(&self, other: &Self) -> bool {
        (&self.digest, self.unit) == (&other.digest, other.unit)
    }
}

impl fmt::Debug for RateTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "RateTable({}, {})", self.digest, self.unit)
    }
}

enum Dipole {
    Given(Curve),
    Transformed(Transform),
}

impl RateTable {
    /// From rows of q/μ and μ²V, in ascending or descending order.
    ///
    /// `tails` are the exponents of q below and above the table. By default the first continues
    /// the table's slope and the second is −4, as for any Coulomb scattering.
    pub fn from_potential(rows: &[[f64; 2]], tails: [Option<f64>; 2]) -> Result<Self, Error> {
        let rows = Rows::new(rows, "rate", 4)?;
        let (mut curve, last) = (Curve::new(&rows, 0)?, rows.pairs.len() - 1);
        let [low, high] = [tails[0].unwrap_or(curve.tails[0]), tails[1].unwrap_or(COULOMB)];
        // The default must not hide a table that itself shows no sign of converging.
        let shown = tails[1]
            .unwrap_or((curve.at(curve.ends[1][0]) / curve.at(0.5 * curve.ends[1][0])).log2());
        for (row, exponent, converges, needed) in [
            (0, low, low > -3.95, "more slowly than q^-3.95"),
            (last, shown, shown < -2.05, "faster than q^-2.05"),
        ] {
            if !converges || exponent.is_infinite() {
                return Err(rows.fault(
                    row,
                    format!(
                        "the tail goes as q^{}, and does not converge, or too slowly: V must fall {needed} there",
                        round(exponent, 3)
                    ),
                ));
            }
        }
        curve.tails = [low, high];
        Ok(Self::new(0.0, &rows, tails, Dipole::Transformed(Transform::new(&curve))))
    }

    /// From rows of μr and σ, in ascending or descending order.
    ///
    /// `tails` are the exponents of r below and above the table. By default they continue its slopes.
    pub fn from_cross_section(rows: &[[f64; 2]], tails: [Option<f64>; 2]) -> Result<Self, Error> {
        let rows = Rows::new(rows, "cross-section", 5)?;
        if matches!(rows.pairs[0], [0.0, value] if value > 0.0) {
            return Err(rows.fault(0, "a dipole of no size must have no cross-section"));
        }
        let mut curve = Curve::new(&rows, usize::from(rows.pairs[0][0] == 0.0))?;
        for (end, row, allowed) in [(0, 0, 0.5..=2.05), (1, rows.pairs.len() - 1, -0.05..=2.05)] {
            curve.tails[end] = tails[end].unwrap_or(curve.tails[end]);
            if !allowed.contains(&curve.tails[end]) {
                let cause = format!(
                    "the tail goes as r^{}, which no rate that converges gives: σ must vanish at r = 0, at least as √r, and rise no faster than r²",
                    round(curve.tails[end], 3)
                );
                return Err(rows.fault(row, cause));
            }
        }
        Ok(Self::new(1.0, &rows, tails, Dipole::Given(curve)))
    }

    fn new(tag: f64, rows: &Rows, tails: [Option<f64>; 2], dipole: Dipole) -> Self {
        let header = [tag, tails[0].unwrap_or(f64::MAX), tails[1].unwrap_or(f64::MAX)];
        Self {
            digest: digest(header.iter().chain(rows.pairs.as_flattened())),
            unit: 1.0,
            dipole: Arc::new(dipole),
        }
    }

    /// The same rows, read as if their unit of momentum were `unit` × μ.
    pub fn in_unit(&self, unit: f64) -> Result<Self, Error> {
        Ok(Self {
            unit: Limit::new("the table's unit over μ", 1e-6..=1e6).check(unit)?,
            ..self.clone()
        })
    }

    pub(crate) fn digest(&self) -> &str {
        &self.digest
    }

    /// v(z) = σ(z)/2.
    pub(crate) fn dipole(&self, z: f64) -> f64 {
        match &*self.dipole {
            _ if z == 0.0 => 0.0,
            Dipole::Given(curve) => 0.5 * curve.at(z * self.unit),
            Dipole::Transformed(transform) => transform.at(z * self.unit),
        }
    }
}

/// A positive function of a positive number.
struct Curve {
    logarithm: Interpolant,
    /// Below about this the interpolation's variable is linear, for a table that starts at zero.
    core: f64,
    ends: [[f64; 2]; 2],
    tails: [f64; 2],
}

fn variable(at: f64, core: f64) -> f64 {
    (at + at.hypot(core)).ln()
}

impl Curve {
    /// Of the rows from `first` on.
    fn new(rows: &Rows, first: usize) -> Result<Self, Error> {
        let pairs = &rows.pairs[first..];
        for (row, &[at, value]) in (first..).zip(pairs) {
            if value == 0.0 {
                return Err(rows.fault(
                    row,
                    "a power law cannot pass through zero; end the table before this row",
                ));
            }
            if at != 0.0 && !(1e-12..=1e12).contains(&at) {
                return Err(rows.fault(row, "the abscissa must be 0, or from 1e-12 to 1e12"));
            }
        }
        let core = if pairs[0][0] == 0.0 { 8.0 * pairs[1][0] } else { 0.0 };
        let (knots, values): (Vec<f64>, Vec<f64>) =
            pairs.iter().map(|&[at, value]| (variable(at, core), value.ln())).unzip();
        let (logarithm, last) = (Interpolant::new(knots, &values), pairs.len() - 1);
        let is_tame = |row: &usize| {
            let middle = logarithm.at(0.5 * (logarithm.knots()[row - 1] + logarithm.knots()[*row]));
            (2.0 * middle - values[row - 1] - values[*row]).abs()
                <= (values[*row] - values[row - 1]).abs() + 0.4
        };
        if let Some(row) = (1..=last).find(|row| !is_tame(row)) {
            return Err(rows.fault(
                first + row,
                "the table is too rough or too sparse here to be interpolated smoothly",
            ));
        }
        let tails =
            [0, last].map(|row| logarithm.slope(row) * pairs[row][0] / pairs[row][0].hypot(core));
        Ok(Self { logarithm, core, ends: [pairs[0], pairs[last]], tails })
    }

    fn at(&self, at: f64) -> f64 {
        let tail = |end: usize| self.ends[end][1] * (at / self.ends[end][0]).powf(self.tails[end]);
        match at {
            _ if at < self.ends[0][0] => tail(0),
            _ if at > self.ends[1][0] => tail(1),
            _ => self.logarithm.at(variable(at, self.core)).exp(),
        }
    }
}

/// v(z) = ∫ q dq V(q) [1 − J₀(qz)]/4π.
///
/// The spectrum at large K depends on fourth derivatives of v. So every z takes the same rule in
/// q, whose error is then as smooth as v itself.
struct Transform {
    /// The nodes q with their weights, which include qV/4π.
    rule: Vec<(f64, f64)>,
    /// v at Gauss nodes in ln z, as far as it has been asked for.
    cells: Vec<OnceLock<Vec<f64>>>,
}

impl Transform {
    fn new(potential: &Curve) -> Self {
        let count = (LOG_MOMENTA * PER_E_FOLD) as i32;
        let ends = potential.ends.iter().filter(|[q, _]| *q > 0.0).map(|[q, _]| q.ln());
        let panels = Panels::new(
            (-count..=count).map(|edge| f64::from(edge) / PER_E_FOLD).chain(ends).collect(),
            ORDER,
        );
        // Each tail's remainder acts as one more node: all of it has qz ≪ 1, or qz ≫ 1.
        let low = if potential.ends[0][0] > 0.0 { potential.tails[0] } else { 0.0 };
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

    fn at(&self, z: f64) -> f64 {
        let logarithm = z.ln().clamp(-LOG_SIZES, LOG_SIZES);
        let cell = ((logarithm + LOG_SIZES) * PER_E_FOLD) as usize;
        let start = cell as f64 / PER_E_FOLD - LOG_SIZES;
        let (rule, span) = (Gauss::with(ORDER), start..start + 1.0 / PER_E_FOLD);
        let values = self.cells[cell]
            .get_or_init(|| rule.on(&span).map(|(at, _)| self.sum(at.exp())).collect());
        rule.interpolate(values, to_unit(&span, logarithm))
    }
}
