//! Reads a `plot` stage, with defaults that know the physics.

mod axes;
mod columns;
mod maps;
pub mod task;
mod values;
mod words;

use std::collections::{BTreeMap, BTreeSet};

use figure::markup::plain;
use figure::spec::{
    Edge, Encoding, Figure, Filter, LegendPlace, Line, Mark, Naming, Overlay, Panel, QUANTITY,
    Strip, split_unit,
};
use physics::resolution::accuracy::ERROR;

use crate::kinds::measure::MEASURE;
use crate::kinds::parameter_named;
use crate::output::tables::Input;
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::pipeline::definition::Stage;
use crate::pipeline::title::pieces;
use crate::readers::overlays::{MAX_POINTS, OverlayTable, styles};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node};
use axes::{AXIS_KEYS, axis};
use columns::Columns;
use values::{colour, label, pair};
use words::{names, symbol, word_caption};

const MAX_PANELS: usize = 100;

/// Returns the figure that `plot` declares for the tables of its `inputs`, whose parameters `changed` are overridden.
pub fn figure(plot: &Stage, inputs: &[Input<'_>], changed: &[Name]) -> Result<Figure, Diagnostic> {
    let columns = Columns::new(inputs, changed);
    let (fields, points) = (Fields(&plot.node), &columns.points);
    let mut figure = Figure { names: names(columns.kinds(), points), ..Figure::default() };
    let plane = columns.map(fields)?;
    columns.axes(fields, plane.as_ref(), &mut figure)?;
    word_caption(&mut figure, points);
    if let Some(plane) = &plane {
        columns.make_map(fields, plane, &mut figure)?;
    }
    figure.rows = fields.optional("rows", |node| columns.name(node))?;
    figure.columns = fields.optional("columns", |node| columns.name(node))?;
    figure.panels = fields
        .optional("panels", |node| node.each(|panel| columns.panel(panel)))?
        .unwrap_or_default();
    figure.colour =
        fields.optional("colour", |node| columns.encoding(node, colour))?.unwrap_or_default();
    let line = |node: &Node| node.choice("line style", &Line::NAMED);
    figure.line = fields.optional("line", |node| columns.encoding(node, line))?.unwrap_or_default();
    // The axis cannot say which measure a curve is in, so the legend does.
    if figure.line.by.is_empty()
        && plane.is_none()
        && columns.distinct(MEASURE.spelling()).len() > 1
    {
        figure.line.by.push(MEASURE.spelling().to_owned());
    }
    figure.legend = fields.optional("legend", |node| node.choice("place", &LegendPlace::NAMED))?;
    for (column, labels) in fields.optional("labels", Node::entries)?.unwrap_or_default() {
        let name = columns.name(column)?;
        let naming = figure.names.entry(name.clone()).or_default();
        if !labels.is_map() {
            naming.symbol = Some(label(labels)?);
            continue;
        }
        // A renamed case loses its label, which no longer describes it.
        for (value, text) in
            labels.entries()?.iter().filter(|(value, _)| columns.renamed(&name, value).is_none())
        {
            naming.values.insert(columns.value(&name, value)?.to_string(), label(text)?);
        }
    }
    figure.title = fields.optional("title", |node| columns.title(node, &figure))?;
    for table in &plot.overlays {
        figure.overlays.push(columns.overlay(table, &figure.overlays)?);
    }
    figure.strip = match (fields.get("ratio"), fields.get("difference")) {
        (Some(_), Some(node)) => {
            return Err(node.error("a figure has one strip: keep `ratio` or `difference`"));
        }
        (ratio, difference) => ratio
            .or(difference)
            .map(|node| columns.strip(node, ratio.is_some(), &figure))
            .transpose()?,
    };
    figure.marks = fields
        .optional("marks", |node| node.each(|mark| columns.mark(mark, &figure.names)))?
        .unwrap_or_default();
    columns.check_inputs(&figure).map_err(|cause| plot.inputs_place().error(cause))?;
    figure.panel_size = fields.optional("panel_size", |node| {
        pair(node, "a width and a height from 60 to 2000 points", |size| {
            size.iter().all(|length| (60.0..=2000.0).contains(length))
        })
    })?;

    let count = |column: &Option<String>| {
        column.as_ref().map_or(1, |name| {
            if name == QUANTITY { figure.y.len() } else { columns.distinct(name).len() }
        })
    };
    let panels = count(&figure.rows) * count(&figure.columns) * figure.panels.len().max(1);
    // An overlay with a filter is counted as being in one panel.
    let ratios = if figure.strip.as_ref().is_some_and(|strip| strip.reference.is_none()) {
        figure.y.len()
    } else {
        0
    };
    let copies =
        |overlay: &Overlay| if overlay.filter.is_empty() { panels } else { 1 } * (1 + ratios);
    let drawn: usize =
        figure.overlays.iter().map(|overlay| overlay.points.len() * copies(overlay)).sum();
    if drawn > MAX_POINTS {
        return Err(plot.place.error(format!(
            "in all its panels the figure would draw {drawn} points of overlays; the limit is {MAX_POINTS}"
        )));
    }
    match plane.map_or(panels, |plane| columns.map_count(&plane) * figure.y.len()) {
        panels if panels > MAX_PANELS => Err(plot
            .place
            .error(format!("the figure would have {panels} panels; the limit is {MAX_PANELS}"))),
        _ => Ok(figure),
    }
}

impl Columns<'_> {
    /// Reads a title, and fills in the parameters that it names with the values that are drawn.
    fn title(&self, node: &Node, figure: &Figure) -> Result<String, Diagnostic> {
        let mut title = String::new();
        for (text, name) in pieces(&label(node)?) {
            title += text;
            let Some(name) = name else { continue };
            let given = |point: &&SweepPoint| {
                point
                    .value(parameter_named(name)?)
                    .map(|value| figure.describe(name, &value.cell()))
            };
            let mut seen = BTreeSet::new();
            let values = Vec::from_iter(
                self.points.iter().filter_map(given).filter(|text| seen.insert(text.clone())),
            );
            if values.is_empty() {
                title += &format!("{{{name}}}");
            }
            title += &values.join(" or ");
        }
        Ok(title)
    }

    /// Reads the value of a key `where`.
    fn filter(&self, node: &Node) -> Result<Filter, Diagnostic> {
        let allowed = |(column, values): &(Node, Node)| {
            let name = self.name(column)?;
            let values = values.each(|value| self.value(&name, value))?;
            Ok((name, values))
        };
        node.entries()?.iter().map(allowed).collect()
    }

    fn panel(&self, node: &Node) -> Result<Panel, Diagnostic> {
        let fields = node.fields(&["title", "where"])?;
        Ok(Panel {
            title: fields.optional("title", label)?,
            filter: self.filter(fields.required("where")?)?,
        })
    }

    /// Reads an overlay. It shares the symbol of an `earlier` overlay of that name, or else gets a new one.
    fn overlay(&self, table: &OverlayTable, earlier: &[Overlay]) -> Result<Overlay, Diagnostic> {
        let fields = Fields(&table.node);
        let label = fields.optional("name", label)?.unwrap_or_else(|| plain(&table.file));
        let shapes = || {
            earlier.iter().filter_map(|other| match other.line {
                Line::Symbols(shape) => Some((&other.label, shape)),
                _ => None,
            })
        };
        let next = shapes().map(|(_, shape)| shape + 1).max().unwrap_or(0);
        let shape = shapes().find(|(other, _)| **other == label).map_or(next, |(_, shape)| shape);
        let line = fields.optional("style", |node| node.choice("style", &styles()))?.flatten();
        Ok(Overlay {
            line: line.unwrap_or(Line::Symbols(shape)),
            filter: fields.optional("where", |node| self.filter(node))?.unwrap_or_default(),
            colour: fields.optional("colour", colour)?,
            points: table.points.clone(),
            label,
        })
    }

    fn mark(&self, node: &Node, names: &BTreeMap<String, Naming>) -> Result<Mark, Diagnostic> {
        let fields = node.fields(&["x", "y", "label", "colour"])?;
        let ((Some(at), None) | (None, Some(at))) = (fields.get("x"), fields.get("y")) else {
            return Err(node.error("a mark needs either `x` or `y`"));
        };
        let edge = |node: &Node| {
            node.number().map(Edge::Number).or_else(|_| self.numeric(node).map(Edge::Column))
        };
        let (edges, usual) =
            match &at.each(edge)?[..] {
                [only @ Edge::Column(name)] => {
                    ([only.clone(), only.clone()], split_unit(&symbol(names, name)).0.to_owned())
                }
                [only] => ([only.clone(), only.clone()], String::new()),
                [from, to] => ([from.clone(), to.clone()], String::new()),
                _ => return Err(at.error(
                    "expected a number or a column for a line, or two of those for a shaded range",
                )),
            };
        Ok(Mark {
            is_vertical: fields.get("x").is_some(),
            edges,
            label: fields.optional("label", label)?.unwrap_or(usual),
            colour: fields.optional("colour", colour)?,
        })
    }

    /// Reads a column, a list of columns, or `{by, styles}`.
    fn encoding<T>(
        &self,
        node: &Node,
        style: impl Fn(&Node) -> Result<T, Diagnostic>,
    ) -> Result<Encoding<T>, Diagnostic> {
        let by = |node: &Node| node.each(|column| self.name(column));
        if !node.is_map() {
            return Ok(Encoding { by: by(node)?, styles: Vec::new() });
        }
        let fields = node.fields(&["by", "styles"])?;
        Ok(Encoding {
            by: fields.optional("by", by)?.unwrap_or_default(),
            styles: fields.optional("styles", |node| node.each(style))?.unwrap_or_default(),
        })
    }

    fn strip(&self, node: &Node, is_ratio: bool, figure: &Figure) -> Result<Strip, Diagnostic> {
        let fields = node.fields(&[&AXIS_KEYS[..], &["to"]].concat())?;
        if fields.get("column").is_none()
            && fields.get("to").is_some_and(|to| to.text().is_ok_and(|to| to == "overlay"))
        {
            if figure.overlays.is_empty() || !is_ratio {
                return Err(
                    node.error("`to: overlay` is for a `ratio`, in a plot that has an `overlay`")
                );
            }
            return Ok(Strip {
                errors: None,
                reference: None,
                axis: axis(fields, "ratio".to_owned())?,
            });
        }
        let column = self.name(fields.required("column")?)?;
        let to = self.value(&column, fields.required("to")?)?;
        let error = match &figure.y[..] {
            [only] => self.kind_with(&figure.y).error_of(only),
            _ => ERROR,
        };
        let label = if is_ratio {
            format!("ratio to {}", figure.describe(&column, &to))
        } else {
            "difference".to_owned()
        };
        Ok(Strip {
            errors: (!is_ratio).then(|| error.to_owned()),
            axis: axis(fields, label)?,
            reference: Some((column, to)),
        })
    }
}
