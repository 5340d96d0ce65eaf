//! A *remote* is another place that holds artifacts, in the same layout as a cache.

pub mod bundle;
pub mod interface;
#[cfg(feature = "network")]
mod network;
pub mod zip_file;

use std::fs;
use std::path::{Path, PathBuf};

use super::cache::Cache;
use super::files::{FileError, from_home};
use super::key::Key;
use interface::{MAX_ARTIFACT_BYTES, Notify, Remote, RemoteError, fetch};

/// Opens `address`: a folder, a bundle, `s3://bucket/prefix`, or an `http` or `https` URL.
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

    /// Verifies the file, since reading is cheap here. A damaged copy counts as missing and so is replaced.
    fn has(&self, key: Key) -> Result<bool, RemoteError> {
        Ok(matches!(fetch(self, key), Ok(Some(_))))
    }

    fn packs_for(&self, member: Key) -> Vec<Key> {
        self.0.packs_for(member)
    }

    fn put(&self, key: Key, bytes: Vec<u8>) -> Result<(), RemoteError> {
        Ok(self.0.admit(key, &bytes)?)
    }
}
