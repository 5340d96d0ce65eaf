//! A folder of artifacts, each at `v1/<first two digits>/<key>.parquet`.
//!
//! There is no lock and no index. An entry may vanish or be damaged at any time, which is a cache miss.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::artifact::{self, Artifact, Damage, FORMAT, Provenance};
use super::files::{self, Access, FileError};
use super::key::{Key, Recipe};
use super::pack::{self, KnownPacks, Member, Parcel};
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
    packs: Arc<KnownPacks>,
}

impl Cache {
    /// Creates nothing on disk until something is stored.
    pub fn at(root: PathBuf) -> Self {
        Self { root, packs: Arc::default() }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Returns the folder that holds everything the cache writes.
    pub(super) fn folder(&self) -> PathBuf {
        self.root.join(format!("v{FORMAT}"))
    }

    /// Returns an entry's path relative to the root. Every remote uses the same path.
    pub fn name(key: Key) -> String {
        let digits = key.to_string();
        format!("v{FORMAT}/{}/{digits}.parquet", &digits[..2])
    }

    pub fn path(&self, key: Key) -> PathBuf {
        self.root.join(Self::name(key))
    }

    /// Returns whether a file holds the task `key`. The file may still prove damaged.
    pub fn has(&self, key: Key) -> bool {
        self.path(key).is_file()
            || self.packs_for(key).into_iter().any(|pack| self.members(pack).contains(&key))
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

    /// Returns the bytes of an entry after checking them.
    pub fn sound_bytes(&self, key: Key) -> Result<Vec<u8>, Miss> {
        let bytes = self.read(key)?;
        Artifact::open_as(key, bytes.clone())?;
        Ok(bytes)
    }

    /// Stores bytes that have been checked to be the artifact of `key`.
    pub fn admit(&self, key: Key, bytes: &[u8]) -> Result<(), FileError> {
        self.write(&self.path(key), bytes).inspect(|()| self.packs.add(key))
    }

    /// Loads the table of a task, from its own file or from a pack.
    pub fn load(&self, key: Key) -> Result<Table, Miss> {
        match self.inspect(key) {
            Err(Miss::Absent) => Ok(self.member(key)?.table()?),
            own => Ok(own?.table()?),
        }
    }

    /// Returns the recipe of a task's table, and the release that computed it.
    pub fn provenance(&self, key: Key) -> Result<Provenance, Miss> {
        match self.inspect(key) {
            Err(Miss::Absent) => Ok(self.member(key)?.provenance()?),
            own => Ok(own?.provenance),
        }
    }

    /// Renews an entry's time of last use, so that trimming by age or size spares it, and returns whether it
    /// exists. For a member, every pack of its family counts, so that no pack has to be opened.
    pub fn mark_used(&self, key: Key) -> bool {
        let packs = self.packs_for(key).into_iter().filter(|&pack| self.mark_used(pack));
        if packs.count() > 0 {
            return true;
        }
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
        // If two processes create a folder at once, one may replace the other's folder, so retry once.
        attempt().or_else(|error| {
            if error.cause.kind() == io::ErrorKind::NotFound { attempt() } else { Err(error) }
        })
    }

    /// Lists the two-digit folders that hold entries. Links are not followed, as the cache makes none.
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

    fn key_of(item: &fs::DirEntry) -> Option<Key> {
        item.file_name().to_str()?.strip_suffix(".parquet")?.parse().ok()
    }

    /// Returns an entry's own key and, if it is a pack, the keys of its members.
    pub fn keys_in(&self, entry: &Entry) -> impl Iterator<Item = Key> + use<> {
        [entry.key].into_iter().chain(self.members(entry.key))
    }

    /// Lists every file whose path is that of an entry, the most recently used first.
    pub fn entries(&self) -> Result<Vec<Entry>, FileError> {
        let entry = |item: fs::DirEntry| {
            let key = Self::key_of(&item)?;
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

/// Access to the tasks that are stored in packs.
impl Cache {
    pub(super) fn packs_for(&self, key: Key) -> Vec<Key> {
        self.packs.for_task(key, || {
            let items = self.path(key).parent().and_then(|folder| files::list(folder).ok());
            items.iter().flatten().filter_map(Self::key_of).collect()
        })
    }

    /// Returns the keys of the members of the pack `key`, or none if that is not an intact pack.
    fn members(&self, key: Key) -> Vec<Key> {
        let open = || key.is_pack().then(|| self.inspect(key).ok()).flatten();
        self.packs.members(key, open).unwrap_or_default()
    }

    /// Finds the task `key` in its family's packs. On a miss, the error names any damage that was met.
    fn member(&self, key: Key) -> Result<Member, Miss> {
        let mut miss = Miss::Absent;
        for pack in self.packs_for(key) {
            if self.packs.members(pack, || None).is_some_and(|known| !known.contains(&key)) {
                continue;
            }
            match self.inspect(pack).map(|pack| Member::find(pack, key)) {
                Ok(Some(member)) => return Ok(member),
                Ok(None) | Err(Miss::Absent) => {}
                Err(other) => miss = other,
            }
        }
        Err(miss)
    }

    /// Stores some tasks of one family in one file, which replaces the family's damaged packs.
    pub fn save_pack(&self, members: Vec<(Recipe, Table)>) -> Result<(), FileError> {
        let earlier = members.first().map(|(recipe, _)| self.packs_for(recipe.key()));
        let (key, bytes) = pack::encode(members).map_err(FileError::to("encode", self.root()))?;
        for pack in earlier.into_iter().flatten().filter(|&pack| self.members(pack).is_empty()) {
            if let Err(Miss::Damaged(Damage::Checksum | Damage::NoChecksum)) = self.inspect(pack) {
                // One that may not be removed only causes another warning.
                fs::remove_file(self.path(pack)).ok();
            }
        }
        self.admit(key, &bytes)
    }

    /// Returns the checked bytes of `parcel`. If its pack is not stored, it is assembled from the members.
    pub fn sound_bytes_of(&self, parcel: &Parcel) -> Result<Vec<u8>, Miss> {
        let stored = self.sound_bytes(parcel.file.key);
        if stored.is_ok() || !parcel.file.key.is_pack() {
            return stored;
        }
        let member = |&key: &Key| Ok((self.provenance(key)?.recipe, self.load(key)?));
        let members = parcel.tasks.iter().map(member).collect::<Result<_, Miss>>()?;
        pack::encode(members).map(|(_, bytes)| bytes).map_err(Miss::Unreadable)
    }
}

/// Returns the time since `time`. A future time, from another machine's clock, has age zero.
pub fn age(time: SystemTime) -> Duration {
    time.elapsed().unwrap_or_default()
}

/// Sets a file's modification time to now, ignoring errors. Write permission is enough for this.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::key::Input;

    fn member(number: u32, family: &str) -> (Recipe, Table) {
        let recipe =
            Recipe { family: Some(Key::of_text(family)), ..Recipe::new("kind", 1, number.into()) };
        (recipe, Table::default().with_numbers("q", (0..number).map(f64::from)))
    }

    #[test]
    fn a_member_is_found_by_its_own_key_in_whichever_pack_has_it() {
        let folder = tempfile::tempdir().unwrap();
        let open = || Cache::at(folder.path().to_owned());
        let writer = open();
        assert!(!writer.has(member(2, "a").0.key()));
        writer.save_pack(vec![member(3, "a"), member(0, "a"), member(2, "a")]).unwrap();
        writer.save_pack(vec![member(5, "a")]).unwrap();
        for cache in [writer, open()] {
            for (recipe, table) in [0, 2, 3, 5].map(|number| member(number, "a")) {
                assert_eq!(cache.load(recipe.key()).unwrap(), table);
                assert_eq!(cache.provenance(recipe.key()).unwrap().recipe, recipe);
            }
            assert!(!cache.has(member(4, "a").0.key()) && !cache.has(member(2, "b").0.key()));
            assert_eq!(cache.entries().unwrap().len(), 2);
        }
    }

    #[test]
    fn a_parcel_is_one_pack_however_its_members_are_stored() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::at(folder.path().to_owned());
        cache.save_pack(vec![member(1, "a"), member(2, "a")]).unwrap();
        cache.save_pack(vec![member(3, "a")]).unwrap();
        let input = |number| Input { kind: "kind".into(), key: member(number, "a").0.key() };
        let [parcel] = &Parcel::gather([3, 1].map(input).into_iter())[..] else { panic!() };
        let pack = Artifact::open_as(parcel.file.key, cache.sound_bytes_of(parcel).unwrap());
        assert_eq!(pack.unwrap().table().unwrap().rows(), 3 + 1);
    }
}
