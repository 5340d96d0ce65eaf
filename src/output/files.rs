//! Writes a run's tables and figures, and finds out later where such a file came from.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flow::store::artifact::{self, Artifact, Provenance};
use flow::store::files::{Access, FileError, Staged};
use flow::store::key::{Input, Key, Recipe};
use rayon::prelude::*;
use table::{BadColumn, Table};

use super::layout::Layout;
use super::pictures::{self, KEY_MARK};
use crate::kinds::kind::Kind;

/// The recipe parameters of an exported table that hold the hashes of its CSV file and of its layout.
pub const CSV_CHECKSUM: &str = "csv_checksum";
pub const LAYOUT_CHECKSUM: &str = "layout_checksum";

type Parameters = serde_json::Map<String, serde_json::Value>;

pub const TABLE_FORMATS: [&str; 2] = ["csv", "parquet"];

pub struct TableOutput {
    pub name: String,
    pub kind: &'static Kind,
    pub layout: Layout,
    pub tables: Vec<Arc<Table>>,
    pub parameters: Parameters,
    /// The parameters that the user set, as opposed to those derived from them.
    pub given: Vec<&'static str>,
    pub inputs: Vec<Input>,
}

pub enum Output {
    Table(TableOutput),
    Figure { name: String, table: Arc<Table> },
}

#[derive(Debug, thiserror::Error)]
pub enum OutputError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Column(#[from] BadColumn),
    #[error(transparent)]
    Parquet(#[from] artifact::ParquetError),
}

impl Output {
    pub fn table(&self) -> Option<&TableOutput> {
        match self {
            Self::Table(table) => Some(table),
            Self::Figure { .. } => None,
        }
    }

    /// Writes the output's files. An unchanged file is left alone, so that `make` sees no change.
    fn write(&self, folder: &Path) -> Result<Vec<PathBuf>, OutputError> {
        let (name, table) = match self {
            Self::Table(output) => return output.write(folder),
            Self::Figure { name, table } => (name, table),
        };
        let (mut paths, mut staged) = (Vec::new(), Vec::new());
        for (extension, bytes) in pictures::files(table)? {
            let path = folder.join(format!("{name}.{extension}"));
            if checksum(&path) != Some(blake3::hash(bytes).to_string()) {
                staged.push(Staged::new(&path, Access::Usual, |file| file.write_all(bytes))?);
            }
            paths.push(path);
        }
        Staged::commit_all(staged)?;
        Ok(paths)
    }
}

fn checksum(path: &Path) -> Option<String> {
    let file = fs::File::open(Some(path).filter(|path| path.is_file())?).ok()?;
    Some(blake3::Hasher::new().update_reader(file).ok()?.finalize().to_string())
}

fn table_recipe(parameters: Parameters, inputs: Vec<Input>) -> Recipe {
    Recipe { inputs, ..Recipe::new("table", 1, parameters.into()) }
}

/// Returns a table's *identity*: its key without the checksums, which is known before the table is computed.
pub fn table_identity(mut parameters: Parameters, inputs: Vec<Input>) -> Key {
    parameters.retain(|name, _| ![CSV_CHECKSUM, LAYOUT_CHECKSUM].contains(&name.as_str()));
    table_recipe(parameters, inputs).key()
}

impl TableOutput {
    fn recipe(&self, csv_checksum: String) -> Recipe {
        let mut parameters = self.parameters.clone();
        let layout = serde_json::to_vec(&self.layout).expect("a layout is plain data");
        parameters.insert(LAYOUT_CHECKSUM.to_owned(), blake3::hash(&layout).to_string().into());
        parameters.insert(CSV_CHECKSUM.to_owned(), csv_checksum.into());
        table_recipe(parameters, self.inputs.clone())
    }

    /// Returns the table in one or more chunks, so that a long sweep is never copied whole.
    fn parts(&self) -> impl Iterator<Item = Result<Table, BadColumn>> {
        const ROWS: usize = 16_384;
        let tasks = (ROWS / self.tables.first().map_or(1, |table| table.rows().max(1))).max(1);
        let firsts = (0..self.tables.len().max(1)).step_by(tasks);
        firsts.map(move |first| {
            self.layout.stack(first, &self.tables[first..self.tables.len().min(first + tasks)])
        })
    }

    fn write(&self, folder: &Path) -> Result<Vec<PathBuf>, OutputError> {
        let [csv, parquet] =
            TABLE_FORMATS.map(|extension| folder.join(format!("{}.{extension}", self.name)));
        let is_current = || {
            let recorded =
                Artifact::open(fs::read(Some(&parquet).filter(|path| path.is_file())?).ok()?)
                    .ok()?
                    .provenance;
            Some(
                recorded
                    == Provenance {
                        recipe: self.recipe(checksum(&csv)?),
                        version: artifact::VERSION.to_owned(),
                    },
            )
        };
        if is_current() != Some(true) {
            let mut hasher = blake3::Hasher::new();
            let mut parts = self.parts().enumerate();
            let text = Staged::new(&csv, Access::Usual, |file| {
                parts.try_for_each(|(index, part)| {
                    let text = part.map_err(std::io::Error::other)?.to_csv(index == 0);
                    hasher.update(&text);
                    file.write_all(&text)
                })
            })?;
            // Any error in a chunk has already been returned while writing the CSV.
            let mut parts = self.parts().flatten();
            let bytes = artifact::encode_parts(
                &self.recipe(hasher.finalize().to_string()),
                &parts.next().unwrap_or_default(),
                parts,
                artifact::Packing::Plain,
            )?;
            // Neither replaces its old file until both are whole.
            Staged::commit_all(vec![
                text,
                Staged::new(&parquet, Access::Usual, |file| file.write_all(&bytes))?,
            ])?;
        }
        Ok(vec![csv, parquet])
    }
}

/// Writes every output that it can. Returns each output's paths, or its error.
pub fn write(outputs: &[Output], folder: &Path) -> Vec<Result<Vec<PathBuf>, OutputError>> {
    outputs.par_iter().map(|output| output.write(folder)).collect()
}

/// The provenance that an output file records.
pub enum Origin {
    Recorded(Provenance),
    /// A picture names the task that drew it.
    Task(Key),
}

impl Origin {
    /// Returns a picture's key, or a table's [`table_identity`].
    pub fn identity(self) -> Key {
        match self {
            Self::Task(key) => key,
            Self::Recorded(Provenance { recipe, .. }) => table_identity(
                recipe.parameters.as_object().cloned().unwrap_or_default(),
                recipe.inputs,
            ),
        }
    }
}

pub fn origin(path: &Path) -> Result<Origin, String> {
    let read = |path: &Path| {
        fs::read(path).map_err(|error| FileError::to("read", path)(error).to_string())
    };
    let bytes = read(path)?;
    if bytes.starts_with(b"PAR1") {
        return Artifact::open(bytes)
            .map(|artifact| Origin::Recorded(artifact.provenance))
            .map_err(|damage| damage.to_string());
    }
    if path.extension().is_some_and(|extension| extension == "csv") {
        let twin = path.with_extension("parquet");
        let artifact = Artifact::open(read(&twin).map_err(|error| {
            format!("its record is in the Parquet file beside it, but {error}")
        })?);
        let provenance =
            artifact.map_err(|damage| format!("{}: {damage}", twin.display()))?.provenance;
        if provenance.recipe.parameters[CSV_CHECKSUM] != blake3::hash(&bytes).to_string() {
            return Err(format!(
                "it is not the table that {} records: one of them was changed",
                twin.display()
            ));
        }
        return Ok(Origin::Recorded(provenance));
    }
    let key = |window: &[u8]| {
        str::from_utf8(window.strip_prefix(KEY_MARK.as_bytes())?).ok()?.parse().ok()
    };
    bytes
        .windows(KEY_MARK.len() + 64)
        .find_map(key)
        .map(Origin::Task)
        .ok_or_else(|| "it was not written by this program".to_owned())
}
