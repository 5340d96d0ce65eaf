//! Legend entries that quote a number for each curve.

use table::BadColumn;
use table::digits::round;

use crate::data::Data;
use crate::markup::number;
use crate::spec::QUANTITY;

const DIGITS: usize = 3;

/// Formats the value, or the range of values, that one curve's `rows` have in the quoted column.
pub fn quote(data: &Data<'_>, rows: &[usize]) -> Result<Option<String>, BadColumn> {
    let Some(name) = &data.figure.quoted else { return Ok(None) };
    let column = data.table.numbers(name)?;
    let values = || rows.iter().map(|&row| column[row]).filter(|value| !value.is_nan());
    let [low, high] = [f64::min, f64::max]
        .map(|pick| values().reduce(pick).map(|value| number(round(value, DIGITS))));
    let symbol = data.figure.describe(QUANTITY, &name.as_str().into());
    Ok(low.zip(high).map(|(low, high)| match low == high {
        true => format!("{symbol} = ${low}$"),
        false => format!("{symbol} = ${low}$ to ${high}$"),
    }))
}
