//! Python's values, as the package has already made them plain.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyFloat, PyList, PyString};
use qcd_antenna::embed::Given;

/// The doubles of a NumPy array.
pub fn numbers(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()
}

pub fn entries(map: &Bound<'_, PyDict>) -> PyResult<Vec<(String, Given)>> {
    map.iter().map(|(key, value)| Ok((key.extract()?, given(&value)?))).collect()
}

/// A tuple of two texts is a table with its name. One of arrays is a grid, and so is one of a
/// data frame's names and its columns.
pub fn given(value: &Bound<'_, PyAny>) -> PyResult<Given> {
    Ok(if value.is_none() {
        Given::Null
    } else if let Ok(number) = value.cast::<PyFloat>() {
        Given::Number(number.value())
    } else if value.is_instance_of::<PyString>() {
        Given::Text(value.extract()?)
    } else if let Ok(items) = value.cast::<PyList>() {
        Given::List(items.iter().map(|item| given(&item)).collect::<PyResult<_>>()?)
    } else if let Ok(map) = value.cast::<PyDict>() {
        Given::Map(entries(map)?)
    } else if let Ok((name, text)) = value.extract() {
        Given::Table { name, text }
    } else {
        let unnamed = |_| value.extract().map(|arrays| (Vec::new(), arrays));
        let (names, arrays): (Vec<String>, Vec<PyBackedBytes>) =
            value.extract().or_else(unnamed)?;
        Given::Grid { names, lists: arrays.iter().map(|bytes| numbers(bytes)).collect() }
    })
}
