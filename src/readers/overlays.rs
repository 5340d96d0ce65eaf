//! Reads the tables that a plot draws beside its curves.

use std::path::Path;
use std::sync::Arc;

use figure::spec::{Line, Measured};

use super::hepdata;
use super::selection::Selection;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::input_files;
use crate::yaml::node::{Fields, Node};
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
    let given = ERROR_KEYS.map(|key| fields.get(key).filter(|node| !node.is_null()));
    let others = Vec::from_iter(given.iter().flatten().flat_map(|node| node.items()));
    let Selection { file, columns } = Selection::beside(source, fields, &[], &others)?;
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
        let values = finite(columns[side])?;
        let errors = match given[side] {
            Some(node) if node.items().len() > 2 => {
                return Err(
                    node.error("expected one column, or those of the errors below and above")
                );
            }
            Some(node) => node.each(sizes)?,
            None => vec![vec![0.0; values.len()]],
        };
        let (below, above) = (&errors[0], &errors[errors.len() - 1]);
        let of_row = |row: usize| Measured {
            value: values[row],
            errors: [below[row].abs(), above[row].abs()],
        };
        Ok(Vec::from_iter((0..values.len()).map(of_row)))
    };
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
    Ok(measured(0)?.into_iter().zip(measured(1)?).map(Into::into).collect())
}
