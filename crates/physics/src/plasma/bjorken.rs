//! A plasma that expands along the beam alone: T = T₀ (τ₀/τ)^(1/3).

use super::crossed::{LONGEST, Plasma, TEMPERATURE};
use super::early::Early;
use crate::error::{Error, Limit};
use crate::model::history::DensityTable;
use crate::numerics::cubics::Cubic;

/// Across this ratio of times, a cubic matches the power law to 2·10⁻¹⁰.
const PIECE_RATIO: f64 = 1.02;
pub const FIRST_TIME: Limit = Limit::new("tau0_fm", 1e-3..=100.0);
const DURATION: Limit = Limit::new("L_fm", 1e-100..=LONGEST);

/// A plasma that expands along the beam alone, so that T = T₀ (τ₀/τ)^(1/3).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bjorken {
    /// τ₀ in fm.
    pub first_time: f64,
    /// T₀ in GeV.
    pub first_temperature: f64,
    /// The temperature in GeV below which there is no medium. The default is 0.
    pub freeze_out: f64,
    /// What the parton meets before τ₀. The default is [`Early::Skip`].
    pub early: Early,
}

impl Bjorken {
    /// Creates the expansion from τ₀ in fm and T₀ in GeV.
    pub fn new(first_time: f64, first_temperature: f64) -> Self {
        Self { first_time, first_temperature, freeze_out: 0.0, early: Early::Skip }
    }

    /// Returns the plasma that a parton crosses within `length` fm of its production, or until the freeze-out
    /// if that comes first. The screening mass follows the temperature.
    pub fn plasma(&self, length: f64) -> Result<Plasma, Error> {
        FIRST_TIME.check(self.first_time).and(TEMPERATURE.check(self.first_temperature))?;
        if !(0.0..self.first_temperature).contains(&self.freeze_out) {
            return Err(Error::Unsupported("the freeze-out must be below the first temperature"));
        }
        let length = if length > self.lifetime() { self.lifetime() } else { length };
        Ok(Plasma::along(self.history(DURATION.check(length)?)))
    }

    /// Returns the time in fm from the parton's production to the freeze-out.
    pub fn lifetime(&self) -> f64 {
        let ratio = self.first_temperature / self.freeze_out;
        self.first_time * ratio * ratio * ratio - self.early.birth(self.first_time)
    }

    /// Returns the temperature over a finite `length` from the parton's production, or `None` if the parton
    /// meets no medium.
    #[doc(hidden)]
    pub fn history(&self, length: f64) -> Option<DensityTable> {
        let birth = self.early.birth(self.first_time);
        let temperature =
            |time: f64| self.first_temperature * libm::cbrt(self.first_time / (time + birth));
        let mut start = length.min(self.first_time - birth);
        let mut pieces = match self.early {
            Early::Constant => vec![(start, Cubic([self.first_temperature, 0.0, 0.0, 0.0]))],
            Early::Linear => {
                let slope = self.first_temperature / self.first_time;
                let onset = start.min(self.freeze_out / slope);
                let rise = (start, Cubic::linear(slope * onset, slope * start));
                [(onset, Cubic::default())]
                    .into_iter()
                    .chain((onset < start).then_some(rise))
                    .collect()
            }
            _ => vec![(start, Cubic::default())],
        };
        while start < length {
            let end = length.min(PIECE_RATIO * (start + birth) - birth);
            pieces.push((end, Cubic::through(&(start..end), temperature)));
            start = end;
        }
        DensityTable::from_pieces(pieces)
    }
}
