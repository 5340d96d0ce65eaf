//! Splits a line into fields, and parses the numbers in them.

use crate::yaml::node::fraction;

/// A spreadsheet writes these codes in place of a number. Their `#` does not start a comment.
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0", "#VALUE", "#REF", "#NUM", "#NAME?", "#NULL"];

/// A line, split into its comment and its fields.
pub struct TextLine<'a> {
    pub number: usize,
    pub text: &'a str,
    /// The text after the comment marker.
    pub comment: &'a str,
    pub separator: char,
    pub fields: Vec<&'a str>,
}

/// Returns whether `text` looks like a Fortran mantissa. The lower edge of a bin, as in `100.0-126`, has more
/// digits before its point or fewer after it.
fn is_mantissa(text: &str) -> bool {
    const FEWEST_DECIMALS: usize = 3;
    let parts = text.trim_start_matches(['+', '-']).split_once('.');
    parts.is_some_and(|(whole, decimals)| whole.len() <= 1 && decimals.len() >= FEWEST_DECIMALS)
}

/// Returns whether `field` is a range of two numbers, such as `100-126`.
pub fn is_bin(field: &str) -> bool {
    let mut cuts = field.match_indices(['-', '–', ':']);
    number(field).is_none()
        && cuts.any(|(at, cut)| {
            [&field[..at], &field[at + cut.len()..]].iter().all(|end| end.parse::<f64>().is_ok())
        })
}

/// Parses a number. It may be a fraction, or have a decimal comma, Fortran's exponents (`1.0D-03` and
/// `0.1234-100`), or Mathematica's exponent and precision mark (``1.`15.9*^-3``).
pub fn number(field: &str) -> Option<f64> {
    if let Ok(usual) = field.parse() {
        return Some(usual);
    }
    let mut plain = field.replace('−', "-").replace(',', ".").replace(['D', 'd'], "e");
    if let Some((digits, rest)) = plain.split_once('`') {
        let is_precision = |character: char| character.is_ascii_digit() || ".`".contains(character);
        plain = format!("{digits}{}", rest.trim_start_matches(is_precision));
    }
    let plain = plain.replace("*^", "e").replace("*10^", "e");
    let without_letter = || {
        let (mantissa, exponent) = plain.split_at_checked(plain.len().checked_sub(4)?)?;
        (exponent.starts_with(['+', '-']) && is_mantissa(mantissa))
            .then(|| format!("{mantissa}e{exponent}").parse().ok())?
    };
    plain
        .parse()
        .ok()
        .or_else(without_letter)
        .or_else(|| fraction(&plain))
        .filter(|_| !field.starts_with(',') && !field.ends_with(','))
}

/// Splits a field in which Fortran left no space before a minus sign. Each number must have an exponent or
/// many decimals, so that a bin such as `0.5-1.0` is not split.
fn unglued(field: &str) -> Option<Vec<&str>> {
    const FEWEST_DECIMALS: usize = 4;
    let starts_number = |at: &usize| {
        field[..*at].ends_with(|before: char| before.is_ascii_digit())
            && field[at + 1..]
                .trim_start_matches(|digit: char| digit.is_ascii_digit())
                .starts_with('.')
    };
    let starts = field.match_indices('-').map(|(at, _)| at).filter(starts_number);
    let cuts: Vec<usize> = [0].into_iter().chain(starts).chain([field.len()]).collect();
    let parts: Vec<&str> = cuts.windows(2).map(|cut| &field[cut[0]..cut[1]]).collect();
    let is_fortran = |part: &&str| {
        number(part).is_some()
            && part.split_once('.').is_some_and(|(_, rest)| rest.len() >= FEWEST_DECIMALS)
    };
    (parts.len() > 1 && parts.iter().all(is_fortran)).then_some(parts)
}

/// Splits `text` into fields, dropping quotes and the trailing empty cells that spreadsheets add.
fn fields(text: &str, separator: char) -> Vec<&str> {
    let mut is_quoted = false;
    let separates = |character: char| {
        is_quoted ^= character == '"';
        !is_quoted && (character == separator || (separator == ' ' && character.is_whitespace()))
    };
    // Old programs end a file with Ctrl-Z.
    let is_padding = |character: char| character.is_whitespace() || "\"'\u{1a}".contains(character);
    let mut fields: Vec<&str> = text
        .split(separates)
        .map(|field| field.trim_matches(is_padding))
        .filter(|field| separator != ' ' || !field.is_empty())
        .flat_map(|field| unglued(field).filter(|_| separator == ' ').unwrap_or(vec![field]))
        .collect();
    fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
    fields
}

impl<'a> TextLine<'a> {
    /// Splits the line `whole`. Unless `tabs_separate`, any run of tabs and spaces counts as one separator.
    pub fn new(line: usize, whole: &'a str, tabs_separate: bool) -> Self {
        let is_comment = |(at, _): &(usize, &str)| {
            !SPREADSHEET_ERRORS.iter().any(|error| whole[*at..].starts_with(error))
        };
        let marks = ["#", "%", "//", "!"].into_iter();
        let starts = marks.filter_map(|mark| Some(whole.match_indices(mark).find(is_comment)?.0));
        let (text, comment) = whole.split_at(starts.min().unwrap_or(whole.len()));
        let comment = comment.trim_start_matches(['#', '%', '/', '!']).trim();
        // If a field between commas holds several numbers, the commas are decimal commas.
        let is_several = |field: &&str| {
            field.contains(char::is_whitespace)
                && field.split_whitespace().filter_map(number).count() > 1
        };
        let separator = [';', '|', ','].into_iter().find(|&separator| text.contains(separator));
        let separator = separator
            .filter(|&separator| separator != ',' || !fields(text, ',').iter().any(is_several))
            .unwrap_or(' ');
        let separator = if tabs_separate { '\t' } else { separator };
        Self { number: line, text, comment, separator, fields: fields(text, separator) }
    }

    /// Returns the number of cells, including trailing empty cells.
    pub fn cells(&self) -> usize {
        1 + self.text.matches(self.separator).count()
    }

    pub fn numeric(&self) -> Vec<usize> {
        (0..self.fields.len()).filter(|&column| number(self.fields[column]).is_some()).collect()
    }

    /// Returns whether this line is more likely a row with a typo than a title or a header, given that rows
    /// have `length` fields and this `separator`.
    pub fn resembles(&self, length: usize, separator: char) -> bool {
        if SPREADSHEET_ERRORS.iter().any(|error| self.text.contains(error)) {
            return true;
        }
        let fields = fields(self.text, separator);
        let mut numbers = fields.iter().filter(|field| number(field).is_some());
        let has_digits = fields.iter().all(|field| field.contains(char::is_numeric));
        let is_alike = fields.len() == length
            && (separator != ' ' || has_digits || number(fields[0]).is_some());
        let starts_with_digits = fields.iter().all(|field| field.starts_with(char::is_numeric));
        (is_alike && starts_with_digits)
            || fields.len() <= length && numbers.any(|field| is_alike || field.contains(['.', ',']))
    }
}
