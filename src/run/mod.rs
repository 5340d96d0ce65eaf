//! Runs a pipeline as a graph of cached tasks, and reports on it.

pub mod explain;
pub mod failure;
mod findings;
pub mod folder;
mod in_memory;
pub mod job;
pub mod loaded;
mod revisions;
pub mod scales;
pub mod session;
pub mod shards;
mod steps;
pub mod study;
mod table_error;
pub mod transfer;
pub mod unpacking;
pub mod verify;
