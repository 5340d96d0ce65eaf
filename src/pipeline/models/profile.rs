//! The values of `profile`.

use std::sync::Arc;

use super::name;
use super::selection::File;
use crate::numerics::short;
use crate::physics::error::Limit;
use crate::pipeline::diagnostic::Diagnostic;
use crate::pipeline::node::{Fields, Node};
use crate::pipeline::units::HBAR_C;
use crate::{DensityTable, Profile};

pub const PROFILE_TABLE_KEYS: [&str; 5] = ["table", "name", "columns", "quantity", "units"];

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
