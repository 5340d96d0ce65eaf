//! The spectrum and the rate of a splitting at any fraction of the energy.

use std::sync::Arc;

use serde::Serialize;
use table::row;

use crate::error::{Error, Limit};
use crate::model::profile::Profile;
use crate::model::splitting::{Splitting, ThreeBody};
use crate::numerics::estimate::Estimate;
use crate::numerics::level::Level;
use crate::refinement::levels::refine_value;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::solver::position::splitting::{Moment, evolve, stationary};

/// The range of times is limited because the extent of the mesh grows as its square root.
const TIME: Limit = Limit::new("a nonzero time over L", 1e-6..=1e9);
/// Terms that cancel leave this fraction of the error that a result of their size would have. That is several
/// times the effect that absorbing the wave has on them.
const CANCELLED_SHARE: f64 = 0.01;

/// The medium-induced splittings of one parton, at one time.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Splittings {
    /// dI/dz up to that time.
    pub spectrum: Estimate,
    /// dΓ/dz at that time, in units of 1/L.
    pub rate: Estimate,
}

row! {
    /// [`Splittings`] per α_s. The tolerance refers to the scales.
    pub struct MomentRow {
        places: [t_over_L],
        values: [spectrum, rate],
        others: [spectrum_error, rate_error, spectrum_scale, rate_scale],
    }
}

impl MomentRow {
    /// Returns the larger of the two errors, each divided by its scale.
    pub fn relative_error(&self) -> f64 {
        [self.spectrum_error / self.spectrum_scale, self.rate_error / self.rate_scale]
            .into_iter()
            .fold(0.0, f64::max)
    }

    pub fn with_coupling(&self, alpha_s: f64) -> Splittings {
        let times = |value: f64, error: f64, scale: f64| {
            Estimate::new(value, error).with_scale(scale).times(alpha_s)
        };
        Splittings {
            spectrum: times(self.spectrum, self.spectrum_error, self.spectrum_scale),
            rate: times(self.rate, self.rate_error, self.rate_scale),
        }
    }
}

/// The spectrum and the rate at one energy fraction z, as functions of time.
#[derive(Clone, Serialize)]
pub struct RateHistory {
    #[serde(flatten)]
    body: ThreeBody,
    #[serde(rename = "t_over_L")]
    times: Arc<[f64]>,
    coarse: Level,
}

impl RateHistory {
    pub fn new(
        splitting: &Splitting,
        z: f64,
        times: Arc<[f64]>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        times
            .iter()
            .filter(|&&time| time != 0.0)
            .try_for_each(|&time| TIME.check(time).map(drop))?;
        let coarse = Level::starting(Limit::TOLERANCE.check(tolerance)?);
        Ok(Self { body: ThreeBody::new(splitting, z)?, times, coarse })
    }
}

impl Observable for RateHistory {
    const NAME: &str = "splitting_history";
    type Output = Vec<MomentRow>;

    fn revision(&self) -> u32 {
        3 + self.body.rate.revision() + self.body.medium.revision()
    }

    fn combine(&self, inputs: &Inputs<'_>) -> Result<Vec<MomentRow>, Error> {
        let at = |level: Level| {
            let (moments, work) = evolve(&self.body, &self.times, level)?;
            inputs.count(work);
            Ok::<_, Error>(moments)
        };
        let row = |((coarse, fine), &time): ((Moment, Moment), &f64)| {
            let Moment { values, scales, roughness, cancelled } = fine;
            // With many times, the two levels are likely to agree by accident at one of them.
            let errors = [0, 1].map(|i| {
                (values[i] - coarse.values[i]).abs()
                    + roughness[i]
                    + self.coarse.shared_error() * (scales[i] + CANCELLED_SHARE * cancelled[i])
                    + self.body.medium.shared_error(self.coarse.finer()) * scales[i]
            });
            (errors[0] + errors[1])
                .is_finite()
                .then_some(MomentRow {
                    t_over_L: time,
                    spectrum: values[0],
                    rate: values[1],
                    spectrum_error: errors[0],
                    rate_error: errors[1],
                    spectrum_scale: scales[0],
                    rate_scale: scales[1],
                })
                .ok_or(Error::Diverged)
        };
        at(self.coarse)?
            .into_iter()
            .zip(at(self.coarse.finer())?)
            .zip(&*self.times)
            .map(row)
            .collect()
    }

    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        let coarse = self.coarse.finer();
        (coarse < Level::FINEST && rows.iter().any(|row| row.relative_error() > tolerance))
            .then(|| Self { coarse, ..self.clone() })
    }
}

/// Computes the splittings at the fraction `z`, at each of `times` in units of L. One solve gives all times.
///
/// `tolerance` refers to the largest value up to each time. [`Convergence`](crate::Convergence) says whether it was met.
pub fn splitting(
    splitting: &Splitting,
    z: f64,
    times: &[f64],
    alpha_s: f64,
    tolerance: f64,
) -> Result<Vec<Splittings>, Error> {
    let alpha_s = Limit::COUPLING.check(alpha_s)?;
    let (rows, _) = evaluate(RateHistory::new(splitting, z, times.into(), tolerance)?, tolerance)?;
    Ok(rows.iter().map(|row| row.with_coupling(alpha_s)).collect())
}

/// Returns the three-body problem, or an error if it has no stationary rate.
pub fn stationary_body(splitting: &Splitting, z: f64) -> Result<ThreeBody, Error> {
    let body = ThreeBody::new(splitting, z)?;
    if *body.medium.profile() != Profile::Brick {
        return Err(Error::Unsupported(
            "an infinite medium is constant, so its `profile` must be brick",
        ));
    }
    if !body.resummed && body.mass == 0.0 {
        return Err(Error::Unbounded {
            cause: "at first order the rate of massless partons grows without bound in an infinite medium",
            remedy: "thermal masses or all scatterings",
            needs: "`masses: thermal` or `method: full`",
        });
    }
    Ok(body)
}

/// Computes dΓ/dz in an infinite brick, which is the rate of Arnold, Moore and Yaffe.
///
/// The rate is in units of 1/L. Here L is an arbitrary length, which only sets the units of the opacity and
/// of ω̄_c. `tolerance` is relative. [`Convergence`](crate::Convergence) says whether it was met.
pub fn stationary_rate(
    splitting: &Splitting,
    z: f64,
    alpha_s: f64,
    tolerance: f64,
) -> Result<Estimate, Error> {
    let (body, alpha_s) = (stationary_body(splitting, z)?, Limit::COUPLING.check(alpha_s)?);
    refine_value(tolerance, |_, _| 0.0, move |level| Ok(alpha_s * stationary(&body, level)?))
}
