//! Keys, Parquet artifacts and the cache that holds them. Knows no physics.

pub mod artifact;
pub mod cache;
pub mod files;
pub mod gc;
pub mod key;
pub mod runs;
