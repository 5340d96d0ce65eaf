//! A number with its error.

/// A number and an estimate of its absolute error.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The result at the finer of two resolutions.
    pub value: f64,
    /// The difference from the result at the coarser resolution, plus bounds on any other known errors.
    pub error: f64,
    /// What a tolerance refers to. It is the size of the value, unless that is a sum of larger terms.
    pub scale: f64,
}

impl Estimate {
    /// Creates a value with its absolute error, for instance as the input of [an
    /// average](crate::plasma::Paths::average).
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error, scale: value.abs() }
    }

    /// Multiplies the value, the error and the scale by `factor`, as for a change of units.
    pub fn times(self, factor: f64) -> Self {
        let [error, scale] = [self.error, self.scale].map(|size| factor.abs() * size);
        Self { value: factor * self.value + 0.0, error, scale }
    }

    pub(crate) fn with_scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    pub(crate) fn between(coarse: f64, fine: f64) -> Self {
        Self::new(fine, (fine - coarse).abs())
    }
}
