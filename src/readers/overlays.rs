//! Reads the tables that a plot draws beside its curves.

use std::path::Path;
use std::sync::Arc;

use figure::spec::{Line, Measured};

use super::hepdata;
use super::selection::Selection;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::input_files;
use crate::yaml::node::{Fields, Node, Yaml};
use crate::yaml::source::Source;

/// The most overlay points in one figure, counted again for each panel and each ratio. Far fewer points
/// already hide each other.
pub const MAX_POINTS: usize = 200_000;
const ERROR_KEYS: [&str; 2] = ["x_errors", "errors"];
const OVERLAY_KEYS: [&str; 14] = [
    "table", "columns", "rows", "block", "object", "against", "edges", "x_errors", "errors",
    "scale", "name", "style", "colour", "where",
];

/// Returns the overlay styles by name. `None` means markers, whose shape follows from the overlay's name.
pub fn styles() -> Vec<(&'static str, Option<Line>)> {
    let lines = Line::NAMED.map(|(name, line)| (name, Some(line)));
    [("points", None)].into_iter().chain(lines).collect()
}

pub struct OverlayTable {
    /// The overlay's entry in the plot's YAML.
    pub node: Node,
    pub file: String,
    /// The points, in ascending x.
    pub points: Vec<[Measured; 2]>,
}

/// Reads an overlay's table. This happens when the pipeline is read, so that a bundle includes the table and
/// no output overwrites it.
pub fn overlay_table(node: &Node) -> Result<OverlayTable, Diagnostic> {
    let fields = node.fields(&OVERLAY_KEYS)?;
    let table = fields.required("table")?;
    let source = input_files::open(&table.place, &table.text()?)?;
    // With `columns` or `rows`, even YODA or a HEPData CSV is read as a plain table.
    let is_by_columns = ["columns", "rows"].iter().any(|key| fields.get(key).is_some());
    let points = match hepdata::is_yaml(&source.text)
        || (hepdata::is_csv(&source.text) && !is_by_columns)
    {
        _ if hepdata::is_yoda(&source.text) && !is_by_columns => hepdata::points(&source, fields)?,
        // A plain table's title may look like HEPData's.
        true => hepdata::points(&source, fields)
            .or_else(|refusal| of_columns(source, fields).map_err(|_| refusal))?,
        false => of_columns(source, fields)?,
    };
    if points.len() > MAX_POINTS {
        let cause = format!(
            "the table has {} points; the limit of an overlay is {MAX_POINTS}",
            points.len()
        );
        return Err(table.error(cause));
    }
    node.place.count_values(points.len())?;
    let factor = |node: &Node| {
        Some(node.number()?)
            .filter(|&factor| factor > 0.0)
            .ok_or_else(|| node.expected("a positive factor"))
    };
    let [along, across] = fields.optional("scale", |node| node.pair(factor))?.unwrap_or([1.0; 2]);
    let points = Vec::from_iter(points.into_iter().map(|[x, y]| [x.times(along), y.times(across)]));
    if !points.iter().flatten().flat_map(|number| number.ends()).all(f64::is_finite) {
        return Err(node.error("with its `scale` and its errors, a point is too large to draw"));
    }
    let file = Path::new(&table.text()?).file_name().unwrap_or_default().display().to_string();
    Ok(OverlayTable { node: node.clone(), file, points })
}

fn of_columns(source: Arc<Source>, fields: Fields<'_>) -> Result<Vec<[Measured; 2]>, Diagnostic> {
    if let Some(node) = ["object", "against"].iter().find_map(|key| fields.get(key)) {
        return Err(
            node.error("this key is for YODA and HEPData; here `columns` chooses what is drawn")
        );
    }
    let given = ERROR_KEYS.map(|key| fields.get(key).filter(|node| !node.is_null()));
    let errors = given.iter().flatten().flat_map(|node| node.items()).flat_map(Node::items);
    let mut others = Vec::from_iter(errors);
    let edges = fields.optional("edges", |node| node.pair(|end| Ok(end.clone())))?;
    let mut keys = fields.0.clone();
    if let Some([low, high]) = &edges {
        if let Some(node) = given[0] {
            return Err(node.error("give `edges` or `x_errors`, not both"));
        }
        // The lower edge stands for x where `columns` gives none.
        others.push(high);
        if let Some(chosen) = keys.get_mut("columns").filter(|node| node.items().len() == 1) {
            chosen.value = Yaml::List(vec![low.clone(), chosen.items()[0].clone()]);
        }
    }
    let Selection { file, columns } = Selection::beside(source, Fields(&keys), &[], &others)?;
    let finite = |column: usize| {
        let values = file.column(column)?;
        match values.iter().position(|value| !value.is_finite()) {
            Some(row) => Err(file.fault(row, "a point and its errors must be finite")),
            None => Ok(values),
        }
    };
    let sizes = |node: &Node| match file.chosen_column(node)? {
        column if columns.contains(&column) => {
            Err(node.error("this column is x or y, and so no error"))
        }
        column => finite(column),
    };
    let measured = |side: usize| {
        let points = finite(columns[side])?.into_iter();
        let mut points = Vec::from_iter(points.map(|value| Measured { value, errors: [0.0; 2] }));
        let is_nested =
            |node: &Node| node.items().iter().any(|own| matches!(own.value, Yaml::List(_)));
        let each = given[side]
            .map(|node| if is_nested(node) { node.items() } else { std::slice::from_ref(node) });
        for node in each.into_iter().flatten() {
            if node.items().len() > 2 {
                return Err(node.error(
                    "expected one column, or those of the errors below and above; several errors are written as [[4, 5], [6, 7]]",
                ));
            }
            let errors = node.each(sizes)?;
            for (row, Measured { errors: [below, above], .. }) in points.iter_mut().enumerate() {
                (*below, *above) =
                    (below.hypot(errors[0][row]), above.hypot(errors[errors.len() - 1][row]));
            }
        }
        Ok(points)
    };
    let mut xs = measured(0)?;
    if let Some([low, high]) = &edges {
        let ends = [file.chosen_column(low)?, file.chosen_column(high)?];
        for (row, (low, high)) in finite(ends[0])?.into_iter().zip(finite(ends[1])?).enumerate() {
            let value = if columns[0] == ends[0] { low.midpoint(high) } else { xs[row].value };
            if !(low..=high).contains(&value) {
                return Err(file
                    .fault(row, "x must lie between the `edges`, of which the lower comes first"));
            }
            xs[row] = Measured { value, errors: [value - low, high - value] };
        }
    }
    // The reader takes a per cent sign for the start of a comment.
    let lines = Vec::from_iter(file.source.text.lines());
    let has_percent = |line: &&str| {
        line.split('%').next().is_some_and(|before| {
            before.len() < line.len() && before.ends_with(|last: char| last.is_ascii_digit())
        })
    };
    if let Some(row) = file
        .rows
        .iter()
        .position(|row| !others.is_empty() && lines.get(row.line - 1).is_some_and(has_percent))
    {
        return Err(file.fault(
            row,
            "errors in per cent are read only from a HEPData table; give them as numbers",
        ));
    }
    Ok(xs.into_iter().zip(measured(1)?).map(Into::into).collect())
}
