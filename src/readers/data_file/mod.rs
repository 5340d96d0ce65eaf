//! Reads columns of numbers in the many text formats that people and their programs write.

mod brackets;
mod columns;
mod header;
mod line;
pub mod long;
mod reader;
pub mod role;
mod row;
pub mod scattered;
mod shape;

use std::ops::Range;
use std::sync::Arc;

use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::source::Source;
use header::Header;
pub use line::number;
use line::{TextLine, is_bin};
use reader::RowReader;
pub use row::DataRow;
use row::Gap;
use shape::{RowShape, not_a_number};

const SKIPPED: &str = "skipped, as no row of the table";
const BINS_AS_TEXT: &str =
    "the bins are written as text, which is not read; give the middle of each as a number";

pub struct DataFile {
    pub source: Arc<Source>,
    /// The columns that hold numbers, counted from 0. There are at least two.
    pub numeric: Vec<usize>,
    pub header: Header,
    /// A parsed file has at least one row.
    pub rows: Vec<DataRow>,
}

impl DataFile {
    pub fn parse(source: Arc<Source>) -> Result<Self, Diagnostic> {
        let (file, reader) = Self::begin(source)?;
        file.note_lines(&reader.skipped, SKIPPED);
        Ok(file)
    }

    /// Parses `source`, and also returns the row reader, so that the caller can continue with further lines.
    fn begin(source: Arc<Source>) -> Result<(Self, RowReader), Diagnostic> {
        let texts = brackets::lines(&source)?;
        let read = |tabs_separate: bool| {
            let lines =
                texts.iter().map(|(number, text)| TextLine::new(*number, text, tabs_separate));
            Self::of_lines(&source, &Vec::from_iter(lines), tabs_separate)
        };
        // Several tabs mostly just align the columns, but they may also enclose empty cells.
        let has_empty_cells = ["\t\t", "\t\n"].iter().any(|gap| source.text.contains(gap));
        read(false).or_else(|fault| has_empty_cells.then(|| read(true).ok()).flatten().ok_or(fault))
    }

    fn of_lines(
        source: &Arc<Source>,
        lines: &[TextLine<'_>],
        tabs_separate: bool,
    ) -> Result<(Self, RowReader), Diagnostic> {
        let fail = |line: usize, cause: &str| Diagnostic::at(source, Some((line, 1)), cause);
        let shape = RowShape::of(lines).ok_or_else(|| {
            match lines.iter().find(|line| line.fields.iter().any(|field| is_bin(field))) {
                Some(line) => fail(line.number, BINS_AS_TEXT),
                None => Diagnostic::about(&source.name, "no line holds two or more numbers"),
            }
        })?;
        if may_be_numbered_header(&shape, lines) {
            let cause = "this line may be a header or a row; remove it, or write its numbers with a decimal point";
            return Err(fail(shape.model, cause));
        }
        let (mut reader, mut rows, mut preamble) =
            (RowReader::new(shape, tabs_separate), Vec::new(), Vec::new());
        for line in lines {
            rows.extend(reader.take(line).map_err(|cause| fail(line.number, &cause))?);
            preamble.extend(rows.is_empty().then_some(line));
        }
        let RowShape { separator, columns, numeric, .. } = &reader.shape;
        let header = Header::new(&preamble, *separator, *columns);
        Ok((Self { source: source.clone(), numeric: numeric.clone(), header, rows }, reader))
    }

    /// Returns a table with the column names of a data frame and no rows.
    pub fn of_names(source: Arc<Source>, names: &[String]) -> Self {
        let (numeric, header) = ((0..names.len()).collect(), Header::of_names(names.to_vec()));
        Self { source, numeric, header, rows: Vec::new() }
    }

    /// Adds a single note saying what was `done` with all of `lines`.
    pub fn note_lines(&self, lines: &[usize], done: &str) {
        match lines {
            [] => {}
            [only] => self.source.note(Some(*only), format!("this line is {done}")),
            [first, more @ ..] => {
                self.source
                    .note(Some(*first), format!("this line and {} more are {done}", more.len()));
            }
        }
    }

    /// Swaps rows and columns. The text before a row's numbers becomes the name of the new column.
    pub fn transposed(self) -> Self {
        let name = |row: &DataRow| row.cells[0].clone().err().unwrap_or_default();
        let row = |&column: &usize| DataRow {
            line: self.rows[0].line,
            cells: self.rows.iter().map(|row| row.cells[column].clone()).collect(),
            gap: Gap::default(),
        };
        Self {
            header: Header::of_names(self.rows.iter().map(name).collect()),
            rows: self.numeric.iter().map(row).collect(),
            numeric: (0..self.rows.len()).collect(),
            source: self.source,
        }
    }

    /// Returns the row ranges of the blocks. Two blank lines separate blocks, as in gnuplot. If the file has
    /// no such pair, any blank line or title does.
    pub fn blocks(&self) -> Vec<Range<usize>> {
        let starts = |is_cut: fn(&Gap) -> bool| -> Vec<usize> {
            (1..self.rows.len()).filter(|&row| is_cut(&self.rows[row].gap)).collect()
        };
        let mut cuts = starts(|gap| gap.blank_lines > 1);
        if cuts.is_empty() {
            cuts = starts(|gap| gap.blank_lines > 0 || gap.title.is_some());
        }
        let cuts = [&[0], &cuts[..], &[self.rows.len()]].concat();
        cuts.windows(2).map(|cut| cut[0]..cut[1]).collect()
    }

    /// Rejects a table whose abscissa is not a numeric column: bins written as text, or a YODA object other
    /// than a Scatter2D.
    pub fn check_abscissa(&self) -> Result<(), Diagnostic> {
        let has_bins = |column: usize| {
            let texts =
                Vec::from_iter(self.rows.iter().filter_map(|row| row.cells[column].as_ref().err()));
            // The same range in every row is a label, such as a centrality, and not a bin.
            texts.len() == self.rows.len()
                && texts.iter().all(|text| is_bin(text))
                && texts.windows(2).all(|pair| pair[0] != pair[1])
        };
        if (0..self.rows[0].cells.len()).any(has_bins) {
            return Err(self.fault(0, BINS_AS_TEXT));
        }
        let mut objects =
            self.source.text.lines().filter_map(|line| line.split_once("BEGIN YODA_"));
        if objects.any(|(_, object)| !object.starts_with("SCATTER2D")) {
            let cause = "of YODA's objects only a Scatter2D has x and y among its columns; convert this one to that";
            return Err(Diagnostic::about(&self.source.name, cause));
        }
        Ok(())
    }

    pub fn column(&self, column: usize) -> Result<Vec<f64>, Diagnostic> {
        let value = |(index, row): (usize, &DataRow)| {
            row.cells[column].clone().map_err(|text| self.fault(index, not_a_number(&text)))
        };
        self.rows.iter().enumerate().map(value).collect()
    }

    pub fn fault(&self, row: usize, cause: impl ToString) -> Diagnostic {
        Diagnostic::at(&self.source, self.rows.get(row).map(|row| (row.line, 1)), cause)
    }
}

/// Returns whether the first row may be the header 0, 1, 2, … that pandas writes for unnamed columns. Unlike
/// that header, pandas writes every value with a decimal point or an exponent.
fn may_be_numbered_header(shape: &RowShape, lines: &[TextLine<'_>]) -> bool {
    let counts_up = |line: &TextLine<'_>| {
        line.fields.iter().enumerate().all(|(column, field)| *field == column.to_string())
    };
    let rest = lines.iter().filter(|line| line.number > shape.model && !line.fields.is_empty());
    lines
        .iter()
        .find(|line| line.number == shape.model && line.numeric() == shape.numeric)
        .is_some_and(counts_up)
        && shape.separator != ' '
        && rest.clone().count() > 1
        && rest.flat_map(|line| &line.fields).all(|field| field.contains(['.', 'e']))
}
