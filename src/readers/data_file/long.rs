//! Streams a table of any length. Only its beginning and one chunk of text are in memory at a time.
//!
//! The beginning is parsed like any other table, and determines the layout of a row. Later lines that clearly
//! have this layout take a fast path, and all others go through the general row reader.

use std::io::{self, BufRead, Read};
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
        let mut rest = input_files::stream(place, name)?.content;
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
    pub fn each_row(
        mut self,
        columns: &[usize],
        mut take: impl FnMut(usize, &[f64]) -> Result<(), String>,
    ) -> Result<(), Diagnostic> {
        let source = self.head.source.clone();
        let mut take = |line: usize, numbers: &[f64]| match numbers
            .iter()
            .find(|number| !number.is_finite())
        {
            Some(number) => Err(format!("{number} is not a finite number")),
            None => take(line, numbers),
        };
        for (index, row) in self.head.rows.iter().enumerate() {
            chosen(row, columns)
                .and_then(|numbers| take(row.line, &numbers))
                .map_err(|cause| self.head.fault(index, cause))?;
        }
        let slots = Vec::from_iter(
            (0..self.reader.shape.columns)
                .map(|column| columns.iter().position(|&own| own == column)),
        );
        let (mut number, mut values) = (source.text.lines().count(), Vec::new());
        loop {
            interrupt::check();
            let block = next_lines(&mut self.rest, BLOCK_BYTES)
                .map_err(|error| encoding::unreadable(Path::new(&source.name), error))?;
            if block.is_empty() {
                self.head.note_lines(&self.reader.skipped, SKIPPED);
                return Ok(());
            }
            let (block, reader) = (String::from_utf8_lossy(&block), &mut self.reader);
            for lines in block.par_lines().collect::<Vec<_>>().chunks(BLOCK_BYTES / columns.len()) {
                values.resize(lines.len() * columns.len(), 0.0);
                let rows = lines.par_iter().zip(values.par_chunks_mut(columns.len()));
                let are_plain: Vec<_> =
                    rows.map(|(line, row)| plain(reader, line, &slots, row)).collect();
                for ((line, is_plain), row) in
                    lines.iter().zip(are_plain).zip(values.chunks(columns.len()))
                {
                    number += 1;
                    let taken = if is_plain {
                        reader.close_gap();
                        take(number, row)
                    } else {
                        reader.take(&TextLine::new(number, line, reader.tabs_separate)).and_then(
                            |row| row.map_or(Ok(()), |row| take(number, &chosen(&row, columns)?)),
                        )
                    };
                    taken.map_err(|cause| {
                        Diagnostic::about(format!("{}:{number}", source.name), cause)
                    })?;
                }
            }
        }
    }
}

fn chosen(row: &DataRow, columns: &[usize]) -> Result<Vec<f64>, String> {
    let number = |&column: &usize| row.cells[column].clone().map_err(|text| not_a_number(&text));
    columns.iter().map(number).collect()
}

/// The fast path: puts each field of `line` at its place in `row`, which `slots` gives. Returns whether the line
/// has as many fields as a row, and Rust's own parser accepts each of them.
fn plain(reader: &RowReader, line: &str, slots: &[Option<usize>], row: &mut [f64]) -> bool {
    let mut slots = slots.iter();
    let mut take = |field: &str| {
        let value = field.parse().ok()?;
        if let Some(slot) = *slots.next()? {
            row[slot] = value;
        }
        Some(())
    };
    let taken = match reader.shape.separator {
        ' ' => line.split_ascii_whitespace().try_for_each(take),
        separator => line.split(separator).try_for_each(|field| take(field.trim_ascii())),
    };
    taken.is_some() && slots.next().is_none() && reader.decimal_mark != Some(',')
}
