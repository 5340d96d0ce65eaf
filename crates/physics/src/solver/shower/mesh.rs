//! The resolutions of a shower. Each has half the steps of the next.
//!
//! The evolution has a square root where a parton begins to split, so each divides the error by about six.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mesh(pub u8);

impl Mesh {
    /// One evolution on this mesh takes about a second, and is good to 10⁻⁸.
    pub const FINEST: Self = Self(7);

    /// Returns the mean step in ln θ.
    pub fn angle_step(self) -> f64 {
        0.5_f64.powi(self.0.into())
    }

    /// Returns the step in ln p.
    pub fn momentum_step(self) -> f64 {
        1.6 * self.angle_step()
    }

    /// Returns the step in ln θ of the table of decoherence times.
    pub fn time_step(self) -> f64 {
        0.5 * self.angle_step()
    }

    /// Returns the number of Gauss nodes in ln z.
    pub fn fraction_nodes(self) -> usize {
        2 + 2 * usize::from(self.0)
    }

    /// Returns the number of Gauss nodes in a bin that is `width` wide in ln p_T.
    pub fn bin_nodes(self, width: f64) -> usize {
        (1 + usize::from(self.0)) * width.ceil().sqrt().ceil() as usize
    }
}
