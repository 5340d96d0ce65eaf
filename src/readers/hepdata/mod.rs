//! Reads a table as hepdata.net offers it for download, in CSV or in YAML.

mod csv;
mod variable;
mod yaml;

use std::sync::Arc;

use figure::spec::Measured;

use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node};
use crate::yaml::source::Source;
use crate::yaml::text::shortened;
pub use csv::is_csv;
use variable::{Bin, Variable};
pub use yaml::is_yaml;

/// The most variables that a message lists, to keep it readable.
const MOST_LISTED: usize = 20;

/// Joins labels for a message. Each is quoted, because labels often contain commas.
fn quoted(labels: &[String]) -> String {
    shortened(&Vec::from_iter(labels.iter().map(|label| format!("'{label}'"))).join(", "), 500)
}

/// Lists the variables for a message, each with the qualifiers that distinguish it.
fn listing(variables: &[Variable]) -> String {
    let one = |(number, variable): (usize, &Variable)| {
        let is_telling =
            |own: &&String| !variables.iter().all(|other| other.qualifiers.contains(own));
        let words =
            [&variable.name].into_iter().chain(variable.qualifiers.iter().filter(is_telling));
        format!("{number} ({})", shortened(&Vec::from_iter(words.cloned()).join(", "), 100))
    };
    let more = (variables.len() > MOST_LISTED).then(|| "…".to_owned());
    Vec::from_iter((1..).zip(variables).take(MOST_LISTED).map(one).chain(more)).join(", ")
}

fn chosen<'v>(variables: &'v [Variable], fields: Fields<'_>) -> Result<&'v Variable, Diagnostic> {
    match (fields.get("block"), variables) {
        (_, []) => Err(fields.0.error("this HEPData table has no dependent variable")),
        (None, [only]) => Ok(only),
        (None, _) => Err(fields.0.error(format!(
            "this HEPData table has {} dependent variables; choose one with `block`: {}",
            variables.len(),
            listing(variables)
        ))),
        (Some(node), _) => {
            let number = node.number()?;
            let found = (1..).zip(variables).find(|(index, _)| f64::from(*index) == number);
            found.map(|(_, variable)| variable).ok_or_else(|| {
                node.expected(&format!("one of the variables {}", listing(variables)))
            })
        }
    }
}

/// Returns the only independent variable, or else the only one that varies.
fn abscissa<'v>(variable: &'v Variable, node: &Node) -> Result<&'v (String, Vec<Bin>), Diagnostic> {
    let varies = |(_, bins): &&(String, Vec<Bin>)| bins.iter().any(|bin| *bin != bins[0]);
    match (&variable.abscissas[..], &Vec::from_iter(variable.abscissas.iter().filter(varies))[..]) {
        ([only], _) | (_, &[only]) => Ok(only),
        (all, _) => Err(node.error(format!(
            "an overlay needs one independent variable, and this HEPData table has {}: [{}]",
            all.len(),
            shortened(&Vec::from_iter(all.iter().map(|(name, _)| name.as_str())).join(", "), 200)
        ))),
    }
}

/// Returns the labels of the uncertainties to include: all, unless `errors` names some or is null.
fn labels(variable: &Variable, fields: Fields<'_>) -> Result<Vec<String>, Diagnostic> {
    let mut known = Vec::new();
    for (label, _) in variable.entries.iter().flatten().flat_map(|entry| &entry.shifts) {
        known.extend((!known.contains(label)).then(|| label.clone()));
    }
    let label =
        |node: &Node| match node.text()? {
            label if known.contains(&label) => Ok(label),
            label => Err(node
                .error(format!("unknown uncertainty `{label}`; the table has {}", quoted(&known)))),
        };
    match fields.get("errors") {
        Some(node) if node.is_null() => Ok(Vec::new()),
        Some(node) => node.each(label),
        None => Ok(known),
    }
}

/// Returns the points of the variable that `fields` choose, in ascending x. A bin becomes the error bar in x.
pub fn points(source: &Arc<Source>, fields: Fields<'_>) -> Result<Vec<[Measured; 2]>, Diagnostic> {
    if let Some(node) = ["x_errors", "columns", "rows"].into_iter().find_map(|key| fields.get(key))
    {
        return Err(node.error(
            "a HEPData table says itself what its columns are; `block` chooses its variable",
        ));
    }
    let variables =
        if is_yaml(&source.text) { yaml::variables(source)? } else { csv::variables(source)? };
    let variable = chosen(&variables, fields)?;
    let ((along, bins), labels) = (abscissa(variable, fields.0)?, labels(variable, fields)?);
    let rows = bins.iter().zip(&variable.entries);
    let mut points = Vec::from_iter(
        rows.filter_map(|(bin, entry)| Some([bin.measured()?, entry.as_ref()?.measured(&labels)])),
    );
    points.sort_by(|[a, _], [b, _]| a.value.total_cmp(&b.value));
    let [name, along] = [&variable.name, along].map(|name| shortened(name, 100));
    if points.is_empty() {
        return Err(fields.0.error(format!("this HEPData table has no value of `{name}`")));
    }
    let errors = match &labels[..] {
        [_, _, ..] => format!(", with the uncertainties [{}] added in quadrature", quoted(&labels)),
        _ => String::new(),
    };
    source.note(None, format!("`{name}` is drawn against `{along}`{errors}"));
    if let lacking @ 1.. = bins.len() - points.len() {
        source.note(
            None,
            format!(
                "{lacking} of its rows are left out, as they have no value or a bin without an end"
            ),
        );
    }
    Ok(points)
}
