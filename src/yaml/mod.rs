//! Reads the YAML that a user writes: its values with their source locations, the files that it names, and
//! the errors, warnings and notes that point into it.

pub mod diagnostic;
pub mod encoding;
pub mod foreign;
pub mod given;
pub mod gzip;
pub mod hints;
pub mod input_files;
pub mod node;
pub mod numbers;
pub mod parser;
pub mod remarks;
pub mod source;
pub mod text;
