//! How numbers are spelt.

/// The shortest exact spelling of a number, with an exponent only where it helps.
pub fn short(value: f64) -> String {
    if value == 0.0 || (1e-3..1e7).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// `value` to so many significant digits, which makes 0.1 + 0.2 into 0.3.
pub fn round(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
