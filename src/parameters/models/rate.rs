//! The values of `rate`.

use std::sync::{Arc, LazyLock};

use physics::error::Limit;
use physics::model::rate::{CLOSED_FORMS, Rate};
use physics::model::rate_table::{Function, RateTable};
use physics::model::units::HBAR_C;
use physics::plasma::internal::{Momentum, Normalisation};

use super::name::ModelName;
use super::tables::each_table;
use crate::readers::data_file::role::Role;
use crate::readers::selection::Selection;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node};

pub static RATES: LazyLock<Vec<(&str, RateModel)>> = LazyLock::new(|| {
    let named = closed_forms().map(|(name, rate)| (name, RateModel::Named(rate)));
    named.chain([("oscillator", RateModel::Oscillator)]).collect()
});
pub const RATE_TABLE_KEYS: [&str; 13] = [
    "table", "name", "columns", "rows", "block", "quantity", "unit", "units", "parton", "matched",
    "scale", "tails", "band",
];
/// The names, in the column `band`, of the three tables of a rate with an uncertainty band.
pub const BANDS: [&str; 3] = ["central", "low", "high"];

const QUANTITIES: [(&str, (Function, bool)); 4] = [
    ("V", (Function::Potential, false)),
    ("sigma", (Function::CrossSection, false)),
    ("C(q)", (Function::Potential, true)),
    ("C(b)", (Function::CrossSection, true)),
];
/// Trailing zeros count as rounding, not as a cut-off, once a rate has fallen to this fraction of its start.
const FADED: f64 = 1e-3;
/// A tail's stated exponent gets a warning if it differs by more than this from the slope at the table's end.
const TAIL_MISMATCH: f64 = 0.5;
const CASIMIRS: [(&str, f64); 3] = [("none", 1.0), ("quark", 4.0 / 3.0), ("gluon", 3.0)];
/// The units of momentum and of distance. A collision kernel cannot use the first of each list, which is μ.
const MOMENTA: [(&str, Momentum); 7] = [
    ("mu", Momentum::Mu),
    ("GeV", Momentum::InGeV(1.0)),
    ("MeV", Momentum::InGeV(1e-3)),
    ("1/fm", Momentum::InGeV(HBAR_C)),
    ("T", Momentum::Thermal(0)),
    ("gT", Momentum::Thermal(1)),
    ("g^2T", Momentum::Thermal(2)),
];
const DISTANCES: [(&str, Momentum); 7] = [
    ("1/mu", Momentum::Mu),
    ("1/GeV", Momentum::InGeV(1.0)),
    ("1/MeV", Momentum::InGeV(1e-3)),
    ("fm", Momentum::InGeV(HBAR_C)),
    ("1/T", Momentum::Thermal(0)),
    ("1/gT", Momentum::Thermal(1)),
    ("1/g^2T", Momentum::Thermal(2)),
];

#[derive(Debug, Clone, PartialEq)]
pub enum RateModel {
    /// A closed-form rate, which its name alone specifies.
    Named(Rate),
    Oscillator,
    Table(Arc<RateFile>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct RateFile {
    pub name: ModelName,
    /// The central table, followed by the band's tables if there are any, in the order of [`BANDS`].
    pub tables: Vec<RateTable>,
    /// The unit of the abscissa.
    pub unit: Momentum,
    pub normalisation: Normalisation,
}

/// Returns the rates that their names alone specify.
pub fn closed_forms() -> impl Iterator<Item = (&'static str, Rate)> {
    CLOSED_FORMS.iter().map(|(rate, form)| (form.name, rate.clone()))
}

pub fn rates(node: &Node) -> Result<Vec<RateModel>, Diagnostic> {
    if !node.is_map() {
        return Ok(vec![node.choice("rate", &RATES)?]);
    }
    let fields = node.fields(&RATE_TABLE_KEYS)?;
    let quantity = fields.optional("quantity", |node| node.choice("quantity", &QUANTITIES))?;
    let (function, is_kernel) = quantity.unwrap_or(QUANTITIES[0].1);
    let [abscissas, values] = match function {
        Function::Potential => [&MOMENTA, &DISTANCES],
        Function::CrossSection => [&DISTANCES, &MOMENTA],
    };
    let (unit, normalisation) = if is_kernel {
        kernel(fields, function, [abscissas, values])?
    } else {
        per_opacity(fields, abscissas)?
    };
    let factor = |node: &Node| {
        Limit::new("scale", 1e-30..=1e30).check(node.number()?).map_err(|error| node.error(error))
    };
    let factors = fields.optional("scale", |node| node.pair(factor))?.unwrap_or([1.0; 2]);
    let exponent = |node: &Node| (!node.is_null()).then(|| node.number()).transpose();
    let tails = fields.optional("tails", |node| node.pair(exponent))?.unwrap_or_default();

    each_table(fields, roles(function, is_kernel), |mut file, naming| {
        if fields.get("scale").is_none() {
            file.check_unit(0, abscissas, &unit);
            if let Normalisation::Kernel { unit, .. } = &normalisation {
                file.check_unit(1, values, unit);
            }
        }
        leave_out_ends(&mut file, function)?;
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
        for ((side, stated), own) in
            ["below", "above"].into_iter().zip(tails).zip(tables[0].end_slopes())
        {
            if let Some(stated) = stated.filter(|stated| (stated - own).abs() > TAIL_MISMATCH) {
                file.file.source.warn(None, format!(
                    "the tail {side} the table has the exponent {stated}, but the table ends with {own:.1}; it may be too short, which `error` does not cover for a stated tail"
                ));
            }
        }
        Ok(RateModel::Table(Arc::new(RateFile {
            name: naming.with_digest("tabulated rate", tables[0].digest()),
            tables,
            unit,
            normalisation,
        })))
    })
}

/// Returns the quantities that the two columns of a rate table are read as.
fn roles(function: Function, is_kernel: bool) -> [Role; 2] {
    let [abscissa, values] = match function {
        Function::Potential => {
            [Role::unless(&["q", "Q"], &["r", "b"]), Role::unless(&["V"], &["sigma", "σ"])]
        }
        Function::CrossSection => {
            [Role::unless(&["r"], &["q", "Q", "k"]), Role::unless(&["sigma", "σ"], &["V"])]
        }
    };
    [abscissa, if is_kernel { Role::unless(&["C"], &[]) } else { values }]
}

type Units = [(&'static str, Momentum)];

fn refuse_keys(fields: Fields<'_>, keys: [&str; 2], cause: &str) -> Result<(), Diagnostic> {
    let found = keys.into_iter().find_map(|key| Some((key, fields.get(key)?)));
    found.map_or(Ok(()), |(key, node)| Err(node.error(format!("`{key}` {cause}"))))
}

fn per_opacity(fields: Fields<'_>, units: &Units) -> Result<(Momentum, Normalisation), Diagnostic> {
    refuse_keys(
        fields,
        ["units", "parton"],
        "is for a collision kernel, whose `quantity` is C(q) or C(b); V and sigma take one `unit`",
    )?;
    let unit = fields.optional("unit", |node| node.unit("the abscissa", units))?;
    let is_matched = fields
        .optional("matched", |node| node.choice("value", &[("true", true), ("false", false)]))?;
    Ok((
        unit.unwrap_or(Momentum::Mu),
        Normalisation::PerOpacity { is_matched: is_matched == Some(true) },
    ))
}

/// Reads the units of a collision kernel. Authors differ in both units, so neither has a default.
fn kernel(
    fields: Fields<'_>,
    function: Function,
    units: [&Units; 2],
) -> Result<(Momentum, Normalisation), Diagnostic> {
    refuse_keys(
        fields,
        ["unit", "matched"],
        "is not for a collision kernel, which takes two `units`",
    )?;
    let Some([abscissa, values]) = fields.get("units").map(Node::items) else {
        return Err(fields.get("units").unwrap_or(fields.0).error(
            "a collision kernel needs `units: [ABSCISSA, VALUES]`, as its authors state them",
        ));
    };
    let casimir =
        fields.optional("parton", |node| node.choice("parton", &CASIMIRS))?.unwrap_or(1.0);
    let unit = values.unit("the kernel", &units[1][1..])?;
    Ok((
        abscissa.unit("the abscissa", &units[0][1..])?,
        Normalisation::Kernel { function, unit, casimir },
    ))
}

/// Drops the rows that are artefacts of printing: a non-finite value at 0, and small values rounded to zero.
fn leave_out_ends(file: &mut Selection, function: Function) -> Result<(), Diagnostic> {
    let pairs = file.pairs(file.columns[1])?;
    file.leave_out("left out, having no finite value at 0", |index, _| {
        pairs[index][0] == 0.0 && !pairs[index][1].is_finite()
    });
    let pairs = file.pairs(file.columns[1])?;
    let zeros = pairs.iter().position(|[_, value]| *value != 0.0).unwrap_or(0);
    let last = pairs.iter().rposition(|[_, value]| *value != 0.0).unwrap_or(pairs.len());
    file.leave_out(
        "left out, being rounded to zero; a tail continues the rate there, and it is not cut off",
        |index, _| match function {
            Function::CrossSection => index < zeros && pairs[index][0] > 0.0,
            Function::Potential => index > last && pairs[last][1] <= FADED * pairs[zeros][1],
        },
    );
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
