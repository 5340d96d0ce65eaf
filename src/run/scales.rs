//! The scale that a result's tolerance is relative to.

use physics::resolution::accuracy::SCALE;
use table::Table;

/// Returns the scale of each row: the column `scale`, or else the largest magnitude in the columns `values`.
pub fn scales(table: &Table, values: &[&str]) -> Vec<f64> {
    table.numbers(SCALE).map(<[f64]>::to_vec).unwrap_or_else(|_| {
        let numbers = values.iter().flat_map(|name| table.numbers(name).unwrap_or_default());
        vec![numbers.map(|value| value.abs()).fold(0.0, f64::max); table.rows()]
    })
}
