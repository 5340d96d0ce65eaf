//! From a pipeline to its curves, to a graph of tasks, to a run and its outputs.

mod averages;
pub mod curves;
pub mod definition;
pub mod doubts;
pub mod explain;
pub mod figures;
mod findings;
pub mod folder;
pub mod layout;
mod optional;
pub mod outputs;
mod overlays;
pub mod plot;
pub mod recipes;
pub mod reference;
pub mod run;
pub mod scales;
pub mod schema;
pub mod session;
pub mod shards;
pub mod steps;
pub mod table_error;
pub mod tables;
pub mod transfer;
pub mod verify;
pub mod with_table_error;
