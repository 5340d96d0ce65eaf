//! How good a result is, and what limits it.

use table::Row;

/// The column that every result has, and the one that its tolerance refers to, where it has that.
pub const ERROR: &str = "error";
pub const SCALE: &str = "scale";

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

impl Row for Accuracy {
    fn names() -> Vec<&'static str> {
        let meshes = ["independent_mesh_error", "c_mesh_error", "ab_mesh_error"];
        [[ERROR, SCALE, "truncation_error"], meshes].concat()
    }

    fn put(&self, take: &mut impl FnMut(f64)) {
        [[self.error, self.scale, self.truncation], self.mesh_errors]
            .into_iter()
            .flatten()
            .for_each(take);
    }

    fn get(next: &mut impl FnMut() -> f64) -> Self {
        Self {
            error: next(),
            scale: next(),
            truncation: next(),
            mesh_errors: [next(), next(), next()],
        }
    }
}
