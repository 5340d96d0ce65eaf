//! Reads and checks strings that come from the environment and from servers.

use crate::store::remote::interface::RemoteError;

pub fn invalid<T>(cause: impl ToString) -> Result<T, RemoteError> {
    Err(RemoteError::Invalid(cause.to_string()))
}

/// Reads an environment variable. An empty one counts as unset.
pub fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().into_owned())
}

/// Returns whether `text` is safe to use as part of a host name.
pub fn is_plain(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && !text.contains("xn--")
        && text
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || ".-_".contains(character))
}
