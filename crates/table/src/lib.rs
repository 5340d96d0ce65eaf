//! Tables in memory, which are Arrow record batches, and the formatting of their numbers.

mod columns;
mod csv;
pub mod digits;
mod rows;
mod table;

pub use arrow_array::ArrayRef;
pub use columns::{Cell, Column, files, numbers, texts};
pub use rows::{Row, Tabular};
pub use table::{BadColumn, Table};
