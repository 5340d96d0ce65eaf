//! The values of `rate`.

use std::sync::Arc;

use super::selection::File;
use super::{name, pair};
use crate::RateTable;
use crate::physics::error::Limit;
use crate::physics::rate_table::Function;
use crate::pipeline::diagnostic::Diagnostic;
use crate::pipeline::node::Node;
use crate::pipeline::units::HBAR_C;

pub const RATES: [(&str, RateModel); 3] =
    [("yukawa", RateModel::Yukawa), ("htl", RateModel::Htl), ("oscillator", RateModel::Oscillator)];
pub const RATE_TABLE_KEYS: [&str; 8] =
    ["table", "name", "columns", "quantity", "unit", "scale", "tails", "band"];
/// The tables of a rate with an uncertainty, as the column `band` names them.
pub const BANDS: [&str; 3] = ["central", "low", "high"];

/// Each unit with the momentum that goes with it, in GeV. `None` stands for μ.
const MOMENTA: [(&str, Option<f64>); 4] =
    [("mu", None), ("GeV", Some(1.0)), ("MeV", Some(1e-3)), ("1/fm", Some(HBAR_C))];
const DISTANCES: [(&str, Option<f64>); 3] =
    [("1/mu", None), ("1/GeV", Some(1.0)), ("fm", Some(HBAR_C))];

#[derive(Debug, Clone, PartialEq)]
pub enum RateModel {
    Yukawa,
    Htl,
    Oscillator,
    Table(Arc<RateFile>),
}

#[derive(Debug, PartialEq)]
pub struct RateFile {
    pub name: String,
    /// In the order of [`BANDS`].
    pub tables: Vec<RateTable>,
    /// Its unit of momentum in GeV, unless that is μ.
    pub unit: Option<f64>,
}

pub fn rate(node: &Node) -> Result<RateModel, Diagnostic> {
    if !node.is_map() {
        return node.choice("rate", &RATES);
    }
    let fields = node.fields(&RATE_TABLE_KEYS)?;
    let is_sigma = fields
        .optional("quantity", |node| node.choice("quantity", &[("V", false), ("sigma", true)]))?
        == Some(true);
    let unit = fields
        .optional("unit", |node| {
            node.unit("the abscissa", if is_sigma { &DISTANCES } else { &MOMENTA })
        })?
        .flatten();
    let factor = |node: &Node| {
        Limit::new("scale", 1e-30..=1e30).check(node.number()?).map_err(|error| node.error(error))
    };
    let factors = fields.optional("scale", |node| pair(node, factor))?.unwrap_or([1.0; 2]);
    let exponent = |node: &Node| (!node.is_null()).then(|| node.number()).transpose();
    let tails = fields.optional("tails", |node| pair(node, exponent))?.unwrap_or_default();

    let file = File::open(fields)?;
    let band = fields.optional("band", |node| file.two_columns(node))?;
    if let Some([low, high]) = band {
        let [below, above] = [[low, file.columns[1]], [file.columns[1], high]]
            .map(|columns| file.numbers.pairs(columns, [1.0; 2]));
        if let Some(row) = below
            .iter()
            .zip(&above)
            .position(|([low, value], [_, high])| low > value || value > high)
        {
            return Err(file.numbers.fault(row, "the band does not enclose the value; it takes the lower and the upper value, not errors"));
        }
    }
    let table = |column: usize| {
        let function = if is_sigma { Function::CrossSection } else { Function::Potential };
        let rows = file.numbers.pairs([file.columns[0], column], [1.0; 2]);
        RateTable::new(function, &rows, factors, tails).map_err(|error| file.locate(error))
    };
    let tables = [file.columns[1]]
        .into_iter()
        .chain(band.into_iter().flatten())
        .map(table)
        .collect::<Result<Vec<_>, _>>()?;
    Ok(RateModel::Table(Arc::new(RateFile {
        name: name(fields, tables[0].digest())?,
        tables,
        unit,
    })))
}
