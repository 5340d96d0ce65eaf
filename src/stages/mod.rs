//! One file for each kind of stage: its parameters, its table and its call into the physics.
//!
//! A task is a value that is serialised, whole, into its key. It runs on that value and on the
//! tables of its inputs, so it cannot read what its key does not hold.

pub mod accuracies;
pub mod g_broadening;
pub mod h_initial;
pub mod kernel_evolution;
pub mod kind;
pub mod layout;
pub mod out_of_cone;
pub mod paper_functions;
pub mod pattern;
pub mod plot;
pub mod position;
pub mod rate_harmonics;
pub mod single_emitter;
pub mod smed;
pub mod spectrum;
pub mod table_error;

use std::sync::Arc;

use faer::Mat;
use physics::error::Error;
use physics::model::rate::Rate;
use serde::Serialize;
use table::{BadColumn, Table};

use flow::store::key::Key;
use kind::{Kind, RATE_TABLE_REVISION};

#[derive(Debug, Clone, thiserror::Error)]
pub enum StageError {
    #[error(transparent)]
    Physics(#[from] Error),
    #[error("an input is malformed: {0}")]
    Input(#[from] BadColumn),
    #[error("{0}")]
    Other(String),
}

/// What a task is given.
pub struct Inputs<'a> {
    /// The task's own key.
    pub key: Key,
    pub tables: &'a [(Kind, Arc<Table>)],
}

impl Inputs<'_> {
    pub fn all(&self, kind: Kind) -> impl Iterator<Item = &Table> {
        self.tables.iter().filter(move |(found, _)| *found == kind).map(|(_, table)| &**table)
    }

    pub fn one(&self, kind: Kind) -> Result<&Table, StageError> {
        self.all(kind)
            .next()
            .ok_or_else(|| StageError::Other(format!("the input {} is missing", kind.name())))
    }
}

/// The parameters of a task, as they enter its key.
pub trait Parameters {
    fn parameters(&self) -> serde_json::Value;
}

impl<T: Serialize> Parameters for T {
    fn parameters(&self) -> serde_json::Value {
        serde_json::to_value(self).expect("parameters are plain data")
    }
}

pub trait Task: Parameters + Send + Sync {
    fn kind(&self) -> Kind;
    fn run(&self, inputs: &Inputs<'_>) -> Result<Table, StageError>;

    /// The rate, if the task evaluates one that may be a table.
    fn rate(&self) -> Option<&Rate> {
        None
    }

    fn revision(&self) -> u32 {
        let is_tabulated = matches!(self.rate(), Some(Rate::Table(_)));
        self.kind().revision() + if is_tabulated { RATE_TABLE_REVISION } else { 0 }
    }
}

/// A matrix as three columns: its rows' coordinates, its columns' coordinates and its entries.
fn long_table(names: [&str; 3], rows: &[f64], columns: &[f64], entries: &Mat<f64>) -> Table {
    let places =
        || (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)));
    Table::default()
        .with_numbers(names[0], places().map(|(row, _)| rows[row]))
        .with_numbers(names[1], places().map(|(_, column)| columns[column]))
        .with_numbers(names[2], places().map(|place| entries[place]))
}

/// The entries of a [`long_table`] that has `rows` rows.
fn matrix(table: &Table, name: &str, rows: usize) -> Result<Mat<f64>, BadColumn> {
    let columns = (table.rows() / rows).max(1);
    let entries = table.exactly(name, rows * columns)?;
    Ok(faer::MatRef::from_row_major_slice(entries, rows, columns).to_owned())
}
