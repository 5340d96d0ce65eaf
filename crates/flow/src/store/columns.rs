//! A table's columns as those of a Parquet file.
//!
//! Three types of flat column need nothing of Arrow, which would double the time of a build.

use std::sync::Arc;

use parquet::basic::{LogicalType, Repetition, Type as Physical};
use parquet::column::reader::get_typed_column_reader;
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType};
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::FileReader;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use table::{Column, Table};

pub fn schema(table: &Table) -> Result<Type> {
    let field = |(name, column): &(String, Column)| {
        let (physical, logical) = match column {
            Column::Numbers(_) => (Physical::DOUBLE, None),
            Column::Texts(_) => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            Column::Files(_) => (Physical::BYTE_ARRAY, None),
        };
        let field = Type::primitive_type_builder(name, physical).with_logical_type(logical);
        field.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
    };
    let fields = table.columns.iter().map(field).collect::<Result<_>>()?;
    Type::group_type_builder("table").with_fields(fields).build()
}

/// Adds `table` as a group of rows.
pub fn write(writer: &mut SerializedFileWriter<Vec<u8>>, table: &Table) -> Result<()> {
    let (mut group, present) = (writer.next_row_group()?, vec![1; table.rows()]);
    for (name, column) in &table.columns {
        let mut out = group.next_column()?.ok_or_else(|| misshapen(name))?;
        let mut write_bytes = |values: Vec<ByteArray>| {
            out.typed::<ByteArrayType>().write_batch(&values, Some(&present), None)
        };
        match column {
            Column::Texts(texts) => {
                write_bytes(texts.iter().map(|text| (&**text).into()).collect())
            }
            Column::Files(files) => write_bytes(files.iter().cloned().map(Into::into).collect()),
            Column::Numbers(values) if !values.iter().any(|value| value.is_nan()) => {
                out.typed::<DoubleType>().write_batch(values, Some(&present), None)
            }
            Column::Numbers(values) => {
                let present = Vec::from_iter(values.iter().map(|value| i16::from(!value.is_nan())));
                let values = Vec::from_iter(values.iter().copied().filter(|value| !value.is_nan()));
                out.typed::<DoubleType>().write_batch(&values, Some(&present), None)
            }
        }?;
        out.close()?;
    }
    group.close().map(drop)
}

fn misshapen(name: &str) -> ParquetError {
    ParquetError::General(format!("the column `{name}` has a type or a length that no table has"))
}

/// The column `index` of all groups of rows, with `absent` for a null.
fn values<T: DataType>(file: &dyn FileReader, index: usize, absent: T::T) -> Result<Vec<T::T>> {
    let (mut values, mut present) = (Vec::new(), Vec::new());
    for group in 0..file.num_row_groups() {
        let column = file.get_row_group(group)?.get_column_reader(index)?;
        get_typed_column_reader::<T>(column).read_records(
            usize::MAX,
            Some(&mut present),
            None,
            &mut values,
        )?;
    }
    if present.len() <= values.len() {
        return Ok(values);
    }
    let mut values = values.into_iter();
    let value =
        |&present: &i16| (present > 0).then(|| values.next()).flatten().unwrap_or(absent.clone());
    Ok(present.iter().map(value).collect())
}

pub fn read(file: &dyn FileReader) -> Result<Table> {
    let (metadata, mut table) = (file.metadata().file_metadata(), Table::default());
    for (index, field) in metadata.schema_descr().columns().iter().enumerate() {
        let bytes = || values::<ByteArrayType>(file, index, Vec::new().into());
        let column = match (field.physical_type(), field.logical_type_ref()) {
            (Physical::DOUBLE, _) => Column::Numbers(values::<DoubleType>(file, index, f64::NAN)?),
            (Physical::BYTE_ARRAY, Some(LogicalType::String)) => Column::Texts(
                bytes()?
                    .iter()
                    .map(|text| text.as_utf8().map(Into::into))
                    .collect::<Result<_>>()?,
            ),
            (Physical::BYTE_ARRAY, None) => {
                Column::Files(bytes()?.iter().map(|file| file.data().to_vec()).collect())
            }
            _ => return Err(misshapen(field.name())),
        };
        if column.rows() as i64 != metadata.num_rows() {
            return Err(misshapen(field.name()));
        }
        table = table.with(field.name(), column);
    }
    Ok(table)
}
