//! Tables on their way to NumPy, and from there to Arrow.

use std::sync::Arc;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, Float64Array, RecordBatch, RecordBatchIterator, StringArray};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyByteArray, PyCapsule, PyDict};
use qcd_antenna::embed::{Column, Table};

use crate::given::numbers;

/// Numbers are the bytes of their doubles. Texts are runs of equal ones: the texts, and how long each run is.
pub fn to_python<'py>(py: Python<'py>, table: Table) -> PyResult<Bound<'py, PyDict>> {
    let columns = PyDict::new(py);
    for (name, column) in table.columns {
        let value = match &column {
            Column::Numbers(values) => {
                let fill = |bytes: &mut [u8]| {
                    bytes
                        .as_chunks_mut()
                        .0
                        .iter_mut()
                        .zip(values)
                        .for_each(|(own, value)| *own = value.to_ne_bytes());
                    Ok(())
                };
                PyByteArray::new_with(py, size_of_val(&values[..]), fill)?.into_any()
            }
            Column::Texts(texts) => {
                let runs = texts.chunk_by(PartialEq::eq).map(|run| (&*run[0], run.len()));
                runs.collect::<(Vec<_>, Vec<_>)>().into_bound_py_any(py)?
            }
            Column::Files(files) => files.into_bound_py_any(py)?,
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

/// The capsule of Arrow's C stream interface. A value that does not apply is null, as in the program's Parquet files.
#[pyfunction]
pub fn arrow_stream(
    py: Python<'_>,
    columns: Vec<(String, Values)>,
) -> PyResult<Bound<'_, PyCapsule>> {
    let array = |values: Values| -> ArrayRef {
        match values {
            Values::Numbers(bytes) => Arc::new(Float64Array::from_iter(
                numbers(&bytes).into_iter().map(|value| (!value.is_nan()).then_some(value)),
            )),
            Values::Texts(texts) => Arc::new(StringArray::from_iter_values(texts)),
        }
    };
    let batch = RecordBatch::try_from_iter_with_nullable(
        columns.into_iter().map(|(name, values)| (name, array(values), true)),
    )
    .map_err(|error| PyValueError::new_err(error.to_string()))?;
    let schema = batch.schema();
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new([Ok(batch)], schema)));
    PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
}
