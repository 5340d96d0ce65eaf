//! The time and the opening at which a medium resolves an antenna, and the oscillator that matches it.

use std::ops::RangeInclusive;

use super::decoherence::Decoherence;
use crate::error::{Error, Limit};
use crate::model::medium::Medium;
use crate::model::rate::Rate;
use crate::numerics::estimate::Estimate;
use crate::numerics::root::root;

/// A time, an opening or a size is searched for in this range, down to rounding error.
const SIZES: RangeInclusive<f64> = 1e-9..=1e9;
/// A cross-section grows at most as the square of the size. So a function that is below the first number
/// cannot reach 1 before the size has grown by the second.
const STRIDE: [f64; 2] = [1e-3, 16.0];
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
    /// That oscillator's q̂ at rest and at the mean temperature, which is what [`Rate::Oscillator`] takes. With thermal
    /// screening q̂ ∝ T³, so this is below the average. Otherwise the two are equal.
    pub qhat_at_mean_temperature: Option<Estimate>,
}

/// Finds where an increasing function reaches 1, if it does so by `end`. `with` builds the function for a
/// given order of the quadrature in time, and the difference between two orders gives the error.
fn crossing<F: Fn(f64) -> f64>(end: f64, with: impl Fn(usize) -> F) -> Option<Estimate> {
    let [coarse, fine] = [Decoherence::COARSE_ORDER, Decoherence::ORDER].map(|order| {
        let function = with(order);
        // A tabulated σ need not grow everywhere, so the first crossing is bracketed from below.
        let larger = |&(at, value): &(f64, f64)| {
            let next = end.min(at * if value < STRIDE[0] { STRIDE[1] } else { 2.0 });
            (at < end).then(|| (next, function(next)))
        };
        let first = (*SIZES.start(), function(*SIZES.start()));
        let (mut sizes, mut below) = (std::iter::successors(Some(first), larger), 0.0);
        let above = loop {
            match sizes.next()? {
                (at, 1.0..) => break at,
                (at, _) => below = at,
            }
        };
        // For Yukawa at n₀L = 1 the function only tends to 1, and would reach 1 through rounding.
        if end == *SIZES.end() && !sizes.any(|(_, value)| value >= 1.0 + CLEARLY) {
            return None;
        }
        Some(root([below, above], |at| function(at) - 1.0))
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

/// Returns μ/Q_s, the size of the dipole for which ∫dt n v = 1/4.
pub fn saturation_size(rate: &Rate, medium: &Medium) -> Option<Estimate> {
    crossing(*SIZES.end(), |order| {
        let exponent = exponent(rate, medium, order, |z, _| z);
        move |z| 4.0 * exponent(z)
    })
}

/// Returns `factor` over a `power` of `size`.
fn inverse_power(Estimate { value, error, .. }: Estimate, power: i32, factor: f64) -> Estimate {
    Estimate::new(
        factor / value.powi(power),
        factor * f64::from(power) * error / value.powi(power + 1),
    )
}

/// Returns the q̂L/μ² of the oscillator whose [`saturation_size`] is `size`: its average over the time inside
/// the medium, and its value at the mean temperature.
pub fn matched_transport(medium: &Medium, size: Estimate) -> [Estimate; 2] {
    let average @ Estimate { value, error, .. } =
        inverse_power(size, 2, medium.profile().filled().recip());
    // The average of q̂(t)/q̂(T̄), from an oscillator for which n v = n z²/4 at T̄.
    let [coarse, fine] = [Decoherence::COARSE_ORDER, Decoherence::ORDER].map(|order| {
        4.0 * exponent(&Rate::Oscillator { qhat: 1.0 }, medium, order, |z, _| z)(1.0)
            * medium.profile().boost()
            / medium.opacity()
    });
    [average, Estimate::new(value / fine, (error + value * (coarse / fine - 1.0).abs()) / fine)]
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
    let size = saturation_size(rate, medium);
    let transports = size.map(|size| matched_transport(medium, size));
    Ok(DecoherenceScales {
        time,
        opening: decoherence_opening(rate, medium),
        saturation: size.map(|size| inverse_power(size, 1, 1.0)),
        qhat: transports.map(|[average, _]| average),
        qhat_at_mean_temperature: transports.map(|[_, at_mean]| at_mean),
    })
}
