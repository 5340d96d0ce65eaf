//! How the tables of a stage's tasks are stacked into one, with their parameters as columns.

use std::collections::HashSet;
use std::iter::repeat_n;
use std::sync::Arc;

use serde::Serialize;
use serde_json::Value as Json;
use table::digits::round;
use table::{BadColumn, Cell, Table};

/// The capacity of an Arrow string column.
const MAX_TEXT_BYTES: usize = i32::MAX as usize;

/// Where a column of the stacked table comes from.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Fill {
    /// The tasks' own column of the same name.
    Stored,
    /// Like `Stored`, but empty for a task that lacks the column.
    #[serde(rename = "stored")]
    WhereStored,
    /// A column that some tasks store, and that is a parameter of the others.
    StoredOrParameter(Vec<Option<Cell>>),
    /// One value for each task, where it applies.
    Parameter(Vec<Option<Cell>>),
    /// A stored column converted to other units, with one factor for each task. `given` holds the user's
    /// values in those units, in ascending order, so that they are restored exactly.
    Scaled { column: &'static str, factors: Vec<Option<Cell>>, given: Vec<f64> },
}

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Layout(pub Vec<(String, Fill)>);

fn number(cell: &Option<Cell>) -> f64 {
    match cell {
        Some(Cell::Number(number)) => *number,
        _ => f64::NAN,
    }
}

/// Returns the entry of `given` that equals `value` up to rounding error, or else `value` to 15 digits.
fn restored(value: f64, given: &[f64]) -> f64 {
    let index = given.partition_point(|&own| own < value);
    let neighbours = given[index.saturating_sub(1)..].iter().take(2).copied();
    let nearest = neighbours.min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()));
    nearest.filter(|own| (own - value).abs() <= 2e-14 * value).unwrap_or(round(value, 15))
}

impl Layout {
    pub fn source(&self, name: &str) -> Option<&Fill> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, source)| source)
    }

    /// Stacks `tables` into one. They belong to the tasks from the index `first` on.
    pub fn stack(&self, first: usize, tables: &[impl AsRef<Table>]) -> Result<Table, BadColumn> {
        let tasks = || (first..).zip(tables.iter().map(AsRef::as_ref));
        for (name, _) in self.0.iter().filter(|(_, source)| *source == Fill::Stored) {
            tasks().try_for_each(|(_, table)| table.numbers(name).map(drop))?;
        }
        for (name, source) in &self.0 {
            let Fill::Parameter(cells) = source else { continue };
            let bytes = |task: usize| {
                if let Some(Cell::Text(text)) = &cells[task] { text.len() } else { 0 }
            };
            if tasks().map(|(task, table)| bytes(task) * table.rows()).sum::<usize>()
                > MAX_TEXT_BYTES
            {
                return Err(BadColumn(name.clone()));
            }
        }
        let stored = |table: &Table, name: &str| {
            table.numbers(name).map_or_else(|_| vec![f64::NAN; table.rows()], <[f64]>::to_vec)
        };
        let column = |name: &str, source: &Fill| match source {
            Fill::Stored | Fill::WhereStored => {
                table::numbers(tasks().flat_map(|(_, table)| stored(table, name)))
            }
            Fill::StoredOrParameter(cells) => table::numbers(tasks().flat_map(|(task, table)| {
                let given = number(&cells[task]);
                stored(table, name)
                    .into_iter()
                    .map(move |own| if own.is_nan() { given } else { own })
            })),
            Fill::Scaled { column, factors, given } => {
                let scaled = |(task, table): (usize, _)| {
                    stored(table, column)
                        .into_iter()
                        .map(move |value| restored(value * number(&factors[task]), given))
                };
                table::numbers(tasks().flat_map(scaled))
            }
            Fill::Parameter(cells) if source.is_text() => {
                let text = |task: usize| {
                    Arc::<str>::from(cells[task].as_ref().map(Cell::to_string).unwrap_or_default())
                };
                table::texts(tasks().flat_map(|(task, table)| repeat_n(text(task), table.rows())))
            }
            Fill::Parameter(cells) => table::numbers(
                tasks().flat_map(|(task, table)| repeat_n(number(&cells[task]), table.rows())),
            ),
        };
        Table::new(self.0.iter().map(|(name, source)| (name.as_str(), column(name, source))))
    }
}

impl Fill {
    pub fn is_stored(&self) -> bool {
        matches!(self, Self::Stored | Self::WhereStored | Self::StoredOrParameter(_))
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Parameter(cells) if cells.iter().flatten().any(|cell| matches!(cell, Cell::Text(_))))
    }
}

/// Returns the values that each parameter takes, given a layout as a recipe records it.
pub fn parameter_values(recorded: &Json) -> Vec<(String, Json)> {
    let of_column = |column: &Json| {
        let mut seen = HashSet::new();
        let mut values = column[1]["parameter"].as_array()?.clone();
        values.retain(|value| seen.insert(value.to_string()));
        Some((
            column[0].as_str()?.to_owned(),
            if values.len() == 1 { values.remove(0) } else { values.into() },
        ))
    };
    recorded.as_array().into_iter().flatten().filter_map(of_column).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_that_a_task_lacks_is_an_error_unless_it_may_be_empty() {
        let tables = [Arc::new(Table::default().with_numbers("quark", [1.0]))];
        let stack = |name: &str, fill| Layout(vec![(name.to_owned(), fill)]).stack(0, &tables);
        assert!(stack("quark", Fill::Stored).is_ok());
        assert!(stack("qurak", Fill::Stored).unwrap_err().to_string().contains("qurak"));
        assert!(stack("other", Fill::WhereStored).unwrap().numbers("other").unwrap()[0].is_nan());
    }
}
