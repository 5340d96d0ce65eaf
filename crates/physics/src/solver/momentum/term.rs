//! A term of the spectrum at every momentum of a grid.

use crate::numerics::estimate::Estimate;
use crate::numerics::panels::Panels;
use crate::resolution::grid::Grid;

/// R, C or δn²(A + B) at the nodes of a grid.
#[derive(Clone)]
pub struct MomentumTerm {
    pub grid: Grid,
    /// `None` for the azimuthal average.
    pub harmonic: Option<i32>,
    pub panels: Panels,
    pub values: Vec<f64>,
    /// The contribution of the [chirp](super::chirp) to `values`, if it is known.
    pub end_term: Option<Vec<f64>>,
}

impl MomentumTerm {
    /// Subtracts the end term. The result is valid beyond the phase that the time steps resolve.
    pub fn without_chirp(&self) -> Self {
        let mut smooth = self.clone();
        let chirp = smooth.end_term.take().into_iter().flatten();
        smooth.values.iter_mut().zip(chirp).for_each(|(value, chirp)| *value -= chirp);
        smooth
    }
}

/// Interpolates a term at momentum `k`, and estimates its error from the coarse and the fine solve.
pub fn estimate([coarse, fine]: [&MomentumTerm; 2], k: f64) -> Estimate {
    let at = |k: f64| {
        Estimate::between(
            coarse.panels.interpolate(&coarse.values, k),
            fine.panels.interpolate(&fine.values, k),
        )
    };
    let Estimate { value, error, .. } = at(k);
    // The difference oscillates between the nodes, so at one place it may vanish by accident.
    let span = coarse.panels.span(coarse.panels.locate(k));
    let room = (k - span.start).min(span.end - k);
    let shift = (0.5 * (span.end - span.start) / coarse.panels.order() as f64).min(0.5 * room);
    Estimate::new(value, error.max(at(k - shift).error).max(at(k + shift).error))
}
