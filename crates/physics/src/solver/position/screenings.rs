//! v(z, t) along a history whose screening mass follows the temperature.
//!
//! It depends on the time only through the screening s, and smoothly on ln s. So a few screenings stand
//! for all times.

use std::ops::Range;

use super::setup::Setup;
use crate::model::medium::Instant;
use crate::model::rate::Rate;
use crate::numerics::gauss::Gauss;
use crate::numerics::matrix::Mat;

/// The closed forms are analytic up to Im ln s = π/2, and stay small up to this.
const STRIP: f64 = 1.3;
/// The e-folds by which the interpolation is better than the level's aim, as two levels may share its error.
const MORE_E_FOLDS: f64 = 5.0;

/// More would be needed only where the medium fades out without a freeze-out.
const MOST: usize = 24;

pub struct Screenings<'a> {
    setup: &'a Setup<'a>,
    logarithms: Range<f64>,
    values: Vec<f64>,
}

impl<'a> Screenings<'a> {
    /// `None` where each of `instants` is better taken by itself.
    pub fn new(setup: &'a Setup<'a>, instants: &[Instant]) -> Option<Self> {
        let Setup { rate, medium, grid, .. } = *setup;
        let is_smooth = !matches!(rate, Rate::Table(_) | Rate::Oscillator { .. });
        medium.history().filter(|_| is_smooth && medium.has_thermal_screening())?;
        let all = Vec::from_iter(
            instants.iter().map(|at| at.screening).filter(|&screening| screening > 0.0),
        );
        let (low, high) =
            (all.iter().copied().reduce(f64::min)?, all.iter().copied().reduce(f64::max)?);
        // A constant temperature still needs an interval.
        let logarithms = low.ln() - 1e-3..high.ln() + 1e-3;
        let rate_of_fall = (2.0 * STRIP / (logarithms.end - logarithms.start)).asinh();
        let count = ((grid.level.e_folds() + MORE_E_FOLDS) / rate_of_fall).ceil() as usize;
        let values =
            || Gauss::with(count).on(&logarithms).map(|(logarithm, _)| logarithm.exp()).collect();
        (2 * count < all.len() && count <= MOST).then(|| Self {
            setup,
            values: values(),
            logarithms: logarithms.clone(),
        })
    }

    /// A column for each of `sizes`. Dividing by s evens out a v that goes as s² or as ln s.
    pub fn samples(&self, is_forming: bool, sizes: &[f64]) -> Mat {
        Mat::from_fn(self.values.len(), sizes.len(), |i, size| {
            self.setup.dipole(is_forming, self.values[i] * sizes[size]) / self.values[i]
        })
    }

    /// What takes [`Self::samples`] to v at `instants`.
    pub fn weights(&self, instants: &[Instant]) -> Mat {
        let logarithms =
            Vec::from_iter(instants.iter().map(|at| at.screening.ln().max(self.logarithms.start)));
        let table = Gauss::with(self.values.len()).lagrange_table(&self.logarithms, &logarithms);
        Mat::from_fn(instants.len(), self.values.len(), |at, i| {
            instants[at].screening * table[(at, i)]
        })
    }
}
