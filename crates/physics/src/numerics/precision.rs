//! Drops the digits that no result needs, so that a table compresses.

use super::matrix::Mat;

/// The nearest multiple of the largest power of two that is not above `step`.
pub fn to_step(value: f64, step: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let power = f64::from_bits(step.to_bits() & EXPONENT);
    // A step below the last digit leaves nothing to drop, and might overflow the quotient.
    if power > value.abs() * f64::EPSILON { (value / power).round() * power + 0.0 } else { value }
}

/// Keeps each row to the share of its largest entry that `share` gives for it.
pub fn trim_rows(matrix: &mut Mat, share: impl Fn(usize) -> f64) {
    let largest = |row: usize| matrix.row(row).map(f64::abs).fold(0.0, f64::max);
    let steps = Vec::from_iter((0..matrix.nrows()).map(|row| share(row) * largest(row)));
    for column in matrix.columns_mut() {
        column.iter_mut().zip(&steps).for_each(|(value, &step)| *value = to_step(*value, step));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_moves_by_at_most_half_a_step_and_ends_in_zeros() {
        assert_eq!([0.3, -0.3, 1e-9].map(|value| to_step(value, 0.1)), [0.3125, -0.3125, 0.0]);
        assert_eq!([0.0, 1e-320, 1e-30].map(|step| to_step(0.3, step)), [0.3; 3]);
        assert!(to_step(f64::NAN, 0.1).is_nan());
    }
}
