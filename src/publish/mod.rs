//! Exports a finished run for readers who do not have the program.

mod citations;
pub mod hepdata;
pub mod html;
