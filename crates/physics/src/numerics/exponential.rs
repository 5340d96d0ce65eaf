//! Sums of the form Σⱼ exp(−τⱼ A) fⱼ, for a matrix A with its spectrum near [0, bound].

use std::f64::consts::PI;

use super::dense::product;
use super::matrix::{Mat, MatRef};

/// How many polynomials represent exp(−y) on [0, `range`] to a relative `exp(−e_folds)`.
pub fn terms_needed(range: f64, e_folds: f64) -> usize {
    // The Chebyshev coefficients are exp(−a) I_k(a), with a = range/2. This is Debye's form.
    let a = 0.5 * range;
    let decay = |k: f64| k * (k / a).asinh() - (k.hypot(a) - a);
    (1..).find(|&k| a == 0.0 || decay(k as f64) >= e_folds).expect("the decay is unbounded")
}

/// Σⱼ exp(−`times[j]` A) `amounts[.., j]`, with `apply` computing A times one column.
///
/// One Chebyshev series in A serves all j, so the cost is that of a single exponential.
pub fn decayed_sum(
    mut apply: impl FnMut(MatRef<'_>) -> Mat,
    bound: f64,
    times: &[f64],
    amounts: MatRef<'_>,
) -> Vec<f64> {
    const E_FOLDS: f64 = 28.0;
    let longest = times.iter().copied().fold(0.0, f64::max);
    let terms = terms_needed(longest * bound, E_FOLDS);
    let angle = |i: usize| PI * (i as f64 + 0.5) / terms as f64;
    let samples = Mat::from_fn(times.len(), terms, |j, i| {
        (-times[j] * bound * 0.5 * (1.0 + angle(i).cos())).exp()
    });
    let transform =
        Mat::from_fn(terms, terms, |i, k| 2.0 / terms as f64 * (k as f64 * angle(i)).cos());
    let series = product(amounts, product(samples.as_ref(), transform.as_ref()).as_ref());

    // Clenshaw's recurrence in 2A/bound − 1. Its last step counts half.
    let rows = amounts.nrows();
    let (mut current, mut previous) = (Mat::zeros(rows, 1), Mat::zeros(rows, 1));
    current.column_mut(0).copy_from_slice(series.column(terms - 1));
    for k in (0..terms - 1).rev() {
        let image = apply(current.as_ref());
        let carried = if k == 0 { 2.0 } else { 1.0 };
        for i in 0..rows {
            let scaled = 2.0 / bound * image[(i, 0)] - current[(i, 0)];
            previous[(i, 0)] = series[(i, k)] + 2.0 * scaled - carried * previous[(i, 0)];
        }
        std::mem::swap(&mut current, &mut previous);
    }
    current.column(0).iter().map(|value| 0.5 * value).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_scalar_exponentials() {
        let rates = [0.0, 0.3, 7.0, 20.0];
        for times in [[0.0, 0.0], [1e-9, 0.0], [0.1, 40.0]] {
            let apply = |v: MatRef<'_>| Mat::from_fn(4, 1, |i, _| rates[i] * v.column(0)[i]);
            let amounts = Mat::from_fn(4, 2, |_, j| 1.0 + j as f64);
            let sum = decayed_sum(apply, 20.0, &times, amounts.as_ref());
            for (value, rate) in sum.iter().zip(rates) {
                let exact = (-times[0] * rate).exp() + 2.0 * (-times[1] * rate).exp();
                assert!((value - exact).abs() < 1e-11, "{value} {exact}");
            }
        }
    }
}
