//! Quadrature whose panels adapt their width to the integrand, from the start of a range to its end.

use std::ops::Range;

use super::dense::dot;
use super::estimate::Estimate;
use super::gauss::Gauss;
use super::interrupt;
use super::stages::{Real, STAGES, each_stage};

/// The nodes of a panel.
const ORDER: usize = 2 * STAGES;
/// The rule is exact for eight more pairs of Legendre modes than its nodes show. Their fall is extrapolated over
/// only this many pairs, as it may slow down.
const TRUSTED_PAIRS: i32 = 5;
/// Near the allowed error, a panel's error grows about as this power of its width.
const WIDTH_POWER: f64 = 16.0;
/// The factor on the width that should just meet the allowed error. It makes a second try rare.
const CAUTION: f64 = 0.9;
/// The least and the most by which the width changes from one try to the next.
const WIDTH_CHANGES: [f64; 2] = [0.3, 3.0];
/// A panel is not narrowed below this share of the first width, as its error is then that of rounding.
const NARROWEST: f64 = 1.0 / 32.0;

/// Estimates the error of the Gauss rule on [−1, 1] from the fall of the last Legendre modes of `values`.
fn rule_error(values: &[f64]) -> f64 {
    let mode = |back: usize| dot(Gauss::with(ORDER).to_modes.column(ORDER - back), values).abs();
    let [last, middle, first] = [1, 3, 5].map(|back| mode(back) + mode(back + 1));
    let ratio = (last / middle).max(middle / first).min(1.0);
    last.max(ratio * middle) * ratio.powi(TRUSTED_PAIRS)
}

/// Integrates over `range`, with an error of at most `allowed` in each panel. No panel spans one of the ascending
/// `breaks`. The integrand must have no feature that is much narrower than `first_width`.
pub fn integrate(
    range: Range<f64>,
    breaks: &[f64],
    first_width: f64,
    allowed: f64,
    mut integrand: impl FnMut(&Real) -> Real,
) -> Estimate {
    interrupt::check();
    let (rule, mut sum, mut total_error) = (Gauss::with(ORDER), 0.0, 0.0);
    let (mut start, mut width) = (range.start, first_width);
    for &end in breaks.iter().filter(|&at| range.contains(at)).chain([&range.end]) {
        while start < end {
            let count = ((end - start) / width).ceil();
            let half = 0.5 * (end - start) / count;
            let mut values = [[0.0; STAGES]; ORDER / STAGES];
            for (own, nodes) in values.iter_mut().zip(rule.nodes.as_chunks::<STAGES>().0) {
                *own = integrand(&each_stage(|k| start + half * (1.0 + nodes[k])));
            }
            let error = half * rule_error(values.as_flattened());
            let change = CAUTION * (allowed / error).powf(WIDTH_POWER.recip());
            let next = 2.0 * half * change.max(WIDTH_CHANGES[0]).min(WIDTH_CHANGES[1]);
            let is_accepted = error <= allowed || width <= NARROWEST * first_width;
            // A panel that a break has cut short says little against the width before.
            width = if count == 1.0 && change > 1.0 { width.max(next) } else { next };
            width = width.max(NARROWEST * first_width);
            if is_accepted {
                sum += half * dot(&rule.weights, values.as_flattened());
                total_error += error;
                start = if count == 1.0 { end } else { start + 2.0 * half };
            }
        }
    }
    Estimate::new(sum, total_error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_covers_for_a_damped_wave_and_for_a_corner() {
        for allowed in [1e-4, 1e-8, 1e-12] {
            let mut calls = 0;
            let wave = integrate(0.0..50.0, &[], 0.05, allowed, |times| {
                calls += 1;
                times.map(|t| (-t * t).exp() * t * (100.0 * t * t).cos())
            });
            assert!((wave.value - 0.5 / 10_001.0).abs() <= wave.error + 1e-15, "{wave:?}");
            assert!(wave.error < 300.0 * allowed && calls < 800, "{wave:?} after {calls}");
        }
        let corner = integrate(0.0..1.0, &[], 1.0, 1e-6, |times| times.map(|t| (t - 0.3).abs()));
        assert!((corner.value - 0.29).abs() <= corner.error, "{corner:?}");
    }
}
