//! The columns from which a run decides whether a result needs finer grids.

use physics::resolution::accuracy::Accuracy;
use table::Table;

const COLUMNS: [&str; 6] = [
    "error",
    "scale",
    "truncation_error",
    "independent_mesh_error",
    "c_mesh_error",
    "ab_mesh_error",
];

pub fn append(table: Table, accuracies: &[Accuracy]) -> Table {
    let row =
        |&Accuracy { error, scale, mesh_errors: [independent, c, ab], truncation }: &Accuracy| {
            [error, scale, truncation, independent, c, ab]
        };
    COLUMNS.iter().enumerate().fold(table, |table, (column, name)| {
        table.with_numbers(name, accuracies.iter().map(|accuracy| row(accuracy)[column]))
    })
}

/// `None` for a kind that refines itself.
pub fn read(table: &Table) -> Option<Vec<Accuracy>> {
    let columns =
        COLUMNS.iter().map(|name| table.numbers(name).ok()).collect::<Option<Vec<_>>>()?;
    let accuracy = |row: usize| {
        let [error, scale, truncation, mesh_errors @ ..]: [f64; COLUMNS.len()] =
            std::array::from_fn(|column| columns[column][row]);
        Accuracy { error, scale, mesh_errors, truncation }
    };
    Some((0..table.rows()).map(accuracy).collect())
}

/// For each row of a result, what its tolerance refers to. Without accuracies that is the largest
/// number in the columns `values`.
pub fn scales(table: &Table, values: &[&str]) -> Vec<f64> {
    table.numbers("scale").map(<[f64]>::to_vec).unwrap_or_else(|_| {
        let numbers = values.iter().flat_map(|name| table.numbers(name).unwrap_or_default());
        vec![numbers.map(|value| value.abs()).fold(0.0, f64::max); table.rows()]
    })
}
