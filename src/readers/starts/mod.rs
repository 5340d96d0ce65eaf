//! Reads where jets start. Each format has a file here, and a place in [`FORMATS`].
//!
//! A density is read as the nodes of one time, of x and of y, and then its values. A list is read as three numbers
//! for each point, which are its line, x and y, and then as any weights.

mod events;
mod matrix;
mod table;

use super::format::Format;
use super::stored::{self, Keeping, Reading};
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::node::Fields;
use crate::yaml::numbers::Numbers;

/// The formats in the order in which they are tried.
const FORMATS: [&dyn Format<Numbers>; 4] =
    [&events::Events, &matrix::Matrix, &table::Table::Density, &table::Table::Points];
/// The keys that say how a file is read. Which of them apply depends on the format.
pub const FORMAT_KEYS: [&str; 5] = ["columns", "format", "step_fm", "first_index", "event"];

/// Reads the starts in the file `name`.
pub fn read(
    place: &Place,
    name: &str,
    fields: Option<Fields<'_>>,
    keeping: Keeping,
) -> Result<Numbers, Diagnostic> {
    let reading = Reading::new("starts", fields, &FORMAT_KEYS, false)?;
    stored::numbers(place, name, &reading, keeping, |input| {
        input.format(&FORMATS, &FORMAT_KEYS)?.read(input)
    })
}
