//! How the tables of a stage's tasks are stacked into one, with their parameters as columns.

use std::collections::HashSet;
use std::iter::repeat_n;

use serde::Serialize;
use serde_json::Value as Json;
use table::digits::round;
use table::{Cell, Column, Table};

/// Where a column of the stacked table comes from.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Fill {
    /// The tasks' own column of the same name, where they have one.
    Stored,
    /// One value for each task, where it applies.
    Parameter(Vec<Option<Cell>>),
    /// A stored column in other units, with one factor for each task.
    Scaled(&'static str, Vec<Option<Cell>>),
}

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Layout(pub Vec<(String, Fill)>);

fn number(cell: &Option<Cell>) -> f64 {
    match cell {
        Some(Cell::Number(number)) => *number,
        _ => f64::NAN,
    }
}

impl Layout {
    /// The tables of the tasks from number `first` on, as one.
    pub fn stack(&self, first: usize, tables: &[impl AsRef<Table>]) -> Table {
        let tasks = || (first..).zip(tables.iter().map(AsRef::as_ref));
        let stored = |table: &Table, name: &str| {
            table.numbers(name).map_or_else(|_| vec![f64::NAN; table.rows()], <[f64]>::to_vec)
        };
        let column = |name: &str, source: &Fill| match source {
            Fill::Stored => {
                Column::Numbers(tasks().flat_map(|(_, table)| stored(table, name)).collect())
            }
            Fill::Scaled(name, factors) => {
                let scaled = |(task, table): (usize, _)| {
                    stored(table, name)
                        .into_iter()
                        .map(move |value| round(value * number(&factors[task]), 15))
                };
                Column::Numbers(tasks().flat_map(scaled).collect())
            }
            Fill::Parameter(cells) if source.is_text() => {
                let text = |task: usize| {
                    cells[task].as_ref().map(Cell::to_string).unwrap_or_default().into()
                };
                Column::Texts(
                    tasks().flat_map(|(task, table)| repeat_n(text(task), table.rows())).collect(),
                )
            }
            Fill::Parameter(cells) => Column::Numbers(
                tasks()
                    .flat_map(|(task, table)| repeat_n(number(&cells[task]), table.rows()))
                    .collect(),
            ),
        };
        Table {
            columns: self
                .0
                .iter()
                .map(|(name, source)| (name.clone(), column(name, source)))
                .collect(),
        }
    }
}

impl Fill {
    pub fn is_text(&self) -> bool {
        matches!(self, Self::Parameter(cells) if matches!(cells.iter().flatten().next(), Some(Cell::Text(_))))
    }
}

/// The values that each parameter takes, from a layout as a recipe records it.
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
