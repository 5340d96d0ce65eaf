//! The cost of a calculation.

/// How much work the kernel's evolutions took. It measures cost without a clock.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Momentum nodes, summed over all grids.
    pub nodes: usize,
    /// Time steps.
    pub steps: usize,
    /// Applications of the scattering operator to a whole step.
    pub sweeps: usize,
}

impl Work {
    pub(crate) fn add(&mut self, more: Self) {
        self.nodes += more.nodes;
        self.steps += more.steps;
        self.sweeps += more.sweeps;
    }
}
