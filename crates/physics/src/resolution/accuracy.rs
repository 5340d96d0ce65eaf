//! The accuracy of a result, and what limits it.

use table::Row;

/// The names of the error column, which every result has, and of the optional column that the tolerance is
/// relative to.
pub const ERROR: &str = "error";
pub const SCALE: &str = "scale";

/// The error of a result at one point, split by what would reduce it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Accuracy {
    pub error: f64,
    /// The size that the tolerance is relative to.
    pub scale: f64,
    /// For each term, the part of `error` that a finer solver grid would reduce.
    pub mesh_errors: [f64; 3],
    /// The part of `error` that more azimuthal harmonics would reduce.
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
