//! Formats recipes for users.

use std::collections::BTreeMap;

use flow::store::key::Recipe;
use serde_json::Value as Json;
use table::digits::short;

/// The fields of a recipe that only group other parameters.
const GROUPS: [&str; 4] = ["problem", "medium", "antenna", "grid"];

/// Formats `value` as it would be written in a pipeline.
pub fn spell(value: &Json) -> String {
    match value {
        Json::Number(number) => number.as_f64().map_or_else(|| number.to_string(), short),
        Json::String(text) => text.escape_debug().to_string(),
        Json::Array(items) => format!("[{}]", Vec::from_iter(items.iter().map(spell)).join(", ")),
        Json::Object(fields) => format!(
            "{{{}}}",
            Vec::from_iter(fields.iter().map(|(name, field)| format!("{name}: {}", spell(field))))
                .join(", ")
        ),
        other => other.to_string(),
    }
}

/// Returns a recipe's parameters by name, with the [`GROUPS`] flattened.
pub fn flat_parameters(recipe: &Recipe) -> BTreeMap<&str, &Json> {
    fn collect<'a>(group: &'a Json, flat: &mut BTreeMap<&'a str, &'a Json>) {
        for (name, value) in group.as_object().into_iter().flatten() {
            if GROUPS.contains(&name.as_str()) {
                collect(value, flat);
            } else if !value.is_null() {
                flat.insert(name, value);
            }
        }
    }
    let mut flat = BTreeMap::new();
    collect(&recipe.parameters, &mut flat);
    flat
}
