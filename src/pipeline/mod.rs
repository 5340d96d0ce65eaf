//! Turns a pipeline's declarations into curves, each with an observable that has passed every check.

pub mod averages;
pub mod builtin;
pub mod curves;
pub mod definition;
pub mod doubts;
mod edits;
mod estimates;
pub mod events;
mod limits;
mod optional;
pub mod title;
