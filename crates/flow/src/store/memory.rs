//! An in-memory store of tables with a size limit. It evicts the least recently used table first.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use table::Table;

use super::cache::Miss;
use super::files::FileError;
use super::key::{Key, Recipe};
use super::runs::Run;
use super::tables::TableStore;

/// The memory overhead of a column: its field, its array, and its share of the maps.
const COLUMN_BYTES: usize = 360;

pub struct MemoryStore {
    max_bytes: usize,
    contents: Mutex<Contents>,
}

struct Contents {
    /// Each table, with the value of `clock` at its last use.
    tables: BTreeMap<Key, (Arc<Table>, u64)>,
    by_use: BTreeMap<u64, Key>,
    clock: u64,
    bytes: usize,
}

fn bytes(table: &Table) -> usize {
    table.arrays().map(|(_, array)| COLUMN_BYTES + array.get_buffer_memory_size()).sum()
}

impl Contents {
    const EMPTY: Self =
        Self { tables: BTreeMap::new(), by_use: BTreeMap::new(), clock: 0, bytes: 0 };

    fn used(&mut self, key: Key) -> Option<Arc<Table>> {
        let (table, last_use) = self.tables.get_mut(&key)?;
        self.clock += 1;
        self.by_use.remove(&std::mem::replace(last_use, self.clock));
        self.by_use.insert(self.clock, key);
        Some(table.clone())
    }
}

impl MemoryStore {
    pub const fn new(max_bytes: usize) -> Self {
        Self { max_bytes, contents: Mutex::new(Contents::EMPTY) }
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn clear(&self) {
        *self.contents() = Contents::EMPTY;
    }
}

impl TableStore for MemoryStore {
    fn has(&self, key: Key) -> bool {
        self.mark_used(key)
    }

    fn load(&self, key: Key) -> Result<Arc<Table>, Miss> {
        self.contents().used(key).ok_or(Miss::Absent)
    }

    fn save(&self, key: Key, _: &dyn Fn() -> Recipe, table: &Arc<Table>) -> Result<(), FileError> {
        let (mut contents, size) = (self.contents(), bytes(table));
        if size <= self.max_bytes && contents.used(key).is_none() {
            contents.tables.insert(key, (table.clone(), 0));
            contents.used(key);
            contents.bytes += size;
        }
        while contents.bytes > self.max_bytes
            && let Some((_, oldest)) = contents.by_use.pop_first()
        {
            contents.bytes -= contents.tables.remove(&oldest).map_or(0, |(table, _)| bytes(&table));
        }
        Ok(())
    }

    fn mark_used(&self, key: Key) -> bool {
        self.contents().used(key).is_some()
    }

    fn note_run(&self, _: &Run) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_what_was_used_last_and_nothing_too_large() {
        let recipe = |revision| Recipe::new("test", revision, 0.into());
        let store = MemoryStore::new(2 * (800 + COLUMN_BYTES));
        let save = |number: u32, rows: usize| {
            let table = Arc::new(Table::default().with_numbers("a", vec![0.0; rows]));
            store.save(recipe(number).key(), &|| recipe(number), &table).unwrap();
        };
        [(0, 100), (1, 100), (0, 100), (2, 100), (3, 1000)]
            .into_iter()
            .for_each(|(number, rows)| save(number, rows));
        assert_eq!(
            [0, 1, 2, 3].map(|number| store.has(recipe(number).key())),
            [true, false, true, false]
        );
    }
}
