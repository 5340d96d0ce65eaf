//! Keys, Parquet artifacts, and the cache and remotes that hold them. This module knows no physics.

pub mod artifact;
pub mod cache;
pub mod files;
pub mod gc;
pub mod key;
pub mod memory;
pub mod pack;
pub mod remote;
pub mod runs;
pub mod tables;
