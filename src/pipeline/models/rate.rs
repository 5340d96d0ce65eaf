//! The values of `rate`.

use std::sync::Arc;

use super::selection::Selection;
use super::{ModelName, each_table, pair};
use crate::RateTable;
use crate::physics::error::Limit;
use crate::physics::rate_table::Function;
use crate::pipeline::diagnostic::Diagnostic;
use crate::pipeline::node::Node;
use crate::pipeline::units::HBAR_C;

pub const RATES: [(&str, RateModel); 3] =
    [("yukawa", RateModel::Yukawa), ("htl", RateModel::Htl), ("oscillator", RateModel::Oscillator)];
pub const RATE_TABLE_KEYS: [&str; 10] =
    ["table", "name", "columns", "rows", "block", "quantity", "unit", "scale", "tails", "band"];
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

#[derive(Debug, Clone, PartialEq)]
pub struct RateFile {
    pub name: ModelName,
    /// In the order of [`BANDS`].
    pub tables: Vec<RateTable>,
    /// Its unit of momentum in GeV, unless that is μ.
    pub unit: Option<f64>,
}

pub fn rates(node: &Node) -> Result<Vec<RateModel>, Diagnostic> {
    if !node.is_map() {
        return Ok(vec![node.choice("rate", &RATES)?]);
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

    let function = if is_sigma { Function::CrossSection } else { Function::Potential };
    each_table(fields, |mut file, naming| {
        if fields.get("scale").is_none() {
            file.check_unit(0, if is_sigma { &DISTANCES } else { &MOMENTA }, &unit);
        }
        leave_out_start(&mut file, function)?;
        let band = fields.optional("band", |node| band(&file, node))?;
        let table = |column: usize| {
            RateTable::new(function, &file.pairs(column)?, factors, tails)
                .map_err(|error| file.locate(error))
        };
        let tables = [file.columns[1]]
            .into_iter()
            .chain(band.into_iter().flatten())
            .map(table)
            .collect::<Result<Vec<_>, _>>()?;
        Ok(RateModel::Table(Arc::new(RateFile {
            name: naming.with_digest(tables[0].digest()),
            tables,
            unit,
        })))
    })
}

/// Programs print a pole at q = 0 as it comes, and the smallest cross-sections as zero.
fn leave_out_start(file: &mut Selection, function: Function) -> Result<(), Diagnostic> {
    let pairs = file.pairs(file.columns[1])?;
    file.leave_out("left out, having no finite value at 0", |index, _| {
        pairs[index][0] == 0.0 && !pairs[index][1].is_finite()
    });
    let pairs = file.pairs(file.columns[1])?;
    let zeros = pairs.iter().position(|[_, value]| *value != 0.0).unwrap_or(0);
    file.leave_out("left out, being rounded to zero", |index, _| {
        function == Function::CrossSection && index < zeros && pairs[index][0] > 0.0
    });
    Ok(())
}

fn band(file: &Selection, node: &Node) -> Result<[usize; 2], Diagnostic> {
    let [low, high] = file.two_columns(node)?;
    let [lows, values, highs] = [low, file.columns[1], high].map(|column| file.file.column(column));
    let (lows, values, highs) = (lows?, values?, highs?);
    match (0..values.len()).find(|&row| lows[row] > values[row] || values[row] > highs[row]) {
        Some(row) => Err(file.file.fault(row, "the band does not enclose the value; it takes the lower and the upper value, not errors")),
        None => Ok([low, high]),
    }
}
