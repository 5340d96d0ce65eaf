//! The values of `rate` and `profile`, which may name a table.

pub mod lattice;
pub mod name;
pub mod profile;
pub mod rate;
pub mod selection;
pub mod tables;
pub mod temperatures;
