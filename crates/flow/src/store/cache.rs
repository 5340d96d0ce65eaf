//! A folder of artifacts, each at `v1/<first two digits>/<key>.parquet`.
//!
//! There is no lock and no index. Any entry may vanish or be damaged at any time: that is a miss.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::artifact::{self, Artifact, Damage, FORMAT};
use super::files::{self, Access, FileError};
use super::key::{Key, Recipe};
use table::Table;

/// An entry's time of last use is renewed no more often than this.
const USE_RESOLUTION: Duration = Duration::from_secs(3600);

#[derive(Debug, thiserror::Error)]
pub enum Miss {
    #[error("it is not in the cache")]
    Absent,
    #[error(transparent)]
    Unreadable(io::Error),
    #[error(transparent)]
    Damaged(#[from] Damage),
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub key: Key,
    pub bytes: u64,
    pub last_used: SystemTime,
}

#[derive(Debug, Clone)]
pub struct Cache {
    root: PathBuf,
}

impl Cache {
    /// Touches nothing until something is stored.
    pub fn at(root: PathBuf) -> Self {
        Self { root }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// All that the cache makes is in this folder.
    pub(super) fn folder(&self) -> PathBuf {
        self.root.join(format!("v{FORMAT}"))
    }

    /// Where an entry is below the root, here and on every remote.
    pub fn name(key: Key) -> String {
        let digits = key.to_string();
        format!("v{FORMAT}/{}/{digits}.parquet", &digits[..2])
    }

    pub fn path(&self, key: Key) -> PathBuf {
        self.root.join(Self::name(key))
    }

    /// Whether there is a file for `key`. It may still prove damaged.
    pub fn has(&self, key: Key) -> bool {
        self.path(key).is_file()
    }

    fn read(&self, key: Key) -> Result<Vec<u8>, Miss> {
        fs::read(self.path(key)).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Miss::Absent,
            _ => Miss::Unreadable(error),
        })
    }

    /// Reads and checks an entry.
    pub fn inspect(&self, key: Key) -> Result<Artifact, Miss> {
        Ok(Artifact::open_as(key, self.read(key)?)?)
    }

    /// An entry's file, to pass on.
    pub fn sound_bytes(&self, key: Key) -> Result<Vec<u8>, Miss> {
        let bytes = self.read(key)?;
        Artifact::open_as(key, bytes.clone())?;
        Ok(bytes)
    }

    /// Stores bytes that have been checked to be the artifact of `key`.
    pub fn admit(&self, key: Key, bytes: &[u8]) -> Result<(), FileError> {
        self.write(&self.path(key), bytes)
    }

    pub fn load(&self, key: Key) -> Result<Table, Miss> {
        Ok(self.inspect(key)?.table()?)
    }

    /// Notes that an entry is still wanted, so that trimming by age or size spares it.
    /// Returns whether it exists.
    pub fn mark_used(&self, key: Key) -> bool {
        let path = self.path(key);
        let modified = fs::metadata(&path).and_then(|metadata| metadata.modified());
        if modified.as_ref().is_ok_and(|&time| age(time) > USE_RESOLUTION) {
            touch(&path);
        }
        modified.is_ok()
    }

    pub fn save(&self, recipe: &Recipe, table: &Table) -> Result<(), FileError> {
        let path = self.path(recipe.key());
        let bytes = artifact::encode(recipe, table)
            .map_err(|error| FileError::to("encode", &path)(io::Error::other(error)))?;
        self.write(&path, &bytes)
    }

    /// Writes a file two levels below [`Self::folder`], with the root's group and permissions.
    pub(super) fn write(&self, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
        let attempt = || {
            let root = fs::metadata(&self.root).or_else(|_| {
                fs::create_dir_all(&self.root).and_then(|()| fs::metadata(&self.root))
            });
            let root = root.map_err(FileError::to("create", &self.root))?;
            let access = Access::Like(&root);
            files::write(path, bytes, access).or_else(|_| {
                files::make_folder(&self.folder(), access)?;
                files::make_folder(path.parent().unwrap_or(path), access)?;
                files::write(path, bytes, access)
            })
        };
        // When two processes make a folder at once, the first one's may be replaced under it.
        attempt().or_else(|error| {
            if error.cause.kind() == io::ErrorKind::NotFound { attempt() } else { Err(error) }
        })
    }

    /// The folders of entries. Links are not followed: the cache makes none.
    pub(super) fn shards(&self) -> Result<Vec<PathBuf>, FileError> {
        let is_shard = |item: &fs::DirEntry| {
            let name = item.file_name();
            let named =
                name.len() == 2 && name.as_encoded_bytes().iter().all(u8::is_ascii_hexdigit);
            named && item.file_type().is_ok_and(|kind| kind.is_dir())
        };
        Ok(files::list(&self.folder())?
            .into_iter()
            .filter(is_shard)
            .map(|item| item.path())
            .collect())
    }

    /// Every file that has an entry's name and place, the last used first.
    pub fn entries(&self) -> Result<Vec<Entry>, FileError> {
        let entry = |item: fs::DirEntry| {
            let key: Key = item.file_name().to_str()?.strip_suffix(".parquet")?.parse().ok()?;
            let metadata = item
                .metadata()
                .ok()
                .filter(|metadata| metadata.is_file() && item.path() == self.path(key))?;
            Some(Entry { key, bytes: metadata.len(), last_used: metadata.modified().ok()? })
        };
        let mut entries = Vec::new();
        for shard in self.shards()? {
            entries.extend(files::list(&shard)?.into_iter().filter_map(entry));
        }
        entries.sort_by_key(|entry| std::cmp::Reverse((entry.last_used, entry.key)));
        Ok(entries)
    }
}

/// A time in the future, from another machine's clock, has age zero.
pub fn age(time: SystemTime) -> Duration {
    time.elapsed().unwrap_or_default()
}

/// Sets a file's time to now, if that is allowed. Any member of a group that may write may do so.
pub(super) fn touch(path: &Path) {
    #[cfg(unix)]
    {
        use nix::sys::stat::{UtimensatFlags, utimensat};
        let now = nix::sys::time::TimeSpec::UTIME_NOW;
        utimensat(nix::fcntl::AT_FDCWD, path, &now, &now, UtimensatFlags::FollowSymlink).ok();
    }
    #[cfg(not(unix))]
    fs::File::options()
        .write(true)
        .open(path)
        .and_then(|file| file.set_modified(SystemTime::now()))
        .ok();
}
