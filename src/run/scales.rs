//! What the tolerance of a result refers to.

use physics::resolution::accuracy::SCALE;
use table::Table;

/// For each row of a result, what its tolerance refers to. Without a column for it, that is the largest
/// number in the columns `values`.
pub fn scales(table: &Table, values: &[&str]) -> Vec<f64> {
    table.numbers(SCALE).map(<[f64]>::to_vec).unwrap_or_else(|_| {
        let numbers = values.iter().flat_map(|name| table.numbers(name).unwrap_or_default());
        vec![numbers.map(|value| value.abs()).fold(0.0, f64::max); table.rows()]
    })
}
