//! A graph of tasks whose tables are keyed by what they are made from, and stored. Knows no physics.

pub mod execute;
pub mod graph;
pub mod store;
pub mod task;
