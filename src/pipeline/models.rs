//! The values of `rate` and `profile`, which may name a table.

use std::sync::Arc;

use super::data_file::DataFile;
use super::diagnostic::Diagnostic;
use super::node::{Fields, Node};
use super::source;
use super::units::HBAR_C;
use crate::numerics::short;
use crate::physics::error::Limit;
use crate::physics::rate_table::Function;
use crate::{DensityTable, Error, Profile, RateTable};

pub const RATES: [(&str, RateModel); 3] =
    [("yukawa", RateModel::Yukawa), ("htl", RateModel::Htl), ("oscillator", RateModel::Oscillator)];
pub const RATE_TABLE_KEYS: [&str; 8] =
    ["table", "name", "columns", "quantity", "unit", "scale", "tails", "band"];
pub const PROFILE_TABLE_KEYS: [&str; 5] = ["table", "name", "columns", "quantity", "units"];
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

#[derive(Debug, Clone, PartialEq)]
pub struct ProfileModel {
    pub profile: Profile,
    pub name: Arc<str>,
    /// What a table in physical units says of L in fm, and of the mean temperature in GeV.
    pub length: Option<f64>,
    pub temperature: Option<f64>,
}

impl ProfileModel {
    pub fn brick() -> Self {
        Self::named(Profile::Brick, "brick")
    }

    fn named(profile: Profile, name: &str) -> Self {
        Self { profile, name: name.into(), length: None, temperature: None }
    }
}

fn pair<T>(
    node: &Node,
    read: impl FnMut(&Node) -> Result<T, Diagnostic>,
) -> Result<[T; 2], Diagnostic> {
    node.each(read)?.try_into().map_err(|_| node.error("expected a list of two"))
}

/// A file's numbers, and the two columns that hold the function.
struct File {
    numbers: DataFile,
    columns: [usize; 2],
}

impl File {
    fn open(fields: Fields<'_>) -> Result<Self, Diagnostic> {
        let node = fields.required("table")?;
        let mut file = Self {
            numbers: DataFile::parse(source::open(&node.place, &node.text()?)?)?,
            columns: [0, 1],
        };
        let is_abscissa = |column: usize| {
            let name = file
                .numbers
                .header
                .get(column)
                .and_then(|name| name.split(|letter: char| !letter.is_alphabetic()).next());
            name.is_some_and(|name| ["q", "r", "tau", "τ", "time"].contains(&name))
        };
        let choose = |cause: String| {
            Err(file
                .numbers
                .fault(0, format!("{cause}; say which two are meant, as in `columns: [1, 2]`")))
        };
        file.columns = match (fields.get("columns"), &file.numbers.numeric[..]) {
            (Some(node), _) => file.two_columns(node)?,
            (None, &[first, second]) if is_abscissa(second) && !is_abscissa(first) => {
                return choose("the header has the abscissa in the second column".to_owned());
            }
            (None, &[first, second]) => [first, second],
            (None, more) => {
                return choose(format!("the table has {} columns of numbers", more.len()));
            }
        };
        Ok(file)
    }

    fn two_columns(&self, node: &Node) -> Result<[usize; 2], Diagnostic> {
        let numeric = || self.numbers.numeric.iter().copied();
        let column = |node: &Node| {
            let (number, known) =
                (node.number()?, Vec::from_iter(numeric().map(|column| column + 1)));
            numeric()
                .find(|&column| (column + 1) as f64 == number)
                .ok_or_else(|| node.expected(&format!("one of the columns {known:?}")))
        };
        Some(pair(node, column)?)
            .filter(|[first, second]| first != second)
            .ok_or_else(|| node.error("the two columns are the same"))
    }

    fn locate(&self, error: Error) -> Diagnostic {
        match error {
            Error::BadTable { row, cause } => self.numbers.fault(row, cause),
            other => self.numbers.fault(0, other),
        }
    }
}

/// By default a table is named after its content. Its file's name would enter the keys of plots.
fn name(fields: Fields<'_>, digest: &str) -> Result<String, Diagnostic> {
    Ok(fields.optional("name", Node::text)?.unwrap_or_else(|| format!("table {}", &digest[..6])))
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

pub fn profile(node: &Node) -> Result<ProfileModel, Diagnostic> {
    if !node.is_map() {
        let shapes = [
            ("brick", None),
            ("power_law", Some("{power_law: {t0: 0.1, exponent: 1}}")),
            ("exponential", Some("{exponential: {t0: 0.3}}")),
            ("table", Some("{table: FILE}")),
        ];
        return node.choice("profile", &shapes)?.map_or(Ok(ProfileModel::brick()), |example| {
            Err(node.error(format!("write it as {example}")))
        });
    }
    if node.get("table").is_some() {
        return profile_table(node.fields(&PROFILE_TABLE_KEYS)?);
    }
    let number = |law: Fields<'_>, limit: Limit| {
        let node = law.required(limit.name)?;
        limit.check(node.number()?).map_err(|error| node.error(error))
    };
    let fields = node.fields(&["power_law", "exponential", "table"])?;
    match (fields.get("power_law"), fields.get("exponential")) {
        (Some(law), None) => {
            let law = law.fields(&["t0", "exponent"])?;
            let (t0, exponent) = (number(law, Limit::ONSET)?, number(law, Limit::EXPONENT)?);
            Ok(ProfileModel::named(
                Profile::PowerLaw { t0, exponent },
                &format!("power_law(t0={}, exponent={})", short(t0), short(exponent)),
            ))
        }
        (None, Some(law)) => {
            let t0 = number(law.fields(&["t0"])?, Limit::ONSET)?;
            Ok(ProfileModel::named(
                Profile::Exponential { t0 },
                &format!("exponential(t0={})", short(t0)),
            ))
        }
        _ => Err(node.error("expected one of power_law, exponential and table")),
    }
}

fn profile_table(fields: Fields<'_>) -> Result<ProfileModel, Diagnostic> {
    let is_temperature = fields.optional("quantity", |node| {
        node.choice("quantity", &[("density", false), ("temperature", true)])
    })? == Some(true);
    let units = |node: &Node| match node.items() {
        [time, rest @ ..] if rest.len() <= usize::from(is_temperature) => Ok((
            time.unit("time", &[("fm", 1.0), ("1/GeV", HBAR_C)])?,
            rest.first()
                .map(|unit| {
                    unit.unit("temperature", &[("GeV", 1.0), ("MeV", 1e-3), ("1/fm", HBAR_C)])
                })
                .transpose()?,
        )),
        _ => Err(node.error(
            "expected a unit of time, such as fm, or with `quantity: temperature` also [fm, GeV]",
        )),
    };
    let (units, file) = (fields.optional("units", units)?, File::open(fields)?);
    let build =
        if is_temperature { DensityTable::from_temperature } else { DensityTable::from_density };
    let table =
        build(&file.numbers.pairs(file.columns, [1.0; 2])).map_err(|error| file.locate(error))?;
    let [length, mean] = table.scales();
    Ok(ProfileModel {
        name: name(fields, table.digest())?.into(),
        length: units.map(|(time, _)| time * length),
        temperature: units.and_then(|(_, temperature)| Some(temperature? * mean)),
        profile: Profile::Table(table),
    })
}
