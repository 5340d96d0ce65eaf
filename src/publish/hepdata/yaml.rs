//! Scalars as HEPData reads them.

use table::Cell;
use table::digits::short;

/// Returns `text` in double quotes, with everything that YAML forbids escaped.
pub fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        other => format!("\\U{:08x}", u32::from(other)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// Formats a number for HEPData's YAML 1.1, which needs a decimal point and a signed exponent, as in 1.0e+3.
pub fn number(value: f64) -> String {
    match short(value).split_once('e') {
        _ if !value.is_finite() => quoted("-"),
        Some((mantissa, exponent)) => {
            format!(
                "{mantissa}{}e{}{exponent}",
                if mantissa.contains('.') { "" } else { ".0" },
                if exponent.starts_with('-') { "" } else { "+" }
            )
        }
        None => short(value),
    }
}

pub fn scalar(cell: Cell) -> String {
    match cell {
        Cell::Number(f64::INFINITY) => quoted("infinite"),
        Cell::Number(value) => number(value),
        // HEPData would take "1-2" for a bin.
        Cell::Text(text) if text.starts_with(|character: char| !character.is_alphabetic()) => {
            quoted(&format!("({text})"))
        }
        Cell::Text(text) => quoted(&text),
    }
}
