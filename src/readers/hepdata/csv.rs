//! Reads HEPData's CSV: `#:` metadata lines, and a header with rows for each dependent variable.

use std::sync::Arc;

use super::variable::{Bin, Variable, shift};
use crate::readers::data_file::number;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::source::Source;

const MARK: &str = "#:";
/// The line that follows the description, whose continuation lines may lack the `#:` prefix.
const AFTER_DESCRIPTION: &str = "#: data_file";

fn unquoted(line: &str) -> &str {
    line.trim_start_matches([' ', '"'])
}

/// Returns whether `text` has HEPData's metadata lines, or HEPData's column names for errors or bins.
pub fn is_csv(text: &str) -> bool {
    text.lines().any(|line| {
        let has = |end: &str| {
            line.split([',', ';', '\t']).any(|name| name.trim_end_matches('"').ends_with(end))
        };
        let is_header =
            !line.starts_with('#') && ((has(" +") && has(" -")) || (has(" LOW") && has(" HIGH")));
        is_header
            || ["#: table_doi", "#: name", AFTER_DESCRIPTION]
                .iter()
                .any(|key| unquoted(line).starts_with(key))
    })
}

/// Splits a line into cells. Beyond the first `kept`, it drops the empty cells that spreadsheets append.
fn cells(line: &str, separator: u8, kept: usize) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    let mut cells =
        Vec::from_iter(record.iter().map(|cell| cell.trim().trim_matches(['\'', '"']).to_owned()));
    cells.truncate(
        cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1).max(kept),
    );
    cells
}

/// The meaning of each column, according to a header line.
struct Header {
    names: Vec<String>,
    /// For each independent variable, the columns of its value and of its two bin edges.
    abscissas: Vec<[Option<usize>; 3]>,
    values: usize,
    /// The first column of each `+`/`-` pair of uncertainties.
    errors: Vec<usize>,
}

impl Header {
    fn new(names: Vec<String>) -> Result<(Self, Variable), String> {
        let pairs = names
            .rchunks_exact(2)
            .take_while(|pair| pair[0].ends_with(" +") && pair[1].ends_with(" -"));
        let end = names.len() - 2 * pairs.count();
        let values = end
            .checked_sub(1)
            .filter(|&values| values > 0)
            .ok_or("this header has no two variables")?;
        let (mut variables, mut abscissas) = (Vec::<(String, Vec<Bin>)>::new(), Vec::new());
        for (column, name) in names[..values].iter().enumerate() {
            let ends = [(1, " LOW"), (2, " HIGH")]
                .into_iter()
                .find_map(|(role, end)| Some((role, name.strip_suffix(end)?)));
            let (role, name) = ends.unwrap_or((0, name));
            if role == 0 || variables.last().is_none_or(|(last, _)| last != name) {
                variables.push((name.to_owned(), Vec::new()));
                abscissas.push([None; 3]);
            }
            abscissas[variables.len() - 1][role] = Some(column);
        }
        let variable = Variable::new(names[values].clone(), variables);
        Ok((
            Self { abscissas, values, errors: (end..names.len()).step_by(2).collect(), names },
            variable,
        ))
    }

    fn read(
        &self,
        row: &[String],
        variable: &mut Variable,
        fail: impl Fn(String) -> Diagnostic,
    ) -> Result<(), Diagnostic> {
        if row.len() != self.names.len() {
            let [own, header] = [row.len(), self.names.len()];
            return Err(fail(format!("this line has {own} columns, and its header has {header}")));
        }
        for (columns, (_, bins)) in self.abscissas.iter().zip(&mut variable.abscissas) {
            let [own, low, high] = columns.map(|column| Some(Bin::of_text(&row[column?])));
            let ends = low.zip(high).and_then(|(low, high)| Some([low.value?, high.value?]));
            let value = own.and_then(|own| own.value);
            bins.push(Bin { value, ends: ends.or(own.and_then(|own| own.ends)) });
        }
        variable.add(&row[self.values], |central| {
            let side = |column: usize| shift(&row[column], central).map_err(&fail);
            let pair = |&first: &usize| {
                let label = self.names[first].trim_end_matches(" +").to_owned();
                Ok((label, [side(first)?, side(first + 1)?]))
            };
            self.errors.iter().map(pair).collect()
        });
        Ok(())
    }
}

pub fn variables(source: &Arc<Source>) -> Result<Vec<Variable>, Diagnostic> {
    let lines = Vec::from_iter(source.text.lines());
    let start =
        lines.iter().position(|line| unquoted(line).starts_with(AFTER_DESCRIPTION)).unwrap_or(0);
    // A spreadsheet may have changed the separator. It is detected in the last row, which has no free text.
    let last = lines
        .iter()
        .rfind(|line| line.contains(char::is_numeric) && !unquoted(line).starts_with('#'));
    let separator = [b';', b'\t']
        .into_iter()
        .find(|&mark| last.is_some_and(|line| line.trim().contains(char::from(mark))))
        .unwrap_or(b',');
    let (mut variables, mut qualifiers, mut header) =
        (Vec::<Variable>::new(), Vec::new(), None::<Header>);
    let mut follows_gap = true;
    for (index, line) in lines.iter().enumerate().skip(start) {
        let (row, fail) = (cells(line, separator, 0), |cause: String| {
            Diagnostic::at(source, Some((index + 1, 1)), cause)
        });
        let is_gap = row.first().is_none_or(|first| first.starts_with('#'));
        let is_header = follows_gap && row.iter().take(2).all(|cell| number(cell).is_none());
        match (&header, variables.last_mut()) {
            _ if is_gap => {
                let name = row
                    .first()
                    .and_then(|first| first.strip_prefix(MARK))
                    .filter(|name| !name.contains(": "));
                qualifiers.extend(
                    name.zip(row.last()).map(|(name, value)| format!("{} = {value}", name.trim())),
                );
            }
            (Some(header), Some(variable)) if !is_header => {
                header.read(&cells(line, separator, header.names.len()), variable, fail)?
            }
            _ if !is_header => return Err(fail("a header is missing above this row".to_owned())),
            _ => {
                let (new, variable) = Header::new(row).map_err(fail)?;
                variables
                    .push(Variable { qualifiers: std::mem::take(&mut qualifiers), ..variable });
                header = Some(new);
            }
        }
        follows_gap = is_gap;
    }
    Ok(variables)
}
