//! Reads users' data files. Each format has its own file or folder here.

pub mod data_file;
mod floats;
mod format;
pub mod grid;
mod hdf5;
pub mod hepdata;
pub mod jet_spectra;
pub mod mirror;
pub mod overlays;
pub mod selection;
pub mod starts;
pub mod stored;
pub mod temperatures;
pub mod unpacked;
