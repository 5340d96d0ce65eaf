//! A *ladder* is the discrete set of values that a parameter of a solver grid may take, and a *rung* is one
//! such value. A problem gets the lowest sufficient rung, so nearby problems share their grid.

use super::asymptote::lost_beside_asymptote;
use super::ripples::{lost_chirp, lost_source};
use crate::model::medium::Medium;
use crate::model::problem::{Method, Problem, Solver};
use crate::numerics::level::Level;

/// The factor on a rung's phase that gives the first point at which the chirp is omitted.
const JUST_BEYOND: f64 = 1.001;
/// The multiples of a rung's phase at which the source's ripple is sampled. Beyond them it falls smoothly.
const PROBED_PHASES: [f64; 6] = [1.01, 1.1, 1.25, 1.5, 2.0, 3.0];

/// Returns the lowest of `first`, `first` × `ratio`, … that is at least `needed`.
pub fn rung(first: f64, ratio: f64, needed: f64) -> f64 {
    let mut rungs = (0..).map(|rung| first * ratio.powi(rung));
    rungs.find(|&rung| rung >= needed).expect("the ladder has no end")
}

/// The phases up to which a ripple may be resolved.
pub struct Ladder {
    rungs: &'static [u32],
    /// Up to this rung the choice is made to suit every medium, because low rungs are cheap.
    for_any_medium: u32,
    /// Up to this rung the choice suits all angles on the grid, and above it only the requested angles.
    for_any_angle: u32,
    /// The fraction of the tolerance that the ripple may use up in one term.
    share: f64,
    /// The error that a rung leaves at a given momentum, and the largest such error up to a given momentum.
    lost: fn(&Problem, f64, u32) -> f64,
    worst: fn(&Self, &Problem, f64, u32) -> f64,
}

/// The chirp's ladder. High rungs are spaced more closely, as the work grows with the square of the phase.
/// The chirp's share counts once and the source's twice, which leaves a third of the tolerance to the meshes.
pub const CHIRP: Ladder = Ladder {
    rungs: &[20, 40, 80, 160, 240, 320, 480, 640, 960, 1280, 1920, 2560, 3840, 5120, 7680, 10240],
    for_any_medium: 80,
    for_any_angle: 160,
    share: 0.35,
    lost: lost_chirp,
    worst: worst_chirp,
};
/// The chirp's ladder for solves to which the asymptote is added.
pub const ASYMPTOTIC_CHIRP: Ladder = Ladder { lost: lost_beside_asymptote, ..CHIRP };
pub const SOURCE: Ladder = Ladder {
    rungs: &[16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768],
    for_any_medium: 64,
    for_any_angle: 128,
    share: 0.15,
    lost: lost_source,
    worst: worst_source,
};
impl Ladder {
    pub fn reaching(&self, phase: f64) -> u32 {
        self.rungs
            .iter()
            .copied()
            .find(|&rung| f64::from(rung) >= phase)
            .unwrap_or(self.rungs[self.rungs.len() - 1])
    }

    /// Returns the lowest rung whose error is within this ripple's share of the tolerance. That must hold up
    /// to the momentum `widest[0]` in any medium, up to `widest[1]` in this medium, and at the momenta
    /// `asked`.
    pub fn choose(
        &self,
        problem: &Problem,
        widest: [f64; 2],
        asked: &[f64],
        tolerance: f64,
    ) -> u32 {
        let allowed = self.share * tolerance.max(Level::FINEST.accuracy());
        let lowest = |highest: u32, is_enough: &dyn Fn(u32) -> bool| {
            let mut rungs = self.rungs.iter().copied().take_while(|&rung| rung < highest);
            rungs.find(|&rung| is_enough(rung)).unwrap_or(highest)
        };
        // Strict first order is the worst case, as nothing damps a ripple there. Position space shares no
        // solves between media, so it need not allow for other media.
        let medium = Medium::brick(1.0).expect("a served medium");
        let undamped = match problem.solver() {
            Solver::Momentum => &Problem { method: Method::GlvStrict, medium, ..problem.clone() },
            Solver::Position => problem,
        };
        // A momentum that fails even at the top rung is ignored, so that it does not make the others
        // expensive.
        let top = self.rungs[self.rungs.len() - 1];
        let holds = |k: f64, rung: u32| {
            (self.lost)(problem, k, rung) <= allowed || (self.lost)(problem, k, top) > allowed
        };
        // For a singular rate, suiting thin media too would triple the cost, so dense media keep the first
        // rung.
        let is_singular =
            problem.rate.as_potential().is_ok_and(|potential| potential.is_singular());
        let is_dense =
            is_singular && (self.worst)(self, problem, widest[0], self.rungs[0]) <= allowed;
        let is_shared = |rung| is_dense || (self.worst)(self, undamped, widest[0], rung) <= allowed;
        lowest(self.for_any_medium, &is_shared)
            .max(lowest(self.for_any_angle, &|rung| {
                (self.worst)(self, problem, widest[1], rung) <= allowed
            }))
            .max(lowest(top, &|rung| asked.iter().all(|&k| holds(k, rung))))
    }
}

/// Returns the largest error from the chirp. The chirp fades with K, so that is where it is first omitted.
fn worst_chirp(ladder: &Ladder, problem: &Problem, widest: f64, phase: u32) -> f64 {
    let first = JUST_BEYOND * f64::from(phase) * problem.antenna.x;
    match first - problem.antenna.masses[0].powi(2) {
        ..=0.0 => f64::INFINITY,
        squared => (ladder.lost)(problem, squared.sqrt().min(widest), phase),
    }
}

/// Returns the largest error from the source's ripple, which is where the window starts to close around K =
/// 0, d/2 or d.
fn worst_source(ladder: &Ladder, problem: &Problem, widest: f64, phase: u32) -> f64 {
    let (d, size) = (problem.antenna.momentum(), problem.antenna.size());
    let distances = PROBED_PHASES.map(|factor| factor * f64::from(phase) / size);
    let around = |centre: f64| {
        distances.into_iter().flat_map(move |distance| [centre - distance, centre + distance])
    };
    let probes = [0.0, 0.5 * d, d].into_iter().flat_map(around).chain([widest]);
    probes
        .filter(|&k| k > 0.0 && k <= widest)
        .map(|k| (ladder.lost)(problem, k, phase))
        .fold(0.0, f64::max)
}
