//! The interface between a run and the store that keeps its tables.

use std::sync::Arc;

use table::Table;

use super::cache::{Cache, Miss};
use super::files::FileError;
use super::key::{Key, Recipe};
use super::runs::Run;

/// A store of tables by key. Any table may be evicted at any time.
pub trait TableStore: Sync {
    fn has(&self, key: Key) -> bool;
    fn load(&self, key: Key) -> Result<Arc<Table>, Miss>;
    /// Stores `table`. Calls `recipe` only if this store keeps recipes.
    fn save(
        &self,
        key: Key,
        recipe: &dyn Fn() -> Recipe,
        table: &Arc<Table>,
    ) -> Result<(), FileError>;
    /// Stores the tables of some members of one family. `recipe` is called with an index into `tables`.
    fn save_family(
        &self,
        tables: &[(Key, Arc<Table>)],
        recipe: &dyn Fn(usize) -> Recipe,
    ) -> Result<(), FileError> {
        let mut tables = tables.iter().enumerate();
        tables.try_for_each(|(index, (key, table))| self.save(*key, &|| recipe(index), table))
    }
    /// Notes that a table is still wanted, and returns whether it is stored.
    fn mark_used(&self, key: Key) -> bool;
    /// Records which keys a run uses. Errors are ignored, since no result depends on the record.
    fn note_run(&self, run: &Run);
}

impl TableStore for Cache {
    fn has(&self, key: Key) -> bool {
        self.has(key)
    }

    fn load(&self, key: Key) -> Result<Arc<Table>, Miss> {
        self.load(key).map(Arc::new)
    }

    fn save(
        &self,
        _: Key,
        recipe: &dyn Fn() -> Recipe,
        table: &Arc<Table>,
    ) -> Result<(), FileError> {
        self.save(&recipe(), table)
    }

    fn save_family(
        &self,
        tables: &[(Key, Arc<Table>)],
        recipe: &dyn Fn(usize) -> Recipe,
    ) -> Result<(), FileError> {
        let members = tables.iter().enumerate();
        self.save_pack(
            members.map(|(index, (_, table))| (recipe(index), Table::clone(table))).collect(),
        )
    }

    fn mark_used(&self, key: Key) -> bool {
        self.mark_used(key)
    }

    fn note_run(&self, run: &Run) {
        self.note_run(run).ok();
    }
}
