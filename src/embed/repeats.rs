//! Memoises whole calls, since planning a repeated call would take most of its time.

use std::sync::Arc;

use flow::store::key::Recipe;
use flow::store::tables::TableStore;
use physics::model::rows::digest;
use table::Table;

use crate::yaml::given::Given;
use crate::yaml::remarks::Remark;

/// The result of a call that has a single table and has read no file.
pub struct Repeatable {
    pub name: String,
    pub table: Table,
    pub remarks: Vec<Remark>,
    pub shortfalls: Vec<String>,
}

/// Serialises `value` with tags for its type and length, so that different values have different bytes.
fn spell(value: &Given, bytes: &mut Vec<u8>) {
    let mut put = |mark: u8, length: usize, content: &[u8]| {
        bytes.push(mark);
        bytes.extend(length.to_ne_bytes());
        bytes.extend(content);
    };
    match value {
        Given::Null => put(0, 0, &[]),
        Given::Number(number) => put(1, 0, &number.to_ne_bytes()),
        Given::Text(text) => put(2, text.len(), text.as_bytes()),
        Given::Table { name, text } => {
            [name, text].iter().for_each(|text| put(3, text.len(), text.as_bytes()))
        }
        Given::Grid { names, lists } => {
            names.iter().for_each(|name| put(7, name.len(), name.as_bytes()));
            lists.iter().for_each(|list| put(4, 0, digest(list).as_bytes()));
        }
        Given::List(items) => {
            put(5, items.len(), &[]);
            items.iter().for_each(|item| spell(item, bytes));
        }
        Given::Map(entries) => {
            put(6, entries.len(), &[]);
            for (key, value) in entries {
                spell(&Given::Text(key.clone()), bytes);
                spell(value, bytes);
            }
        }
    }
}

/// The recipes under which a call's table and its messages are stored.
pub struct Repeat([Recipe; 2]);

impl Repeat {
    pub fn of(pipeline: &Given) -> Self {
        let mut bytes = Vec::new();
        spell(pipeline, &mut bytes);
        let parameters = serde_json::Value::from(blake3::hash(&bytes).to_string());
        Self(["call", "call_remarks"].map(|kind| Recipe::new(kind, 1, parameters.clone())))
    }

    pub fn recall(&self, store: &impl TableStore) -> Option<Repeatable> {
        let [table, said] = self.0.each_ref().map(|recipe| store.load(recipe.key()).ok());
        let (table, said) = (Table::clone(&*table?), said?);
        let (sorts, texts) = (said.numbers("sort").ok()?, said.column("text").ok()?);
        let [name, notes, warnings, shortfalls] = [0.0, 1.0, 2.0, 3.0].map(|sort| {
            let rows = (0..sorts.len()).filter(move |&row| sorts[row] == sort);
            rows.map(move |row| texts.cell(row).to_string())
        });
        let remarks = notes.map(Remark::Note).chain(warnings.map(Remark::Warning)).collect();
        Some(Repeatable { name: name.collect(), table, remarks, shortfalls: shortfalls.collect() })
    }

    pub fn keep(
        &self,
        store: &impl TableStore,
        Repeatable { name, table, remarks, shortfalls }: Repeatable,
    ) {
        let mut lists = [vec![name], Vec::new(), Vec::new(), shortfalls];
        for remark in remarks {
            match remark {
                Remark::Note(text) => lists[1].push(text),
                Remark::Warning(text) => lists[2].push(text),
            }
        }
        let sorts = (0..).zip(&lists).flat_map(|(sort, list)| vec![f64::from(sort); list.len()]);
        let said =
            Table::default().with_numbers("sort", sorts).with("text", table::texts(lists.concat()));
        for (recipe, table) in self.0.iter().zip([table, said]) {
            store.save(recipe.key(), &|| recipe.clone(), &Arc::new(table)).ok();
        }
    }
}
