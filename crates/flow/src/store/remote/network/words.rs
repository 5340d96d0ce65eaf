//! The words that come from the environment and from servers.

use crate::store::remote::interface::RemoteError;

pub fn invalid<T>(cause: impl ToString) -> Result<T, RemoteError> {
    Err(RemoteError::Invalid(cause.to_string()))
}

/// An empty variable is one that is not set.
pub fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().into_owned())
}

/// Whether it can be part of a host's name.
pub fn is_plain(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && !text.contains("xn--")
        && text
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || ".-_".contains(character))
}
