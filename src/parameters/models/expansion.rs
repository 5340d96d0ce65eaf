//! The keys that say when an expanding plasma begins and ends, which all collisions share.

use physics::error::Limit;
use physics::plasma::Early;
use table::digits::short;

use crate::parameters::name::physical;
use crate::readers::temperatures::warn_if_too_hot;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node, Yaml};

pub const EARLY: [(&str, Early); 4] = [
    ("skip", Early::Skip),
    ("vacuum", Early::Vacuum),
    ("constant", Early::Constant),
    ("linear", Early::Linear),
];

/// Reads the single number that a key of a profile takes.
pub fn one(node: &Node, limit: &Limit) -> Result<f64, Diagnostic> {
    if matches!(node.value, Yaml::List(_) | Yaml::Map(_)) {
        return Err(node.error(format!(
            "`{}` takes one number; to sweep it, give a list of whole profiles",
            limit.name
        )));
    }
    node.within(limit)
}

/// Formats `freeze_out_GeV` and `early`, where given, as `key=value` items for a profile's name.
pub fn options(freeze_out: Option<f64>, early: Option<Early>) -> Vec<String> {
    let early =
        EARLY.iter().find(|(_, own)| Some(*own) == early).map(|(word, _)| format!("early={word}"));
    freeze_out
        .map(|value| format!("freeze_out_GeV={}", short(value)))
        .into_iter()
        .chain(early)
        .collect()
}

pub fn early(fields: Fields<'_>) -> Result<Option<Early>, Diagnostic> {
    fields.optional("early", |node| node.choice("early time", &EARLY))
}

/// Reads the value of `T0_GeV`.
pub fn first_temperature(node: &Node) -> Result<f64, Diagnostic> {
    let temperature = one(node, &physical("T0_GeV"))?;
    let advice = "check the unit of `T0_GeV`";
    warn_if_too_hot(temperature, "this plasma reaches", advice, |text| node.place.warn(text));
    Ok(temperature)
}
