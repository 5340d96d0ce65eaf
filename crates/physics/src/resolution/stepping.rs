//! The time steps of position space, and how far the waves that they resolve can travel.

use super::grid::{Grid, Shape};
use super::time_steps::{FEWEST_STEPS, STEPS_PER_LEVEL, TimeSteps, decay_edges};
use crate::model::medium::Medium;
use crate::numerics::panels::{Panels, edges_by_density};
use crate::numerics::stages::STAGES;

/// The phase of the chirp, in radians, that one step resolves at the lowest level, and the number of levels
/// over which the number of steps doubles.
const PHASE_PER_STEP: u32 = 7;
const LEVELS_TO_DOUBLE: usize = 4;
/// Time steps are shorter at both ends of the medium. For a damping rate Γ and a pair [a, b], the first step
/// is at most a/Γ long, and the last step is short enough for a source of frequency bΓ. The pair for
/// harmonics holds at the lowest level; each further level divides a and multiplies b by `ENDS_PER_LEVEL`.
const AVERAGE_ENDS: [f64; 2] = [2.0, 4.0];
const HARMONIC_ENDS: [f64; 2] = [10.0, 0.8];
const ENDS_PER_LEVEL: f64 = 1.5;
/// For a cone, the mesh ends where the chirp has the grid's phase. Each level adds this share of that phase, so that
/// two levels differ by what the absorbing layer does wrong.
const REACH_PER_LEVEL: f64 = 0.5;
/// For a cone, the iteration within a step may stop this many times earlier. The sum over momenta hardly depends
/// on the large dipoles, which converge last.
const LOOSER_ITERATION: f64 = 10.0;
/// A mesh carries wavenumbers up to about this multiple of the largest that it resolves.
const FASTEST_ON_MESH: f64 = 3.0;
/// The absorption rises with this power of the depth, which is gentle enough to reflect almost nothing.
const ABSORPTION_POWER: i32 = 4;

#[derive(Clone, Copy)]
pub struct Stepping {
    grid: Grid,
    even: TimeSteps,
    ends: [f64; 2],
    /// The last steps also resolve the source's oscillation for gluons up to this momentum.
    top: f64,
    /// Whether a history's steps are split to resolve the source's ripple. Integrals over the momentum do not
    /// need that.
    follows_source: bool,
    /// Whether the result is only summed over a cone. The chirp is then needed only up to the grid's phase.
    pub is_summed: bool,
    /// The steps shorten in proportion to the time toward the start, by up to this factor. A faster chirp is then
    /// followed for as many radians as the grid's own, which serves an early edge of the medium cheaply.
    early_ratio: f64,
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
        Self {
            grid,
            even: TimeSteps { steps, modes: STAGES },
            ends,
            top,
            follows_source: true,
            is_summed: false,
            early_ratio: 1.0,
        }
    }

    /// Returns the steps for the azimuthal average, which are accurate at every momentum of the grid.
    pub fn for_average(grid: Grid) -> Self {
        Self::new(grid, FEWEST_STEPS, AVERAGE_ENDS, grid.top)
    }

    /// Returns the cheaper steps for a series of many harmonics. They are only just enough for the level, so
    /// that the difference between two levels shows their error.
    pub fn for_harmonics(grid: Grid, top: f64, is_summed: bool, early_ratio: u32) -> Self {
        let finer = ENDS_PER_LEVEL.powi(i32::from(grid.level.0));
        Self {
            follows_source: false,
            is_summed,
            early_ratio: early_ratio.into(),
            ..Self::new(grid, 1, [HARMONIC_ENDS[0] / finer, HARMONIC_ENDS[1] * finer], top)
        }
    }

    /// Returns the largest wavenumber that the steps do not damp, and the z that such a wave reaches from a
    /// source which grows to `size`. A mesh need resolve no faster wave, and can end at that z. For a cone it
    /// ends earlier, and absorbs the faster waves there.
    pub fn waves(&self, size: f64) -> [f64; 2] {
        let x = self.grid.x();
        let fastest = (x * self.even.damped_phase()).sqrt();
        let needed = f64::from(self.grid.chirp_phase())
            * (1.0 + REACH_PER_LEVEL * f64::from(self.grid.level.0));
        let farthest = if self.is_summed { fastest.min((x * needed).sqrt()) } else { fastest };
        [fastest, size + 2.0 * farthest / x + self.spread()]
    }

    /// Returns the factor on the `fastest` wavenumber that the early steps need at the size `z`. A faster wave is
    /// damped once it has turned by the same phase, and so has travelled less far.
    pub fn early_factor(&self, fastest: f64, z: f64) -> f64 {
        (2.0 * fastest / (self.grid.x() * z)).clamp(1.0, self.early_ratio.sqrt())
    }

    pub fn iteration_tolerance(&self) -> f64 {
        self.grid.level.iteration_tolerance() * if self.is_summed { LOOSER_ITERATION } else { 1.0 }
    }

    /// Returns the distance by which a mesh extends beyond the fastest wave.
    fn spread(&self) -> f64 {
        self.grid.level.e_folds() / (self.grid.x() * self.even.steps as f64).sqrt()
    }

    /// Returns the damping rate at each of `nodes` that absorbs waves near the end of the mesh. A history
    /// needs it, because its short steps leave faster waves undamped, which the end would reflect.
    pub fn absorption(&self, nodes: &[f64]) -> Vec<f64> {
        let ([fastest, _], width, end) = (self.waves(0.0), self.spread(), nodes[nodes.len() - 1]);
        let crossing = width * self.grid.x() / (2.0 * FASTEST_ON_MESH * fastest);
        let peak = f64::from(ABSORPTION_POWER + 1) * 0.5 * self.grid.level.e_folds() / crossing;
        nodes
            .iter()
            .map(|z| peak * (1.0 - (end - z) / width).max(0.0).powi(ABSORPTION_POWER))
            .collect()
    }

    /// Returns the time steps across `medium`. `damping` is the rate at which damping sets in at the start,
    /// and broadening fades out at the end.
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
            medium.breaks(self.grid.level, if self.follows_source { turning } else { 0.0 }),
            shortest,
            final_frequency,
        );
        let mut edges = Vec::from_iter(steps.edges().iter().copied().chain(decay_edges(medium)));
        for span in steps.spans().filter(|_| self.early_ratio > 1.0) {
            let density = |s: f64| self.even.steps as f64 / s.max(self.early_ratio.recip());
            edges.extend(edges_by_density(&span, density));
        }
        Panels::new(edges, steps.order())
    }
}
