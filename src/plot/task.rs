//! `plot`: a figure of its inputs' tables. Its own table has a row for each file format.

use std::collections::HashSet;
use std::sync::Arc;

use figure::spec::{Figure, QUANTITY};
use figure::{self, Drawing};
use flow::store::key::Key;
use flow::task::{Task, TaskError};
use physics::numerics::interrupt;
use serde::Serialize;
use table::{Cell, Table};

use crate::kinds;
use crate::output::layout::{Fill, Layout};
use crate::output::pictures::KEY_MARK;

/// The column of warnings about what the figure leaves out, one per line.
const WARNINGS: &str = "warnings";

#[derive(Serialize)]
pub struct Plot {
    #[serde(rename = "style")]
    figure: Figure,
    #[serde(rename = "data")]
    layout: Layout,
}

impl Plot {
    /// Keeps only the columns and labels that the figure shows, so that no others enter the task's key.
    pub fn new(mut figure: Figure, mut layout: Layout) -> Self {
        layout.0.retain(|(name, _)| figure.shows(name));
        figure.names.retain(|name, naming| {
            let shown: HashSet<String> = match layout.source(name) {
                _ if name == QUANTITY => figure.y.iter().chain(&figure.quoted).cloned().collect(),
                Some(Fill::Parameter(cells)) => {
                    cells.iter().flatten().map(Cell::to_string).collect()
                }
                // The values of a stored column are not known yet.
                Some(_) => return true,
                None => return false,
            };
            naming.values.retain(|value, _| shown.contains(value));
            naming.symbol.is_some() || !naming.values.is_empty()
        });
        Self { figure, layout }
    }
}

impl Task for Plot {
    fn kind(&self) -> &'static str {
        kinds::plot::KIND.name
    }

    fn revision(&self) -> u32 {
        5
    }

    fn parameters(&self) -> serde_json::Value {
        serde_json::to_value(self).expect("a plot is plain data")
    }

    fn run(&self, key: Key, tables: &[Arc<Table>]) -> Result<Table, TaskError> {
        let (table, note) = (self.layout.stack(0, tables)?, format!("{KEY_MARK}{key}"));
        let drawing = figure::draw(&self.figure, table, &note, interrupt::check);
        let Drawing { files, warnings } = drawing.map_err(|error| TaskError(error.to_string()))?;
        Ok(Table::default()
            .with("format", table::texts(figure::FORMATS))
            .with("content", table::files(files))
            .with(WARNINGS, table::texts(figure::FORMATS.map(|_| warnings.join("\n")))))
    }
}

/// Returns the warnings of a finished plot.
pub fn warnings(table: &Table) -> Vec<String> {
    let text = table.column(WARNINGS).map(|column| column.cell(0).to_string());
    text.unwrap_or_default().lines().map(str::to_owned).collect()
}
