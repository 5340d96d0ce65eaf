//! From what a pipeline declares to its curves, each with an observable that has passed every check.

pub mod averages;
pub mod builtin;
pub mod curves;
pub mod definition;
pub mod doubts;
mod limits;
mod optional;
