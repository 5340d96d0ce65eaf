//! A result with its error.

/// A number and an estimate of its absolute error.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The result at the finer of two resolutions.
    pub value: f64,
    /// Its distance from the result at the coarser one, and what else is known to be left out.
    pub error: f64,
}

impl Estimate {
    /// In other units.
    #[doc(hidden)]
    pub fn times(self, factor: f64) -> Self {
        Self { value: factor * self.value + 0.0, error: factor.abs() * self.error }
    }

    pub(crate) fn between(coarse: f64, fine: f64) -> Self {
        Self { value: fine, error: (fine - coarse).abs() }
    }
}
