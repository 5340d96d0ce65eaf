//! How far the numbers of a table were rounded, as far as their digits show.

use super::interpolant::Sample;

/// Logarithms of doubles are no better than this.
const FLOOR: f64 = 1e-15;
/// The slope by which the abscissa's rounding enters is a chord to this many rows on either side.
const CHORD_ROWS: usize = 3;
/// No rate is steeper than this, whatever a noisy chord says.
const STEEPEST: f64 = 4.0;

/// The powers of ten of a number's first digit and of its last.
fn places(number: f64) -> [i32; 2] {
    let text = format!("{number:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let first = exponent.parse().unwrap_or(0);
    [first, first + 1 - mantissa.bytes().filter(u8::is_ascii_digit).count() as i32]
}

/// The most significant digits that any of `numbers` has.
fn digits(numbers: impl Iterator<Item = f64>) -> i32 {
    numbers.map(places).map(|[first, last]| first - last + 1).max().unwrap_or(0)
}

/// The root mean square of the relative error of a number whose last digit has this `place`.
fn noise(number: f64, place: i32) -> f64 {
    10f64.powi(place) / number / 12f64.sqrt()
}

/// Ascending `pairs` with positive values as rows, each with the noise that rounding leaves.
///
/// Values were rounded to a number of digits or of decimals. An abscissa with fewer digits than
/// the values may well be exact, and an evenly spaced one is.
pub fn rows(pairs: &[[f64; 2]]) -> Vec<Sample> {
    let column = |side: usize| pairs.iter().map(move |pair| pair[side]);
    let (value_digits, step) = (digits(column(1)), pairs[1][0] - pairs[0][0]);
    let abscissa_digits = digits(column(0)).max(value_digits);
    let last_decimal = column(1).map(|value| places(value)[1]).min().unwrap_or(0);
    let is_even = pairs.windows(2).all(|two| ((two[1][0] - two[0][0]) / step - 1.0).abs() < 1e-9);
    let row = |(index, &[at, value]): (usize, &[f64; 2])| {
        let own = noise(value, (places(value)[0] + 1 - value_digits).max(last_decimal));
        let [before, after] = [index.saturating_sub(CHORD_ROWS), index + CHORD_ROWS]
            .map(|index| pairs[index.min(pairs.len() - 1)]);
        let slope = ((after[1] / before[1]).ln() / (after[0] / before[0]).ln()).abs().min(STEEPEST);
        let shifted = match is_even || at == 0.0 {
            true => 0.0,
            false => slope * noise(at, places(at)[0] + 1 - abscissa_digits),
        };
        Sample { at, value: value.ln(), noise: own.hypot(shifted).max(FLOOR) }
    };
    pairs.iter().enumerate().map(row).collect()
}
