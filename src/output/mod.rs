//! A stage's table and a plot's files, and how they are written.

pub mod files;
pub mod layout;
pub mod pictures;
pub mod recipes;
pub mod tables;
