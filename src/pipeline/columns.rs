//! Reads columns of numbers as people and their programs save them.

use std::sync::Arc;

use super::diagnostic::{Diagnostic, shortened};
use super::source::Source;

pub struct Columns {
    source: Arc<Source>,
    /// Each with its line, counted from 1. There is at least one, and all have one length.
    rows: Vec<(usize, Vec<f64>)>,
}

/// A line's fields, and the character between them.
struct Line<'a> {
    number: usize,
    separator: char,
    fields: Vec<&'a str>,
}

/// It may have a decimal comma, or Fortran's exponents: `1.0D-03`, and `1.0-100`.
fn number(field: &str) -> Option<f64> {
    let plain = field.replace('−', "-").replace(',', ".").replace(['D', 'd'], "e");
    let without_letter = || {
        let (mantissa, exponent) = plain.split_at_checked(plain.len().checked_sub(4)?)?;
        (exponent.starts_with(['+', '-']) && mantissa.contains('.'))
            .then(|| format!("{mantissa}e{exponent}").parse().ok())?
    };
    plain
        .parse()
        .ok()
        .or_else(without_letter)
        .filter(|_| !field.starts_with(',') && !field.ends_with(','))
}

impl<'a> Line<'a> {
    fn new(number: usize, text: &'a str) -> Self {
        let text = ["#", "%", "!", "//"]
            .iter()
            .fold(text, |text, mark| text.split(mark).next().unwrap_or(text));
        let by = |separator: char| {
            let mut is_quoted = false;
            let separates = |character: char| {
                is_quoted ^= character == '"';
                !is_quoted
                    && (character == separator || (separator == ' ' && character.is_whitespace()))
            };
            // Old programs end a file with Ctrl-Z, and spreadsheets pad with empty cells.
            let mut fields: Vec<&str> = text
                .split(separates)
                .map(|field| {
                    field.trim_matches(|character: char| {
                        character.is_whitespace() || "\"'\u{1a}".contains(character)
                    })
                })
                .collect();
            let (first, last) = (
                fields.iter().position(|field| !field.is_empty()),
                fields.iter().rposition(|field| !field.is_empty()),
            );
            fields = first
                .zip(last)
                .map(|(first, last)| fields[first..=last].to_vec())
                .unwrap_or_default();
            fields.retain(|field| separator != ' ' || !field.is_empty());
            Self { number, separator, fields }
        };
        match [';', '|', ','].into_iter().find(|&separator| text.contains(separator)).map(by) {
            // With a space inside a field, the commas were decimal ones.
            Some(line)
                if line.separator != ','
                    || !line.fields.iter().any(|field| field.contains(char::is_whitespace)) =>
            {
                line
            }
            _ => by(' '),
        }
    }

    fn is_numeric(&self) -> bool {
        self.fields.iter().all(|field| number(field).is_some())
    }

    /// Whether it is likelier a row with a slip in it than a title or a header.
    fn resembles(&self, row: &Self) -> bool {
        let has_digits = self
            .fields
            .iter()
            .all(|field| field.contains(|character: char| character.is_ascii_digit()));
        self.fields.len() == row.fields.len()
            && (number(self.fields[0]).is_some()
                || (has_digits && self.fields.iter().any(|field| number(field).is_some())))
    }
}

impl Columns {
    pub fn parse(source: Arc<Source>) -> Result<Self, Diagnostic> {
        let fail =
            |line: &Line<'_>, cause: String| Diagnostic::at(&source, Some((line.number, 1)), cause);
        let lines: Vec<Line<'_>> = (1..)
            .zip(source.text.lines())
            .map(|(number, text)| Line::new(number, text))
            .filter(|line| !line.fields.is_empty())
            .collect();
        let first = lines.iter().position(|line| line.fields.len() > 1 && line.is_numeric());
        let first = first.ok_or_else(|| {
            Diagnostic::about(&source.name, "no line holds two or more numbers and nothing else")
        })?;
        let (model, mut decimal_mark, mut rows) = (&lines[first], None, Vec::new());
        for line in
            lines[..first].iter().filter(|line| line.resembles(model)).chain(&lines[first..])
        {
            let read = |field: &&str| {
                let shown = shortened(field, 40);
                let value = number(field).filter(|value| value.is_finite());
                let value = value.ok_or_else(|| fail(line, format!("`{shown}` is not a finite number; if the line is no row of the table, start it with #")))?;
                match field.chars().find(|mark| ".,".contains(*mark)) {
                    Some(mark) if *decimal_mark.get_or_insert(mark) != mark => Err(fail(
                        line,
                        format!(
                            "`{shown}` is ambiguous: the table has both decimal points and decimal commas"
                        ),
                    )),
                    _ => Ok(value),
                }
            };
            let values = line.fields.iter().map(read).collect::<Result<Vec<f64>, _>>()?;
            if values.len() != model.fields.len() {
                return Err(fail(
                    line,
                    format!(
                        "this line has {} columns, and line {} has {}",
                        values.len(),
                        model.number,
                        model.fields.len()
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
        Ok(Self { source: source.clone(), rows })
    }

    pub fn count(&self) -> usize {
        self.rows[0].1.len()
    }

    /// Two columns, counted from 0, each times a factor.
    pub fn pairs(&self, columns: [usize; 2], factors: [f64; 2]) -> Vec<[f64; 2]> {
        self.rows
            .iter()
            .map(|(_, values)| [0, 1].map(|side| values[columns[side]] * factors[side]))
            .collect()
    }

    pub fn fault(&self, row: usize, cause: impl ToString) -> Diagnostic {
        Diagnostic::at(&self.source, Some((self.rows[row].0, 1)), cause)
    }
}
