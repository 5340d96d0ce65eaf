//! Why a figure could not be drawn.

use table::BadColumn;

#[derive(Debug, thiserror::Error)]
pub enum FigureError {
    #[error(transparent)]
    Column(#[from] BadColumn),
    #[error("the figure could not be converted: {0}")]
    Conversion(String),
}
