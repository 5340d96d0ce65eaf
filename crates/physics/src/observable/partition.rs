//! The usual share of the quark, R − J, integrated over the azimuth.
//!
//! It differs from the paper's share by half the difference of the two legs' C terms. So only the antiquark's
//! C must be integrated here, and the rest comes from the averaged spectrum.

use std::f64::consts::PI;
use std::sync::Arc;

use serde::Serialize;
use table::row;

use super::azimuth::directions::{Direction, from_both_legs};
use super::azimuth::harmonics::plan_between;
use super::azimuth::series::{HarmonicTerms, Series};
use super::azimuth::terms::{factor, unseen_error};
use super::planned::{Planned, as_planned};
use super::spectrum::{SpectrumRow, averages};
use crate::error::{Error, Limit};
use crate::model::problem::{Problem, Term};
use crate::numerics::panels::{Panels, edges_by_density};
use crate::refinement::memory::evaluate;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::plan::smallest_gap;

/// A circle through the antiquark, on which C is bounded, is resolved as if it passed at this distance.
const NEAREST_PASS: f64 = 1e-4;
/// Panels per radian of the azimuth, for each harmonic.
const PANELS_PER_HARMONIC: f64 = 0.1;

/// The quark's share of x d²I/(dx d(θ/δn)) at one angle, in two conventions.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Shares {
    /// θ/δn.
    pub theta_over_dn: f64,
    /// The paper's share, C_F [R − C − (A + B)].
    pub quark: f64,
    /// The usual share, C_F (R − J).
    pub quark_usual: f64,
    /// The estimated absolute error of both shares.
    pub error: f64,
    /// The largest term, which a tolerance refers to.
    pub scale: f64,
}

row! {
    /// [`Shares`] as they are stored.
    pub struct PartitionRow {
        places: [theta_over_dn],
        values: [quark, quark_usual],
        rest: accuracy: Accuracy,
    }
}

/// The quark's share by the paper's `eq:J-decomposition`, and the usual share, which gives each leg half of
/// the interference.
#[derive(Clone, Serialize)]
pub struct Partition {
    #[serde(flatten)]
    planned: Planned,
    alpha_s: f64,
    #[serde(rename = "theta_over_dn")]
    angles: Arc<[f64]>,
}

impl Partition {
    pub fn new(
        problem: &Problem,
        alpha_s: f64,
        angles: Arc<[f64]>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        Limit::COUPLING.check(alpha_s)?;
        let closest = Limit::SINGULAR_GAP.check(smallest_gap(&angles))?;
        let widest = 1.0 + angles.iter().copied().fold(0.0, f64::max);
        let problem = &problem.with_azimuth();
        let plan = plan_between(problem, [closest, widest], Some(&angles), tolerance)?;
        Ok(Self { planned: Planned::new(problem, plan), alpha_s, angles })
    }

    fn row(&self, c_term: &Series<'_>, average: SpectrumRow) -> PartitionRow {
        let (problem, angle) = (&self.planned.problem, average.theta_over_dn);
        let d = problem.antenna.momentum();
        let harmonics = self.planned.plan.azimuth.map_or(0, |azimuth| azimuth.harmonics);
        // The circle passes the antiquark's pole at this distance.
        let gap = Some((angle - 1.0).abs()).filter(|&gap| gap > 0.0).unwrap_or(NEAREST_PASS);
        let edges = edges_by_density(&(0.0..PI), |phi| {
            (1.0 / (phi + gap)).max(PANELS_PER_HARMONIC * f64::from(harmonics + 1))
        });
        let azimuths = Panels::new(edges, c_term.grid.level.order());
        let nodes = azimuths.nodes().iter().zip(azimuths.weights());
        let integral =
            nodes.fold(HarmonicTerms::zero(harmonics as usize + 1), |sum, (&phi, weight)| {
                let [_, Direction { angle: distance, cosine }] = from_both_legs(angle, phi);
                sum.add(&c_term.at(distance * d, cosine), 2.0 * angle * weight)
            });
        let (mirrored, mut accuracy) =
            (integral.sum(0.5 * factor(problem, self.alpha_s, Term::C)), average.accuracy);
        accuracy.scale = accuracy.scale.max(2.0 * mirrored.value.abs());
        accuracy.mesh_errors[Term::C as usize] += mirrored.mesh_error;
        accuracy.truncation = mirrored.truncation;
        accuracy.error += mirrored.mesh_error
            + mirrored.truncation
            + unseen_error(problem, &c_term.grid, angle + 1.0) * mirrored.value.abs();
        let quark_usual = average.quark + 0.5 * average.c_term - mirrored.value;
        PartitionRow { theta_over_dn: angle, quark: average.quark, quark_usual, accuracy }
    }
}

impl Observable for Partition {
    const NAME: &str = "partition";
    type Output = Vec<PartitionRow>;

    as_planned!();

    fn revision(&self) -> u32 {
        1
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<PartitionRow>, Error> {
        let (c_term, averages) = (
            Series::new(
                &self.planned.problem,
                Term::C,
                self.planned.problem.antenna.mirrored(),
                parts,
            ),
            averages(&self.planned, self.alpha_s, &self.angles, parts)?,
        );
        Ok(averages.into_iter().map(|average| self.row(&c_term, average)).collect())
    }
}

/// Computes the quark's share of the spectrum at `angles` = θ/δn, as the paper defines it and as earlier
/// papers do.
///
/// `tolerance` refers to [`Shares::scale`]. [`Convergence`](crate::Convergence) says whether it was met.
pub fn partition(
    problem: &Problem,
    alpha_s: f64,
    angles: &[f64],
    tolerance: f64,
) -> Result<Vec<Shares>, Error> {
    let (rows, _) =
        evaluate(Partition::new(problem, alpha_s, angles.into(), tolerance)?, tolerance)?;
    let shares = |PartitionRow { theta_over_dn, quark, quark_usual, accuracy }| Shares {
        theta_over_dn,
        quark,
        quark_usual,
        error: accuracy.error,
        scale: accuracy.scale,
    };
    Ok(rows.into_iter().map(shares).collect())
}
