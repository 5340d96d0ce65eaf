//! Means over the points of a low-discrepancy sequence, with their sampling errors.
//!
//! Each consecutive block of such a sequence is evenly distributed by itself. So the points are cut into a
//! few blocks, and the error is the standard error of the blocks' means. The blocks fill each other's gaps,
//! so this error is conservative.

use super::estimate::Estimate;

/// The number of blocks. More would give a steadier error estimate, but each block would be less even.
const RUNS: usize = 8;

/// Returns the ratio of two sums, given the pair of terms at each point in sequence order. The ratio is NaN
/// if the second sum is zero, and the error is also NaN if there is only one point.
pub fn ratio(terms: &[[f64; 2]]) -> Estimate {
    let [above, below] = [0, 1].map(|side| terms.iter().map(|pair| pair[side]).sum::<f64>());
    let (value, runs) =
        (if below == 0.0 { f64::NAN } else { above / below }, RUNS.min(terms.len()));
    let excess = |run: usize| -> f64 {
        let own = &terms[run * terms.len() / runs..(run + 1) * terms.len() / runs];
        own.iter().map(|[above, below]| above - value * below).sum()
    };
    let squares: f64 = (0..runs).map(|run| excess(run).powi(2)).sum();
    let variance = if runs > 1 { squares * runs as f64 / (runs - 1) as f64 } else { f64::NAN };
    Estimate::new(value + 0.0, variance.sqrt() / below.abs())
}

/// Returns the same ratio for points that come event by event, equally many for each of `weights`. Without
/// events it is [`ratio`].
///
/// The events are independent, so their scatter holds the error within each too. A few events may agree by
/// chance, so the error is never less than that within them.
pub fn ratio_of_events(terms: &[[f64; 2]], weights: &[f64]) -> Estimate {
    if weights.is_empty() {
        return ratio(terms);
    }
    let events = terms.chunks(terms.len() / weights.len()).zip(weights);
    let sum = |terms: &[[f64; 2]], side: usize| terms.iter().map(|pair| pair[side]).sum::<f64>();
    let [above, below] =
        [0, 1].map(|side| events.clone().map(|(own, weight)| weight * sum(own, side)).sum::<f64>());
    let value = if below == 0.0 { f64::NAN } else { above / below };
    let (mut between, mut within) = (0.0, 0.0);
    for (own, weight) in events {
        let excess = mean(own.iter().map(|[above, below]| above - value * below));
        between += (weight * own.len() as f64 * excess.value).powi(2);
        within += (weight * own.len() as f64 * excess.error).powi(2);
    }
    let count = weights.len() as f64;
    let between = if count > 1.0 { between * count / (count - 1.0) } else { f64::NAN };
    let variance = if value.is_nan() { f64::NAN } else { between.max(within) };
    Estimate::new(value + 0.0, variance.sqrt() / below.abs())
}

/// Returns the mean of the `values` that are not NaN.
pub fn mean(values: impl Iterator<Item = f64>) -> Estimate {
    ratio(&Vec::from_iter(values.map(|value| if value.is_nan() { [0.0; 2] } else { [value, 1.0] })))
}
