//! Reads users' data files. Each format has its own file or folder here.

pub mod data_file;
mod format;
pub mod hepdata;
pub mod jet_spectra;
pub mod lattice;
pub mod overlays;
pub mod selection;
pub mod temperatures;
