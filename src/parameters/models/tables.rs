//! The files that a key such as `table` names.

use std::path::Path;

use super::name::NameParts;
use crate::readers::data_file::role::Role;
use crate::readers::selection::Selection;
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::input_files;
use crate::yaml::node::{Fields, Node};

/// Applies `read` to each file that `files` names: one file, a list, or the `wanted` matches of a glob.
pub fn each_file<T>(
    files: &Node,
    name: Option<&Node>,
    wanted: fn(&Path) -> bool,
    read: impl Fn(&Place, NameParts) -> Result<T, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    let given = name.map(Node::text).transpose()?;
    let of_item = |node: &Node| {
        let text = node.text()?;
        let matches = input_files::matches(&node.place, &text, wanted)?;
        let is_swept = matches.is_some();
        let of_file =
            |file: String| read(&node.place, NameParts { given: given.clone(), file, is_swept });
        matches.unwrap_or(vec![text]).into_iter().map(of_file).collect::<Result<Vec<T>, _>>()
    };
    Ok(files.each(of_item)?.into_iter().flatten().collect())
}

/// Applies `read` to the tabulated function in each file that the key `table` names.
pub fn each_table<T>(
    fields: Fields<'_>,
    roles: [Role; 2],
    read: impl Fn(Selection, NameParts) -> Result<T, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    each_file(
        fields.required("table")?,
        fields.get("name"),
        |path| !path.is_dir(),
        |place, naming| {
            read(Selection::new(input_files::open(place, &naming.file)?, fields, roles)?, naming)
        },
    )
}
