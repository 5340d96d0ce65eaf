//! A splitting against its opening angle θ, where the daughters have the relative momentum K = xθ/θ̄_c:
//!
//! ```text
//! dI/(dz dln θ) = α_s K²/(πx²) [P R(K) + P̃ m² R̃(K)]
//! ```
//!
//! R is one emitter's [formation](crate::solver::position::formation), with the daughters' cross-sections.

use std::sync::Arc;

use serde::Serialize;
use table::row;

use crate::error::{Error, Limit};
use crate::model::problem::Method;
use crate::model::splitting::{Splitting, ThreeBody};
use crate::numerics::estimate::Estimate;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::{Observable, Part};
use crate::refinement::step::Inputs;
use crate::resolution::lifetime::Lifetime;
use crate::resolution::opening::Fineness;
use crate::solver::position::expansion::{Expanded, Expansion};
use crate::solver::wiring;

const OPENING: Limit = Limit::new("a splitting's opening over θ̄_c", 1e-9..=1e4);
/// The multiples of √(x + M²) at which the spectrum is probed for its largest value and its largest error.
const PROBES: [f64; 5] = [0.7, 1.2, 1.9, 2.8, 4.0];
/// The medium broadens a gluon to a K² of less than this multiple of its opacity.
const BROADENING: f64 = 10.0;
/// When the tolerance is missed, the chirp is followed wherever it exceeds this fraction of the tolerance.
const BLAMED_SHARE: f64 = 0.4;
/// The two levels may agree by accident at one angle. So this fraction of their largest difference at the probes
/// always counts. The finer level's error is about a tenth of that difference.
const PROBED_SHARE: f64 = 0.5;

/// The splittings at one opening angle θ, as dI/(dz dln θ).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SplittingsAt {
    /// What the medium adds, which may be negative.
    pub medium: Estimate,
    /// The vacuum's splittings, with the same masses.
    pub vacuum: f64,
}

row! {
    /// dI/(dz dln θ) of the medium, per α_s. `chirp_error` is a part of `error`.
    pub struct OpeningRow {
        places: [opening],
        values: [medium],
        others: [error, scale, chirp_error],
    }
}

/// The spectrum at one fraction z. Its rows are those of the openings, followed by those of the probes.
#[derive(Clone, Serialize)]
pub struct AgainstOpening {
    #[serde(flatten)]
    body: ThreeBody,
    openings: Arc<[f64]>,
    #[serde(flatten)]
    fineness: Fineness,
    /// The multiple of the tolerance that is allowed. An integral over z needs less from some nodes.
    #[serde(skip)]
    slack: f64,
}

impl AgainstOpening {
    pub fn new(
        splitting: &Splitting,
        z: f64,
        openings: Arc<[f64]>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        OPENING.check_all(&openings)?;
        let body = ThreeBody::new(splitting, z)?;
        let widest = body.x * openings.iter().copied().fold(0.0, f64::max);
        let fineness = Fineness::starting(&body, widest, Limit::TOLERANCE.check(tolerance)?);
        Ok(Self { body, openings, fineness, slack: 1.0 })
    }

    pub fn with_slack(self, slack: f64) -> Self {
        Self { slack, ..self }
    }

    /// Returns the squared momentum at which the daughters form.
    fn formation(&self) -> f64 {
        self.body.x + self.body.mass * self.body.mass
    }

    /// Returns how an error depends on the momentum `k`: it vanishes with the phase space, and falls in the tail.
    fn shape(&self, k: f64) -> f64 {
        let broadened = self.formation() + BROADENING * (1.0 + self.body.medium.opacity());
        k * k / (k * k + self.formation()) / (1.0 + k * k / (PROBES[4] * PROBES[4] * broadened))
    }
}

impl Observable for AgainstOpening {
    const NAME: &str = "splitting_openings";
    type Output = Vec<OpeningRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        let (body, mut parts) = (&self.body, Vec::new());
        let widest = body.x * self.openings.iter().copied().fold(0.0, f64::max);
        for grid in self.fineness.grids(body, widest) {
            for &flips_spin in &[false, true][..=usize::from(body.flip > 0.0)] {
                let mut daughters = body.daughters();
                daughters.flips_spin = flips_spin;
                parts.push(Part::Solve(wiring::expansion(Expansion {
                    rate: body.rate.clone(),
                    medium: body.medium.clone(),
                    method: if body.resummed { Method::Full } else { Method::Glv },
                    grid,
                    harmonics: 0,
                    lifetime: Lifetime::WHOLE,
                    tail: 0.0,
                    daughters: Some(daughters),
                    is_summed: false,
                    early_ratio: 1,
                    edge_phase: None,
                })));
            }
        }
        parts
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<OpeningRow>, Error> {
        let (body, solves) = (&self.body, Vec::from_iter(parts.all::<Expanded>()));
        let probes = PROBES.map(|factor| factor * self.formation().sqrt() / body.x);
        let openings = [&self.openings[..], &probes].concat();
        let momenta = Vec::from_iter(openings.iter().map(|opening| body.x * opening));
        let factor = 0.5 * body.vertex() * body.x;
        let spectrum = |solves: &[&Expanded]| {
            let mut sums = vec![0.0; momenta.len()];
            for (solve, weight) in solves.iter().zip([1.0, body.flip]) {
                for ((sum, value), opening) in
                    sums.iter_mut().zip(solve.mean_at(&momenta)).zip(&openings)
                {
                    *sum += factor * weight * opening * opening * value;
                }
            }
            sums
        };
        let (coarse, fine) = solves.split_at(solves.len() / 2);
        let (coarse, fine, level) = (spectrum(coarse), spectrum(fine), self.fineness.level);
        let of_probes = |size: &dyn Fn(usize) -> f64| {
            (self.openings.len()..openings.len()).map(size).fold(0.0, f64::max)
        };
        let peak = of_probes(&|i| fine[i].abs());
        let shared = level.shared_error() + body.medium.shared_error(level.finer());
        let floor = PROBED_SHARE * of_probes(&|i| (fine[i] - coarse[i]).abs()) + shared * peak;
        let row = |i: usize| {
            let chirp_error = factor * self.fineness.lost_chirp(body, momenta[i]);
            let error = (fine[i] - coarse[i]).abs()
                + floor * self.shape(momenta[i])
                + shared * fine[i].abs()
                + chirp_error;
            let (opening, medium, scale) = (openings[i], fine[i], peak.max(fine[i].abs()));
            let row = OpeningRow { opening, medium, error, scale, chirp_error };
            error.is_finite().then_some(row).ok_or(Error::Diverged)
        };
        (0..openings.len()).map(row).collect()
    }

    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        let allowed = |row: &OpeningRow| self.slack * tolerance * row.scale;
        let asked = &rows[..self.openings.len()];
        asked.iter().find(|row| row.error > allowed(row))?;
        let blamed = rows.iter().filter(|row| row.chirp_error > BLAMED_SHARE * allowed(row));
        let mut fineness = blamed
            .fold(self.fineness, |own, row| own.following(&self.body, self.body.x * row.opening));
        // A finer mesh does not help where a chirp is beyond reach.
        let is_coarse = |row: &OpeningRow| {
            row.error > allowed(row) && row.chirp_error <= BLAMED_SHARE * allowed(row)
        };
        if fineness == self.fineness && asked.iter().any(is_coarse) {
            fineness = fineness.finer();
        }
        (fineness != self.fineness).then(|| Self { fineness, ..self.clone() })
    }

    fn cost(&self) -> f64 {
        0.3
    }
}

impl OpeningRow {
    /// Returns the splittings of this row, which belongs to `splitting` at the fraction `z`.
    pub fn with_coupling(&self, splitting: &Splitting, z: f64, alpha_s: f64) -> SplittingsAt {
        SplittingsAt {
            medium: Estimate::new(self.medium, self.error).with_scale(self.scale).times(alpha_s),
            vacuum: alpha_s * splitting.vacuum(z, self.opening),
        }
    }
}

/// Computes the splittings at the fraction `z` and at each of `openings`, which are in units of θ̄_c.
///
/// Once formed, the daughters are taken to broaden independently. `tolerance` refers to the largest value that
/// the medium adds, at the angles at which the daughters form. [`Convergence`](crate::Convergence) says whether it was met.
pub fn splitting_spectrum(
    splitting: &Splitting,
    z: f64,
    openings: &[f64],
    alpha_s: f64,
    tolerance: f64,
) -> Result<Vec<SplittingsAt>, Error> {
    let alpha_s = Limit::COUPLING.check(alpha_s)?;
    let (rows, _) =
        evaluate(AgainstOpening::new(splitting, z, openings.into(), tolerance)?, tolerance)?;
    Ok(rows[..openings.len()].iter().map(|row| row.with_coupling(splitting, z, alpha_s)).collect())
}
