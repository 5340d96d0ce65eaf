//! The compiled part of the package `qcd_antenna`. Its types are in `_core.pyi`.

mod columns;
mod given;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};
use qcd_antenna::embed::{self, Answer, Call, Fault, Formats, Outputs, Remark, Running, Script};

use given::{entries, given};

/// How long a call may go without a look for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);

pyo3::create_exception!(
    qcd_antenna,
    InputError,
    PyValueError,
    "Bad input. The message names its place and its cause."
);

fn raised(fault: Fault) -> PyErr {
    match fault {
        Fault::BadInput(message) => InputError::new_err(message),
        Fault::File(message) => PyOSError::new_err(message),
        Fault::Other(message) => PyRuntimeError::new_err(message),
    }
}

#[derive(FromPyObject)]
struct Settings {
    folder: PathBuf,
    stage: Option<String>,
    cache: Option<PathBuf>,
    out: Option<PathBuf>,
    remote: Option<String>,
    jobs: usize,
}

#[derive(IntoPyObject)]
struct Finished<'py> {
    tables: Vec<(String, Bound<'py, PyDict>)>,
    figures: Vec<(String, Bound<'py, PyDict>)>,
    files: Vec<PathBuf>,
    shortfalls: Vec<String>,
    computed: usize,
    reused: usize,
}

impl<'py> Finished<'py> {
    fn new(
        py: Python<'py>,
        Outputs { tables, figures, files, shortfalls, computed, reused }: Outputs,
    ) -> PyResult<Self> {
        let tables =
            tables.into_iter().map(|(name, table)| Ok((name, columns::to_python(py, table)?)));
        let figure = |(name, files): (String, Formats)| {
            let formats = PyDict::new(py);
            files.iter().try_for_each(|(format, bytes)| {
                formats.set_item(format, PyBytes::new(py, bytes))
            })?;
            Ok((name, formats))
        };
        let figures = figures.into_iter().map(figure).collect::<PyResult<_>>()?;
        Ok(Self {
            tables: tables.collect::<PyResult<_>>()?,
            figures,
            files,
            shortfalls,
            computed,
            reused,
        })
    }
}

/// A call that is under way.
#[pyclass(frozen)]
struct Started(Mutex<Option<Running<Answer>>>);

impl Started {
    fn take(&self) -> Option<Running<Answer>> {
        self.0.lock().ok()?.take()
    }
}

#[pymethods]
impl Started {
    #[new]
    fn new(
        pipeline: &Bound<'_, PyAny>,
        set: &Bound<'_, PyDict>,
        settings: Settings,
    ) -> PyResult<Self> {
        let script = match pipeline.is_instance_of::<PyDict>() {
            true => Script::Given(given(pipeline)?),
            false => Script::Named(pipeline.extract()?),
        };
        let Settings { folder, stage, cache, out, remote, jobs } = settings;
        let call = Call { script, folder, set: entries(set)?, stage, cache, out, remote, jobs };
        Ok(Self(Mutex::new(Some(call.start().map_err(raised)?))))
    }

    /// Adds to `notes` and `warnings` even if it raises. A signal's exception stops the call.
    fn finish<'py>(
        &self,
        notes: &Bound<'py, PyList>,
        warnings: &Bound<'py, PyList>,
    ) -> PyResult<Finished<'py>> {
        let (py, failed) = (notes.py(), || PyRuntimeError::new_err("an internal error occurred"));
        let mut running = self.take().ok_or_else(failed)?;
        let Answer { remarks, outcome } = loop {
            match py.detach(|| running.wait(PATIENCE)) {
                Some(answer) => break answer.map_err(|_| failed())?,
                None => py.check_signals()?,
            }
        };
        remarks.into_iter().try_for_each(|remark| match remark {
            Remark::Note(text) => notes.append(text),
            Remark::Warning(text) => warnings.append(text),
        })?;
        Finished::new(py, outcome.map_err(raised)?)
    }

    fn stop(&self) {
        drop(self.take());
    }
}

#[pyfunction]
fn registry() -> String {
    embed::registry()
}

#[pyfunction]
fn rest(py: Python<'_>) {
    py.detach(embed::rest);
}

#[pyfunction]
fn forget() {
    embed::forget();
}

#[pyfunction]
fn program(py: Python<'_>, arguments: Vec<OsString>, launcher: Vec<String>) -> u8 {
    // The panic has been printed.
    py.detach(|| {
        std::panic::catch_unwind(|| embed::program(arguments, Some(launcher))).unwrap_or(1)
    })
}

#[pymodule]
mod _core {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    use super::{InputError, Started, columns::arrow_stream, forget, program, registry, rest};
}
