//! The time steps of position space, and how far the waves get that they follow.

use super::grid::{Grid, Shape};
use super::time_steps::{FEWEST_STEPS, STEPS_PER_LEVEL, TimeSteps, decay_edges};
use crate::model::medium::Medium;
use crate::numerics::panels::Panels;
use crate::numerics::stages::STAGES;

/// The radians of the chirp that a step follows at the lowest level, and the number of levels in
/// which the steps double.
const PHASE_PER_STEP: u32 = 7;
const LEVELS_TO_DOUBLE: usize = 4;
/// The first step spans so many times of the damping, and the last so many times fewer. The lean
/// ones are for the lowest level, and shrink by the last factor with each.
const AMPLE_ENDS: [f64; 2] = [2.0, 4.0];
const LEAN_ENDS: [f64; 2] = [10.0, 0.8];
const ENDS_PER_LEVEL: f64 = 1.5;
/// A mesh carries waves up to about this many times the fastest that it resolves.
const FASTEST_ON_MESH: f64 = 3.0;
/// The absorption rises with this power, which is gentle enough to reflect next to nothing.
const ABSORPTION_POWER: i32 = 4;

#[derive(Clone, Copy)]
pub struct Stepping {
    grid: Grid,
    even: TimeSteps,
    ends: [f64; 2],
    /// The last steps also follow the source as gluons up to this momentum see it.
    top: f64,
    /// Lean steps serve integrals over the momentum, which do not see the source's ripple.
    is_lean: bool,
}

impl Stepping {
    fn new(grid: Grid, fewest: u32, ends: [f64; 2], top: f64) -> Self {
        let (Shape::Independent { chirp_phase, .. } | Shape::C { chirp_phase, .. }) = grid.shape
        else {
            unreachable!("A + B has no kernel")
        };
        // The degree in time is fixed, so a finer level takes more steps.
        let (level, needed) =
            (usize::from(grid.level.0), chirp_phase.div_ceil(PHASE_PER_STEP) as usize);
        let steps = (needed + needed * level / LEVELS_TO_DOUBLE).max(fewest as usize)
            + STEPS_PER_LEVEL as usize * level;
        Self { grid, even: TimeSteps { steps, modes: STAGES }, ends, top, is_lean: false }
    }

    /// For the azimuthal average, at every momentum of the grid.
    pub fn ample(grid: Grid) -> Self {
        Self::new(grid, FEWEST_STEPS, AMPLE_ENDS, grid.top)
    }

    /// For many harmonics. It is just enough for the level, so that two levels show what it costs.
    pub fn lean(grid: Grid, top: f64) -> Self {
        let finer = ENDS_PER_LEVEL.powi(i32::from(grid.level.0));
        Self {
            is_lean: true,
            ..Self::new(grid, 1, [LEAN_ENDS[0] / finer, LEAN_ENDS[1] * finer], top)
        }
    }

    /// The steps damp every wave that they cannot follow. So a mesh need only resolve the others,
    /// and can end where they have got to. This is their largest wavenumber, and that end for a source
    /// which grows to `size`.
    pub fn waves(&self, size: f64) -> [f64; 2] {
        let x = self.grid.x();
        let fastest = (x * self.even.damped_phase()).sqrt();
        [fastest, size + 2.0 * fastest / x + self.spread()]
    }

    /// How far beyond the fastest wave a mesh reaches.
    fn spread(&self) -> f64 {
        self.grid.level.e_folds() / (self.grid.x() * self.even.steps as f64).sqrt()
    }

    /// The short steps of a history leave faster waves too, which the mesh's end would reflect. This is
    /// the damping that absorbs them there, at each of its `nodes`.
    pub fn absorption(&self, nodes: &[f64]) -> Vec<f64> {
        let ([fastest, _], width, end) = (self.waves(0.0), self.spread(), nodes[nodes.len() - 1]);
        let crossing = width * self.grid.x() / (2.0 * FASTEST_ON_MESH * fastest);
        let peak = f64::from(ABSORPTION_POWER + 1) * 0.5 * self.grid.level.e_folds() / crossing;
        nodes
            .iter()
            .map(|z| peak * (1.0 - (end - z) / width).max(0.0).powi(ABSORPTION_POWER))
            .collect()
    }

    /// Across a medium in which damping sets in, and broadening fades out, at the rate `damping`.
    pub fn across(&self, medium: &Medium, damping: f64, source_lasts: bool) -> Panels {
        let (size, turning) = self
            .grid
            .antenna()
            .map_or((0.0, 0.0), |antenna| (antenna.size(), antenna.turning(self.top)));
        let shortest = self.ends[0] / damping.max(size);
        let final_frequency = if source_lasts { turning } else { 0.0 }.max(self.ends[1] * damping);
        let profile = medium.profile();
        let steps = self.even.across(
            0.0..profile.end(),
            profile,
            medium.breaks(self.grid.level, if self.is_lean { 0.0 } else { turning }),
            shortest,
            final_frequency,
        );
        Panels::new(
            steps.edges().iter().copied().chain(decay_edges(medium)).collect(),
            steps.order(),
        )
    }
}
