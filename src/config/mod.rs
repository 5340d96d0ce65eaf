//! What the user wrote: YAML, parameters, units, sweeps and data files.

pub mod builtin;
pub mod data_file;
pub mod diagnostic;
pub mod encoding;
pub mod given;
pub mod hepdata;
pub mod hints;
pub mod input_files;
pub mod models;
pub mod name;
pub mod node;
pub mod numbers;
pub mod overrides;
pub mod parameter;
pub mod paths;
pub mod remarks;
pub mod source;
pub mod sweep;
pub mod text;
pub mod units;
pub mod yaml;
