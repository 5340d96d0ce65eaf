//! A *bundle* is a pipeline and its artifacts in one zip file.
//!
//! Its members are only read by name, so no member's name can choose a path on disk.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use zip::ZipArchive;

use super::interface::{MAX_ARTIFACT_BYTES, Remote, RemoteError};
use super::zip_file::write_zip;
use crate::store::artifact::VERSION;
use crate::store::cache::Cache;
use crate::store::files::FileError;
use crate::store::key::{Input, Key};
use crate::store::pack::{KnownPacks, Parcel};

const FORMAT: u32 = 1;
const MANIFEST: &str = "manifest.json";
const PIPELINE: &str = "pipeline.yaml";
/// A bundle may unpack to this many times its size, or to the size of one artifact.
const MAX_EXPANSION: u64 = 100;

/// The contents of input files, keyed by the names that a pipeline or a `--set` uses for them.
pub type Files = BTreeMap<String, String>;

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    version: String,
    pipeline_checksum: String,
    /// The `--set` arguments that the pipeline was run with.
    set: Vec<String>,
    /// For the pipeline and then for each `--set`, its input files and their checksums.
    inputs: Vec<BTreeMap<String, String>>,
    artifacts: Vec<Input>,
}

trait Reader: Read + Seek + Send {}
impl<T: Read + Seek + Send> Reader for T {}

pub struct Bundle {
    archive: Mutex<Archive>,
    listed: std::collections::HashSet<Key>,
    packs: KnownPacks,
    pub set: Vec<String>,
    pub pipeline: String,
    /// The input files of the pipeline, and then those of each `--set`.
    pub inputs: Vec<Files>,
}

fn checksum(text: &str) -> String {
    blake3::hash(text.as_bytes()).to_string()
}

fn input_name(checksum: &str) -> String {
    format!("inputs/{checksum}.txt")
}

pub fn is_bundle(path: &Path) -> bool {
    let mut signature = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut signature)).is_ok()
        && signature == *b"PK\x03\x04"
}

/// A zip file whose files are named relative to the manifest's folder. A bundle that was unpacked and zipped
/// again may have gained a top folder, or backslashes.
struct Archive {
    zip: ZipArchive<Box<dyn Reader>>,
    indices: HashMap<String, usize>,
}

impl Archive {
    fn new(mut zip: ZipArchive<Box<dyn Reader>>, bytes: u64) -> Result<Self, RemoteError> {
        let names = checked_names(&mut zip, bytes)?;
        let folders = names.iter().filter_map(|name| name.strip_suffix(MANIFEST));
        let folders: Vec<&str> =
            folders.filter(|folder| folder.is_empty() || folder.ends_with('/')).collect();
        let top = match folders[..] {
            [only] => only,
            [] => {
                return Err(RemoteError::Invalid(format!("it is no bundle: it has no {MANIFEST}")));
            }
            _ if folders.contains(&"") => "",
            _ => return Err(RemoteError::Invalid("it holds several bundles".to_owned())),
        };
        let below =
            |(name, index): (&String, usize)| Some((name.strip_prefix(top)?.to_owned(), index));
        Ok(Self { zip, indices: names.iter().zip(0..).filter_map(below).collect() })
    }
}

fn member(archive: &mut Archive, name: &str) -> Result<Vec<u8>, RemoteError> {
    let index = archive
        .indices
        .get(name)
        .ok_or_else(|| RemoteError::refused(name, "the bundle lacks it"))?;
    let file = archive.zip.by_index(*index).map_err(|error| RemoteError::refused(name, error))?;
    // The declared sizes have been checked, so reading stops just past the declared size.
    let (size, mut bytes) = (file.size(), Vec::new());
    file.take(size + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| RemoteError::refused(name, error))?;
    if bytes.len() as u64 == size {
        Ok(bytes)
    } else {
        Err(RemoteError::refused(name, "it is not of the size that it declares"))
    }
}

fn checked_names(
    archive: &mut ZipArchive<impl Read + Seek>,
    bytes: u64,
) -> Result<Vec<String>, RemoteError> {
    let mut names = Vec::new();
    let (limit, mut total) = (MAX_ARTIFACT_BYTES.max(bytes.saturating_mul(MAX_EXPANSION)), 0);
    for index in 0..archive.len() {
        let file = archive
            .by_index_raw(index)
            .map_err(|error| RemoteError::refused(&format!("member {index}"), error))?;
        let name = String::from_utf8_lossy(file.name_raw()).replace('\\', "/");
        if file.is_symlink()
            || name.starts_with('/')
            || name.contains(':')
            || name.split('/').any(|part| part == "..")
        {
            return Err(RemoteError::refused(&name, "it is a link, or its path leaves the folder"));
        }
        if file.size() > MAX_ARTIFACT_BYTES && !name.split('/').any(|part| part == "results") {
            return Err(RemoteError::oversized(&name, MAX_ARTIFACT_BYTES));
        }
        total = file.size().saturating_add(total);
        if total > limit {
            return Err(RemoteError::refused(
                &name,
                format!("with it the bundle unpacks to over {MAX_EXPANSION} times its size"),
            ));
        }
        names.push(name);
    }
    Ok(names)
}

impl Bundle {
    pub fn open(path: &Path) -> Result<Self, RemoteError> {
        let (file, bytes) = File::open(path)
            .and_then(|file| file.metadata().map(|metadata| (file, metadata.len())))
            .map_err(FileError::to("read", path))?;
        Self::read(Box::new(BufReader::new(file)), bytes)
    }

    #[cfg(feature = "network")]
    pub fn of_bytes(bytes: Vec<u8>) -> Result<Self, RemoteError> {
        let size = bytes.len() as u64;
        Self::read(Box::new(io::Cursor::new(bytes)), size)
    }

    fn read(file: Box<dyn Reader>, bytes: u64) -> Result<Self, RemoteError> {
        let not_whole = |error| RemoteError::Invalid(format!("it is not a whole bundle: {error}"));
        let mut archive = Archive::new(ZipArchive::new(file).map_err(not_whole)?, bytes)?;

        let malformed = |error: serde_json::Error| RemoteError::refused(MANIFEST, error);
        let manifest: serde_json::Value =
            serde_json::from_slice(&member(&mut archive, MANIFEST)?).map_err(malformed)?;
        if manifest["format"] != FORMAT {
            return Err(RemoteError::refused(
                MANIFEST,
                format!(
                    "it has format {}, and this release reads format {FORMAT}",
                    manifest["format"]
                ),
            ));
        }
        let Manifest { pipeline_checksum, set, inputs, artifacts, .. } =
            serde_json::from_value(manifest).map_err(malformed)?;
        let mut room = MAX_ARTIFACT_BYTES as usize;
        let mut text = |name: &str, recorded: &str| {
            let bytes = member(&mut archive, name)?;
            // The total is limited too, because the manifest could name one file very many times.
            room = room
                .checked_sub(bytes.len())
                .ok_or_else(|| RemoteError::oversized(name, MAX_ARTIFACT_BYTES))?;
            String::from_utf8(bytes).ok().filter(|text| checksum(text) == recorded).ok_or_else(
                || RemoteError::refused(name, "it is not the file that the manifest records"),
            )
        };
        let pipeline = text(PIPELINE, &pipeline_checksum)?;
        let files = |listed: BTreeMap<String, String>| {
            listed
                .into_iter()
                .map(|(name, checksum)| Ok((name, text(&input_name(&checksum), &checksum)?)))
                .collect()
        };
        let mut inputs =
            inputs.into_iter().map(files).collect::<Result<Vec<Files>, RemoteError>>()?;
        inputs.resize(set.len() + 1, Files::new());
        Ok(Self {
            pipeline,
            inputs,
            listed: artifacts.into_iter().map(|artifact| artifact.key).collect(),
            packs: KnownPacks::default(),
            archive: Mutex::new(archive),
            set,
        })
    }
}

impl Remote for Bundle {
    fn get(&self, key: Key) -> Result<Option<Vec<u8>>, RemoteError> {
        let read = || {
            member(
                &mut self.archive.lock().unwrap_or_else(PoisonError::into_inner),
                &Cache::name(key),
            )
        };
        self.listed.contains(&key).then(read).transpose()
    }

    fn packs_for(&self, member: Key) -> Vec<Key> {
        self.packs.for_task(member, || self.listed.iter().copied().collect())
    }

    fn put(&self, _: Key, _: Vec<u8>) -> Result<(), RemoteError> {
        Err(RemoteError::Invalid("a bundle is read-only".to_owned()))
    }
}

/// What goes into a bundle.
pub struct Contents<'a> {
    pub pipeline: &'a str,
    pub set: &'a [String],
    pub inputs: Vec<Files>,
    pub artifacts: Vec<Parcel>,
    /// The tables and figures, for readers who do not have the program.
    pub results: Vec<&'a Path>,
}

pub fn write(
    path: &Path,
    cache: &Cache,
    Contents { pipeline, set, inputs, artifacts, results }: Contents<'_>,
) -> Result<(), FileError> {
    let checksums =
        |files: &Files| files.iter().map(|(name, text)| (name.clone(), checksum(text))).collect();
    let bytes =
        pipeline.len() + inputs.iter().flat_map(Files::values).map(String::len).sum::<usize>();
    if bytes as u64 > MAX_ARTIFACT_BYTES {
        let cause = format!(
            "its input files take {} MiB, and a bundle holds {}",
            bytes >> 20,
            MAX_ARTIFACT_BYTES >> 20
        );
        return Err(FileError::to("write", path)(io::Error::other(cause)));
    }
    let manifest = Manifest {
        format: FORMAT,
        version: VERSION.to_owned(),
        pipeline_checksum: checksum(pipeline),
        set: set.to_vec(),
        inputs: inputs.iter().map(checksums).collect(),
        artifacts: artifacts.iter().map(|parcel| parcel.file.clone()).collect(),
    };
    let members: Files = inputs
        .into_iter()
        .flat_map(Files::into_values)
        .map(|text| (input_name(&checksum(&text)), text))
        .collect();
    let texts = [
        (MANIFEST, serde_json::to_string_pretty(&manifest).expect("a manifest is plain data")),
        (PIPELINE, pipeline.to_owned()),
    ];
    let results = results.into_iter().map(|path| {
        Ok((
            format!("results/{}", path.file_name().unwrap_or_default().display()),
            std::fs::read(path)?,
        ))
    });
    let artifacts = artifacts.iter().map(|parcel| {
        let key = parcel.file.key;
        let bytes = cache
            .sound_bytes_of(parcel)
            .map_err(|miss| io::Error::other(format!("entry {}: {miss}", key.short())))?;
        Ok((Cache::name(key), bytes))
    });
    write_zip(
        path,
        texts
            .into_iter()
            .map(|(name, text)| (name.to_owned(), text))
            .chain(members)
            .map(|(name, text)| Ok((name, text.into_bytes())))
            .chain(results)
            .chain(artifacts),
    )
}
