//! The root of a function between two points at which its signs differ.

/// The bracket is narrowed to this share of its ends, which is a few units of rounding.
const NARROWEST: f64 = 1e-15;
/// Every fourth step halves the bracket, so this many reach rounding for any function.
const MOST_STEPS: u32 = 256;

/// Returns where `function` reaches zero, given that it is negative at `low` and not negative at `high`.
///
/// This is the Illinois form of the false position, which needs about ten values of a smooth function.
pub fn root([mut low, mut high]: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    let (mut below, mut above, mut last_moved_low) = (function(low), function(high), None);
    for step in 1..=MOST_STEPS {
        let margin = NARROWEST * low.abs().max(high.abs());
        if high - low <= 2.0 * margin || above == 0.0 {
            break;
        }
        let share = if step % 4 == 0 { 0.5 } else { below / (below - above) };
        let at = (low + share * (high - low)).max(low + margin).min(high - margin);
        let value = function(at);
        let moves_low = value < 0.0;
        // Halving the value at an end that stays makes the next guess fall beyond the root.
        let kept = if last_moved_low == Some(moves_low) { 0.5 } else { 1.0 };
        if moves_low {
            (low, below, above) = (at, value, kept * above);
        } else {
            (high, above, below) = (at, value, kept * below);
        }
        last_moved_low = Some(moves_low);
    }
    high
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_smooth_root_takes_few_values_and_a_jump_is_found_too() {
        let calls = Cell::new(0);
        let cubic = |x: f64| {
            calls.set(calls.get() + 1);
            x.powi(3) - 2.0
        };
        assert!((root([1.0, 2.0], cubic) - 2_f64.cbrt()).abs() < 1e-14 && calls.get() < 20);
        assert!((root([0.0, 1.0], |x| if x < 0.3 { -1e-9 } else { 1.0 }) - 0.3).abs() < 1e-14);
    }
}
