//! The values of `rate` and `profile`, which may name a table.

mod profile;
mod rate;
mod selection;

use super::diagnostic::Diagnostic;
use super::node::{Fields, Node};
use super::source;
pub use profile::{PROFILE_TABLE_KEYS, ProfileModel, profile};
pub use rate::{BANDS, RATE_TABLE_KEYS, RATES, RateFile, RateModel, rate};
use selection::Selection;

fn open(fields: Fields<'_>) -> Result<Selection, Diagnostic> {
    let node = fields.required("table")?;
    Selection::new(source::open(&node.place, &node.text()?)?, fields)
}

fn pair<T>(
    node: &Node,
    read: impl FnMut(&Node) -> Result<T, Diagnostic>,
) -> Result<[T; 2], Diagnostic> {
    node.each(read)?.try_into().map_err(|_| node.error("expected a list of two"))
}

/// By default a table is named after its content. Its file's name would enter the keys of plots.
fn name(fields: Fields<'_>, digest: &str) -> Result<String, Diagnostic> {
    Ok(fields.optional("name", Node::text)?.unwrap_or_else(|| format!("table {}", &digest[..6])))
}
