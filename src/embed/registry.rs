//! Describes the kinds that have results, from which the Python functions are generated.

use serde_json::json;

use crate::kinds::KINDS;
use crate::kinds::kind::Kind;
use crate::kinds::reference::explained_columns;
use crate::parameters::name::{Domain, Name};

fn parameter(name: Name) -> serde_json::Value {
    let takes = match name.domain {
        Domain::Number { .. } | Domain::Count => "numbers",
        Domain::Word { .. } if name.is_switch() => "switches",
        Domain::Rate | Domain::Profile | Domain::Starts | Domain::Jets => "models",
        Domain::Method | Domain::Screening | Domain::Solver | Domain::Word { .. } => "words",
    };
    json!({
        "name": name.spelling(),
        "meaning": name.meaning,
        "takes": takes,
        "words": name.words(),
        "default": name.default().map(|value| value.cell()),
    })
}

/// Returns, as JSON, each kind with its meaning, its parameters and its columns.
pub fn registry() -> String {
    let entry = |kind: &&Kind| {
        let mut names = kind.parameters();
        // With a temperature, the coupling sets the opacity.
        names.extend(
            (names.contains(&Name::TEMPERATURE) && !names.contains(&Name::ALPHA_S))
                .then_some(Name::ALPHA_S),
        );
        let parameters = Vec::from_iter(names.into_iter().map(parameter));
        json!({"name": kind.name, "meaning": kind.meaning, "parameters": parameters, "columns": explained_columns(kind)})
    };
    serde_json::Value::from_iter(KINDS.iter().filter(|kind| kind.is_result()).map(entry))
        .to_string()
}
