//! What every remote can do, and how it can fail.

use crate::store::artifact::Artifact;
use crate::store::cache::Cache;
use crate::store::files::FileError;
use crate::store::key::Key;

/// Nothing larger is read from a remote.
pub const MAX_ARTIFACT_BYTES: u64 = 256 << 20;

#[derive(Debug, Clone, thiserror::Error)]
pub enum RemoteError {
    /// The address or its settings do not describe a remote that this program can use.
    #[error("{0}")]
    Invalid(String),
    /// The remote has failed as a whole, so further requests are pointless.
    #[error("{0}")]
    Unreachable(String),
    /// One file is bad. The others may be sound.
    #[error("{name} is refused: {cause}")]
    Refused { name: String, cause: String },
}

impl RemoteError {
    pub(crate) fn refused(name: &str, cause: impl ToString) -> Self {
        Self::Refused { name: name.escape_debug().to_string(), cause: cause.to_string() }
    }

    pub(crate) fn oversized(name: &str, limit: u64) -> Self {
        Self::refused(name, format!("it is larger than the limit of {} MiB", limit >> 20))
    }
}

impl From<FileError> for RemoteError {
    fn from(error: FileError) -> Self {
        Self::Unreachable(error.to_string())
    }
}

/// Tells the user why a transfer is waiting.
pub type Notify = fn(&str);

pub trait Remote: Sync {
    /// Returns the bytes stored under `key`, without checking them.
    fn get(&self, key: Key) -> Result<Option<Vec<u8>>, RemoteError>;

    fn has(&self, key: Key) -> Result<bool, RemoteError> {
        Ok(self.get(key)?.is_some())
    }

    /// Stores `bytes` atomically: the file appears whole or not at all.
    fn put(&self, key: Key, bytes: Vec<u8>) -> Result<(), RemoteError>;

    /// Returns the remote's packs of the family of the task `member`. A server is never listed, and gives none.
    fn packs_for(&self, _member: Key) -> Vec<Key> {
        Vec::new()
    }

    /// Returns a reason why files that exist may have been reported as missing.
    fn why_missing(&self) -> Option<&'static str> {
        None
    }
}

/// Fetches the artifact of `key` and verifies it. All data from a remote must pass through here.
pub fn fetch(remote: &dyn Remote, key: Key) -> Result<Option<Vec<u8>>, RemoteError> {
    let check =
        |bytes: Vec<u8>| match Artifact::open_as(key, bytes.clone()).and_then(Artifact::table) {
            Ok(_) => Ok(bytes),
            Err(damage) => Err(RemoteError::refused(&Cache::name(key), damage)),
        };
    remote.get(key)?.map(check).transpose()
}

/// Returns `address` without any password or token that its URL holds.
pub fn without_secrets(address: &str) -> String {
    let Some((scheme, rest)) = address.split_once("://") else { return address.to_owned() };
    // After a bucket's name, any character is part of the prefix.
    if scheme == "s3" && !rest.split('/').next().unwrap_or_default().contains([':', '@', '?']) {
        return address.to_owned();
    }
    let rest = rest.split(['?', '#']).next().unwrap_or_default();
    format!("{scheme}://{}", rest.rsplit('@').next().unwrap_or_default())
}
