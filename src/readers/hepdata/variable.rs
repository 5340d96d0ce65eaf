//! The contents of a HEPData table, common to the CSV and YAML formats.

use figure::spec::Measured;

use crate::readers::data_file::number;
use crate::yaml::text::shortened;

/// One entry of an independent variable: a value, two bin edges, or both.
#[derive(Clone, Copy, PartialEq)]
pub struct Bin {
    pub value: Option<f64>,
    pub ends: Option<[f64; 2]>,
}

impl Bin {
    /// Returns the value, by default the bin centre, with the bin as its error bar. An open-ended bin without
    /// a value gives `None`.
    pub fn measured(self) -> Option<Measured> {
        let ends = self.ends.filter(|[low, high]| (low + high).is_finite());
        let value = self.value.or(ends.map(|[low, high]| low.midpoint(high)))?;
        let errors = ends.map_or([0.0; 2], |[a, b]| [value - a.min(b), a.max(b) - value]);
        value.is_finite().then_some(Measured { value, errors: errors.map(|error| error.max(0.0)) })
    }
}

/// One value of a dependent variable. Each uncertainty has a label and two signed shifts.
pub struct Entry {
    pub value: f64,
    pub shifts: Vec<(String, [f64; 2])>,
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
}

/// Parses a finite number. An empty cell or `-` gives `None`.
pub fn value(text: &str) -> Result<Option<f64>, String> {
    match number(text.trim()).filter(|value| value.is_finite()) {
        None if !["", "-"].contains(&text.trim()) => {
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
