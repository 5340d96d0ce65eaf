//! An *artifact* is a table and its recipe as one Parquet file that carries its own checksum.
//!
//! The checksum is the blake3 hash of the whole file with the checksum's digits set to zero, so
//! it covers the metadata too, and the file stays plain Parquet.

use std::collections::HashSet;
use std::ops::Range;

use arrow_array::{RecordBatch, RecordBatchReader};
use bytes::Bytes;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::arrow::arrow_writer::{ArrowWriter, ArrowWriterOptions};
use parquet::basic::{Compression, Encoding};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use table::{Column, Table};

use super::key::{Key, Recipe};

pub use parquet::errors::ParquetError;

/// The version of this layout. It also names the cache's folder.
pub const FORMAT: u32 = 1;
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
const CHECKSUM_FIELD: &str = "antenna.checksum";
const CHECKSUM_DIGITS: usize = 64;
/// A shorter table is not compressed: it would gain little, and take twice as long to write.
const FEWEST_PACKED_ROWS: usize = 1000;
/// The most rows that are read at once, so that a forged row count cannot exhaust the memory.
const ROWS_PER_BATCH: usize = 1 << 22;

/// Why some bytes are not an artifact.
#[derive(Debug, thiserror::Error)]
pub enum Damage {
    #[error("it has no checksum: it is cut short, or was not written by this program")]
    NoChecksum,
    #[error("its checksum does not match")]
    Checksum,
    #[error("it has format {0}, and this release reads format {FORMAT}")]
    Format(String),
    #[error("it holds the result of another key, {0}")]
    WrongKey(Key),
    #[error("{0}")]
    Unreadable(String),
}

pub(super) fn unreadable(error: impl ToString) -> Damage {
    Damage::Unreadable(error.to_string())
}

/// Where a table came from.
#[derive(Debug, Clone, PartialEq)]
pub struct Provenance {
    pub recipe: Recipe,
    /// The release that computed the table.
    pub version: String,
}

/// How the numbers of a table are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    /// Uncompressed, in the encodings that even the oldest Parquet readers know.
    Plain,
    /// Byte-stream split and compressed, so that bytes which are zero take no room.
    Tight,
}

pub fn encode(recipe: &Recipe, table: &Table) -> Result<Vec<u8>, ParquetError> {
    encode_parts(recipe, table, [], Packing::Tight)
}

/// Like [`encode`], but appends the rows of `more`, which can be produced while the file is written.
pub fn encode_parts(
    recipe: &Recipe,
    table: &Table,
    more: impl IntoIterator<Item = Table>,
    packing: Packing,
) -> Result<Vec<u8>, ParquetError> {
    encode_with(recipe, None, table, more, packing)
}

/// Like [`encode_parts`], with an optional extra `field` of metadata.
pub(super) fn encode_with(
    recipe: &Recipe,
    field: Option<(&str, String)>,
    table: &Table,
    more: impl IntoIterator<Item = Table>,
    packing: Packing,
) -> Result<Vec<u8>, ParquetError> {
    let metadata = [
        ("antenna.format", FORMAT.to_string()),
        ("antenna.version", VERSION.to_owned()),
        ("antenna.key", recipe.key().to_string()),
        ("antenna.recipe", serde_json::to_string(recipe).expect("a recipe is plain data")),
    ];
    let metadata =
        metadata.into_iter().chain(field).chain([(CHECKSUM_FIELD, "0".repeat(CHECKSUM_DIGITS))]);
    let mut properties = WriterProperties::builder()
        .set_statistics_enabled(EnabledStatistics::None)
        .set_dictionary_enabled(false)
        .set_key_value_metadata(Some(
            metadata.map(|(name, value)| KeyValue::new(name.to_owned(), value)).collect(),
        ));
    for (name, column) in table.columns() {
        let (path, has_dictionary) = (|| name.into(), repeats(column));
        properties = properties.set_column_dictionary_enabled(path(), has_dictionary);
        if packing == Packing::Tight && table.rows() >= FEWEST_PACKED_ROWS {
            properties =
                properties.set_column_compression(path(), Compression::ZSTD(Default::default()));
            if matches!(column, Column::Numbers(_)) && !has_dictionary {
                properties = properties.set_column_encoding(path(), Encoding::BYTE_STREAM_SPLIT);
            }
        }
    }
    // Arrow's own metadata would repeat the schema, and would come after the checksum.
    let options = ArrowWriterOptions::new()
        .with_properties(properties.build())
        .with_skip_arrow_metadata(true)
        .with_schema_root("table".to_owned());
    let mut writer =
        ArrowWriter::try_new_with_options(Vec::new(), table.batch().schema(), options)?;
    for part in [table.clone()].into_iter().chain(more) {
        writer.write(part.batch())?;
        writer.flush()?;
    }
    let mut bytes = writer.into_inner()?;
    let digits = checksum_digits(&bytes).expect("the checksum's field was just written");
    let checksum = checksum(&bytes, &digits);
    bytes[digits].copy_from_slice(checksum.to_hex().as_bytes());
    Ok(bytes)
}

/// Returns whether dictionary encoding would pay. Computed numbers seldom repeat, but coordinates do.
fn repeats(column: Column<'_>) -> bool {
    const SAMPLE: usize = 256;
    match column {
        Column::Numbers(values) => {
            let sample = &values[..values.len().min(SAMPLE)];
            2 * HashSet::<u64>::from_iter(sample.iter().map(|value| value.to_bits())).len()
                <= sample.len()
        }
        Column::Texts(_) => true,
        Column::Files(_) => false,
    }
}

/// Locates the checksum. It is the last field, so a user's text before it cannot be mistaken for it.
fn checksum_digits(bytes: &[u8]) -> Option<Range<usize>> {
    let field = bytes
        .windows(CHECKSUM_FIELD.len())
        .rposition(|window| window == CHECKSUM_FIELD.as_bytes())?;
    // Thrift puts a type and a length between a field's name and its value.
    let start = field + CHECKSUM_FIELD.len() + 2;
    (start + CHECKSUM_DIGITS <= bytes.len()).then_some(start..start + CHECKSUM_DIGITS)
}

fn checksum(bytes: &[u8], digits: &Range<usize>) -> blake3::Hash {
    let mut hasher = blake3::Hasher::new();
    hasher
        .update(&bytes[..digits.start])
        .update(&[b'0'; CHECKSUM_DIGITS])
        .update(&bytes[digits.end..])
        .finalize()
}

fn field<'m>(metadata: &'m ArrowReaderMetadata, name: &str) -> Result<&'m str, Damage> {
    let mut fields = metadata.metadata().file_metadata().key_value_metadata().into_iter().flatten();
    let value = fields.find(|field| field.key == name).and_then(|field| field.value.as_deref());
    value.ok_or_else(|| unreadable(format!("it lacks {name}")))
}

/// An artifact whose checksum has been verified.
pub struct Artifact {
    pub provenance: Provenance,
    bytes: Bytes,
    metadata: ArrowReaderMetadata,
}

impl Artifact {
    pub fn open(bytes: Vec<u8>) -> Result<Self, Damage> {
        let digits = checksum_digits(&bytes).ok_or(Damage::NoChecksum)?;
        if checksum(&bytes, &digits).to_hex().as_bytes() != &bytes[digits] {
            return Err(Damage::Checksum);
        }
        let (bytes, options) =
            (Bytes::from(bytes), ArrowReaderOptions::new().with_skip_arrow_metadata(true));
        let metadata = ArrowReaderMetadata::load(&bytes, options).map_err(unreadable)?;
        let field = |name: &str| field(&metadata, name);
        let format = field("antenna.format")?;
        if format != FORMAT.to_string() {
            return Err(Damage::Format(format.to_owned()));
        }
        let recipe = serde_json::from_str(field("antenna.recipe")?).map_err(unreadable)?;
        let provenance = Provenance { recipe, version: field("antenna.version")?.to_owned() };
        Ok(Self { provenance, bytes, metadata })
    }

    /// Like [`Self::open`], but also checks that the artifact's key is `key`.
    pub fn open_as(key: Key, bytes: Vec<u8>) -> Result<Self, Damage> {
        let artifact = Self::open(bytes)?;
        match artifact.provenance.recipe.key() {
            found if found == key => Ok(artifact),
            found => Err(Damage::WrongKey(found)),
        }
    }

    pub(super) fn field(&self, name: &str) -> Result<&str, Damage> {
        field(&self.metadata, name)
    }

    pub fn table(self) -> Result<Table, Damage> {
        let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(self.bytes, self.metadata);
        let reader = builder.with_batch_size(ROWS_PER_BATCH).build().map_err(unreadable)?;
        let empty = RecordBatch::new_empty(reader.schema());
        let table = |batch: RecordBatch| Table::try_from(batch).map_err(unreadable);
        let parts = reader.map(|batch| table(batch.map_err(unreadable)?));
        match &parts.collect::<Result<Vec<_>, _>>()?[..] {
            [] => table(empty),
            [only] => Ok(only.clone()),
            several => Table::stacked(several).map_err(unreadable),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn example() -> (Recipe, Table) {
        let parameters = serde_json::json!({"x": 0.1 + 0.2, "label": CHECKSUM_FIELD});
        let table = Table::default()
            .with_numbers("q", [1.0, 1.0, 1e-300])
            .with("name", table::texts(["a", "", CHECKSUM_FIELD]))
            .with("file", table::files([vec![0, 255], Vec::new(), vec![7]]));
        (Recipe::new("kind", 3, parameters), table)
    }

    #[test]
    fn a_table_comes_back_whole() {
        let (recipe, table) = example();
        let artifact = Artifact::open_as(recipe.key(), encode(&recipe, &table).unwrap()).unwrap();
        assert_eq!(artifact.provenance.recipe, recipe);
        assert_eq!(artifact.table().unwrap(), table);
    }

    #[test]
    fn a_table_in_parts_comes_back_as_one_with_its_gaps() {
        let part = |values: [f64; 2]| Table::default().with_numbers("q", values);
        let bytes = encode_parts(
            &example().0,
            &part([f64::NAN, 1.0]),
            [part([2.0, f64::NAN])],
            Packing::Plain,
        )
        .unwrap();
        let table = Artifact::open(bytes).unwrap().table().unwrap();
        assert_eq!(format!("{:?}", table.numbers("q").unwrap()), "[NaN, 1.0, 2.0, NaN]");
    }

    #[test]
    fn a_long_table_comes_back_whole_from_fewer_bytes_if_its_numbers_are_short() {
        let short = (0..5000).map(|row| f64::from(f64::from(row).sin() as f32));
        let table = Table::default().with_numbers("q", short);
        let bytes = encode(&example().0, &table).unwrap();
        assert!(bytes.len() < 5 * table.rows(), "{}", bytes.len());
        assert_eq!(Artifact::open(bytes).unwrap().table().unwrap(), table);
    }

    #[test]
    fn every_flipped_bit_and_every_truncation_is_noticed() {
        let (recipe, table) = example();
        let bytes = encode(&recipe, &table).unwrap();
        for place in 0..bytes.len() {
            assert!(Artifact::open(bytes[..place].to_vec()).is_err());
            for bit in 0..8 {
                let mut flipped = bytes.clone();
                flipped[place] ^= 1 << bit;
                assert!(Artifact::open(flipped).is_err());
            }
        }
    }

    #[test]
    fn a_sound_file_under_another_key_is_refused() {
        let (recipe, table) = example();
        let other = Recipe { revision: 4, ..recipe.clone() }.key();
        assert!(matches!(
            Artifact::open_as(other, encode(&recipe, &table).unwrap()),
            Err(Damage::WrongKey(_))
        ));
    }
}
