//! Other places that hold artifacts, all laid out as a cache is.

pub mod bundle;
#[cfg(feature = "network")]
mod network;

use std::fs;
use std::path::{Path, PathBuf};

use super::artifact::Artifact;
use super::cache::Cache;
use super::files::{FileError, from_home};
use super::key::Key;

/// Nothing larger is read from a remote.
pub const MAX_ARTIFACT_BYTES: u64 = 256 << 20;

#[derive(Debug, Clone, thiserror::Error)]
pub enum RemoteError {
    /// It is not a remote that this program can use.
    #[error("{0}")]
    Invalid(String),
    /// Nothing more can be expected of it.
    #[error("{0}")]
    Unreachable(String),
    /// One file is bad. The others may be sound.
    #[error("{name} is refused: {cause}")]
    Refused { name: String, cause: String },
}

impl RemoteError {
    fn refused(name: &str, cause: impl ToString) -> Self {
        Self::Refused { name: name.escape_debug().to_string(), cause: cause.to_string() }
    }

    fn oversized(name: &str, limit: u64) -> Self {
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
    /// The bytes that are filed under `key`, unchecked.
    fn get(&self, key: Key) -> Result<Option<Vec<u8>>, RemoteError>;

    fn has(&self, key: Key) -> Result<bool, RemoteError> {
        Ok(self.get(key)?.is_some())
    }

    /// The file appears whole or not at all.
    fn put(&self, key: Key, bytes: Vec<u8>) -> Result<(), RemoteError>;

    /// Why a file may have been missed although it is there.
    fn why_missing(&self) -> Option<&'static str> {
        None
    }
}

/// The only way out of a remote: bytes that are sound and are the result of `key`.
pub fn fetch(remote: &dyn Remote, key: Key) -> Result<Option<Vec<u8>>, RemoteError> {
    let check =
        |bytes: Vec<u8>| match Artifact::open_as(key, bytes.clone()).and_then(Artifact::table) {
            Ok(_) => Ok(bytes),
            Err(damage) => Err(RemoteError::refused(&Cache::name(key), damage)),
        };
    remote.get(key)?.map(check).transpose()
}

/// `address` is a folder, a bundle, `s3://bucket/prefix`, or an `http` or `https` URL.
#[cfg_attr(not(feature = "network"), expect(unused_variables))]
pub fn open(address: &str, to_write: bool, notify: Notify) -> Result<Box<dyn Remote>, RemoteError> {
    let read_only = |what: &str| {
        Err(RemoteError::Invalid(format!(
            "{what} is read-only; push to a folder, and publish that"
        )))
    };
    let path = match address.split_once("://") {
        None => &from_home(Path::new(address)),
        Some(("file", path)) => Path::new(path),
        Some(("http" | "https", _)) if to_write => return read_only("an HTTP remote"),
        #[cfg(feature = "network")]
        Some(("s3" | "http" | "https", _)) => {
            return network::open(address, to_write, notify);
        }
        Some((scheme, _)) => {
            let known = if cfg!(feature = "network") {
                "s3, http, https and file"
            } else {
                "only file, as it lacks the feature `network`"
            };
            return Err(RemoteError::Invalid(format!(
                "the scheme `{scheme}` is not known; this build has {known}"
            )));
        }
    };
    if path.is_file() {
        return if to_write {
            read_only("a bundle")
        } else {
            Ok(Box::new(bundle::Bundle::open(path)?))
        };
    }
    // Only the last folder is made: if more is missing, a disk is probably not mounted.
    if to_write && !path.is_dir() {
        fs::create_dir(path).map_err(FileError::to("create", path))?;
    }
    fs::read_dir(path).map_err(FileError::to("open", path))?;
    Ok(Box::new(Folder(Cache::at(PathBuf::from(path)))))
}

/// An address without the password or the token that a URL may hold.
pub fn without_secrets(address: &str) -> String {
    let Some((scheme, rest)) = address.split_once("://") else { return address.to_owned() };
    // After a bucket's name, any character is part of the prefix.
    if scheme == "s3" && !rest.split('/').next().unwrap_or_default().contains([':', '@', '?']) {
        return address.to_owned();
    }
    let rest = rest.split(['?', '#']).next().unwrap_or_default();
    format!("{scheme}://{}", rest.rsplit('@').next().unwrap_or_default())
}

struct Folder(Cache);

impl Remote for Folder {
    fn get(&self, key: Key) -> Result<Option<Vec<u8>>, RemoteError> {
        let (path, name) = (self.0.path(key), Cache::name(key));
        match fs::metadata(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
            Ok(file) if !file.is_file() => Err(RemoteError::refused(&name, "it is not a file")),
            Ok(file) if file.len() > MAX_ARTIFACT_BYTES => {
                Err(RemoteError::oversized(&name, MAX_ARTIFACT_BYTES))
            }
            _ => Ok(Some(fs::read(&path).map_err(FileError::to("read", &path))?)),
        }
    }

    /// Reading is cheap here, so a damaged copy counts as none and is replaced.
    fn has(&self, key: Key) -> Result<bool, RemoteError> {
        Ok(matches!(fetch(self, key), Ok(Some(_))))
    }

    fn put(&self, key: Key, bytes: Vec<u8>) -> Result<(), RemoteError> {
        Ok(self.0.admit(key, &bytes)?)
    }
}
