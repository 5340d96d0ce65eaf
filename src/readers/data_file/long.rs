//! Streams a table of any length. Only its beginning and one chunk of text are in memory at a time.
//!
//! The beginning is parsed like any other table, and determines the layout of a row. Later lines that clearly
//! have this layout take a fast path, and all others go through the general row reader.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use physics::numerics::interrupt;
use rayon::prelude::*;

use super::DataFile;
use super::DataRow;
use super::SKIPPED;
use super::brackets;
use super::line::TextLine;
use super::reader::RowReader;
use super::shape::not_a_number;
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::encoding;
use crate::yaml::input_files;

/// The size of the beginning, which is enough for a usual preamble and a few hundred rows.
const HEAD_BYTES: usize = 1 << 14;
/// The size of a chunk, whose lines are parsed in parallel.
const BLOCK_BYTES: usize = 1 << 22;
const MAX_LINE_BYTES: usize = 1 << 20;

pub struct LongFile {
    /// The header and the first rows of the file.
    pub head: DataFile,
    reader: RowReader,
    rest: Box<dyn BufRead>,
}

/// Reads the next `bytes` bytes, and then on to the end of the line.
fn next_lines(text: &mut dyn BufRead, bytes: usize) -> io::Result<Vec<u8>> {
    let mut lines = Vec::new();
    text.take(bytes as u64).read_to_end(&mut lines)?;
    match text.take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut lines)? {
        MAX_LINE_BYTES => Err(io::Error::other("it has a line of over 1 MiB, and so is no table")),
        _ => Ok(lines),
    }
}

impl LongFile {
    /// Opens the file `name`, which the pipeline names at `place`.
    pub fn open(place: &Place, name: &str) -> Result<Self, Diagnostic> {
        let path = input_files::path_of(place, name);
        let unreadable = |error| encoding::unreadable(&path, error);
        let mut rest: Box<dyn BufRead> = match input_files::on_disk(place, name)? {
            Some(path) => Box::new(BufReader::new(File::open(path).map_err(unreadable)?)),
            None => Box::new(Cursor::new(input_files::open(place, name)?.text.clone())),
        };
        let head =
            next_lines(&mut rest, HEAD_BYTES).ok().and_then(|head| encoding::streamable(&head));
        let begin = |text: String| DataFile::begin(input_files::source(place, name, text));
        let (head, reader) = match head.filter(|head| !brackets::are_used(head)).map(begin) {
            Some(Ok(begun)) => begun,
            // Other encodings, nested lists and a long preamble need the whole text.
            failed => {
                rest = Box::new(io::empty());
                begin(
                    encoding::read_numbers(&path)
                        .map_err(|fault| failed.and_then(Result::err).unwrap_or(fault))?,
                )?
            }
        };
        Ok(Self { head, reader, rest })
    }

    /// Calls `take` with each row's line number and its values in `columns`. It fails if a value is not
    /// finite or if `take` fails.
    pub fn each_row<const N: usize>(
        mut self,
        columns: [usize; N],
        mut take: impl FnMut(usize, [f64; N]) -> Result<(), String>,
    ) -> Result<(), Diagnostic> {
        let source = self.head.source.clone();
        let mut take = |line: usize, numbers: [f64; N]| match numbers
            .iter()
            .find(|number| !number.is_finite())
        {
            Some(number) => Err(format!("{number} is not a finite number")),
            None => take(line, numbers),
        };
        for (index, row) in self.head.rows.iter().enumerate() {
            chosen(row, columns)
                .and_then(|numbers| take(row.line, numbers))
                .map_err(|cause| self.head.fault(index, cause))?;
        }
        let mut number = source.text.lines().count();
        loop {
            interrupt::check();
            let block = next_lines(&mut self.rest, BLOCK_BYTES)
                .map_err(|error| encoding::unreadable(Path::new(&source.name), error))?;
            if block.is_empty() {
                self.head.note_lines(&self.reader.skipped, SKIPPED);
                return Ok(());
            }
            let (block, reader) = (String::from_utf8_lossy(&block), &mut self.reader);
            let lines: Vec<_> =
                block.par_lines().map(|line| (line, plain(reader, line, columns))).collect();
            for (line, plain) in lines {
                number += 1;
                let numbers = match plain {
                    Some(numbers) => {
                        reader.close_gap();
                        Ok(Some(numbers))
                    }
                    None => reader
                        .take(&TextLine::new(number, line, reader.tabs_separate))
                        .and_then(|row| row.map(|row| chosen(&row, columns)).transpose()),
                };
                let taken = numbers
                    .and_then(|numbers| numbers.map_or(Ok(()), |numbers| take(number, numbers)));
                taken.map_err(|cause| {
                    Diagnostic::about(format!("{}:{number}", source.name), cause)
                })?;
            }
        }
    }
}

fn chosen<const N: usize>(row: &DataRow, columns: [usize; N]) -> Result<[f64; N], String> {
    let mut numbers = [0.0; N];
    for (number, column) in numbers.iter_mut().zip(columns) {
        *number = row.cells[column].clone().map_err(|text| not_a_number(&text))?;
    }
    Ok(numbers)
}

/// The fast path: returns the numbers in `columns`, if `line` has as many fields as a row and Rust's own
/// parser accepts each of them.
fn plain<const N: usize>(reader: &RowReader, line: &str, columns: [usize; N]) -> Option<[f64; N]> {
    let (mut numbers, mut count) = ([0.0; N], 0);
    let mut take = |field: &str| {
        let value = field.parse().ok()?;
        if let Some(index) = columns.iter().position(|&column| column == count) {
            numbers[index] = value;
        }
        count += 1;
        Some(())
    };
    match reader.shape.separator {
        ' ' => line.split_ascii_whitespace().try_for_each(take),
        separator => line.split(separator).try_for_each(|field| take(field.trim_ascii())),
    }?;
    (count == reader.shape.columns && reader.decimal_mark != Some(',')).then_some(numbers)
}
