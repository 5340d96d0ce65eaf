//! Reads a table as hepdata.net offers it for download, in CSV, YAML or YODA.

mod csv;
mod variable;
mod yaml;
mod yoda;

use std::sync::Arc;

use figure::spec::Measured;

use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node};
use crate::yaml::source::Source;
use crate::yaml::text::shortened;
pub use csv::is_csv;
use variable::{Bin, Variable};
pub use yaml::is_yaml;
pub use yoda::is_yoda;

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

fn chosen(mut variables: Vec<Variable>, fields: Fields<'_>) -> Result<Variable, Diagnostic> {
    let index = match (fields.get("block"), variables.len()) {
        (_, 0) => return Err(fields.0.error("this HEPData table has no dependent variable")),
        (None, 1) => 0,
        (None, count) => {
            return Err(fields.0.error(format!(
                "this HEPData table has {count} dependent variables; choose one with `block`: {}",
                listing(&variables)
            )));
        }
        (Some(node), count) => {
            let number = node.number()?;
            (0..count).find(|&index| (index + 1) as f64 == number).ok_or_else(|| {
                node.expected(&format!("one of the variables {}", listing(&variables)))
            })?
        }
    };
    let mut variable = variables.swap_remove(index);
    variable.fault.take().map_or(Ok(variable), Err)
}

/// Returns the name and the bins of the x axis. It is the independent variable that the key `against` gives, or
/// else the only one, or the only one that varies. The key `edges` takes the bins' ends from another.
fn abscissa(variable: &Variable, fields: Fields<'_>) -> Result<(String, Vec<Bin>), Diagnostic> {
    let all = &variable.abscissas;
    let numbered = (1..).zip(all).map(|(number, (name, _))| format!("{number} ({name})"));
    let listing = shortened(&Vec::from_iter(numbered).join(", "), 200);
    let named = |node: &Node| {
        let given = node.text()?;
        let is_it = |(number, (name, _)): &(usize, &(String, _))| {
            given == number.to_string() || *name == given || name.starts_with(&format!("{given} ["))
        };
        let found = (1..).zip(all).find(is_it).map(|(_, own)| own);
        found.ok_or_else(|| node.expected(&format!("one of the independent variables {listing}")))
    };
    let varies = |(_, bins): &&(String, Vec<Bin>)| bins.iter().any(|bin| *bin != bins[0]);
    let (given, edges) = (fields.optional("against", named)?, fields.optional("edges", named)?);
    let mut varying = Vec::from_iter(all.iter().filter(varies));
    varying.retain(|own| Some(*own) != edges);
    let (name, mut bins) = match (given, &all[..], &varying[..]) {
        (Some(only), ..) | (_, [only], _) | (.., &[only]) => only.clone(),
        _ => {
            return Err(fields.0.error(format!(
                "an overlay needs one independent variable, and this HEPData table has {}; choose one with `against`, and perhaps another for its bins with `edges`: {listing}",
                all.len()
            )));
        }
    };
    if let Some(((other, edges), node)) = edges.zip(fields.get("edges")) {
        if edges.iter().all(|bin| bin.ends.is_none()) {
            return Err(node.error(format!("`{other}` has no bins")));
        }
        bins.iter_mut().zip(edges).for_each(|(bin, edges)| bin.ends = edges.ends);
    }
    if !bins.is_empty() && bins.iter().all(|bin| bin.value.is_none() && bin.ends.is_none()) {
        return Err(fields.0.error(format!("`{name}` has labels, and no numbers to draw against")));
    }
    Ok((name, bins))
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
    let (is_yoda, first_of) =
        (is_yoda(&source.text), |keys: &[&str]| keys.iter().find_map(|key| fields.get(key)));
    let (what, own, other) = if is_yoda {
        ("YODA file", "object", "block")
    } else {
        ("HEPData table", "block", "object")
    };
    if let Some(node) = first_of(&["x_errors", "columns", "rows", other]) {
        return Err(node.error(format!(
            "a {what} says itself what its columns are; `{own}` chooses its variable"
        )));
    }
    let variable = &match is_yoda {
        true => yoda::variable(source, fields)?,
        false if is_yaml(&source.text) => chosen(yaml::variables(source)?, fields)?,
        false => chosen(csv::variables(source)?, fields)?,
    };
    let ((along, bins), labels) = (abscissa(variable, fields)?, labels(variable, fields)?);
    let rows = bins.iter().zip(&variable.entries);
    let mut points = Vec::from_iter(
        rows.filter_map(|(bin, entry)| Some([bin.measured()?, entry.as_ref()?.measured(&labels)])),
    );
    points.sort_by(|[a, _], [b, _]| a.value.total_cmp(&b.value));
    let [name, along] = [&variable.name, &along].map(|name| shortened(name, 100));
    if points.is_empty() {
        let texts = variable.text.iter().map(|text| format!(", only texts such as `{text}`"));
        let texts = String::from_iter(texts);
        return Err(fields.0.error(format!("this {what} has no value of `{name}`{texts}")));
    }
    if let Some(text) = &variable.text {
        source.warn(
            None,
            format!("values of `{name}` that are limits or labels, as `{text}` is, are not drawn"),
        );
    }
    if points.windows(2).any(|pair| pair[0][0] == pair[1][0]) {
        source.warn(None, format!("several rows have the same `{along}`, and all are drawn"));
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
                "{lacking} of its rows are left out, as they have no value, a label or a bin without an end"
            ),
        );
    }
    Ok(points)
}
