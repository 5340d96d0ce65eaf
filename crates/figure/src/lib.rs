//! Draws tables as figures. This crate knows no physics.
//!
//! A figure is laid out once, as SVG with its own font, and the other formats are made from that.

mod arrange;
mod axis;
mod contour;
mod convert;
mod corners;
mod data;
mod error;
mod fonts;
mod frame;
mod legend;
mod map;
pub mod markup;
mod omissions;
mod overlay;
mod page;
mod quotes;
mod rules;
pub mod spec;
mod style;
mod svg;
mod trace;

use table::Table;

use crate::data::Data;
use crate::error::FigureError;
use crate::spec::Figure;

pub use svg::escape;

/// The files that [`draw`] returns, by extension.
pub const FORMATS: [&str; 3] = ["svg", "pdf", "png"];

pub struct Drawing {
    /// The contents of the files, in the order of [`FORMATS`].
    pub files: [Vec<u8>; 3],
    /// Sentences that say what the figure leaves out.
    pub warnings: Vec<String>,
}

/// Draws `table`. `note` goes into each file's metadata. `checkpoint` is called between the steps,
/// and may unwind to stop the drawing.
pub fn draw(
    figure: &Figure,
    table: Table,
    note: &str,
    checkpoint: fn(),
) -> Result<Drawing, FigureError> {
    let data = Data::new(figure, table)?;
    checkpoint();
    let mut warnings = Vec::new();
    let svg = match &figure.map {
        Some(map) => map::draw(figure, map, &data, &mut warnings)?,
        None => {
            // The table of a long sweep is large, so it is freed before anything is drawn.
            let arrangement = arrange::arrange(figure, &data)?;
            drop(data);
            checkpoint();
            warnings.extend(omissions::warnings(figure, &arrangement));
            page::draw(figure, &arrangement, &mut warnings)
        }
    };
    checkpoint();
    let [pdf, png] = convert::to_pdf_and_png(&svg.finish(note, false), note, checkpoint)?;
    Ok(Drawing { files: [svg.finish(note, true).into_bytes(), pdf, png], warnings })
}
