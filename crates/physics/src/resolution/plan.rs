//! Chooses the grids of a solve from the physics, and finer ones if the tolerance is missed.
//!
//! Everything is taken from short ladders, so that nearby problems share their grids.

use serde::Serialize;

use super::accuracy::Accuracy;
use super::grid::{Grid, Shape};
use super::ladder::{CHIRP, SOURCE};
use super::position;
use crate::error::{Error, Limit};
use crate::model::potential::MAX_ORDER;
use crate::model::problem::{Problem, Solver, Term, check_method, momentum_space};
use crate::numerics::level::Level;

/// Grids cover θ/δn up to this, and down to this power of 1/2 from 1, unless more is asked.
const USUAL_ANGLE: f64 = 10.0;
const USUAL_HALVINGS: u32 = 7;

/// The coarse grid of each term. The fine one is a level above it.
#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub coarse: [Grid; 3],
    pub tolerance: f64,
    /// Without this, only the azimuthal averages are solved.
    pub azimuth: Option<Azimuth>,
}

/// Which azimuthal harmonics are solved.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Azimuth {
    pub harmonics: u32,
    /// Whether only C is resolved, and the averages of all three terms are solved beside it.
    pub with_averages: bool,
}

/// One solve: a term on its grid, as an azimuthal harmonic or else averaged.
pub type Part = (Grid, Option<i32>);

/// All that a result is made of. Each coarse solve is followed by its fine one.
pub fn parts([independent, c, ab]: [Grid; 3], azimuth: Option<Azimuth>) -> Vec<Part> {
    let mut coarse = vec![(independent, None)];
    if azimuth.is_none_or(|azimuth| azimuth.with_averages) {
        coarse.extend([(c, None), (ab, None)]);
    }
    if let Some(Azimuth { harmonics, with_averages }) = azimuth {
        let last = harmonics as i32;
        coarse.extend((-last..=last).map(|harmonic| (c, Some(harmonic))));
        coarse.extend((0..=last).filter(|_| !with_averages).map(|harmonic| (ab, Some(harmonic))));
    }
    coarse
        .into_iter()
        .flat_map(|(grid, harmonic)| [(grid, harmonic), (grid.finer(), harmonic)])
        .collect()
}

impl Plan {
    pub fn new(problem: &Problem, angles: &[f64], tolerance: f64) -> Result<Self, Error> {
        let antenna = problem.antenna;
        Limit::TOLERANCE.check(tolerance)?;
        angles.iter().try_for_each(|&angle| antenna.check_angle(angle))?;
        check_method(&problem.rate, problem.method)?;
        let widest = angles.iter().copied().fold(0.0, f64::max);
        let covered = antenna.momentum() * covered_angle(widest);
        let asked: Vec<f64> = angles.iter().map(|angle| angle * antenna.momentum()).collect();
        let (tops, source_phase, halvings) = if problem.solver() == Solver::Position {
            halvings(angles)?;
            ([position::top(&antenna, widest)?; 2], 0, None)
        } else {
            let is_singular = momentum_space(&problem.rate, &problem.medium)?.is_singular();
            // A grid also holds what broadens into the range wanted, and the gluon as it forms.
            let top = covered.max(16.0 * antenna.x.sqrt()).max(32.0);
            let shared = (0..).map(|rung| 256.0 * 8f64.powi(rung)).find(|&rung| rung >= top);
            let tops = [shared.expect("the ladder has no end"), top];
            (
                tops,
                SOURCE.choose(problem, [covered; 2], &asked, tolerance),
                is_singular.then(|| halvings(angles)).transpose()?,
            )
        };
        // With no bound on K for the cheap rungs, the independent term's grid does not depend on R_c.
        let chirp_phase = CHIRP.choose(problem, [f64::INFINITY, covered], &asked, tolerance);
        let grid = |shape, top| Grid::new(shape, Level::starting(tolerance), top);
        let coarse = [
            grid(Shape::Independent { x: antenna.x, chirp_phase }, tops[0]),
            grid(Shape::C { antenna, chirp_phase, source_phase }, tops[1]),
            grid(Shape::Ab { antenna, source_phase, halvings }, tops[1]),
        ];
        Ok(Self { coarse, tolerance, azimuth: None })
    }

    /// Follows both ripples up to at least these phases, whatever their size.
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

    pub fn parts(&self) -> Vec<Part> {
        parts(self.coarse, self.azimuth)
    }

    /// The coarse and the fine grid of a term.
    pub fn grids(&self, term: Term) -> [Grid; 2] {
        let coarse = self.coarse[term as usize];
        [coarse, coarse.finer()]
    }

    /// A rough guess of the work, in units of a typical curve. It only has to balance shards.
    pub fn cost(&self, problem: &Problem) -> f64 {
        let Shape::C { chirp_phase, source_phase, .. } = self.coarse[Term::C as usize].shape else {
            return 1.0;
        };
        let sweeps =
            if problem.method.resums() { 1.0 + 0.1 * problem.medium.opacity() } else { 0.4 };
        let [chirp, source] = [chirp_phase, source_phase].map(f64::from);
        let level = f64::from(self.coarse[0].level.0);
        (0.5 + sweeps * chirp / 60.0 * (1.0 + chirp / 1000.0)
            + source / 200.0 * (1.0 + source / 2000.0))
            * (1.0 + level)
            * if problem.solver() == Solver::Position {
                5.0
            } else {
                self.parts().len() as f64 / 6.0
            }
    }

    /// The next plan to try, unless all `points` hold or no finer grid would help them.
    pub fn refined(&self, points: &[Accuracy]) -> Option<Self> {
        let mut next = self.clone();
        let is_to_blame = |part: &dyn Fn(&Accuracy) -> f64| {
            points.iter().any(|point| {
                !point.holds(self.tolerance) && part(point) > self.tolerance * point.scale / 8.0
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
            *harmonics = (*harmonics + *harmonics / 8 + 4).min(MAX_ORDER - 1);
        }
        (next != *self).then_some(next)
    }
}

/// The rung of θ/δn that holds `widest`.
fn covered_angle(widest: f64) -> f64 {
    let mut ladder = (0..).map(|rung| USUAL_ANGLE * 10f64.powi(rung));
    ladder.find(|&rung| rung >= widest).expect("the ladder has no end")
}

fn halvings(angles: &[f64]) -> Result<u32, Error> {
    Ok(halvings_to(Limit::SINGULAR_GAP.check(smallest_gap(angles))?))
}

/// The least distance from θ/δn = 1 that is not zero.
pub fn smallest_gap(angles: &[f64]) -> f64 {
    angles.iter().map(|angle| (angle - 1.0).abs()).filter(|&gap| gap > 0.0).fold(1.0, f64::min)
}

/// The rung that resolves a distance in θ/δn.
pub fn halvings_to(closest: f64) -> u32 {
    let resolves = |halvings: &u32| 0.5_f64.powi(*halvings as i32) <= closest;
    (USUAL_HALVINGS..).step_by(4).find(resolves).expect("the distance is not zero")
}
