//! The values of `rate` and `profile`, which may name a table.

mod name;
mod profile;
mod rate;
mod selection;

use super::diagnostic::Diagnostic;
use super::node::{Fields, Node};
use super::source;
use name::NameParts;
pub use name::{ModelName, name_by_files};
pub use profile::{PROFILE_TABLE_KEYS, ProfileModel, profiles};
pub use rate::{
    BANDS, Momentum, Normalisation, RATE_TABLE_KEYS, RATES, RateFile, RateModel, rates,
};
use selection::Selection;

/// What `read` makes of each file that `table` names: one, a list, or those that match a pattern.
fn each_table<T>(
    fields: Fields<'_>,
    abscissas: &[&str],
    read: impl Fn(Selection, NameParts) -> Result<T, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    let given = fields.optional("name", Node::text)?;
    let of_item = |node: &Node| {
        let text = node.text()?;
        let matches = source::matches(&node.place, &text)?;
        let is_swept = matches.is_some();
        let of_file = |file: String| {
            let selection = Selection::new(source::open(&node.place, &file)?, fields, abscissas)?;
            read(selection, NameParts { given: given.clone(), file, is_swept })
        };
        matches.unwrap_or(vec![text]).into_iter().map(of_file).collect::<Result<Vec<T>, _>>()
    };
    Ok(fields.required("table")?.each(of_item)?.into_iter().flatten().collect())
}

fn pair<T>(
    node: &Node,
    read: impl FnMut(&Node) -> Result<T, Diagnostic>,
) -> Result<[T; 2], Diagnostic> {
    node.each(read)?.try_into().map_err(|_| node.error("expected a list of two"))
}
