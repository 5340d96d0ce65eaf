//! Tables on their way to NumPy, and from there back to Arrow.

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, RecordBatchIterator};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyCapsule, PyDict};
use qcd_antenna::embed::table::{self, Table};

use crate::given::numbers;

/// The buffer of a column of numbers. NumPy uses it in place, and keeps this object alive meanwhile.
#[pyclass(frozen)]
struct Doubles {
    /// Only NumPy touches them, through `address`.
    values: Vec<f64>,
    address: usize,
}

impl Doubles {
    /// NumPy may write to the buffer, so one that the cache still holds is copied.
    fn new(array: ArrayRef) -> Self {
        let buffer = array.as_primitive::<Float64Type>().values().inner().clone();
        drop(array);
        let mut values: Vec<f64> =
            buffer.into_vec().unwrap_or_else(|shared| shared.typed_data().to_vec());
        Self { address: values.as_mut_ptr().expose_provenance(), values }
    }
}

#[pymethods]
impl Doubles {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (interface, is_read_only) = (PyDict::new(py), false);
        interface.set_item("version", 3)?;
        interface.set_item("typestr", if cfg!(target_endian = "big") { ">f8" } else { "<f8" })?;
        interface.set_item("shape", (self.values.len(),))?;
        interface.set_item("data", (self.address, is_read_only))?;
        Ok(interface)
    }
}

/// A column of texts becomes its runs of equal ones: the texts, and how long each run is.
pub fn to_python<'py>(py: Python<'py>, table: Table) -> PyResult<Bound<'py, PyDict>> {
    let arrays =
        Vec::from_iter(table.arrays().map(|(name, array)| (name.to_owned(), array.clone())));
    drop(table);
    let columns = PyDict::new(py);
    for (name, array) in arrays {
        let value = match array.as_string_opt::<i32>() {
            Some(texts) => {
                let texts = Vec::from_iter(texts.iter().flatten());
                let runs = texts.chunk_by(PartialEq::eq).map(|run| (run[0], run.len()));
                runs.collect::<(Vec<_>, Vec<_>)>().into_bound_py_any(py)?
            }
            None => Doubles::new(array).into_bound_py_any(py)?,
        };
        columns.set_item(name, value)?;
    }
    Ok(columns)
}

#[derive(FromPyObject)]
pub enum Values {
    Numbers(PyBackedBytes),
    Texts(Vec<PyBackedStr>),
}

/// The capsule of Arrow's C stream interface, for a result as it is now: its user may have changed it.
#[pyfunction]
pub fn arrow_stream(
    py: Python<'_>,
    columns: Vec<(String, Values)>,
) -> PyResult<Bound<'_, PyCapsule>> {
    let array = |values: &Values| match values {
        Values::Numbers(bytes) => table::numbers(numbers(bytes)),
        Values::Texts(texts) => table::texts(texts),
    };
    let table = Table::new(columns.iter().map(|(name, values)| (name.as_str(), array(values))));
    let batch = table.map_err(|error| PyValueError::new_err(error.to_string()))?.batch().clone();
    let schema = batch.schema();
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new([Ok(batch)], schema)));
    PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
}
