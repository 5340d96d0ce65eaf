//! A plasma that expands along the beam alone: T = T₀ (τ₀/τ)^(1/3).

use super::Early;
use crate::model::history::DensityTable;
use crate::numerics::cubics::Cubic;

/// Across this ratio of times a cubic follows the law to 2·10⁻¹⁰.
const PIECE_RATIO: f64 = 1.02;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bjorken {
    pub first_time: f64,
    pub first_temperature: f64,
    /// It is below the first temperature, and 0 if there is none.
    pub freeze_out: f64,
    pub early: Early,
}

impl Bjorken {
    /// From the parton's birth to the freeze-out.
    pub fn lifetime(&self) -> f64 {
        let ratio = self.first_temperature / self.freeze_out;
        self.first_time * ratio * ratio * ratio - self.early.birth(self.first_time)
    }

    /// The temperature for a finite `length` from the parton's birth, if it meets any medium.
    pub fn history(&self, length: f64) -> Option<DensityTable> {
        let birth = self.early.birth(self.first_time);
        let temperature =
            |time: f64| self.first_temperature * libm::cbrt(self.first_time / (time + birth));
        let before = if self.early == Early::Constant { self.first_temperature } else { 0.0 };
        let mut start = length.min(self.first_time - birth);
        let mut pieces = vec![(start, Cubic::straight(before, before))];
        while start < length {
            let end = length.min(PIECE_RATIO * (start + birth) - birth);
            pieces.push((end, Cubic::through(&(start..end), temperature)));
            start = end;
        }
        DensityTable::from_pieces(pieces)
    }
}
