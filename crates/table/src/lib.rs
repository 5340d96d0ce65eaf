//! Tables in memory, and how their numbers are spelt.

mod columns;
pub mod digits;
mod rows;

pub use columns::{BadColumn, Cell, Column, Table};
pub use rows::Row;
