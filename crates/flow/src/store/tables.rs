//! What a run needs of the place where its tables are kept.

use std::sync::Arc;

use table::Table;

use super::cache::{Cache, Miss};
use super::files::FileError;
use super::key::{Key, Recipe};
use super::runs::Run;

/// Any table may vanish from it at any time.
pub trait TableStore: Sync {
    fn has(&self, key: Key) -> bool;
    fn load(&self, key: Key) -> Result<Arc<Table>, Miss>;
    /// The recipe is made only if the store keeps it.
    fn save(
        &self,
        key: Key,
        recipe: &dyn Fn() -> Recipe,
        table: &Arc<Table>,
    ) -> Result<(), FileError>;
    /// The same for some tasks of one family. `recipe` makes the one of the task with that index.
    fn save_family(
        &self,
        tables: &[(Key, Arc<Table>)],
        recipe: &dyn Fn(usize) -> Recipe,
    ) -> Result<(), FileError> {
        let mut tables = tables.iter().enumerate();
        tables.try_for_each(|(index, (key, table))| self.save(*key, &|| recipe(index), table))
    }
    /// Notes that a table is still wanted, and says whether it is there.
    fn mark_used(&self, key: Key) -> bool;
    /// No result depends on such a note, so one that cannot be kept is no fault.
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
