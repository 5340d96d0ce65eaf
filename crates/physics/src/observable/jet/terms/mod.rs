//! R, R̄ and J outside a cone at one energy, as x dI/dx over α_s.

mod gaussian;
mod mesh;

use std::sync::{Arc, OnceLock};

use serde::Serialize;
use serde_json::json;
use table::row;

use crate::error::Error;
use crate::model::colour::Emitter;
use crate::model::jet::Cone;
use crate::numerics::dense::dot;
use crate::refinement::observable::{Family, Observable, Part, erased};
use crate::refinement::step::Inputs;
use crate::resolution::cone::{Cause, Fineness};
use crate::resolution::oscillator::is_gaussian;
use crate::solver::decoherence::Decoherence;
use crate::solver::position::expansion::Expansion;

/// When the tolerance is missed, a contribution to the error is reduced if it exceeds this fraction of the
/// tolerance.
const BLAMED_SHARE: f64 = 0.15;
/// The fraction of the tolerance that is left to the ripples.
const RIPPLES_SHARE: f64 = 0.7;
/// Two levels may differ by this multiple of the ripples that they drop.
const RIPPLE_IN_LEVELS: f64 = 4.0;

/// Without a second level, the error is at least this share of the level's accuracy.
const UNCHECKED_SHARE: f64 = 0.05;

/// Returns the most that these `changes` of R, R̄ and J change one term, or an emitter's sum over its Casimir.
pub fn largest_change(changes: [f64; 3]) -> f64 {
    let emitters = [Emitter::Singlet, Emitter::Octet, Emitter::QToQg, Emitter::GToGg];
    let sums = emitters.map(|emitter| dot(&changes, &emitter.weights()) / emitter.casimir());
    changes.into_iter().chain(sums).map(f64::abs).fold(0.0, f64::max)
}

row! {
    /// The errors bound the [`largest_change`]. The `mean` errors are what an integral over
    /// energy keeps of the ripples' errors. The `far` terms are the parts beyond 1 rad.
    pub struct TermsRow {
        places: [x],
        values: [first_leg, second_leg, interference],
        others: [scale, mesh_error, harmonics_error, chirp_error, early_chirp_error, source_error, mean_chirp_error, mean_early_chirp_error, mean_source_error, far_first_leg, far_second_leg, far_interference],
    }
}

impl TermsRow {
    pub fn terms(&self) -> [f64; 3] {
        [self.first_leg, self.second_leg, self.interference]
    }

    /// Returns the terms and their scale times a positive `factor`, with the errors set to zero.
    pub fn times(&self, factor: f64) -> Self {
        Self {
            x: self.x,
            first_leg: factor * self.first_leg,
            second_leg: factor * self.second_leg,
            interference: factor * self.interference,
            scale: factor * self.scale,
            far_first_leg: factor * self.far_first_leg,
            far_second_leg: factor * self.far_second_leg,
            far_interference: factor * self.far_interference,
            ..Self::default()
        }
    }

    pub fn of(&self, emitter: Emitter) -> f64 {
        dot(&self.terms(), &emitter.weights())
    }

    pub fn far_of(&self, emitter: Emitter) -> f64 {
        dot(&[self.far_first_leg, self.far_second_leg, self.far_interference], &emitter.weights())
    }

    /// Returns the error from each [`Cause`], for the value at this energy or for an integral over energy.
    pub fn errors(&self, is_pointwise: bool) -> [f64; 5] {
        let [chirp, early, source] = match is_pointwise {
            true => [self.chirp_error, self.early_chirp_error, self.source_error],
            false => [self.mean_chirp_error, self.mean_early_chirp_error, self.mean_source_error],
        };
        [self.mesh_error, chirp, source, self.harmonics_error, early]
    }
}

/// A cone with its S_med, which is computed on demand and determines for how long the legs interfere.
#[derive(Serialize)]
pub struct Surveyed {
    #[serde(flatten)]
    pub cone: Cone,
    #[serde(skip)]
    decoherence: OnceLock<Option<Decoherence>>,
}

impl Surveyed {
    pub fn new(cone: Cone) -> Arc<Self> {
        Arc::new(Self { cone, decoherence: OnceLock::new() })
    }

    /// Returns ln S_med.
    fn logarithm(&self, time: f64) -> f64 {
        let Cone { rate, medium, legs, method, .. } = &self.cone;
        let solve = || {
            legs.filter(|_| method.decoheres()).map(|legs| Decoherence::new(rate, medium, legs.rc))
        };
        self.decoherence.get_or_init(solve).as_ref().map_or(0.0, |known| known.logarithm(time))
    }
}

#[derive(Clone, Serialize)]
pub struct ConeTerms {
    #[serde(flatten)]
    pub surveyed: Arc<Surveyed>,
    pub x: f64,
    #[serde(flatten)]
    pub fineness: Fineness,
    /// Whether these terms are refined to the tolerance on their own. In an integral, the integral refines
    /// them.
    #[serde(skip)]
    pub refines_itself: bool,
}

/// What a solver finds at the levels of a [`Fineness`].
struct Found {
    values: [f64; 3],
    far: [f64; 3],
    /// The [`largest_change`] between the levels, plus what that cannot show.
    error: f64,
    harmonics_error: f64,
}

fn largest(terms: [f64; 3]) -> f64 {
    terms.iter().map(|term| term.abs()).fold(0.0, f64::max)
}

impl ConeTerms {
    /// Returns whether the oscillator's Gaussian propagator takes the place of the meshes.
    pub fn is_gaussian(&self) -> bool {
        is_gaussian(&self.surveyed.cone, self.x, &self.fineness)
    }
}

impl Observable for ConeTerms {
    const NAME: &str = "cone_terms";
    type Output = Vec<TermsRow>;

    fn revision(&self) -> u32 {
        let Cone { rate, medium, .. } = &self.surveyed.cone;
        // An integral over energy may need meshes only once it is refined, and its key must know their revision.
        3 + if self.is_gaussian() { Expansion::revision_in(rate, medium) } else { 0 }
    }

    fn parts(&self) -> Vec<Part> {
        if self.is_gaussian() { Vec::new() } else { self.solves() }
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<TermsRow>, Error> {
        let Found { values, far, error, harmonics_error } =
            if self.is_gaussian() { self.with_gaussians(parts) } else { self.on_meshes(parts) };
        let (medium, scale) = (&self.surveyed.cone.medium, largest(values));
        let ([chirp, early, source], level) = (self.lost_ripples(), self.fineness.level);
        let unchecked =
            if self.fineness.is_sampled { UNCHECKED_SHARE * level.accuracy() } else { 0.0 };
        let row = TermsRow {
            x: self.x,
            first_leg: values[0],
            second_leg: values[1],
            interference: values[2],
            scale,
            // The two levels may agree by accident.
            mesh_error: error
                + (unchecked + level.shared_error() + medium.shared_error(self.fineness.finest()))
                    * scale,
            harmonics_error,
            chirp_error: chirp.amplitude,
            early_chirp_error: early.amplitude,
            source_error: source.amplitude,
            mean_chirp_error: chirp.mean,
            mean_early_chirp_error: early.mean,
            mean_source_error: source.mean,
            far_first_leg: far[0],
            far_second_leg: far[1],
            far_interference: far[2],
        };
        let is_finite = row.errors(true).iter().chain(&far).sum::<f64>().is_finite();
        if is_finite { Ok(vec![row]) } else { Err(Error::Diverged) }
    }

    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        let (errors, allowed) = (rows[0].errors(true), tolerance * rows[0].scale);
        if !self.refines_itself || errors.iter().sum::<f64>() <= allowed {
            return None;
        }
        let is_rounding = self.is_limited_by_rounding(rows[0].scale, allowed);
        // The ripples' bounds need no solve, so one round finds the phases that suffice. Following a ripple is
        // dear, so they may use most of the tolerance.
        let mut finer = self.clone();
        loop {
            let sizes = finer.lost_ripples().map(|ripple| ripple.amplitude);
            let blamed = Cause::RIPPLES
                .into_iter()
                .zip(sizes)
                .filter(|(_, size)| *size > BLAMED_SHARE * allowed);
            let cures =
                blamed.filter_map(|(cause, size)| Some((finer.fineness.against(cause)?, size)));
            match cures.max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((fineness, _)) if sizes.iter().sum::<f64>() > RIPPLES_SHARE * allowed => {
                    finer.fineness = fineness
                }
                _ => break,
            }
        }
        // The two levels drop a ripple differently, so while one is dropped their difference says little.
        let [mesh, chirp, source, harmonics, early] = errors;
        let of_ripples = if finer.fineness == self.fineness {
            0.0
        } else {
            RIPPLE_IN_LEVELS * (chirp + early + source)
        };
        for (cause, error) in
            [(Cause::Mesh, if is_rounding { 0.0 } else { mesh }), (Cause::Harmonics, harmonics)]
        {
            let fineness = finer
                .fineness
                .against(cause)
                .filter(|_| error > BLAMED_SHARE * allowed + of_ripples);
            finer.fineness = fineness.unwrap_or(finer.fineness);
        }
        (finer.fineness != self.fineness).then_some(finer)
    }

    fn family(&self) -> Option<Family> {
        let cone = &self.surveyed.cone;
        Some(Family {
            common: json!([cone.without_angles(), self.x, self.is_gaussian()]),
            refinement: json!(self.refines_itself),
            fresh: erased(Self { surveyed: Surveyed::new(cone.clone()), ..self.clone() }),
        })
    }

    fn cost(&self) -> f64 {
        /// The cost of one harmonic at both levels, to within a factor of two.
        const PER_HARMONIC: f64 = 0.05;
        let harmonics =
            self.expansions(self.fineness.level).iter().map(|term| 1 + term.harmonics).sum::<u32>();
        PER_HARMONIC * f64::from(harmonics * u32::from(1 + self.fineness.level.0))
    }
}
