//! The one way in which files are written: whole or not at all, and without locks.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Starts the name of a file or folder that is still being written.
pub const TEMPORARY_PREFIX: &str = ".antenna-tmp-";

/// A failure, with the path that it concerns.
#[derive(Debug, thiserror::Error)]
#[error("cannot {action} {}: {cause}", path.display())]
pub struct FileError {
    action: &'static str,
    path: PathBuf,
    pub cause: io::Error,
}

impl FileError {
    pub fn to(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self + use<> {
        let path = path.to_owned();
        move |cause| {
            let link = broken_link(&path).map(|link| io::Error::new(cause.kind(), link));
            Self { action, path, cause: link.unwrap_or(cause) }
        }
    }
}

/// Says so if `path` is, or leads through, a link to nothing. The system's own words mislead there.
pub fn broken_link(path: &Path) -> Option<String> {
    path.ancestors().take_while(|path| !path.exists()).find_map(|link| {
        let link = link.components().as_path();
        let target = fs::read_link(link).ok()?;
        Some(format!("{} is a broken link to {}", link.display(), target.display()))
    })
}

/// With the home folder for a leading `~`, which a shell leaves as it is in YAML and after `=`.
pub fn from_home(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) if !path.exists() => home.join(rest),
        _ => path.to_owned(),
    }
}

/// Who may use what is written.
#[derive(Clone, Copy)]
pub enum Access<'a> {
    /// Whoever the user's umask admits, or may use the file that is replaced. That is for users' own
    /// files, so these are also written through links, and forced to the disk.
    Usual,
    /// Whoever may use the folder that has this metadata, whatever the writer's umask and group.
    Like(&'a fs::Metadata),
}

impl Access<'_> {
    /// Some file systems have no owners or modes. That is no reason to lose a result.
    #[cfg(unix)]
    fn grant(self, path: &Path, mask: u32) {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
        if let Self::Like(model) = self {
            chown(path, None, Some(model.gid())).ok();
            fs::set_permissions(path, fs::Permissions::from_mode(model.mode() & mask)).ok();
        }
    }

    #[cfg(not(unix))]
    fn grant(self, _: &Path, _: u32) {}
}

fn temporary_beside(path: &Path) -> (tempfile::Builder<'static, 'static>, &Path) {
    let mut builder = tempfile::Builder::new();
    builder.prefix(TEMPORARY_PREFIX).rand_bytes(12);
    (builder, path.parent().unwrap_or(Path::new(".")))
}

/// Writes under a temporary name, then renames. A reader sees the old file or the new one.
pub fn write(path: &Path, bytes: &[u8], access: Access<'_>) -> Result<(), FileError> {
    write_with(path, access, |file| file.write_all(bytes))
}

/// As [`write()`], for content that is made as it is written.
pub fn write_with(
    path: &Path,
    access: Access<'_>,
    fill: impl FnOnce(&mut fs::File) -> io::Result<()>,
) -> Result<(), FileError> {
    Staged::new(path, access, fill)?.commit()
}

/// A file that is whole, but not yet in its place. Dropping it leaves the old one as it was.
pub struct Staged {
    temporary: tempfile::TempPath,
    path: PathBuf,
    /// The file to replace. There is none for a pipe or a device.
    target: Option<PathBuf>,
}

impl Staged {
    pub fn new(
        path: &Path,
        access: Access<'_>,
        fill: impl FnOnce(&mut fs::File) -> io::Result<()>,
    ) -> Result<Self, FileError> {
        let attempt = || {
            let is_users = matches!(access, Access::Usual);
            let old = is_users.then(|| fs::metadata(path).ok()).flatten();
            let target = match &old {
                Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
                Some(old) if !old.is_file() => None,
                _ if is_users => Some(through_links(path)?),
                _ => Some(path.to_owned()),
            };
            let beside = target.clone().unwrap_or_else(|| std::env::temp_dir().join("stream"));
            let (builder, folder) = temporary_beside(&beside);
            let (mut file, temporary) =
                builder.make_in(folder, |path| fs::File::create_new(path))?.into_parts();
            fill(&mut file)?;
            if is_users {
                flush(&file)?;
            }
            close(file)?;
            access.grant(&temporary, 0o666);
            if let Some(old) = old.filter(fs::Metadata::is_file) {
                Access::Like(&old).grant(&temporary, 0o777);
            }
            Ok(Self { temporary, path: path.to_owned(), target })
        };
        attempt().map_err(FileError::to("write", path))
    }

    /// Those go first that can still fail part-way: pipes and devices.
    pub fn commit_all(mut files: Vec<Self>) -> Result<(), FileError> {
        files.sort_by_key(|file| file.target.is_some());
        files.into_iter().try_for_each(Self::commit)
    }

    fn commit(self) -> Result<(), FileError> {
        let Self { temporary, path, target } = self;
        let stream = |temporary: &Path| {
            io::copy(
                &mut fs::File::open(temporary)?,
                &mut fs::File::options().write(true).open(&path)?,
            )
        };
        let done = match target {
            Some(target) => temporary.persist(target).map_err(|error| error.error),
            None => stream(&temporary).map(drop),
        };
        done.map_err(FileError::to("write", &path))
    }
}

/// Where a chain of links ends, whether a file is there yet or not.
fn through_links(path: &Path) -> io::Result<PathBuf> {
    /// As in Linux.
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    Err(io::Error::other("its links form a loop"))
}

/// Some file systems cannot be asked to.
fn flush(file: &fs::File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    file.sync_all().or_else(|error| {
        if matches!(error.kind(), InvalidInput | Unsupported) { Ok(()) } else { Err(error) }
    })
}

/// NFS reports a full quota only here, and dropping a file ignores that.
fn close(file: fs::File) -> io::Result<()> {
    #[cfg(unix)]
    return Ok(nix::unistd::close(file)?);
    #[cfg(not(unix))]
    file.sync_all()
}

/// Makes one folder. It appears with its final permissions, so no kill can lock colleagues out.
pub fn make_folder(path: &Path, access: Access<'_>) -> Result<(), FileError> {
    if path.is_dir() {
        return Ok(());
    }
    let attempt = || {
        let (builder, parent) = temporary_beside(path);
        let mut folder = builder.tempdir_in(parent)?;
        access.grant(folder.path(), 0o2777);
        fs::rename(folder.path(), path)?;
        folder.disable_cleanup(true);
        Ok(())
    };
    // Another process may have been faster.
    attempt()
        .or_else(|error| if path.is_dir() { Ok(()) } else { Err(error) })
        .map_err(FileError::to("create", path))
}

/// The items of a folder. One that does not exist has none.
pub fn list(folder: &Path) -> Result<Vec<fs::DirEntry>, FileError> {
    match fs::read_dir(folder).and_then(Iterator::collect) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        listed => listed.map_err(FileError::to("list", folder)),
    }
}
