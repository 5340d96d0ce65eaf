//! The files of a figure, as a plot's table holds them.

use table::{BadColumn, Column, Table};

/// In every picture this stands before the key of the task that drew it.
pub const KEY_MARK: &str = "antenna-key:";

/// The files of a finished plot, each with its extension.
pub fn files(table: &Table) -> Result<impl Iterator<Item = (&'static str, &[u8])>, BadColumn> {
    match table.column("content")? {
        Column::Files(contents) => Ok(figure::FORMATS.into_iter().zip(contents.iter().flatten())),
        _ => Err(BadColumn("content".into())),
    }
}
