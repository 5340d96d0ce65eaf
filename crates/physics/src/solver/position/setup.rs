//! What the two evolutions in position space share.

use num_complex::Complex64 as c64;

use crate::model::medium::Medium;
use crate::model::rate::Rate;
use crate::resolution::grid::Grid;
use crate::resolution::lifetime::Lifetime;
use crate::solver::decoherence::Decoherence;

/// The smallest dipole is this share of what would just reach the accuracy, which leaves a tenth.
const SIZE_MARGIN: f64 = 0.3;

/// What one term depends on.
pub struct Setup<'a> {
    pub grid: &'a Grid,
    pub rate: &'a Rate,
    pub medium: &'a Medium,
    /// `None` stands for S_med = 1, and for A + B means strict first order.
    pub decoherence: Option<&'a Decoherence>,
    pub resummed: bool,
    pub lifetime: Lifetime,
}

impl Setup<'_> {
    /// v(z, t) at each of `times`, as a function of z.
    pub fn dipoles(&self, times: &[f64]) -> impl Fn(f64, &mut [f64]) {
        let masses: Vec<f64> = times.iter().map(|&t| self.medium.screening(t)).collect();
        move |z, values| {
            if self.medium.has_thermal_screening() {
                values
                    .iter_mut()
                    .zip(&masses)
                    .for_each(|(value, mass)| *value = self.rate.dipole(mass * z));
            } else {
                values.fill(self.rate.dipole(z));
            }
        }
    }
}

/// The smallest dipole that a mesh resolves. What it misses goes as the square of that.
pub fn smallest_size(grid: &Grid) -> f64 {
    let size = grid.antenna().map_or(1.0, |antenna| antenna.size());
    SIZE_MARGIN * grid.level.accuracy().sqrt() * size.min(grid.top.recip()).min(1.0)
}

/// A term at the nodes of its mesh in z.
pub struct Dipoles {
    pub grid: Grid,
    /// Only those of A + B have imaginary parts.
    pub values: Vec<c64>,
    /// For A + B, the weight S_med(1) − 1 of the vacuum's interference.
    pub vacuum_weight: f64,
}
