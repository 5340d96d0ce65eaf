//! The contents of a HEPData table, common to its formats.

use figure::spec::Measured;

use crate::readers::data_file::number;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::text::shortened;

/// What a table writes where it has no number.
const NOTHING: [&str; 9] = ["", "-", "--", "---", "–", "null", "none", "nan", "n/a"];

/// One entry of an independent variable: a value, two bin edges, or both. A label has neither.
#[derive(Clone, Copy, PartialEq)]
pub struct Bin {
    pub value: Option<f64>,
    pub ends: Option<[f64; 2]>,
}

impl Bin {
    /// Reads a number, a range such as `0-10%`, or a label.
    pub fn of_text(text: &str) -> Self {
        let plain = |text: &str| text.trim().parse().ok().filter(|own: &f64| own.is_finite());
        let range = text.trim_end_matches(['%', '\\', ' ']).split_once(['-', '–']);
        let ends = range.and_then(|(low, high)| Some([plain(low)?, plain(high)?]));
        Self { value: number(text.trim()).filter(|own| !own.is_nan() && ends.is_none()), ends }
    }

    /// Returns the value, by default the bin centre, with the bin as its error bar. An open-ended bin without
    /// a value gives `None`.
    pub fn measured(self) -> Option<Measured> {
        let ends = self.ends.filter(|[low, high]| (low + high).is_finite());
        let value = self.value.or(ends.map(|[low, high]| low.midpoint(high)))?;
        let errors = ends.map_or([0.0; 2], |[a, b]| [value - a.min(b), a.max(b) - value]);
        value.is_finite().then_some(Measured { value, errors: errors.map(|error| error.max(0.0)) })
    }
}

/// Uncertainties, each with its label and two signed shifts.
pub type Shifts = Vec<(String, [f64; 2])>;

/// One value of a dependent variable.
pub struct Entry {
    pub value: f64,
    pub shifts: Shifts,
}

impl Entry {
    /// Combines the uncertainties in `labels` as HEPData does: downward and upward shifts are added in
    /// quadrature separately.
    pub fn measured(&self, labels: &[String]) -> Measured {
        let total = |sign: f64| {
            let chosen = self.shifts.iter().filter(|(label, _)| labels.contains(label));
            chosen.map(|(_, [a, b])| (sign * a).max(sign * b).max(0.0)).fold(0.0, f64::hypot)
        };
        Measured { value: self.value, errors: [total(-1.0), total(1.0)] }
    }
}

/// A dependent variable, together with the table's independent variables.
pub struct Variable {
    pub name: String,
    /// The conditions that distinguish this variable from the others, such as a centrality.
    pub qualifiers: Vec<String>,
    pub abscissas: Vec<(String, Vec<Bin>)>,
    /// An entry is `None` where the table has no value.
    pub entries: Vec<Option<Entry>>,
    /// The first value that is text, such as an upper limit.
    pub text: Option<String>,
    /// The first fault in its entries. It matters only if this variable is drawn.
    pub fault: Option<Diagnostic>,
}

impl Variable {
    pub fn new(name: String, abscissas: Vec<(String, Vec<Bin>)>) -> Self {
        let (qualifiers, entries) = Default::default();
        Self { name, qualifiers, abscissas, entries, text: None, fault: None }
    }

    /// Adds the entry whose value is `text`. `shifts` gives the uncertainties of that value.
    pub fn add(&mut self, text: &str, shifts: impl FnOnce(f64) -> Result<Shifts, Diagnostic>) {
        let central = value(text).unwrap_or_else(|_| {
            self.text.get_or_insert_with(|| shortened(text, 40));
            None
        });
        let entry = central.map(|value| shifts(value).map(|shifts| Entry { value, shifts }));
        self.entries.push(entry.transpose().unwrap_or_else(|fault| {
            self.fault.get_or_insert(fault);
            None
        }));
    }
}

/// Parses a finite number. A cell that is empty, or has a dash or the like, gives `None`.
pub fn value(text: &str) -> Result<Option<f64>, String> {
    match number(text.trim()).filter(|value| value.is_finite()) {
        None if !NOTHING.iter().any(|own| own.eq_ignore_ascii_case(text.trim())) => {
            Err(format!("`{}` is not a finite number", shortened(text, 40)))
        }
        value => Ok(value),
    }
}

/// Parses an uncertainty, which is absolute or a percentage of `central`.
pub fn shift(text: &str, central: f64) -> Result<f64, String> {
    let (digits, unit) =
        text.trim().strip_suffix('%').map_or((text, 1.0), |digits| (digits, 0.01 * central));
    Ok(unit * value(digits)?.unwrap_or(0.0))
}
