//! Reads HEPData's YAML: a list of independent variables and a list of dependent variables.

use super::variable::{Bin, Entry, Variable, shift, value};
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
    let end = |node: &Node| match node.value {
        Yaml::Number(number) if number.is_infinite() => Ok(number),
        _ => node.number(),
    };
    let fields = Fields(node);
    let ends = fields.optional("low", end)?.zip(fields.optional("high", end)?).map(Into::into);
    match fields.optional("value", Node::number)? {
        None if ends.is_none() => Err(node.error("expected a `value`, or `low` and `high`")),
        value => Ok(Bin { value, ends }),
    }
}

fn entry(node: &Node) -> Result<Option<Entry>, Diagnostic> {
    let given = Fields(node).required("value")?;
    let Some(central) = value(&text(given)?).map_err(|cause| given.error(cause))? else {
        return Ok(None);
    };
    let side = |node: &Node| shift(&text(node)?, central).map_err(|cause| node.error(cause));
    let pair = |error: &Node| {
        let shifts = match (error.get("symerror"), error.get("asymerror").map(Fields)) {
            (Some(size), _) => side(size).map(|size| [size, -size])?,
            (_, Some(both)) => [side(both.required("plus")?)?, side(both.required("minus")?)?],
            _ => return Err(error.error("expected a `symerror` or an `asymerror`")),
        };
        Ok((Fields(error).optional("label", text)?.unwrap_or_else(|| "error".to_owned()), shifts))
    };
    let shifts = listed(node, "errors").iter().map(pair).collect::<Result<_, _>>()?;
    Ok(Some(Entry { value: central, shifts }))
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
        let entries = listed(node, "values").iter().map(entry).collect::<Result<Vec<_>, _>>()?;
        if let Some((other, bins)) = abscissas.iter().find(|(_, bins)| bins.len() != entries.len())
        {
            return Err(node.error(format!(
                "this variable has {} values, and `{other}` has {}",
                entries.len(),
                bins.len()
            )));
        }
        let qualifiers = listed(node, "qualifiers").iter().filter_map(qualifier).collect();
        Ok(Variable { name: name(node)?, qualifiers, abscissas: abscissas.clone(), entries })
    };
    listed(&root, DEPENDENT).iter().map(variable).collect()
}
