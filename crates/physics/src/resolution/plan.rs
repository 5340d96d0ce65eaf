//! Chooses the solver grids from the physical parameters, and refines them if the tolerance is missed.
//!
//! Every number is taken from a [ladder](super::ladder), so that nearby problems share their grids.

use serde::Serialize;

use super::accuracy::Accuracy;
use super::grid::{Grid, Shape};
use super::ladder::{ASYMPTOTIC_CHIRP, CHIRP, SOURCE, rung};
use super::position;
use crate::error::{Error, Limit};
use crate::model::potential::MAX_ORDER;
use crate::model::problem::{Problem, Solver, Term, check_method, check_resolved, momentum_space};
use crate::numerics::level::Level;

/// By default, grids cover θ/δn up to `USUAL_ANGLE`, and come within 2^−`USUAL_HALVINGS` of θ/δn = 1.
const USUAL_ANGLE: f64 = 10.0;
const USUAL_HALVINGS: u32 = 7;
/// The spacing of the ladders of angles and of halvings. Wide spacing lets many studies share their grids.
const ANGLE_RUNG: f64 = 10.0;
const HALVINGS_RUNG: usize = 4;
/// A gluon forms at momenta of about √x, and a grid reaches at least this multiple of √x.
const FORMATION_REACH: f64 = 16.0;
/// The densest medium broadens by about 16 μ. A grid must reach the momenta that scatter into the range
/// wanted.
pub const BROADENING_REACH: f64 = 32.0;
/// The first rung and the ratio of the ladder for the independent term's largest momentum. The ladder is so
/// coarse that a change of R_c seldom changes the rung.
const SHARED_TOP: f64 = 256.0;
const SHARED_TOP_RUNG: f64 = 8.0;
/// When the tolerance is missed, a contribution to the error is reduced if it exceeds this fraction of the
/// tolerance. The ripples may use two thirds, and four contributions share the rest.
const BLAMED_SHARE: f64 = 1.0 / 8.0;
/// Each break in a history's time steps leaves this many radians of the chirp undamped, in total at most this
/// fraction of the source's phase.
const PHASE_PER_BREAK: f64 = 5.0;
const UNDAMPED_SHARE: f64 = 0.6;
/// A refinement raises the number of harmonics n by n/`HARMONICS_GROWTH` + `MORE_HARMONICS`, which gains at
/// least 1.5 digits.
const HARMONICS_GROWTH: u32 = 8;
const MORE_HARMONICS: u32 = 4;

/// The coarse solver grid of each term. The fine grid is one level higher.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Plan {
    #[serde(rename = "grids")]
    pub coarse: [Grid; 3],
    /// If this is `None`, only the azimuthal averages are solved.
    #[serde(flatten)]
    pub azimuth: Option<Azimuth>,
    /// Whether the unresolved part of the chirp is added from its asymptote.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub adds_chirp: bool,
}

/// Which azimuthal harmonics are solved.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Azimuth {
    pub harmonics: u32,
    /// Whether only C is expanded in harmonics, with the averages of all three terms solved as well.
    pub with_averages: bool,
}

/// The parameters of the grids that differ between the two solvers.
struct Needs {
    /// The largest momentum of the independent term, and of the other two terms.
    tops: [f64; 2],
    source_phase: u32,
    halvings: Option<u32>,
}

impl Needs {
    /// Position space has no window, and does not grade its meshes toward θ/δn = 1.
    fn in_position_space(problem: &Problem, angles: &[f64], widest: f64) -> Result<Self, Error> {
        Limit::SINGULAR_GAP.check(smallest_gap(angles))?;
        Ok(Self {
            tops: [position::top(&problem.antenna, widest)?; 2],
            source_phase: 0,
            halvings: None,
        })
    }

    /// Returns the parameters for results up to the momentum `covered`.
    fn in_momentum_space(
        problem: &Problem,
        angles: &[f64],
        covered: f64,
        source_phase: u32,
    ) -> Result<Self, Error> {
        if problem.antenna.is_massive() {
            return Err(Error::Unsupported("momentum space serves no masses; use position space"));
        }
        let is_singular = momentum_space(&problem.rate, &problem.medium)?.is_singular();
        let gap =
            is_singular.then(|| Limit::SINGULAR_GAP.check(smallest_gap(angles))).transpose()?;
        let top = covered.max(FORMATION_REACH * problem.antenna.x.sqrt()).max(BROADENING_REACH);
        Ok(Self {
            tops: [rung(SHARED_TOP, SHARED_TOP_RUNG, top), top],
            source_phase,
            halvings: gap.map(halvings_to),
        })
    }
}

impl Plan {
    /// Returns a plan whose time steps resolve the chirp wherever it matters.
    pub fn new(problem: &Problem, angles: &[f64], tolerance: f64) -> Result<Self, Error> {
        Self::with(problem, angles, tolerance, false)
    }

    /// Returns a plan for azimuthal averages only. In momentum space they can use the chirp's asymptote.
    pub fn for_averages(problem: &Problem, angles: &[f64], tolerance: f64) -> Result<Self, Error> {
        Self::with(problem, angles, tolerance, problem.solver() == Solver::Momentum)
    }

    fn with(
        problem: &Problem,
        angles: &[f64],
        tolerance: f64,
        adds_chirp: bool,
    ) -> Result<Self, Error> {
        let chirps = if adds_chirp { ASYMPTOTIC_CHIRP } else { CHIRP };
        let antenna = problem.antenna;
        Limit::TOLERANCE.check(tolerance)?;
        angles.iter().try_for_each(|&angle| antenna.check_angle(angle))?;
        check_method(&problem.rate, problem.method)?;
        check_resolved(&problem.rate, &problem.medium)?;
        let widest = angles.iter().copied().fold(0.0, f64::max);
        let covered = antenna.momentum() * rung(USUAL_ANGLE, ANGLE_RUNG, widest);
        let asked: Vec<f64> = angles.iter().map(|angle| angle * antenna.momentum()).collect();
        let Needs { tops, source_phase, halvings } = match problem.solver() {
            Solver::Position => Needs::in_position_space(problem, angles, widest)?,
            Solver::Momentum => {
                let source_phase = SOURCE.choose(problem, [covered; 2], &asked, tolerance);
                Needs::in_momentum_space(problem, angles, covered, source_phase)?
            }
        };
        // With no bound on K for the cheap rungs, the independent term's grid does not depend on R_c.
        let of_leg = |antenna| {
            let problem = Problem { antenna, ..problem.clone() };
            chirps.choose(&problem, [f64::INFINITY, covered], &asked, tolerance)
        };
        // Gluons that form at rest oscillate with M²/x, and scatter to every K.
        let at_rest = CHIRP.reaching(position::mass_phase(&antenna));
        let chirp_phase = antenna.distinct_legs().map(of_leg).fold(at_rest, u32::max);
        let grid = |shape, top| Grid::new(shape, Level::starting(tolerance), top);
        // A history's time steps are split to resolve the source. Shorter steps damp the chirp less, so more
        // of it must be resolved.
        let breaks = problem.medium.breaks(Level::starting(tolerance), f64::from(source_phase));
        let undamped =
            (PHASE_PER_BREAK * breaks.len() as f64).min(UNDAMPED_SHARE * f64::from(source_phase));
        let c_phase = chirp_phase.max(CHIRP.reaching(undamped));
        let coarse = [
            grid(
                Shape::Independent { x: antenna.x, chirp_phase, mass: antenna.masses[0] },
                tops[0],
            ),
            grid(Shape::C { antenna, chirp_phase: c_phase, source_phase }, tops[1]),
            grid(Shape::Ab { antenna, source_phase, halvings }, tops[1]),
        ];
        Ok(Self { coarse, azimuth: None, adds_chirp })
    }

    /// Makes the plan resolve both ripples up to at least these phases, however small the ripples are.
    pub fn follow(&mut self, chirp: f64, source: f64) {
        for grid in &mut self.coarse {
            if let Shape::C { chirp_phase, .. } = &mut grid.shape {
                *chirp_phase = CHIRP.reaching(chirp).max(*chirp_phase);
            }
            if let Shape::C { source_phase, .. } | Shape::Ab { source_phase, .. } = &mut grid.shape
            {
                *source_phase = SOURCE.reaching(source).max(*source_phase);
            }
        }
    }

    /// Lists the terms to solve, each as a grid and an azimuthal harmonic (`None` for the average). Each
    /// coarse grid is followed by its fine grid.
    pub fn terms(&self) -> Vec<(Grid, Option<i32>)> {
        let [independent, c, ab] = self.coarse;
        let mut coarse = vec![(independent, None)];
        if self.azimuth.is_none_or(|azimuth| azimuth.with_averages) {
            coarse.extend([(c, None), (ab, None)]);
        }
        if let Some(Azimuth { harmonics, with_averages }) = self.azimuth {
            let last = harmonics as i32;
            coarse.extend((-last..=last).map(|harmonic| (c, Some(harmonic))));
            coarse
                .extend((0..=last).filter(|_| !with_averages).map(|harmonic| (ab, Some(harmonic))));
        }
        coarse
            .into_iter()
            .flat_map(|(grid, harmonic)| [(grid, harmonic), (grid.finer(), harmonic)])
            .collect()
    }

    /// Estimates the work, in units of a typical curve. The estimate only has to balance shards.
    pub fn cost(&self, problem: &Problem) -> f64 {
        let Shape::C { chirp_phase, source_phase, .. } = self.coarse[Term::C as usize].shape else {
            return 1.0;
        };
        // These need only be right to a factor of two. A ripple's cost is linear in its phase, then
        // quadratic.
        const OPERATORS: f64 = 0.5;
        const SWEEPS_PER_OPACITY: f64 = 0.1;
        const FIRST_ORDER_SWEEPS: f64 = 0.4;
        const CHIRP_PHASES: [f64; 2] = [60.0, 1000.0];
        const SOURCE_PHASES: [f64; 2] = [200.0, 2000.0];
        const POSITION_SPACE: f64 = 5.0;
        let ripple = |factor: f64, phase: u32, [linear, square]: [f64; 2]| {
            factor * f64::from(phase) / linear * (1.0 + f64::from(phase) / square)
        };
        let sweeps = match problem.method.resums() {
            true => 1.0 + SWEEPS_PER_OPACITY * problem.medium.opacity(),
            false => FIRST_ORDER_SWEEPS,
        };
        let solves = match problem.solver() {
            Solver::Position => POSITION_SPACE,
            Solver::Momentum => self.terms().len() as f64 / (2 * Term::ALL.len()) as f64,
        };
        let each = OPERATORS
            + ripple(sweeps, chirp_phase, CHIRP_PHASES)
            + ripple(1.0, source_phase, SOURCE_PHASES);
        each * (1.0 + f64::from(self.coarse[0].level.0)) * solves
    }

    /// Returns the next plan to try, or `None` if all `points` meet the tolerance or refining would not help.
    pub fn refined(&self, points: &[Accuracy], tolerance: f64) -> Option<Self> {
        let mut next = *self;
        let is_to_blame = |part: &dyn Fn(&Accuracy) -> f64| {
            points.iter().any(|point| {
                !point.holds(tolerance) && part(point) > tolerance * point.scale * BLAMED_SHARE
            })
        };
        for (term, grid) in next.coarse.iter_mut().enumerate() {
            if grid.level.finer() < Level::FINEST && is_to_blame(&|point| point.mesh_errors[term]) {
                grid.level = grid.level.finer();
            }
        }
        if let Some(Azimuth { harmonics, .. }) = &mut next.azimuth
            && is_to_blame(&|point| point.truncation)
        {
            *harmonics =
                (*harmonics + *harmonics / HARMONICS_GROWTH + MORE_HARMONICS).min(MAX_ORDER - 1);
        }
        (next != *self).then_some(next)
    }
}

/// Returns the smallest nonzero distance of `angles` from θ/δn = 1, but at most 1.
pub fn smallest_gap(angles: &[f64]) -> f64 {
    angles.iter().map(|angle| (angle - 1.0).abs()).filter(|&gap| gap > 0.0).fold(1.0, f64::min)
}

/// Returns the lowest rung of halvings that resolves the distance `closest` in θ/δn.
pub fn halvings_to(closest: f64) -> u32 {
    let resolves = |halvings: &u32| 0.5_f64.powi(*halvings as i32) <= closest;
    (USUAL_HALVINGS..).step_by(HALVINGS_RUNG).find(resolves).expect("the distance is not zero")
}
