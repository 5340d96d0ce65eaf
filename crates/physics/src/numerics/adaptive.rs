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
/// The rule integrates a wave of this many radians to 10⁻¹¹. A wider panel may hide a small, fast wave beneath the
/// falling modes, so they are not extrapolated there.
const SAFE_PHASE: f64 = 24.0;
/// Near the allowed error, a panel's error grows about as this power of its width.
const WIDTH_POWER: f64 = 16.0;
/// The factor on the width that should just meet the allowed error. It makes a second try rare.
const CAUTION: f64 = 0.9;
/// The least and the most by which the width changes from one try to the next.
const WIDTH_CHANGES: [f64; 2] = [0.3, 3.0];
/// A panel is not narrowed below this share of the first width, as its error is then that of rounding.
const NARROWEST: f64 = 1.0 / 32.0;

/// How fast an integrand may change.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The highest frequency at which it oscillates anywhere.
    pub frequency: f64,
    /// The rate at which it changes otherwise at the start.
    pub onset: f64,
}

/// Estimates the error of the Gauss rule on [−1, 1] in two ways: as the last Legendre modes of `values`, and by
/// extrapolating their fall.
fn rule_errors(values: &[f64]) -> [f64; 2] {
    let mode = |back: usize| dot(Gauss::with(ORDER).to_modes.column(ORDER - back), values).abs();
    let [last, middle, first] = [1, 3, 5].map(|back| mode(back) + mode(back + 1));
    let ratio = (last / middle).max(middle / first).min(1.0);
    let size = last.max(ratio * middle);
    [size, size * ratio.powi(TRUSTED_PAIRS)]
}

/// Integrates over `range`, with an error of at most `allowed` in each panel. No panel spans one of the ascending
/// `breaks`.
pub fn integrate(
    range: Range<f64>,
    breaks: &[f64],
    Pace { frequency, onset }: Pace,
    allowed: f64,
    mut integrand: impl FnMut(&Real) -> Real,
) -> Estimate {
    interrupt::check();
    let (rule, mut sum, mut total_error) = (Gauss::with(ORDER), 0.0, 0.0);
    let safe_width = SAFE_PHASE / frequency;
    let first_width = (0.5 * SAFE_PHASE / (frequency + onset)).min(range.end - range.start);
    let (mut start, mut width) = (range.start, first_width);
    for &end in breaks.iter().filter(|&at| range.contains(at)).chain([&range.end]) {
        while start < end {
            let count = ((end - start) / width).ceil();
            let half = 0.5 * (end - start) / count;
            let mut values = [[0.0; STAGES]; ORDER / STAGES];
            for (own, nodes) in values.iter_mut().zip(rule.nodes.as_chunks::<STAGES>().0) {
                *own = integrand(&each_stage(|k| start + half * (1.0 + nodes[k])));
            }
            let [plain, extrapolated] = rule_errors(values.as_flattened()).map(|own| half * own);
            let error = if 2.0 * half <= safe_width { extrapolated } else { plain };
            if !error.is_finite() {
                return Estimate::new(f64::NAN, f64::NAN);
            }
            let is_accepted = error <= allowed || width.min(2.0 * half) <= NARROWEST * first_width;
            let [wide, narrow] = [plain, extrapolated].map(|error| {
                let change = CAUTION * (allowed / error).powf(WIDTH_POWER.recip());
                2.0 * half * change.clamp(WIDTH_CHANGES[0], WIDTH_CHANGES[1])
            });
            let next = wide.max(narrow.min(CAUTION * safe_width)).max(NARROWEST * first_width);
            // A panel that a break has cut short says little against the width before.
            width = if count == 1.0 && next > 2.0 * half { width.max(next) } else { next };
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
            let (pace, mut calls) = (Pace { frequency: 1200.0, onset: 0.0 }, 0);
            let wave = integrate(0.0..50.0, &[], pace, allowed, |times| {
                calls += 1;
                times.map(|t| (-t * t).exp() * t * (100.0 * t * t).cos())
            });
            assert!((wave.value - 0.5 / 10_001.0).abs() <= wave.error + 1e-15, "{wave:?}");
            assert!(wave.error < 300.0 * allowed && calls < 800, "{wave:?} after {calls}");
        }
        let pace = Pace { frequency: 0.0, onset: 0.0 };
        let corner = integrate(0.0..1.0, &[], pace, 1e-6, |times| times.map(|t| (t - 0.3).abs()));
        assert!((corner.value - 0.29).abs() <= corner.error, "{corner:?}");
    }

    #[test]
    fn a_rough_panel_between_two_close_breaks_is_taken_with_its_error() {
        let (pace, mut calls) = (Pace { frequency: 0.0, onset: 0.0 }, 0);
        let step = integrate(0.0..1.0, &[0.5, 0.501], pace, 1e-9, |times| {
            calls += 1;
            assert!(calls < 100, "the same panel is tried again and again");
            times.map(|t| if t > 0.5003 { 1.0 } else { 0.0 })
        });
        assert!((step.value - 0.4997).abs() <= step.error && step.error < 1e-3, "{step:?}");
    }

    #[test]
    fn a_small_fast_wave_does_not_hide_beneath_a_large_slow_one() {
        let waves = [(1.0, 70.0), (1e-5, 500.0)];
        let sum = |t: f64| waves.iter().map(|(size, rate)| size * f64::cos(rate * t)).sum();
        let pace = Pace { frequency: 500.0, onset: 0.0 };
        let found = integrate(0.0..1.0, &[], pace, 1e-9, |times| times.map(sum));
        let exact: f64 = waves.iter().map(|(size, rate)| size * f64::sin(*rate) / rate).sum();
        assert!((found.value - exact).abs() < 1e-10, "{found:?}");
    }
}
