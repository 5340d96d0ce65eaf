//! Writes a run's tables and figures, and finds out later where such a file came from.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use crate::stages::layout::Layout;
use crate::stages::plot::{self, KEY_MARK};
use crate::store::artifact::{self, Artifact, Provenance};
use crate::store::files::{self, Access, FileError};
use crate::store::key::{Input, Key, Recipe};
use crate::table::{BadColumn, Table};

/// The parameter of an exported table that holds the hash of its CSV twin.
pub const CSV_CHECKSUM: &str = "csv_checksum";

pub struct TableOutput {
    pub name: String,
    pub layout: Layout,
    pub tables: Vec<Arc<Table>>,
    pub parameters: serde_json::Map<String, serde_json::Value>,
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
    Parquet(#[from] parquet::errors::ParquetError),
}

impl Output {
    pub fn name(&self) -> &str {
        match self {
            Self::Table(TableOutput { name, .. }) | Self::Figure { name, .. } => name,
        }
    }

    fn files(&self) -> Result<Vec<(&'static str, Vec<u8>)>, OutputError> {
        let output = match self {
            Self::Figure { table, .. } => return Ok(plot::files(table)?.map(|(extension, bytes)| (extension, bytes.to_vec())).collect()),
            Self::Table(output) => output,
        };
        let table = output.layout.stack(&Vec::from_iter(output.tables.iter().map(Arc::as_ref)))?;
        let (csv, mut parameters) = (table.to_csv(), output.parameters.clone());
        parameters.insert(CSV_CHECKSUM.to_owned(), blake3::hash(&csv).to_string().into());
        let recipe = Recipe { kind: "table".to_owned(), revision: 1, parameters: parameters.into(), inputs: output.inputs.clone() };
        Ok(vec![("csv", csv), ("parquet", artifact::encode(&recipe, &table)?)])
    }

    /// A file that would not change is left alone, so that `make` and its like see no change.
    fn write(&self, folder: &Path) -> Result<Vec<PathBuf>, OutputError> {
        let write = |(extension, bytes): (&str, Vec<u8>)| {
            let path = folder.join(format!("{}.{extension}", self.name()));
            let is_same_size = fs::symlink_metadata(&path).is_ok_and(|known| known.is_file() && known.len() == bytes.len() as u64);
            if !(is_same_size && fs::read(&path).is_ok_and(|known| known == bytes)) {
                files::write(&path, &bytes, Access::Usual)?;
            }
            Ok(path)
        };
        self.files()?.into_iter().map(write).collect()
    }
}

/// Writes every output that it can. Returns the files of each, or why not.
pub fn write(outputs: &[Output], folder: &Path) -> Vec<Result<Vec<PathBuf>, OutputError>> {
    outputs.par_iter().map(|output| output.write(folder)).collect()
}

/// What a file says about itself.
pub enum Origin {
    Recorded(Provenance),
    /// A picture names the task that drew it.
    Task(Key),
}

pub fn origin(path: &Path) -> Result<Origin, String> {
    let read = |path: &Path| fs::read(path).map_err(|error| FileError::to("read", path)(error).to_string());
    let bytes = read(path)?;
    if bytes.starts_with(b"PAR1") {
        return Artifact::open(bytes).map(|artifact| Origin::Recorded(artifact.provenance)).map_err(|damage| damage.to_string());
    }
    if path.extension().is_some_and(|extension| extension == "csv") {
        let twin = path.with_extension("parquet");
        let artifact = Artifact::open(read(&twin).map_err(|error| format!("its record is in the Parquet file beside it, but {error}"))?);
        let provenance = artifact.map_err(|damage| format!("{}: {damage}", twin.display()))?.provenance;
        if provenance.recipe.parameters[CSV_CHECKSUM] != blake3::hash(&bytes).to_string() {
            return Err(format!("it is not the table that {} records: one of them was changed", twin.display()));
        }
        return Ok(Origin::Recorded(provenance));
    }
    let key = |window: &[u8]| str::from_utf8(window.strip_prefix(KEY_MARK.as_bytes())?).ok()?.parse().ok();
    bytes.windows(KEY_MARK.len() + 64).find_map(key).map(Origin::Task).ok_or_else(|| "it was not written by this program".to_owned())
}
