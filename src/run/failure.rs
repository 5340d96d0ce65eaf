//! The ways in which a command can fail.

use flow::store::files::FileError;
use flow::store::remote::interface::RemoteError;

use crate::yaml::diagnostic::Diagnostic;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    BadInput(#[from] Diagnostic),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{0}")]
    Other(String),
    /// Some curves missed their tolerance. The results have been written, and those curves already reported.
    #[error("the tolerance was not reached; the `error` column says by how much")]
    Tolerance,
}

impl Failure {
    pub fn of_remote(name: &str, error: RemoteError) -> Self {
        match error {
            RemoteError::Unreachable(cause) => Self::Other(format!("{name}: {cause}")),
            bad => Diagnostic::about(name, bad).into(),
        }
    }
}
