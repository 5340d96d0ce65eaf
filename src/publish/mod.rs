//! Exports a finished run for readers who do not have the program.

pub mod hepdata;
pub mod html;
