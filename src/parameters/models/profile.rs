//! The values of `profile`.

use std::sync::Arc;

use physics::error::Limit;
use physics::model::history::DensityTable;
use physics::model::profile::Profile;
use physics::plasma::Bjorken;
use table::digits::{round, short};

use super::collision::{Grid, bjorken, grids};
use super::events::{Events, events};
use super::glauber::{Class, classes};
use super::name::ModelName;
use super::tables::each_table;
use crate::readers::data_file::role::Role;
use crate::readers::selection::Selection;
use crate::readers::temperatures::{FREEZE_OUT, TEMPERATURES, TIMES, warn_if_too_hot};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::{Fields, Node};

pub const PROFILE_TABLE_KEYS: [&str; 8] =
    ["table", "name", "columns", "rows", "block", "quantity", "units", "freeze_out_GeV"];
/// Only clearly wrong column names get a warning, because a plot digitiser calls its columns x and y.
const TIME: Role =
    Role::unless(Role::TIME.symbols, &["i", "it", "itau", "step", "index", "r", "q"]);
const TEMPERATURE: Role = Role::unless(
    Role::TEMPERATURE.symbols,
    &["e", "eps", "epsilon", "energy", "ed", "n", "rho", "density", "s", "entropy", "P", "qhat"],
);
const DENSITY: Role = Role::unless(
    &["the density", "density", "n"],
    &["T", "temp", "Temp", "temperature", "Temperature", "e", "eps", "epsilon", "energy", "ed"],
);

#[derive(Debug, Clone, PartialEq)]
pub enum Collision {
    Bjorken(Bjorken),
    Grid(Arc<Grid>),
    Events(Arc<Events>),
    Glauber(Arc<Class>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct ProfileModel {
    pub profile: Profile,
    pub name: ModelName,
    /// The length L in fm and the mean temperature in GeV, if a table in physical units determines them.
    pub length: Option<f64>,
    pub temperature: Option<f64>,
    /// If this is set, `profile`, `length` and `temperature` are unused, since they differ from path to path.
    pub collision: Option<Collision>,
}

impl ProfileModel {
    pub fn brick() -> Self {
        Self::named(Profile::Brick, "brick", "brick".to_owned())
    }

    fn named(profile: Profile, name: &str, label: String) -> Self {
        let name = ModelName::labelled(name, [label.clone(), label]);
        Self { profile, name, length: None, temperature: None, collision: None }
    }

    fn of_collision((collision, name): (Collision, ModelName)) -> Self {
        Self { collision: Some(collision), name, ..Self::brick() }
    }

    pub fn gives_temperature(&self) -> bool {
        self.temperature.is_some() || self.collision.is_some()
    }

    /// Returns whether the profile determines the length, so that `L_fm` cannot be set.
    pub fn fixes_length(&self) -> bool {
        self.length.is_some() || self.is_grid() || self.is_glauber()
    }

    pub fn is_grid(&self) -> bool {
        matches!(self.collision, Some(Collision::Grid(_) | Collision::Events(_)))
    }

    pub fn is_glauber(&self) -> bool {
        matches!(self.collision, Some(Collision::Glauber(_)))
    }
}

pub fn profiles(node: &Node) -> Result<Vec<ProfileModel>, Diagnostic> {
    if node.get("table").is_some() {
        tables(node.fields(&PROFILE_TABLE_KEYS)?)
    } else if node.get("grid").is_some() {
        let grids =
            grids(node)?.into_iter().map(|(grid, name)| (Collision::Grid(grid.into()), name));
        Ok(grids.map(ProfileModel::of_collision).collect())
    } else if node.get("events").is_some() {
        let (events, name) = events(node)?;
        Ok(vec![ProfileModel::of_collision((Collision::Events(events.into()), name))])
    } else if node.get("glauber").is_some() {
        let classes = classes(node.fields(&["glauber"])?.required("glauber")?)?.into_iter();
        let collisions = classes.map(|(class, name)| (Collision::Glauber(class.into()), name));
        Ok(collisions.map(ProfileModel::of_collision).collect())
    } else {
        Ok(vec![law(node)?])
    }
}

fn law(node: &Node) -> Result<ProfileModel, Diagnostic> {
    if !node.is_map() {
        let shapes = [
            ("brick", None),
            ("power_law", Some("{power_law: {t0: 0.1, exponent: 1}}")),
            ("exponential", Some("{exponential: {t0: 0.3}}")),
            ("table", Some("{table: FILE}")),
            ("bjorken", Some("{bjorken: {tau0_fm: 0.6, T0_GeV: 0.45, freeze_out_GeV: 0.15}}")),
            ("grid", Some("{grid: FILE, freeze_out_GeV: 0.15}")),
            ("events", Some("{events: PATTERN, freeze_out_GeV: 0.15}")),
            ("glauber", Some("{glauber: {nucleus: Pb, centrality: 0-10}}")),
        ];
        return node.choice("profile", &shapes)?.map_or(Ok(ProfileModel::brick()), |example| {
            Err(node.error(format!("write it as {example}")))
        });
    }
    let number = |law: Fields<'_>, limit: Limit| law.required(limit.name)?.within(&limit);
    let fields = node.fields(&[
        "power_law",
        "exponential",
        "table",
        "bjorken",
        "grid",
        "events",
        "glauber",
    ])?;
    match (fields.get("power_law"), fields.get("exponential"), fields.get("bjorken")) {
        (None, None, Some(law)) => {
            let (bjorken, name) = bjorken(law)?;
            Ok(ProfileModel::of_collision((Collision::Bjorken(bjorken), name)))
        }
        (Some(law), None, None) => {
            let law = law.fields(&["t0", "exponent"])?;
            let (t0, exponent) = (number(law, Limit::ONSET)?, number(law, Limit::EXPONENT)?);
            Ok(ProfileModel::named(
                Profile::PowerLaw { t0, exponent },
                &format!("power_law(t0={}, exponent={})", short(t0), short(exponent)),
                format!(r"$n\propto({}+t/L)^{{-{}}}$", short(t0), short(exponent)),
            ))
        }
        (None, Some(law), None) => {
            let t0 = number(law.fields(&["t0"])?, Limit::ONSET)?;
            Ok(ProfileModel::named(
                Profile::Exponential { t0 },
                &format!("exponential(t0={})", short(t0)),
                format!(r"$n\propto\exp(-t/{}L)$", short(t0)),
            ))
        }
        _ => Err(node.error(
            "expected one of power_law, exponential, table, bjorken, grid, events and glauber",
        )),
    }
}

fn tables(fields: Fields<'_>) -> Result<Vec<ProfileModel>, Diagnostic> {
    let is_temperature = fields.optional("quantity", |node| {
        node.choice("quantity", &[("density", false), ("temperature", true)])
    })? == Some(true);
    let units = |node: &Node| match node.items() {
        [time, rest @ ..] if rest.len() <= usize::from(is_temperature) => Ok((
            time.unit("time", &TIMES)?,
            rest.first().map(|unit| unit.unit("temperature", &TEMPERATURES)).transpose()?,
        )),
        _ => Err(node.error(
            "expected a unit of time, such as fm, or with `quantity: temperature` also [fm, GeV]",
        )),
    };
    let units = fields.optional("units", units)?;
    let temperature_unit = units.and_then(|(_, temperature)| temperature);
    each_table(
        fields,
        [TIME, if is_temperature { TEMPERATURE } else { DENSITY }],
        |file, naming| {
            units.inspect(|(time, _)| file.check_unit(0, &TIMES, time));
            temperature_unit.inspect(|unit| file.check_unit(1, &TEMPERATURES, unit));
            let build = if is_temperature {
                DensityTable::from_temperature
            } else {
                DensityTable::from_density
            };
            let mut rows = file.pairs(file.columns[1])?;
            let mut table = build(&rows).map_err(|error| file.locate(error))?;
            if let Some(node) = fields.get("freeze_out_GeV") {
                let unit = temperature_unit.ok_or_else(|| {
                    node.error(
                        "a freeze-out needs `quantity: temperature`, and `units` for both columns",
                    )
                })?;
                let lowest = node.within(&FREEZE_OUT)?;
                rows = frozen_out(&file, &rows, round(lowest / unit, 12));
                table = build(&rows)
                    .map_err(|_| node.error("the history is never hotter than this"))?;
            }
            let peak = rows
                .iter()
                .map(|[_, value]| value * temperature_unit.unwrap_or(0.0))
                .fold(0.0, f64::max);
            let advice = "check its columns, its units and its last line";
            warn_if_too_hot(peak, "the history reaches", advice, |text| {
                file.file.source.warn(None, text)
            });
            note_empty_ends(&file, &rows, is_temperature);
            let [length, mean] = table.scales();
            Ok(ProfileModel {
                name: naming.with_digest("tabulated history", table.digest()),
                length: units.map(|(time, _)| time * length),
                temperature: units.and_then(|(_, temperature)| Some(temperature? * mean)),
                profile: Profile::Table(table),
                ..ProfileModel::brick()
            })
        },
    )
}

/// Applies the freeze-out: temperatures below `lowest` become zero, the crossing times are added by linear
/// interpolation, and trailing zeros are dropped.
fn frozen_out(file: &Selection, rows: &[[f64; 2]], lowest: f64) -> Vec<[f64; 2]> {
    let mut kept = Vec::new();
    for (index, &[time, temperature]) in rows.iter().enumerate() {
        // A temperature of zero is outside the medium, so nothing is interpolated towards it.
        if let Some(&[earlier, before]) = index.checked_sub(1).map(|index| &rows[index])
            && before.min(temperature) > 0.0
        {
            let crossing = earlier + (time - earlier) * (lowest - before) / (temperature - before);
            let is_between = (before < lowest) != (temperature < lowest) && temperature != lowest;
            kept.extend(
                (is_between && earlier < crossing && crossing < time).then_some([crossing, lowest]),
            );
        }
        kept.push([time, if temperature < lowest { 0.0 } else { temperature }]);
    }
    kept.truncate(
        kept.iter().rposition(|[_, temperature]| *temperature > 0.0).map_or(0, |last| last + 1),
    );
    let cold =
        file.file.rows.iter().zip(rows).filter(|(_, [_, temperature])| *temperature < lowest);
    file.file.note_lines(
        &Vec::from_iter(cold.map(|(row, _)| row.line)),
        "below the freeze-out, and so no medium",
    );
    kept
}

/// Adds a note if the history starts or ends with zeros. A density is interpolated from the adjacent zero, so
/// that segment counts as medium. A temperature is not interpolated there.
fn note_empty_ends(file: &Selection, rows: &[[f64; 2]], is_temperature: bool) {
    let has_medium = |[_, value]: &[f64; 2]| *value > 0.0;
    let (ramp, end) = (usize::from(!is_temperature), rows.len() - 1);
    let first = rows.iter().position(has_medium).unwrap_or(0).saturating_sub(ramp);
    let last = end.min(rows.iter().rposition(has_medium).unwrap_or(end) + ramp);
    for (from, to, side) in [(0, first, "starts with"), (last, end, "ends in")] {
        if from < to {
            file.file.source.note(None, format!(
                "the history {side} zeros, from the time {} to {}; L counts that empty time, and so do x and Rc",
                short(rows[from][0]),
                short(rows[to][0])
            ));
        }
    }
}
