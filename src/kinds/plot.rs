//! `plot`

use super::kind::Kind;

pub static KIND: Kind = Kind::new("plot", "A figure of one stage's results, as PDF, SVG and PNG.");
