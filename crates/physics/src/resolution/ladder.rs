//! A *ladder* is the few values that one number of a grid may have, and a *rung* is one of them.
//! A problem gets the lowest rung that is enough, so its neighbours get the same grid.

use super::asymptote::lost_beside_asymptote;
use super::ripples::{lost_chirp, lost_source};
use crate::model::medium::Medium;
use crate::model::problem::{Method, Problem, Solver};
use crate::numerics::level::Level;

/// Just beyond a rung's phase, where the chirp is first left out.
const JUST_BEYOND: f64 = 1.001;
/// The phases, over a rung's, at which the source's ripple is probed. It falls smoothly beyond.
const PROBED_PHASES: [f64; 6] = [1.01, 1.1, 1.25, 1.5, 2.0, 3.0];

/// The lowest of `first`, `first` × `ratio`, … that is at least `needed`.
pub fn rung(first: f64, ratio: f64, needed: f64) -> f64 {
    let mut rungs = (0..).map(|rung| first * ratio.powi(rung));
    rungs.find(|&rung| rung >= needed).expect("the ladder has no end")
}

/// The phases up to which a ripple may be kept.
pub struct Ladder {
    rungs: &'static [u32],
    /// Up to here a grid serves every medium, because that costs little.
    for_any_medium: u32,
    /// Up to here it serves the whole rung of angles. Beyond, only the angles that were asked for.
    for_any_angle: u32,
    /// The share of the tolerance that the ripple may take in one term.
    share: f64,
    /// What a rung loses at one momentum, and the most that it loses up to one.
    lost: fn(&Problem, f64, u32) -> f64,
    worst: fn(&Self, &Problem, f64, u32) -> f64,
}

/// Its rungs are closer where they are dear, as the work grows with the square of the phase. The
/// chirp counts once and the source twice, which leaves a third of the tolerance to the meshes.
pub const CHIRP: Ladder = Ladder {
    rungs: &[20, 40, 80, 160, 240, 320, 480, 640, 960, 1280, 1920, 2560, 3840, 5120, 7680, 10240],
    for_any_medium: 80,
    for_any_angle: 160,
    share: 0.35,
    lost: lost_chirp,
    worst: worst_chirp,
};
/// The same where the chirp's asymptote is added.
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

    /// The lowest rung at which what is lost is within this ripple's share: up to `widest[0]` in
    /// any medium, up to `widest[1]` in this one, and at the momenta `asked`.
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
        // At strict first order nothing damps a ripple. Position space shares nothing between media.
        let medium = Medium::brick(1.0).expect("a served medium");
        let undamped = match problem.solver() {
            Solver::Momentum => &Problem { method: Method::GlvStrict, medium, ..problem.clone() },
            Solver::Position => problem,
        };
        // A point that not even the top rung would help must not make the others pay for it.
        let top = self.rungs[self.rungs.len() - 1];
        let holds = |k: f64, rung: u32| {
            (self.lost)(problem, k, rung) <= allowed || (self.lost)(problem, k, top) > allowed
        };
        // A singular rate would pay threefold to serve thin media too, so its dense ones keep the first rung.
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

/// The chirp fades with K, so the most is lost where the steps first fail to follow it.
fn worst_chirp(ladder: &Ladder, problem: &Problem, widest: f64, phase: u32) -> f64 {
    let first = (JUST_BEYOND * f64::from(phase) * problem.antenna.x).sqrt();
    (ladder.lost)(problem, first.min(widest), phase)
}

/// The most is lost just where the window starts to close, around one of its open places.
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
