//! A table and its recipe as one Parquet file that carries its own checksum.
//!
//! The checksum is the blake3 hash of the whole file with the checksum's digits set to zero, so
//! it covers the metadata too, and the file stays plain Parquet.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, BinaryArray, Float64Array, RecordBatch, StringArray};
use arrow::datatypes::{DataType, Float64Type};
use arrow::error::ArrowError;
use bytes::Bytes;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::arrow::arrow_writer::ArrowWriterOptions;
pub use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};

use super::key::{Key, Recipe};
use table::{Column, Table};

/// The version of this layout. It also names the cache's folder.
pub const FORMAT: u32 = 1;
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
const CHECKSUM_FIELD: &str = "antenna.checksum";
const CHECKSUM_DIGITS: usize = 64;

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

fn unreadable(error: impl ToString) -> Damage {
    Damage::Unreadable(error.to_string())
}

/// Where a table came from.
#[derive(Debug, Clone, PartialEq)]
pub struct Provenance {
    pub recipe: Recipe,
    /// The release that computed it.
    pub version: String,
}

pub fn encode(recipe: &Recipe, table: &Table) -> Result<Vec<u8>, ParquetError> {
    encode_parts(recipe, table, [])
}

/// As [`encode`], for a table whose further rows are made as they are written.
pub fn encode_parts(
    recipe: &Recipe,
    table: &Table,
    more: impl IntoIterator<Item = Table>,
) -> Result<Vec<u8>, ParquetError> {
    let metadata = [
        ("antenna.format", FORMAT.to_string()),
        ("antenna.version", VERSION.to_owned()),
        ("antenna.key", recipe.key().to_string()),
        ("antenna.recipe", serde_json::to_string(recipe).expect("a recipe is plain data")),
        (CHECKSUM_FIELD, "0".repeat(CHECKSUM_DIGITS)),
    ];
    let mut properties = WriterProperties::builder()
        .set_statistics_enabled(EnabledStatistics::None)
        .set_dictionary_enabled(false)
        .set_key_value_metadata(Some(
            metadata.map(|(name, value)| KeyValue::new(name.to_owned(), value)).into(),
        ));
    for (name, _) in table.columns.iter().filter(|(_, column)| repeats(column)) {
        properties = properties.set_column_dictionary_enabled(name.as_str().into(), true);
    }
    let batch = to_batch(table)?;
    let options = ArrowWriterOptions::new()
        .with_properties(properties.build())
        .with_skip_arrow_metadata(true);
    let mut writer = ArrowWriter::try_new_with_options(Vec::new(), batch.schema(), options)?;
    writer.write(&batch)?;
    for table in more {
        writer.flush()?;
        writer.write(&to_batch(&table)?)?;
    }
    let mut bytes = writer.into_inner()?;
    let digits = checksum_digits(&bytes).expect("the checksum's field was just written");
    let checksum = checksum(&bytes, &digits);
    bytes[digits].copy_from_slice(checksum.to_hex().as_bytes());
    Ok(bytes)
}

/// Whether a dictionary would pay: computed numbers never repeat, and coordinates soon do.
fn repeats(column: &Column) -> bool {
    match column {
        Column::Numbers(values) => {
            values.iter().skip(1).take(4096).any(|value| value == &values[0])
        }
        Column::Texts(_) => true,
        Column::Files(_) => false,
    }
}

fn to_batch(table: &Table) -> Result<RecordBatch, ArrowError> {
    RecordBatch::try_from_iter_with_nullable(
        table.columns.iter().map(|(name, column)| (name, to_array(column), true)),
    )
}

fn to_array(column: &Column) -> ArrayRef {
    match column {
        Column::Numbers(values) if values.iter().any(|value| value.is_nan()) => Arc::new(
            values
                .iter()
                .map(|&value| (!value.is_nan()).then_some(value))
                .collect::<Float64Array>(),
        ),
        Column::Numbers(values) => Arc::new(Float64Array::from(values.clone())),
        Column::Texts(values) => Arc::new(StringArray::from_iter_values(values)),
        Column::Files(values) => Arc::new(BinaryArray::from_iter_values(values)),
    }
}

fn from_array(array: &dyn Array) -> Result<Column, Damage> {
    Ok(match array.data_type() {
        DataType::Float64 => {
            let numbers = array.as_primitive::<Float64Type>();
            Column::Numbers(match numbers.null_count() {
                0 => numbers.values().to_vec(),
                _ => numbers.iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
            })
        }
        DataType::Utf8 => Column::Texts(
            array.as_string::<i32>().iter().map(|text| text.unwrap_or_default().into()).collect(),
        ),
        DataType::Binary => Column::Files(
            array.as_binary::<i32>().iter().map(|file| file.unwrap_or_default().to_vec()).collect(),
        ),
        other => return Err(unreadable(format!("it has a column of type {other}"))),
    })
}

/// The checksum is the last field, so users' text before it cannot be taken for it.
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

/// An artifact whose checksum holds.
pub struct Artifact {
    pub provenance: Provenance,
    reader: ParquetRecordBatchReaderBuilder<Bytes>,
}

impl Artifact {
    pub fn open(bytes: Vec<u8>) -> Result<Self, Damage> {
        let digits = checksum_digits(&bytes).ok_or(Damage::NoChecksum)?;
        if checksum(&bytes, &digits).to_hex().as_bytes() != &bytes[digits] {
            return Err(Damage::Checksum);
        }
        let reader =
            ParquetRecordBatchReaderBuilder::try_new(Bytes::from(bytes)).map_err(unreadable)?;
        let field = |name: &str| {
            let mut fields =
                reader.metadata().file_metadata().key_value_metadata().into_iter().flatten();
            let value =
                fields.find(|field| field.key == name).and_then(|field| field.value.as_deref());
            value.ok_or_else(|| unreadable(format!("it lacks {name}")))
        };
        let format = field("antenna.format")?;
        if format != FORMAT.to_string() {
            return Err(Damage::Format(format.to_owned()));
        }
        let recipe = serde_json::from_str(field("antenna.recipe")?).map_err(unreadable)?;
        let provenance = Provenance { recipe, version: field("antenna.version")?.to_owned() };
        Ok(Self { provenance, reader })
    }

    /// As [`Self::open`], for bytes that are filed under `key`.
    pub fn open_as(key: Key, bytes: Vec<u8>) -> Result<Self, Damage> {
        let artifact = Self::open(bytes)?;
        match artifact.provenance.recipe.key() {
            found if found == key => Ok(artifact),
            found => Err(Damage::WrongKey(found)),
        }
    }

    pub fn table(self) -> Result<Table, Damage> {
        let schema = self.reader.schema().clone();
        let mut batches = self.reader.with_batch_size(usize::MAX).build().map_err(unreadable)?;
        let batch = batches
            .next()
            .transpose()
            .map_err(unreadable)?
            .unwrap_or_else(|| RecordBatch::new_empty(schema));
        let named = batch.schema_ref().fields().iter().zip(batch.columns());
        let columns = named.map(|(field, array)| Ok((field.name().clone(), from_array(array)?)));
        Ok(Table { columns: columns.collect::<Result<_, Damage>>()? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn example() -> (Recipe, Table) {
        let parameters = serde_json::json!({"x": 0.1 + 0.2, "label": CHECKSUM_FIELD});
        let table = Table::default()
            .with_numbers("q", [1.0, 1.0, 1e-300])
            .with("name", Column::Texts(["a", "", CHECKSUM_FIELD].map(Arc::from).into()))
            .with("file", Column::Files(vec![vec![0, 255], Vec::new(), vec![7]]));
        (Recipe { kind: "kind".into(), revision: 3, parameters, inputs: Vec::new() }, table)
    }

    #[test]
    fn a_table_comes_back_whole() {
        let (recipe, table) = example();
        let artifact = Artifact::open_as(recipe.key(), encode(&recipe, &table).unwrap()).unwrap();
        assert_eq!(artifact.provenance.recipe, recipe);
        assert_eq!(artifact.table().unwrap(), table);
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
