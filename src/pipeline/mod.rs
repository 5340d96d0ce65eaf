//! From YAML to a checked definition, to a graph of tasks, to a run and its outputs.

pub mod builtin;
mod curves;
mod data_file;
pub mod definition;
pub mod diagnostic;
mod doubts;
mod encoding;
pub mod explain;
mod figures;
pub mod folder;
pub mod models;
mod node;
pub mod outputs;
mod overrides;
mod parameter;
pub mod recipes;
pub mod remarks;
pub mod run;

pub mod schema;
mod session;
pub mod shards;
pub mod source;
mod steps;
mod sweep;
mod table_error;
pub mod tables;
pub mod transfer;
mod units;
pub mod verify;

mod yaml;
