//! The files of a figure, as a plot's table holds them.

use table::{BadColumn, Column, Table};

/// The text that precedes the key of the plot's task in every picture's metadata.
pub const KEY_MARK: &str = "antenna-key:";

/// Returns the files of a finished plot, each with its extension.
pub fn files(table: &Table) -> Result<impl Iterator<Item = (&'static str, &[u8])>, BadColumn> {
    match table.column("content")? {
        Column::Files(contents) => Ok(figure::FORMATS.into_iter().zip(contents.iter().flatten())),
        _ => Err(BadColumn("content".into())),
    }
}
