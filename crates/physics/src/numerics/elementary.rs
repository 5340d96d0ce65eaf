//! Functions without a branch or a call, so that a loop of them fills the vector lanes.

use std::f64::consts::{FRAC_1_PI, LOG2_E};

use super::simd::{Fused, fused};

/// Adding it rounds to a whole number, which is then in the last bits.
const SHIFT: f64 = (3_u64 << 51) as f64;

/// 1/n! for n = `first`, `first` + `stride`, …
const fn inverse_factorials<const N: usize>(first: usize, stride: usize) -> [f64; N] {
    let (mut terms, mut term, mut n) = ([0.0; N], 1.0, 0);
    while n < first + N * stride {
        if n >= first && (n - first).is_multiple_of(stride) {
            terms[(n - first) / stride] = term;
        }
        n += 1;
        term /= n as f64;
    }
    terms
}

/// exp(−y) as a power of two and the share of that which is to be added.
#[inline(always)]
fn decay_parts(fma: Fused, y: f64) -> [f64; 2] {
    /// The first part of ln 2 has so few bits that its multiples are exact.
    const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
    /// A smaller result counts as zero, before products of it slow the processor.
    const LARGEST: f64 = 300.0;
    const SERIES: [f64; 13] = inverse_factorials(1, 1);
    let bounded = if y > LARGEST { LARGEST } else { y };
    let shifted = SHIFT - bounded * LOG2_E;
    let halvings = SHIFT - shifted;
    let rest = fma.mul_add(halvings, LN_2_PARTS[1], fma.mul_add(halvings, LN_2_PARTS[0], -bounded));
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    [if y > LARGEST { 0.0 } else { power }, rest * fma.polynomial(SERIES, rest)]
}

/// exp(`x`), for an `x` that is not far above 0.
#[inline(always)]
pub fn exponential(fma: Fused, x: f64) -> f64 {
    let [power, share] = decay_parts(fma, -x);
    fma.mul_add(power, share, power)
}

/// Replaces each y, which is not far below 0, by exp(−y) − `less`. With 1 that keeps all digits.
pub fn decay(values: &mut [f64], less: f64) {
    fused(
        #[inline(always)]
        |fma| {
            for value in values {
                let [power, share] = decay_parts(fma, *value);
                *value = fma.mul_add(power, share, power - less);
            }
        },
    );
}

/// To the rounding of `x`, which is below 10⁶.
#[inline(always)]
pub fn cosine(fma: Fused, x: f64) -> f64 {
    const PI_PARTS: [f64; 2] = [3.141_592_653_468_251_2, 1.215_420_101_301_238_4e-10];
    const SERIES: [f64; 11] = inverse_factorials(0, 2);
    let shifted = SHIFT + x * FRAC_1_PI;
    let turns = SHIFT - shifted;
    let rest = fma.mul_add(turns, PI_PARTS[1], fma.mul_add(turns, PI_PARTS[0], x));
    f64::from_bits(fma.polynomial(SERIES, -rest * rest).to_bits() ^ (shifted.to_bits() << 63))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decay_is_the_exponential_to_rounding() {
        let exponents = Vec::from_iter((1..5000).map(|i| 300.0 * (f64::from(i) / 5000.0).powi(5)));
        let [mut plain, mut changes] = [exponents.clone(), exponents.clone()];
        decay(&mut plain, 0.0);
        decay(&mut changes, 1.0);
        for ((y, plain), change) in exponents.iter().zip(plain).zip(changes) {
            assert!((plain / (-y).exp() - 1.0).abs() < 6e-16, "{y}");
            assert!((change / (-y).exp_m1() - 1.0).abs() < 6e-16, "{y}");
        }
        let mut ends = [0.0, 1e3, f64::INFINITY, f64::NAN];
        decay(&mut ends, 0.0);
        assert_eq!(format!("{ends:?}"), "[1.0, 0.0, 0.0, NaN]");
    }
}
