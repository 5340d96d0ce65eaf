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

/// Returns the mean of the `values` that are not NaN.
pub fn mean(values: impl Iterator<Item = f64>) -> Estimate {
    ratio(&Vec::from_iter(values.map(|value| if value.is_nan() { [0.0; 2] } else { [value, 1.0] })))
}
