//! One point of a sweep: the value that each parameter has on one curve.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Arc;

use table::Cell;
use table::digits::{round, short};

use super::models::events::Event;
use super::models::profile::{Collision, ProfileModel};
use super::models::rate::{BANDS, RateFile, RateModel};
use super::name::Name;
use super::parameter::Value;

/// The significant digits in a message, enough to tell the values of a sweep apart.
const DIGITS_SHOWN: usize = 6;
pub const THERMAL_MASSES: Value = Value::Word("thermal");
pub const SWITCHED_ON: Value = Value::Word("true");

/// The parameters of one curve.
#[derive(Debug, Clone)]
pub struct SweepPoint {
    pub case: Option<Arc<str>>,
    /// The index into [`BANDS`] of the table to use, if the rate has an uncertainty band.
    pub band: Option<usize>,
    /// The event that this point's path crosses, if the profile has `events`.
    pub event: Option<Arc<Event>>,
    /// The index of this point's path, if `paths` is set.
    pub path: Option<u32>,
    /// The parameters in which this curve differs from the other curves of its case.
    pub swept: Arc<[Name]>,
    pub values: BTreeMap<Name, Value>,
    pub along: BTreeMap<Name, Arc<[f64]>>,
}

impl SweepPoint {
    /// Returns the given value of `name`, or else its default.
    pub fn value(&self, name: Name) -> Option<Value> {
        self.values.get(&name).cloned().or_else(|| name.default())
    }

    pub fn number(&self, name: Name) -> Option<f64> {
        self.value(name)?.number()
    }

    pub fn tolerance(&self) -> f64 {
        self.number(Name::TOLERANCE).expect("it has a default")
    }

    pub fn has(&self, name: Name) -> bool {
        self.values.contains_key(&name) || self.along.contains_key(&name)
    }

    /// Returns the rate if it is tabulated.
    pub fn rate_file(&self) -> Option<&RateFile> {
        match self.values.get(&Name::RATE) {
            Some(Value::Rate(RateModel::Table(file))) => Some(file),
            _ => None,
        }
    }

    pub fn profile(&self) -> Arc<ProfileModel> {
        match self.values.get(&Name::PROFILE) {
            Some(Value::Profile(model)) => model.clone(),
            _ => ProfileModel::brick().into(),
        }
    }

    pub fn collision(&self) -> Option<&Collision> {
        match self.values.get(&Name::PROFILE) {
            Some(Value::Profile(model)) => model.collision.as_ref(),
            _ => None,
        }
    }

    pub fn has_thermal_masses(&self) -> bool {
        self.value(Name::MASSES) == Some(THERMAL_MASSES)
    }

    /// Returns whether the gluon or a leg has a mass.
    pub fn is_massive(&self) -> bool {
        self.has_thermal_masses() || self.number(Name::QUARK_MASS).is_some_and(|mass| mass > 0.0)
    }

    /// Returns the energies in GeV of an antenna's two legs, or twice that of one parton, if they are given.
    pub fn leg_energies(&self, is_antenna: bool) -> Option<[f64; 2]> {
        let shares =
            if is_antenna { self.number(Name::FRACTION).map(|z| [z, 1.0 - z])? } else { [1.0; 2] };
        let energy = self.number(Name::ENERGY)?;
        // Rounding keeps a leg whose energy equals its mass on the allowed side.
        Some(shares.map(|share| round(share * energy, 14)))
    }

    pub fn is_elastic(&self) -> bool {
        self.value(Name::ELASTIC) == Some(SWITCHED_ON)
    }

    /// Returns whether the medium is infinite.
    pub fn is_endless(&self) -> bool {
        self.number(Name::LENGTH) == Some(f64::INFINITY) && self.collision().is_none()
    }

    /// Returns one point for each table of the rate's uncertainty band, or only this point without a band.
    pub fn with_bands(self) -> Vec<Self> {
        match self.rate_file().map_or(1, |file| file.tables.len()) {
            1 => vec![self],
            bands => (0..bands).map(|band| Self { band: Some(band), ..self.clone() }).collect(),
        }
    }

    /// Describes what distinguishes this curve from the others of its stage. It is empty for a single curve.
    pub fn describe(&self) -> String {
        let value = |name: &Name| match self.values.get(name).map(Value::cell) {
            Some(Cell::Text(text)) => Some(text.to_string()),
            _ => self
                .number(*name)
                .or(self.along.get(name).map(|own| own[0]))
                .map(|number| short(round(number, DIGITS_SHOWN))),
        };
        let values = self
            .swept
            .iter()
            .filter_map(|name| Some(format!("{}={}", name.spelling(), value(name)?)));
        let case = self.case.iter().map(|case| format!("case={case:?}"));
        let band = self.band.map(|band| format!("band={}", BANDS[band]));
        let event = self.event.iter().map(|event| format!("event={:?}", event.name));
        let path = self.path.map(|path| format!("path={path}"));
        Vec::from_iter(case.chain(values).chain(band).chain(event).chain(path)).join(" ")
    }

    /// Appends to `message` the curve that it is about, and the number of `others` to which it also applies.
    pub fn locate(&self, message: impl Display, others: usize) -> String {
        match (self.describe().as_str(), others) {
            ("", _) => message.to_string(),
            (own, 0) => format!("{message} (at {own})"),
            (own, _) => format!("{message} (at {own} and {others} more)"),
        }
    }
}
