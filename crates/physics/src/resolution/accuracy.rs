//! How good a result is, and what limits it.

/// How accurate a result is at one point, and what would make it more so.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Accuracy {
    pub error: f64,
    /// What the tolerance refers to.
    pub scale: f64,
    /// The part of `error` that a finer grid for each term would reduce.
    pub mesh_errors: [f64; 3],
    /// The part that more azimuthal harmonics would reduce.
    pub truncation: f64,
}

impl Accuracy {
    pub fn holds(&self, tolerance: f64) -> bool {
        self.error <= tolerance * self.scale
    }
}
