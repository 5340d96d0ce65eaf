//! Reads columns of numbers as people and their programs save them.

mod brackets;
mod line;

use std::sync::Arc;

use super::diagnostic::{Diagnostic, shortened};
use super::source::Source;
use line::{Line, number};

pub struct DataFile {
    source: Arc<Source>,
    /// The columns that hold numbers, counted from 0. There are at least two.
    pub numeric: Vec<usize>,
    /// The line before the rows, if it has a field for each column.
    pub header: Vec<String>,
    /// Each with its line, counted from 1. There is at least one.
    rows: Vec<(usize, Vec<Option<f64>>)>,
}

impl DataFile {
    pub fn parse(source: Arc<Source>) -> Result<Self, Diagnostic> {
        let fail =
            |line: &Line<'_>, cause: String| Diagnostic::at(&source, Some((line.number, 1)), cause);
        let texts = brackets::lines(&source)?;
        let lines: Vec<Line<'_>> = texts
            .iter()
            .map(|(number, text)| Line::new(*number, text))
            .filter(|line| !line.fields.is_empty())
            .collect();
        // A title may hold numbers too, so the rows are told by what most such lines look like.
        let mut shapes: Vec<(usize, Vec<usize>)> = lines
            .iter()
            .map(|line| (line.fields.len(), line.numeric()))
            .filter(|(_, numeric)| numeric.len() > 1)
            .collect();
        shapes.sort();
        let usual = shapes.chunk_by(PartialEq::eq).max_by_key(|alike| {
            (alike.len(), alike[0].1.len() == alike[0].0, std::cmp::Reverse(alike[0].0))
        });
        let (count, numeric) = usual
            .map(|alike| alike[0].clone())
            .ok_or_else(|| Diagnostic::about(&source.name, "no line holds two or more numbers"))?;
        let first = lines
            .iter()
            .position(|line| line.fields.len() == count && line.numeric() == numeric)
            .expect("some line has the usual shape");

        let (model, mut decimal_mark, mut rows) = (&lines[first], None, Vec::new());
        let is_row = |line: &&Line<'_>| {
            line.resembles(model)
                || line.numeric() == numeric
                || line.numeric().len() == line.fields.len().max(2)
        };
        // pandas numbers the columns that have no name, and writes every value with a point.
        let counts_up =
            model.fields.iter().enumerate().all(|(column, field)| *field == column.to_string());
        let has_points =
            |line: &Line<'_>| line.fields.iter().all(|field| field.contains(['.', 'e']));
        if counts_up
            && model.separator != ' '
            && lines.len() > first + 2
            && lines[first + 1..].iter().all(has_points)
        {
            return Err(fail(model, "this line may be a header or a row; remove it, or write its numbers with a decimal point".to_owned()));
        }
        for line in lines[..first].iter().filter(is_row).chain(&lines[first..]) {
            let mut values = vec![None; count];
            for (&column, field) in
                numeric.iter().filter_map(|column| Some((column, *line.fields.get(*column)?)))
            {
                let shown = shortened(field, 40);
                let value = number(field);
                values[column] = Some(value.ok_or_else(|| fail(line, format!("`{shown}` is not a number; if the line is no row of the table, start it with #")))?);
                if field
                    .chars()
                    .find(|mark| ".,".contains(*mark))
                    .is_some_and(|mark| *decimal_mark.get_or_insert(mark) != mark)
                {
                    return Err(fail(
                        line,
                        format!(
                            "`{shown}` is ambiguous: the table has both decimal points and decimal commas"
                        ),
                    ));
                }
            }
            // Only a note at the end of a row may be missing or longer.
            if line.numeric() != numeric && (line.fields.len() != count || numeric.len() == count) {
                return Err(fail(
                    line,
                    format!(
                        "this line has {} columns, and line {} has {count}",
                        line.fields.len(),
                        model.number
                    ),
                ));
            }
            if line.separator != model.separator {
                return Err(fail(
                    line,
                    format!(
                        "this line is ambiguous: its columns are not separated as those of line {} are",
                        model.number
                    ),
                ));
            }
            rows.push((line.number, values));
        }
        let header = lines[..first]
            .last()
            .filter(|line| line.fields.len() == count)
            .map(|line| line.fields.iter().map(ToString::to_string).collect());
        Ok(Self { source: source.clone(), numeric, header: header.unwrap_or_default(), rows })
    }

    /// Two of [`Self::numeric`], each times a factor.
    pub fn pairs(&self, columns: [usize; 2], factors: [f64; 2]) -> Vec<[f64; 2]> {
        self.rows
            .iter()
            .map(|(_, values)| {
                [0, 1].map(|side| values[columns[side]].unwrap_or(f64::NAN) * factors[side])
            })
            .collect()
    }

    pub fn fault(&self, row: usize, cause: impl ToString) -> Diagnostic {
        Diagnostic::at(&self.source, Some((self.rows[row].0, 1)), cause)
    }
}
