//! A task is a value that is serialised, whole, into its key. It runs on that value and on the
//! tables of its inputs, so it cannot read what its key does not hold.

use std::any::Any;
use std::sync::Arc;

use table::{BadColumn, Table};

use crate::store::key::Key;

#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct TaskError(pub String);

impl From<BadColumn> for TaskError {
    fn from(error: BadColumn) -> Self {
        Self(format!("an input is malformed: {error}"))
    }
}

pub trait Task: Any + Send + Sync {
    fn kind(&self) -> &'static str;
    fn revision(&self) -> u32;
    fn parameters(&self) -> serde_json::Value;
    /// Computes the task's table from the tables of its `inputs`. `key` is the task's own key.
    fn run(&self, key: Key, inputs: &[Arc<Table>]) -> Result<Table, TaskError>;

    /// Returns the key of the task's *family*: tasks that have no inputs, have the same columns, and share
    /// most of their solves. The members that a run lacks are computed together and stored in one pack.
    fn family(&self) -> Option<Key> {
        None
    }

    /// Computes several `members` of this task's family. Each table must equal what [`Self::run`] would give.
    fn run_together(&self, members: &[(&dyn Task, Key)]) -> Vec<Result<Table, TaskError>> {
        members.iter().map(|(task, key)| task.run(*key, &[])).collect()
    }
}
