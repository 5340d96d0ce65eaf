//! Reads HEPData's YAML: a list of independent variables and a list of dependent variables.

use super::variable::{Bin, Shifts, Variable, shift};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node, Yaml};
use crate::yaml::parser;
use crate::yaml::source::Source;

const DEPENDENT: &str = "dependent_variables";

pub fn is_yaml(text: &str) -> bool {
    text.lines()
        .any(|line| !line.starts_with('#') && line.contains(DEPENDENT) && line.contains(':'))
}

/// Returns the items of the list at `key`, or no items if the key is missing or null.
fn listed<'a>(node: &'a Node, key: &str) -> &'a [Node] {
    node.get(key).filter(|node| !node.is_null()).map_or(&[], Node::items)
}

fn text(node: &Node) -> Result<String, Diagnostic> {
    if node.is_null() { Ok(String::new()) } else { node.text() }
}

fn name(variable: &Node) -> Result<String, Diagnostic> {
    let header = Fields(Fields(variable).required("header")?);
    let units = header.optional("units", text)?.filter(|units| !units.is_empty());
    Ok(text(header.required("name")?)?
        + &units.map(|units| format!(" [{units}]")).unwrap_or_default())
}

fn bin(node: &Node) -> Result<Bin, Diagnostic> {
    let read = |node: &Node| match node.value {
        Yaml::Number(number) => Ok(Bin { value: Some(number), ends: None }),
        _ => text(node).map(|text| Bin::of_text(&text)),
    };
    let [value, low, high] = ["value", "low", "high"].map(|key| Fields(node).optional(key, read));
    match (value?, low?.zip(high?)) {
        (None, None) => Err(node.error("expected a `value`, or `low` and `high`")),
        (own, ends) => Ok(Bin {
            value: own.and_then(|own| own.value),
            ends: match ends {
                Some((low, high)) => low.value.zip(high.value).map(Into::into),
                None => own.and_then(|own| own.ends),
            },
        }),
    }
}

fn shifts(node: &Node, central: f64) -> Result<Shifts, Diagnostic> {
    let side = |node: &Node| shift(&text(node)?, central).map_err(|cause| node.error(cause));
    let pair = |error: &Node| {
        let shifts = match (error.get("symerror"), error.get("asymerror").map(Fields)) {
            (Some(size), _) => side(size).map(|size| [size, -size])?,
            (_, Some(both)) => [side(both.required("plus")?)?, side(both.required("minus")?)?],
            _ => return Err(error.error("expected a `symerror` or an `asymerror`")),
        };
        Ok((Fields(error).optional("label", text)?.unwrap_or_else(|| "error".to_owned()), shifts))
    };
    listed(node, "errors").iter().map(pair).collect()
}

pub fn variables(source: &Source) -> Result<Vec<Variable>, Diagnostic> {
    let root = parser::parse(Source::new(source.name.clone(), source.text.clone()))?;
    let abscissa = |node: &Node| {
        Ok((name(node)?, listed(node, "values").iter().map(bin).collect::<Result<Vec<_>, _>>()?))
    };
    let abscissas = listed(&root, "independent_variables")
        .iter()
        .map(abscissa)
        .collect::<Result<Vec<_>, Diagnostic>>()?;
    let qualifier = |node: &Node| {
        Some(format!("{} = {}", node.get("name")?.text().ok()?, node.get("value")?.text().ok()?))
    };
    let variable = |node: &Node| {
        let (mut variable, entries) =
            (Variable::new(name(node)?, abscissas.clone()), listed(node, "values"));
        if let Some((other, bins)) = abscissas.iter().find(|(_, bins)| bins.len() != entries.len())
        {
            let [own, others] = [entries.len(), bins.len()];
            let cause = format!("this variable has {own} values, and `{other}` has {others}");
            variable.fault = Some(node.error(cause));
        }
        for entry in entries {
            variable.add(&text(Fields(entry).required("value")?)?, |value| shifts(entry, value));
        }
        variable.qualifiers = listed(node, "qualifiers").iter().filter_map(qualifier).collect();
        Ok(variable)
    };
    listed(&root, DEPENDENT).iter().map(variable).collect()
}
