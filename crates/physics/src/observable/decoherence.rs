//! The time and the opening at which a medium resolves an antenna, and the oscillator that matches it.

use std::ops::RangeInclusive;

use serde::Serialize;
use table::row;

use crate::error::{Error, Limit};
use crate::model::colour::{C_A, C_F};
use crate::model::medium::Medium;
use crate::model::rate::Rate;
use crate::model::units::{HBAR_C, Scales};
use crate::numerics::estimate::Estimate;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::solver::decoherence::Decoherence;

/// A time, an opening or a size is searched for in this range, by bisection down to rounding error.
const SIZES: RangeInclusive<f64> = 1e-9..=1e9;
const HALVINGS: u32 = 60;
const ROUNDING: f64 = 1e-13;
/// A function must exceed 1 by this margin to count as crossing 1.
const CLEARLY: f64 = 1e-9;

/// The scales of colour decoherence. Each is `None` if the medium is too thin for it to exist.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct DecoherenceScales {
    /// The time at which S_med is 1/e, in units of L.
    pub time: Option<Estimate>,
    /// The opening R_c for which that time is L.
    pub opening: Option<Estimate>,
    /// Q_s/μ of a gluon, with ∫dt n v(1/Q_s) = 1/4 as for the oscillator.
    pub saturation: Option<Estimate>,
    /// The gluon's q̂L/μ² in the oscillator with the same Q_s, averaged over the time inside the medium.
    pub qhat: Option<Estimate>,
    /// That oscillator's q̂ at the mean temperature, which is what [`Rate::Oscillator`] takes. With thermal
    /// screening q̂ ∝ T³, so this is below the average. Otherwise the two are equal.
    pub qhat_at_mean_temperature: Option<Estimate>,
}

/// Finds where an increasing function reaches 1, if it does so by `end`. `with` builds the function for a
/// given order of the quadrature in time, and the difference between two orders gives the error.
fn crossing<F: Fn(f64) -> f64>(end: f64, with: impl Fn(usize) -> F) -> Option<Estimate> {
    let [coarse, fine] = [Decoherence::COARSE_ORDER, Decoherence::ORDER].map(|order| {
        let function = with(order);
        // A tabulated σ need not grow everywhere, so the first crossing is bracketed from below.
        let mut sizes = std::iter::successors(Some(*SIZES.start()), |&at| {
            (at < end).then_some(end.min(2.0 * at))
        });
        let above = sizes.find(|&at| function(at) >= 1.0)?;
        // For Yukawa at n₀L = 1 the function only tends to 1, and would reach 1 through rounding.
        if end == *SIZES.end() && !sizes.any(|at| function(at) >= 1.0 + CLEARLY) {
            return None;
        }
        let halved = |[low, high]: [f64; 2], _| match 0.5 * (low + high) {
            middle if function(middle) < 1.0 => [middle, high],
            middle => [low, middle],
        };
        Some((0..HALVINGS).fold([0.5 * above, above], halved)[1])
    });
    let Estimate { value, error, .. } = Estimate::between(coarse.unwrap_or(end), fine?);
    Some(Estimate::new(value, error + ROUNDING * value))
}

/// Returns ∫dt n v as a function of a scale, for a dipole of the size `size(scale, t)`.
fn exponent(
    rate: &Rate,
    medium: &Medium,
    order: usize,
    size: fn(f64, f64) -> f64,
) -> impl Fn(f64) -> f64 {
    let instants = medium.on(&Decoherence::times(medium, order));
    move |scale| instants.iter().map(|at| at.weight * at.loss(rate, size(scale, at.time))).sum()
}

/// Returns the R_c at which S_med(L) = 1/e.
pub fn decoherence_opening(rate: &Rate, medium: &Medium) -> Option<Estimate> {
    crossing(*SIZES.end(), |order| exponent(rate, medium, order, |rc, t| 2.0 * rc * t))
}

/// Computes the decoherence scales of a medium, and the decoherence time for the opening `rc` if it is given.
pub fn decoherence(
    rate: &Rate,
    medium: &Medium,
    rc: Option<f64>,
) -> Result<DecoherenceScales, Error> {
    rate.check()?;
    let time = rc.map(|rc| Limit::OPENING.check(rc)).transpose()?.and_then(|rc| {
        crossing(1.0, |order| {
            let decoherence = Decoherence::with_order(rate, medium, rc, order);
            move |t| -decoherence.logarithm(t)
        })
    });
    let size = crossing(*SIZES.end(), |order| {
        let exponent = exponent(rate, medium, order, |z, _| z);
        move |z| 4.0 * exponent(z)
    });
    let power = |power: i32, factor: f64| {
        size.map(|Estimate { value, error, .. }| {
            Estimate::new(
                factor / value.powi(power),
                factor * f64::from(power) * error / value.powi(power + 1),
            )
        })
    };
    let qhat = power(2, medium.profile().filled().recip());
    // The average of q̂(t)/q̂(T̄), from an oscillator for which n v = n z²/4 at T̄.
    let [coarse, fine] = [Decoherence::COARSE_ORDER, Decoherence::ORDER].map(|order| {
        4.0 * exponent(&Rate::Oscillator { qhat: 1.0 }, medium, order, |z, _| z)(1.0)
            / medium.opacity()
    });
    let at_mean_temperature = |Estimate { value, error, .. }| {
        Estimate::new(value / fine, (error + value * (coarse / fine - 1.0).abs()) / fine)
    };
    Ok(DecoherenceScales {
        time,
        opening: decoherence_opening(rate, medium),
        saturation: power(1, 1.0),
        qhat,
        qhat_at_mean_temperature: qhat.map(at_mean_temperature),
    })
}

row! {
    /// [`DecoherenceScales`] as they are stored. `error` is the largest error of any value.
    pub struct ScalesRow {
        places: [],
        values: [t_d_over_L, Rc_decoherence, qhat_matched, Qs_over_mu, t_d_fm, dn_decoherence_rad, qhat_matched_GeV2_per_fm, Qs_GeV,
            qhat_at_mean_T, qhat_at_mean_T_GeV2_per_fm, gluon_qhat_over_T3, quark_qhat_over_T3],
        others: [error],
    }
}

/// [`decoherence`] as an observable, in physical units too where those are known.
#[derive(Serialize)]
pub struct ScalesInUnits {
    pub rate: Rate,
    pub medium: Medium,
    #[serde(rename = "Rc")]
    pub rc: Option<f64>,
    pub scales: Option<Scales>,
    #[serde(rename = "T_GeV")]
    pub temperature: Option<f64>,
}

impl Observable for ScalesInUnits {
    const NAME: &str = "decoherence";
    type Output = Vec<ScalesRow>;

    fn revision(&self) -> u32 {
        2 + self.rate.revision() + self.medium.revision()
    }

    fn combine(&self, _: &Inputs<'_>) -> Result<Vec<ScalesRow>, Error> {
        let found = decoherence(&self.rate, &self.medium, self.rc)?;
        let [length, theta_c, transport, mu] = self.scales.map_or([f64::NAN; 4], |scales| {
            let mu = scales.omega_c * scales.theta_c;
            [2.0 * HBAR_C / (mu * scales.theta_c), scales.theta_c, scales.transport(), mu]
        });
        let mut error = 0.0_f64;
        let mut both = |estimate: Option<Estimate>, unit: f64| {
            error = error.max(estimate.map_or(0.0, |estimate| estimate.error * unit.max(1.0)));
            [1.0, unit].map(|unit| estimate.map_or(f64::NAN, |estimate| estimate.value * unit))
        };
        let (time, opening) = (both(found.time, length), both(found.opening, theta_c));
        let (qhat, saturation) = (both(found.qhat, transport), both(found.saturation, mu));
        let at_mean = both(found.qhat_at_mean_temperature, transport);
        let cubed = self.temperature.map_or(f64::NAN, |temperature| temperature.powi(3) / HBAR_C);
        let [_, over_cubed] = both(found.qhat_at_mean_temperature, transport / cubed);
        Ok(vec![ScalesRow {
            t_d_over_L: time[0],
            Rc_decoherence: opening[0],
            qhat_matched: qhat[0],
            Qs_over_mu: saturation[0],
            t_d_fm: time[1],
            dn_decoherence_rad: opening[1],
            qhat_matched_GeV2_per_fm: qhat[1],
            Qs_GeV: saturation[1],
            qhat_at_mean_T: at_mean[0],
            qhat_at_mean_T_GeV2_per_fm: at_mean[1],
            gluon_qhat_over_T3: over_cubed,
            quark_qhat_over_T3: over_cubed * C_F / C_A,
            error,
        }])
    }

    fn cost(&self) -> f64 {
        0.1
    }
}
