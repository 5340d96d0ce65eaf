//! Static centres with a screened Coulomb field.

use super::closed_form::{ClosedForm, small_dipole_series};
use crate::model::potential::Potential;
use crate::numerics::special::modified_pair;

pub static RATE: ClosedForm = ClosedForm {
    name: "yukawa",
    label: "Yukawa",
    dipole,
    slope: |z| modified_pair(z)[0],
    potential: Some(Potential::Yukawa),
};

/// 1 − z K₁(z)
pub fn dipole(z: f64) -> f64 {
    if z < 1.0 {
        small_dipole_series(z, |k, logarithm| 2.0 * k * logarithm - 1.0)
    } else {
        1.0 - z * modified_pair(z)[1]
    }
}
