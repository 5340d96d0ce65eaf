//! How the tables of a stage's tasks are stacked into one, with their parameters as columns.

use std::collections::HashSet;
use std::iter::repeat_n;

use serde::Serialize;
use serde_json::Value as Json;

use crate::numerics::round;
use crate::table::{BadColumn, Cell, Column, Table};

/// Where a column of the stacked table comes from.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// The tasks' own column of the same name.
    Stored,
    /// One value for each task, where it applies.
    Parameter(Vec<Option<Cell>>),
    /// A stored column in other units, with one factor for each task.
    Scaled(&'static str, Vec<Option<Cell>>),
}

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Layout(pub Vec<(String, Source)>);

fn number(cell: &Option<Cell>) -> f64 {
    match cell {
        Some(Cell::Number(number)) => *number,
        _ => f64::NAN,
    }
}

impl Layout {
    pub fn stack(&self, tables: &[&Table]) -> Result<Table, BadColumn> {
        let mut stacked = Table::default();
        for (name, source) in &self.0 {
            let mut numbers = Vec::new();
            let mut texts = Vec::new();
            let is_text = matches!(source, Source::Parameter(cells) if cells.iter().any(|cell| matches!(cell, Some(Cell::Text(_)))));
            for (task, table) in tables.iter().enumerate() {
                match source {
                    Source::Stored => numbers.extend(table.numbers(name)?),
                    Source::Scaled(stored, factors) => {
                        numbers.extend(table.numbers(stored)?.iter().map(|value| round(value * number(&factors[task]), 15)));
                    }
                    Source::Parameter(cells) if is_text => {
                        let text = cells[task].as_ref().map(Cell::to_string).unwrap_or_default();
                        texts.extend(repeat_n(text.into(), table.rows()));
                    }
                    Source::Parameter(cells) => numbers.extend(repeat_n(number(&cells[task]), table.rows())),
                }
            }
            stacked = stacked.with(name, if is_text { Column::Texts(texts) } else { Column::Numbers(numbers) });
        }
        Ok(stacked)
    }
}

/// The values that each parameter takes, from a layout as a recipe records it.
pub fn parameter_values(recorded: &Json) -> Vec<(String, Json)> {
    let of_column = |column: &Json| {
        let mut seen = HashSet::new();
        let mut values = column[1]["parameter"].as_array()?.clone();
        values.retain(|value| seen.insert(value.to_string()));
        Some((column[0].as_str()?.to_owned(), if values.len() == 1 { values.remove(0) } else { values.into() }))
    };
    recorded.as_array().into_iter().flatten().filter_map(of_column).collect()
}
