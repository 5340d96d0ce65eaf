//! The only module that knows the HDF5 library. It reads numbers and matrices, by their paths in the file.

use std::fmt::Display;
use std::sync::Arc;

use hdf5_reader::{Dataset, Datatype, FileStorage, H5Type, Hdf5File, OpenOptions};

use super::data_file::scattered::MAX_CELLS;
use super::format::Input;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::foreign::HDF5;
use crate::yaml::text::shortened;

pub struct Hdf5<'a> {
    input: &'a Input<'a>,
    file: Hdf5File,
}

/// A matrix, in which the second index changes fastest.
pub struct Matrix {
    pub shape: [usize; 2],
    pub values: Vec<f64>,
}

pub fn is_hdf5(input: &Input<'_>) -> bool {
    input.head.starts_with(HDF5)
}

fn values<T: H5Type + Copy>(
    dataset: &Dataset,
    widen: fn(T) -> f64,
) -> hdf5_reader::error::Result<Vec<f64>> {
    Ok(dataset.read_array::<T>()?.iter().copied().map(widen).collect())
}

impl<'a> Hdf5<'a> {
    pub fn open(input: &'a Input<'a>) -> Result<Self, Diagnostic> {
        let bytes = match input.stream()?.bytes {
            _ if !is_hdf5(input) => return Err(input.fault("this is no HDF5 file")),
            Some(bytes) => bytes,
            None => {
                return Err(
                    input.fault("an HDF5 file cannot be read while it is gzipped; gunzip it")
                );
            }
        };
        let largest = MAX_CELLS * size_of::<f64>();
        // Each chunk is read once, so a cache would only take memory.
        let options = OpenOptions::default().with_chunk_cache_bytes(0);
        let options = options.with_max_read_bytes(largest).with_max_chunk_bytes(largest);
        let file = FileStorage::open(input.path())
            .and_then(|storage| Hdf5File::from_storage_with_options(Arc::new(storage), options))
            .map_err(|error| {
                input.fault(format!("this HDF5 file is damaged or cut off: {error}"))
            })?;
        match file.superblock().eof_address {
            whole if bytes < whole => Err(input
                .fault(format!("this HDF5 file is cut off: it has {bytes} of its {whole} bytes"))),
            _ => Ok(Self { input, file }),
        }
    }

    pub fn fault(&self, path: &str, cause: impl Display) -> Diagnostic {
        self.input.fault(format!("at {path}: {cause}"))
    }

    /// Returns the names of the groups and of the datasets in the group `path`.
    pub fn members(&self, path: &str) -> Result<(Vec<String>, Vec<String>), Diagnostic> {
        let members = self.file.group(path).and_then(|group| group.member_names());
        members.map_err(|error| self.fault(path, error))
    }

    /// Returns an error that says what the file holds, which is not what is `wanted`.
    pub fn refusal(&self, wanted: &str) -> Diagnostic {
        let (groups, datasets) = match self.members("/") {
            Ok(members) => members,
            Err(fault) => return fault,
        };
        let what = match &[groups, datasets].concat()[..] {
            names if names.iter().any(|name| name == "Event") => {
                "a hydrodynamic evolution, for `grid`".to_owned()
            }
            names if names.iter().any(|name| name.starts_with("event_")) => {
                "initial conditions, for `starts`".to_owned()
            }
            names if names.iter().any(|name| name == "bulk2d" || name == "bulk3d") => {
                "CLVisc's energy density, and no temperature; its `bulk.dat` has one".to_owned()
            }
            names => format!("[{}]", shortened(&names.join(", "), 200)),
        };
        self.input.fault(format!("this HDF5 file lacks {wanted}: it holds {what}"))
    }

    /// Returns the attribute `name` of the group `path`, which must be one finite number.
    pub fn number(&self, path: &str, name: &str) -> Result<f64, Diagnostic> {
        let number = self.file.group(path).and_then(|group| group.attribute(name)?.read_as_f64());
        match number.map_err(|error| self.fault(path, error))? {
            number if number.is_finite() => Ok(number),
            number => Err(self.fault(path, format!("`{name}` is {number}"))),
        }
    }

    /// Returns the dataset `path`. It must have two dimensions, apart from any of length 1.
    pub fn matrix(&self, path: &str) -> Result<Matrix, Diagnostic> {
        let dataset = self.file.dataset(path).map_err(|error| self.fault(path, error))?;
        let lengths = dataset.shape().iter().filter(|&&length| length != 1);
        let shape = match Vec::from_iter(lengths.map(|&length| length as usize))[..] {
            [rows, columns] if (1..=MAX_CELLS).contains(&rows.saturating_mul(columns)) => {
                [rows, columns]
            }
            _ => {
                let shape = dataset.shape();
                return Err(self.fault(
                    path,
                    format!("its shape {shape:?} is no matrix of up to {MAX_CELLS} cells"),
                ));
            }
        };
        let values = match dataset.dtype() {
            Datatype::FloatingPoint { size: 4, .. } => values::<f32>(&dataset, f64::from),
            Datatype::FixedPoint { size: 4, signed: true, .. } => {
                values::<i32>(&dataset, f64::from)
            }
            Datatype::FixedPoint { size: 8, signed: true, .. } => {
                values::<i64>(&dataset, |count| count as f64)
            }
            _ => values::<f64>(&dataset, f64::from),
        };
        Ok(Matrix { shape, values: values.map_err(|error| self.fault(path, error))? })
    }
}
