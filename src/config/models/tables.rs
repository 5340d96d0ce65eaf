//! The files that the key `table` names.

use super::name::NameParts;
use super::selection::Selection;
use crate::config::diagnostic::Diagnostic;
use crate::config::input_files;
use crate::config::node::{Fields, Node};

/// What `read` makes of each file that `table` names: one, a list, or those that match a pattern.
pub fn each_table<T>(
    fields: Fields<'_>,
    abscissas: &[&str],
    read: impl Fn(Selection, NameParts) -> Result<T, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    let given = fields.optional("name", Node::text)?;
    let of_item = |node: &Node| {
        let text = node.text()?;
        let matches = input_files::matches(&node.place, &text)?;
        let is_swept = matches.is_some();
        let of_file = |file: String| {
            let selection =
                Selection::new(input_files::open(&node.place, &file)?, fields, abscissas)?;
            read(selection, NameParts { given: given.clone(), file, is_swept })
        };
        matches.unwrap_or(vec![text]).into_iter().map(of_file).collect::<Result<Vec<T>, _>>()
    };
    Ok(fields.required("table")?.each(of_item)?.into_iter().flatten().collect())
}
