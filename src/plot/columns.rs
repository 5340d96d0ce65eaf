//! Checks what a plot names against the table that it will draw.

use std::collections::BTreeSet;

use figure::spec::QUANTITY;
use table::Cell;

use crate::kinds::columns::{BAND, CASE, STAGE};
use crate::kinds::kind::Kind;
use crate::kinds::parameter_named;
use crate::output::layout::{Fill, Layout};
use crate::output::tables::{Input, joint_layout};
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::parameters::sweep::Sweep;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::hints::unknown;
use crate::yaml::node::Node;

/// The columns of the table to be drawn, as far as they are known before anything is computed.
pub struct Columns<'a> {
    pub layout: Layout,
    pub inputs: &'a [Input<'a>],
    /// The points of all inputs.
    pub points: Vec<&'a SweepPoint>,
    /// The parameters that an override has changed, whole or in a key.
    changed: &'a [Name],
}

impl<'a> Columns<'a> {
    pub fn new(inputs: &'a [Input<'a>], changed: &'a [Name]) -> Self {
        let points = inputs.iter().flat_map(|input| input.points.clone()).collect();
        Self { layout: joint_layout(inputs), inputs, points, changed }
    }

    pub fn kinds(&self) -> impl Iterator<Item = &'static Kind> + Clone {
        self.inputs.iter().map(|input| input.stage.kind)
    }

    /// Returns the kind of the first input that has all of `columns` as values, or else of the first input.
    pub fn kind_with(&self, columns: &[String]) -> &'static Kind {
        let has_all =
            |kind: &&Kind| columns.iter().all(|name| kind.values.contains(&name.as_str()));
        self.kinds().find(has_all).unwrap_or(self.inputs[0].stage.kind)
    }

    fn sweeps(&self) -> impl Iterator<Item = &Sweep> {
        self.inputs.iter().map(|input| &input.stage.sweep)
    }

    /// Returns whether `name` is a coordinate column of some input.
    pub fn is_place(&self, name: &str) -> bool {
        self.kinds().any(|kind| kind.places.contains(&name))
    }

    /// Returns whether some curve has several values of the coordinate `name`.
    pub fn runs_along(&self, name: &str) -> bool {
        let inputs = self.inputs.iter().filter(|input| input.stage.kind.places.contains(&name));
        inputs.flat_map(|input| &input.points).any(|point| {
            parameter_named(name)
                .and_then(|name| point.along.get(&name))
                .is_none_or(|values| values.len() > 1)
        })
    }

    /// Returns the values that a parameter takes, as text.
    pub fn distinct(&self, name: &str) -> BTreeSet<String> {
        match (self.layout.source(name), parameter_named(name)) {
            (Some(Fill::Parameter(cells)), _) => {
                cells.iter().flatten().map(Cell::to_string).collect()
            }
            (_, Some(name)) if name.is_along() || self.is_place(name.spelling()) => {
                let mut lists: Vec<_> = self
                    .points
                    .iter()
                    .filter_map(|point| point.along.get(&name).or(point.along.values().next()))
                    .collect();
                lists.dedup();
                lists
                    .into_iter()
                    .flat_map(|list| list.iter())
                    .map(|&value| Cell::Number(value).to_string())
                    .collect()
            }
            _ => BTreeSet::new(),
        }
    }

    fn among<'n>(
        &self,
        node: &Node,
        what: &str,
        known: impl Iterator<Item = &'n str> + Clone,
    ) -> Result<String, Diagnostic> {
        let name = node.text()?;
        if known.clone().any(|known| known == name) {
            Ok(name)
        } else {
            Err(node.error(unknown(what, &name, known)))
        }
    }

    /// Reads the name of a column that can distinguish curves.
    pub fn name(&self, node: &Node) -> Result<String, Diagnostic> {
        let parameters = self
            .layout
            .0
            .iter()
            .filter(|(name, source)| !source.is_stored() || self.is_place(name));
        self.among(
            node,
            "parameter column",
            parameters.map(|(name, _)| name.as_str()).chain([QUANTITY]),
        )
    }

    pub fn numeric(&self, node: &Node) -> Result<String, Diagnostic> {
        self.among(
            node,
            "column of numbers",
            self.layout
                .0
                .iter()
                .filter(|(_, source)| !source.is_text())
                .map(|(name, _)| name.as_str()),
        )
    }

    /// Returns the new name of the case in `node`, if an override has renamed it.
    pub fn renamed(&self, column: &str, node: &Node) -> Option<Cell> {
        let old = node.text().ok()?;
        let new = self.sweeps().find_map(|sweep| sweep.renamed.get(old.as_str()));
        new.filter(|_| column == CASE).cloned().map(Cell::Text)
    }

    /// Reads a value of `column`. The value must occur there, unless an override has changed that column.
    pub fn value(&self, column: &str, node: &Node) -> Result<Cell, Diagnostic> {
        if let Some(new) = self.renamed(column, node) {
            return Ok(new);
        }
        let by_content = |text: &str| {
            let name = parameter_named(column)?;
            let mut values = self.points.iter().filter_map(|point| point.values.get(&name));
            Some(values.find(|value| value.name().is_some_and(|own| own.is_also(text)))?.cell())
        };
        if let Some(cell) = node.text().ok().and_then(|text| by_content(&text)) {
            return Ok(cell);
        }
        let (known, name) = (self.distinct(column), parameter_named(column));
        let is_changed = name.is_some_and(|name| self.changed.contains(&name));
        let cell = match name {
            // A tabulated model is referred to by its name.
            _ if node.text().is_ok_and(|text| node.number().is_err() && known.contains(&text)) => {
                node.text()?.as_str().into()
            }
            Some(name) if !node.is_map() || name == Name::PROFILE => match name.values(node) {
                Ok(values) => values[0].cell(),
                Err(_) if is_changed && !name.is_number() => after_change(&node.text()?, &known),
                Err(fault) => return Err(fault),
            },
            _ if [CASE, BAND, STAGE, QUANTITY].contains(&column) => node.text()?.as_str().into(),
            _ => Cell::Number(node.number()?),
        };
        let cell = by_content(&cell.to_string()).unwrap_or(cell);
        if is_changed || known.is_empty() || known.contains(&cell.to_string()) {
            return Ok(cell);
        }
        Err(node.error(unknown(
            &format!("value of `{column}`"),
            &cell.to_string(),
            known.iter().map(String::as_str),
        )))
    }
}

/// Returns what the model `name` is called after an override: `Pb+Pb 0-10%` may have gained details in brackets.
fn after_change(name: &str, known: &BTreeSet<String>) -> Cell {
    let start = format!("{name} (");
    match Vec::from_iter(known.iter().filter(|own| own.starts_with(&start)))[..] {
        [only] => only.as_str().into(),
        _ => name.into(),
    }
}
