//! Reads the tables that a plot draws beside its curves.

use std::path::Path;

use figure::spec::Line;

use crate::config::diagnostic::Diagnostic;
use crate::config::input_files;
use crate::config::models::selection::Selection;
use crate::config::node::Node;

const OVERLAY_KEYS: [&str; 8] =
    ["table", "columns", "rows", "block", "scale", "name", "style", "where"];

/// `None` stands for symbols, whose shape follows from the name.
pub fn styles() -> Vec<(&'static str, Option<Line>)> {
    let lines = Line::NAMED.map(|(name, line)| (name, Some(line)));
    [("points", None)].into_iter().chain(lines).collect()
}

pub struct OverlayTable {
    /// What the plot says of it.
    pub node: Node,
    pub file: String,
    /// In ascending x.
    pub points: Vec<(f64, f64)>,
}

/// They are read with the pipeline, so that a bundle has them and no output replaces them.
pub fn overlay_table(node: &Node) -> Result<OverlayTable, Diagnostic> {
    let fields = node.fields(&OVERLAY_KEYS)?;
    let table = fields.required("table")?;
    let selection = Selection::new(input_files::open(&table.place, &table.text()?)?, fields, &[])?;
    let factor = |node: &Node| {
        Some(node.number()?)
            .filter(|&factor| factor > 0.0)
            .ok_or_else(|| node.expected("a positive factor"))
    };
    let [along, across] = fields.optional("scale", |node| node.pair(factor))?.unwrap_or([1.0; 2]);
    let pairs = selection.pairs(selection.columns[1])?;
    let points = Vec::from_iter(pairs.into_iter().map(|[x, y]| (along * x, across * y)));
    let file = Path::new(&table.text()?).file_name().unwrap_or_default().display().to_string();
    match points.iter().position(|(x, y)| !(x + y).is_finite()) {
        Some(row) => Err(selection.file.fault(row, "a point must be finite")),
        None => Ok(OverlayTable { node: node.clone(), file, points }),
    }
}
