//! The usual share of the quark, R − J, integrated over the azimuth.
//!
//! It differs from the paper's by half the difference of the two legs' C terms. So only the
//! antiquark's C must be integrated here, and the rest is the averaged spectrum.

use std::f64::consts::PI;

use super::azimuth::directions::{Direction, from_both_legs};
use super::azimuth::harmonics::plan_between;
use super::azimuth::series::Series;
use super::azimuth::terms::{factor, unseen_error};
use super::spectrum::Point;
use crate::error::{Error, Limit};
use crate::model::problem::{Problem, Term};
use crate::numerics::panels::{Panels, edges_by_density};
use crate::resolution::accuracy::Accuracy;
use crate::resolution::plan::{Part, Plan, smallest_gap};
use crate::solver::momentum::term::MomentumTerm;

pub fn plan(problem: &Problem, angles: &[f64], tolerance: f64) -> Result<Plan, Error> {
    let closest = Limit::SINGULAR_GAP.check(smallest_gap(angles))?;
    plan_between(
        problem,
        [closest, 1.0 + angles.iter().copied().fold(0.0, f64::max)],
        Some(angles),
        tolerance,
    )
}

/// The usual share at the angle of each of `averages`. `curves` are those of `parts`.
pub fn usual(
    problem: &Problem,
    alpha_s: f64,
    averages: &[Point],
    parts: &[Part],
    curves: &[MomentumTerm],
) -> Vec<(f64, Accuracy)> {
    let (series, d) = (Series::new(Term::C, parts, curves), problem.antenna.momentum());
    let at = |average: &Point| {
        let angle = average.theta_over_dn;
        // The circle passes the antiquark's pole at this distance. Through it, C is bounded.
        let gap = Some((angle - 1.0).abs()).filter(|&gap| gap > 0.0).unwrap_or(1e-4);
        let edges = edges_by_density(&(0.0..PI), |phi| {
            (1.0 / (phi + gap)).max(0.1 * series.count() as f64)
        });
        let azimuths = Panels::new(edges, series.grid.level.order());
        let nodes = azimuths.nodes().iter().zip(azimuths.weights());
        let integral = nodes.fold(series.weighted(d, |_| 0.0), |sum, (&phi, weight)| {
            let [_, Direction { angle: distance, cosine }] = from_both_legs(angle, phi);
            sum.add(&series.at(distance * d, cosine), 2.0 * angle * weight)
        });
        let (mirrored, mut accuracy) =
            (integral.sum(0.5 * factor(problem, alpha_s, Term::C)), average.accuracy());
        accuracy.scale = accuracy.scale.max(2.0 * mirrored.value.abs());
        accuracy.mesh_errors[Term::C as usize] += mirrored.mesh_error;
        accuracy.truncation = mirrored.truncation;
        accuracy.error += mirrored.mesh_error
            + mirrored.truncation
            + unseen_error(problem, &series.grid, angle + 1.0) * mirrored.value.abs();
        (average.quark() + 0.5 * average.c_term - mirrored.value, accuracy)
    };
    averages.iter().map(at).collect()
}
