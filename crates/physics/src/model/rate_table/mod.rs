//! A rate from a table of V(q) or of σ(r).

mod continued;
mod transform;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use serde::Serialize;
use table::digits::round;

use super::rows::{Rows, digest};
use crate::error::{Error, Limit};
use crate::numerics::interpolant::Sample;
use crate::numerics::power_curve::thinned;
use crate::numerics::rounding;
use continued::Continued;
use transform::Transform;

const COULOMB: f64 = -4.0;
/// A table's slope at an end may lie this far outside the allowed exponents, as noise or an oscillation can
/// cause that. The slope is then clamped to the allowed range.
const SLOPE_SLACK: f64 = 0.3;
/// A shortened table ends this factor inside the whole one.
const SHORTENING: f64 = 2.0;

/// What a table holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Function {
    Potential,
    CrossSection,
}

/// A way of degrading a table, to estimate the error that the table causes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Degradation {
    Thinned,
    Shortened,
}

/// A tabulated rate. Its logarithm is interpolated smoothly, without leaving the range of the two
/// rows around a point, and it continues as a power law beyond each end.
#[derive(Clone, Serialize)]
pub struct RateTable {
    digest: String,
    /// The table's unit of momentum, over μ.
    unit: f64,
    /// The factors on the two columns. The digest covers the scaled rows, but their rounding is inferred from
    /// the rows as given, so the key needs the factors too.
    #[serde(skip_serializing_if = "Option::is_none")]
    scale: Option<[f64; 2]>,
    /// A factor that depends on the medium, and so cannot be part of the rows.
    #[serde(skip_serializing_if = "Option::is_none")]
    strength: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    degradation: Option<Degradation>,
    #[serde(skip)]
    data: Arc<Tabulation>,
}

struct Tabulation {
    function: Function,
    rows: Vec<Sample>,
    /// The exponents that the user stated.
    tails: [Option<f64>; 2],
    /// The cross-section of the whole table, and then of each [`Degradation`].
    dipoles: [OnceLock<Dipole>; 3],
}

enum Dipole {
    Given(Continued),
    Transformed(Transform),
}

impl PartialEq for RateTable {
    fn eq(&self, other: &Self) -> bool {
        let settings = |table: &Self| (table.unit, table.scale, table.strength, table.degradation);
        self.digest == other.digest && settings(self) == settings(other)
    }
}

impl fmt::Debug for RateTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "RateTable({}, {})", self.digest, self.unit)
    }
}

impl Function {
    /// Returns the exponents of the two tails for which the rate converges fast enough.
    fn exponents(self) -> [RangeInclusive<f64>; 2] {
        match self {
            Self::Potential => [-3.95..=f64::MAX, f64::MIN..=-2.05],
            Self::CrossSection => [0.5..=2.05, -0.05..=2.05],
        }
    }

    fn divergence(self, end: usize, exponent: f64) -> String {
        let exponent = round(exponent, 3);
        match self {
            Self::Potential => format!(
                "the tail goes as q^{exponent}, and does not converge, or too slowly: V must fall {} there",
                ["more slowly than q^-3.95", "faster than q^-2.05"][end]
            ),
            Self::CrossSection => format!(
                "the tail goes as r^{exponent}, which no rate that converges gives: σ must vanish at r = 0, at least as √r, and rise no faster than r²"
            ),
        }
    }

    /// Checks that the rows can be interpolated logarithmically, and returns the index of the first row to
    /// use.
    fn check(self, rows: &Rows) -> Result<usize, Error> {
        let starts_at_zero = self == Self::CrossSection && rows.pairs[0][0] == 0.0;
        if starts_at_zero && rows.pairs[0][1] > 0.0 {
            return Err(rows.fault(0, "a dipole of no size must have no cross-section"));
        }
        let first = usize::from(starts_at_zero);
        for (row, &[at, value]) in rows.pairs.iter().enumerate().skip(first) {
            if value == 0.0 {
                let cause = "a power law cannot pass through zero; if the value is only rounded to zero, give it more digits";
                return Err(rows.fault(row, cause));
            }
            if at != 0.0 && !(1e-12..=1e12).contains(&at) {
                return Err(rows.fault(row, "the abscissa must be 0, or from 1e-12 to 1e12"));
            }
        }
        let [low, high] = [first, rows.pairs.len() - 1].map(|row| rows.pairs[row][0]);
        if high < low * (1.0 + 1e-6) {
            return Err(rows.fault(first, "the abscissa hardly changes from here to the last row"));
        }
        Ok(first)
    }
}

impl Tabulation {
    fn end_slopes(&self) -> [f64; 2] {
        let curve = Continued::new(&self.rows, [1.0; 2]);
        match self.function {
            // The default Coulomb tail must not hide a table that itself shows no sign of converging.
            Function::Potential => {
                [curve.tails[0], (curve.at(curve.ends[1]) / curve.at(0.5 * curve.ends[1])).log2()]
            }
            Function::CrossSection => curve.tails,
        }
    }

    /// Refuses a tail that does not converge. `ends` are the indices of the two end rows in `rows`.
    fn check_tails(&self, rows: &Rows, ends: [usize; 2]) -> Result<(), Error> {
        let shown = self.end_slopes();
        let slack = if self.function == Function::Potential { 0.0 } else { SLOPE_SLACK };
        for (end, allowed) in self.function.exponents().into_iter().enumerate() {
            let (exponent, slack) = self.tails[end].map_or((shown[end], slack), |own| (own, 0.0));
            if !(allowed.start() - slack..=allowed.end() + slack).contains(&exponent) {
                return Err(rows.fault(ends[end], self.function.divergence(end, exponent)));
            }
        }
        Ok(())
    }

    fn dipole(&self, degradation: Option<Degradation>) -> Dipole {
        let mut curve = match degradation {
            None => Continued::new(&self.rows, [1.0; 2]),
            Some(Degradation::Thinned) => Continued::new(&thinned(&self.rows), [1.0; 2]),
            // A tail that the user states is part of the model, and so is where it starts.
            Some(Degradation::Shortened) => {
                Continued::new(&self.rows, self.tails.map(|tail| tail.map_or(SHORTENING, |_| 1.0)))
            }
        };
        if self.function == Function::Potential {
            curve.tails[1] = COULOMB;
        }
        for (end, allowed) in self.function.exponents().into_iter().enumerate() {
            let own = curve.tails[end].clamp(*allowed.start(), *allowed.end());
            curve.tails[end] = self.tails[end].unwrap_or(own);
        }
        match self.function {
            Function::Potential => Dipole::Transformed(Transform::new(&curve)),
            Function::CrossSection => Dipole::Given(curve),
        }
    }
}

impl RateTable {
    /// Returns the revision. Raise it whenever the same rows would give a different rate.
    pub(crate) fn revision(&self) -> u32 {
        if self.degradation == Some(Degradation::Thinned) { 2 } else { 1 }
    }

    /// Creates a rate from rows of q/μ and μ²V, in ascending or descending order.
    ///
    /// `tails` are the exponents of q below and above the table. By default the first continues
    /// the table's slope and the second is −4, as for any Coulomb scattering.
    pub fn from_potential(rows: &[[f64; 2]], tails: [Option<f64>; 2]) -> Result<Self, Error> {
        Self::new(Function::Potential, rows, [1.0; 2], tails)
    }

    /// Creates a rate from rows of μr and σ, in ascending or descending order.
    ///
    /// `tails` are the exponents of r below and above the table. By default they continue its slopes.
    pub fn from_cross_section(rows: &[[f64; 2]], tails: [Option<f64>; 2]) -> Result<Self, Error> {
        Self::new(Function::CrossSection, rows, [1.0; 2], tails)
    }

    /// Creates a rate from the `given` rows, whose two columns are to be multiplied by `scale`.
    #[doc(hidden)]
    pub fn new(
        function: Function,
        given: &[[f64; 2]],
        scale: [f64; 2],
        tails: [Option<f64>; 2],
    ) -> Result<Self, Error> {
        let (what, fewest, tag) = match function {
            Function::Potential => ("rate", 4, 0.0),
            Function::CrossSection => ("cross-section", 5, 1.0),
        };
        let scaled =
            Vec::from_iter(given.iter().map(|[at, value]| [at * scale[0], value * scale[1]]));
        let scaled = Rows::new(&scaled, what, fewest)?;
        let first = function.check(&scaled)?;
        let mut rows = rounding::rows(&Rows::new(given, what, fewest)?.pairs[first..]);
        for row in &mut rows {
            (row.at, row.value) = (row.at * scale[0], row.value + scale[1].ln());
        }
        let data = Tabulation { function, rows, tails, dipoles: Default::default() };
        data.check_tails(&scaled, [0, given.len() - 1])?;
        let header = [tag, tails[0].unwrap_or(f64::MAX), tails[1].unwrap_or(f64::MAX)];
        Ok(Self {
            digest: digest(header.iter().chain(scaled.pairs.as_flattened())),
            unit: 1.0,
            scale: Some(scale).filter(|&scale| scale != [1.0; 2]),
            strength: None,
            degradation: None,
            data: Arc::new(data),
        })
    }

    /// Returns the same rows, read as if their unit of momentum were `unit` × μ.
    pub fn in_unit(&self, unit: f64) -> Result<Self, Error> {
        Ok(Self {
            unit: Limit::new("the table's unit over μ", 1e-6..=1e6).check(unit)?,
            ..self.clone()
        })
    }

    /// Returns the same table, with its values multiplied by `strength`.
    #[doc(hidden)]
    pub fn with_strength(self, strength: f64) -> Self {
        Self { strength: Some(strength), ..self }
    }

    /// Returns two degraded tables. The first has every second row, and also bends more across a wide gap.
    /// The second is shorter by a factor of two at each end whose tail was not stated.
    ///
    /// A solver's error does not cover a table that is too coarse or too short. Solve with these tables as
    /// well: the change in the result estimates the error from each of the two faults.
    pub fn degraded(&self) -> [Self; 2] {
        [Degradation::Thinned, Degradation::Shortened]
            .map(|degradation| Self { degradation: Some(degradation), ..self.clone() })
    }

    #[doc(hidden)]
    pub fn digest(&self) -> &str {
        &self.digest
    }

    /// Returns the exponents that the rows themselves show at their two ends.
    #[doc(hidden)]
    pub fn end_slopes(&self) -> [f64; 2] {
        self.data.end_slopes()
    }

    /// Returns v(z) = σ(z)/2.
    pub(crate) fn dipole(&self, z: f64) -> f64 {
        let slot = &self.data.dipoles[self.degradation.map_or(0, |which| which as usize + 1)];
        self.strength.unwrap_or(1.0)
            * match slot.get_or_init(|| self.data.dipole(self.degradation)) {
                _ if z == 0.0 => 0.0,
                Dipole::Given(curve) => 0.5 * curve.at(z * self.unit),
                Dipole::Transformed(transform) => transform.at(z * self.unit),
            }
    }
}
