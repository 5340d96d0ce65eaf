//! The gluons of one energy that a jet loses.

use serde::Serialize;
use table::row;

use super::terms::{ConeTerms, Surveyed, TermsRow};
use crate::error::{Error, Limit};
use crate::model::colour::Emitter;
use crate::model::jet::{Cone, Jet};
use crate::refinement::memory::evaluate;
use crate::refinement::observable::{Observable, Part};
use crate::refinement::step::Inputs;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::cone::Fineness;

/// The medium-induced x dI/dx outside a jet's cone.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ConeSpectrum {
    /// x dI/dx, including the emitter's colour factors.
    pub value: f64,
    /// For an antenna, R, R̄ and J with α_s but without colour.
    pub terms: Option<[f64; 3]>,
    /// The estimated absolute error of the value, and of each term.
    pub error: f64,
    /// The largest term times the largest Casimir, which a tolerance refers to.
    pub scale: f64,
    /// The share of the value that lies beyond 1 rad, for a jet with scales and no largest angle.
    pub beyond_one_radian: Option<f64>,
}

row! {
    /// A [`ConeSpectrum`] as it is stored.
    pub struct ConeSpectrumRow {
        places: [],
        values: [x_dI_dx, first_leg, second_leg, interference],
        others: [beyond_1_rad],
        rest: accuracy: Accuracy,
    }
}

/// The colour state and the coupling, which turn the terms of a cone into a jet's radiation.
#[derive(Clone, Copy, Serialize)]
pub struct Charge {
    pub emitter: Emitter,
    pub alpha_s: f64,
}

impl Charge {
    pub fn new(emitter: Emitter, alpha_s: f64) -> Result<Self, Error> {
        Ok(Self { emitter, alpha_s: Limit::COUPLING.check(alpha_s)? })
    }

    /// Returns α_s times the largest Casimir, which multiplies the errors and the scale of the terms.
    pub fn largest(self) -> f64 {
        self.alpha_s * self.emitter.casimir()
    }
}

/// Returns `far`/`whole`, or NaN if `whole` is zero or the `cone` has no [`Cone::radian`].
pub fn share_beyond(cone: &Cone, far: f64, whole: f64) -> f64 {
    if cone.radian.is_some() && whole != 0.0 { far / whole } else { f64::NAN }
}

/// Converts NaN, which marks a value in a row that does not apply, to `None`.
pub fn if_any(value: f64) -> Option<f64> {
    Some(value).filter(|value| !value.is_nan())
}

#[derive(Serialize)]
pub struct OutsideCone {
    #[serde(flatten)]
    charge: Charge,
    #[serde(flatten)]
    terms: ConeTerms,
}

impl OutsideCone {
    pub fn new(jet: &Jet, x: f64, alpha_s: f64, tolerance: f64) -> Result<Self, Error> {
        let terms = ConeTerms {
            surveyed: Surveyed::new(Cone::new(jet)?),
            x: Limit::SUMMED_ENERGY.check(x)?,
            fineness: Fineness::starting(Limit::TOLERANCE.check(tolerance)?),
            refines_itself: true,
        };
        Ok(Self { charge: Charge::new(jet.emitter, alpha_s)?, terms })
    }
}

impl Observable for OutsideCone {
    const NAME: &str = "cone_spectrum";
    type Output = Vec<ConeSpectrumRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        vec![Part::of(self.terms.clone())]
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<ConeSpectrumRow>, Error> {
        let (row, Charge { emitter, alpha_s }) = (parts.rows::<TermsRow>(0)[0], self.charge);
        let [first_leg, second_leg, interference] =
            row.terms().map(|term| if emitter.is_antenna() { alpha_s * term } else { f64::NAN });
        let largest = self.charge.largest();
        Ok(vec![ConeSpectrumRow {
            x_dI_dx: alpha_s * row.of(emitter),
            first_leg,
            second_leg,
            interference,
            beyond_1_rad: share_beyond(
                &self.terms.surveyed.cone,
                row.far_of(emitter),
                row.of(emitter),
            ),
            accuracy: Accuracy {
                error: largest * row.errors(true).iter().sum::<f64>(),
                scale: largest * row.scale,
                mesh_errors: [largest * row.mesh_error, 0.0, 0.0],
                truncation: 0.0,
            },
        }])
    }

    fn cost(&self) -> f64 {
        self.terms.cost()
    }
}

/// Computes the spectrum of the gluons that a jet loses, at the energy `x`.
///
/// `tolerance` refers to [`ConeSpectrum::scale`]. [`Convergence`](crate::Convergence) says whether it was met.
pub fn cone_spectrum(
    jet: &Jet,
    x: f64,
    alpha_s: f64,
    tolerance: f64,
) -> Result<ConeSpectrum, Error> {
    let row = evaluate(OutsideCone::new(jet, x, alpha_s, tolerance)?, tolerance)?.0[0];
    Ok(ConeSpectrum {
        value: row.x_dI_dx,
        terms: if_any(row.first_leg).map(|first| [first, row.second_leg, row.interference]),
        error: row.accuracy.error,
        scale: row.accuracy.scale,
        beyond_one_radian: if_any(row.beyond_1_rad),
    })
}
