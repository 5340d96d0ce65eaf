//! `plot`: a figure of the results of other stages.

use super::kind::Kind;

pub static KIND: Kind =
    Kind::new("plot", "A figure of the results of one stage or of several, as PDF, SVG and PNG.");
