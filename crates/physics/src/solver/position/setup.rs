//! What the two evolutions in position space share.

use num_complex::Complex64 as c64;

use crate::model::medium::{Instant, Medium};
use crate::model::rate::Rate;
use crate::model::splitting::Daughters;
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
    /// The partons of a splitting, if they take the soft gluon's place.
    pub daughters: Option<Daughters>,
}

impl Setup<'_> {
    /// Returns v, or for a splitting v₃ while it `is_forming` and v₂ afterwards.
    pub(crate) fn dipole(&self, is_forming: bool, z: f64) -> f64 {
        let v = |share: f64| self.rate.dipole(share * z);
        match self.daughters {
            None => self.rate.dipole(z),
            Some(daughters) if is_forming => daughters.forming(v),
            Some(daughters) => daughters.formed(v),
        }
    }

    /// [`Self::dipole`] at each of `instants`.
    pub(crate) fn dipoles(
        &self,
        is_forming: bool,
        z: f64,
        instants: &[Instant],
        values: &mut [f64],
    ) {
        if self.medium.has_thermal_screening() {
            let dipoles = instants.iter().map(|at| self.dipole(is_forming, at.screening * z));
            values.iter_mut().zip(dipoles).for_each(|(value, dipole)| *value = dipole);
        } else {
            values.fill(self.dipole(is_forming, z));
        }
    }
}

/// The smallest dipole that a mesh resolves. What it misses goes as the square of that.
pub fn smallest_size(grid: &Grid) -> f64 {
    let size = grid.antenna().map_or(1.0, |antenna| antenna.size());
    let fastest = grid.top.max(grid.mass());
    SIZE_MARGIN * grid.level.accuracy().sqrt() * size.min(fastest.recip()).min(1.0)
}

/// A term at the nodes of its mesh in z.
pub struct Dipoles {
    pub grid: Grid,
    /// Only those of A + B have imaginary parts.
    pub values: Vec<c64>,
    /// What only a massive term has, and does not oscillate: R or C beyond the mesh, or the quark's own half of
    /// A + B on the mesh.
    pub smooth: Vec<f64>,
    /// For A + B, the weight S_med(1) − 1 of the vacuum's interference.
    pub vacuum_weight: f64,
}
