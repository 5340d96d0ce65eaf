//! Which combinations of parameters a stage runs: products, lists in step, and named cases.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Arc;

use table::Cell;
use table::digits::{round, short};

use super::models::plasma::Plasma;
use super::models::profile::ProfileModel;
use super::models::rate::{BANDS, Normalisation, RateFile, RateModel};
use super::name::Name;
use super::parameter::{Setting, Value};
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::node::{Fields, Node, Yaml};

pub type Settings = BTreeMap<Name, Setting>;

pub const SWEEP_KEYS: [&str; 3] = ["parameters", "in_step", "cases"];
/// Enough to tell the values of a sweep apart in a message.
const DIGITS_SHOWN: usize = 6;
const THERMAL_MASSES: Value = Value::Word("thermal");

#[derive(Debug, Clone, Default)]
pub struct Sweep {
    pub settings: Settings,
    /// From the command line. They win over all else.
    pub overrides: Settings,
    pub in_step: Vec<(Vec<Name>, Place)>,
    pub cases: Vec<(Arc<str>, Settings)>,
    /// The new names of the cases that an override has changed, by their old ones.
    pub renamed: BTreeMap<Arc<str>, Arc<str>>,
}

fn settings(node: &Node, known: &[Name]) -> Result<Settings, Diagnostic> {
    let read = |(key, value): &(Node, Node)| {
        let name = Name::read(key, known)?;
        if value.is_null() && key.place.source.is_file && name.default().is_some() {
            return Err(key.error(format!("`{}` has no value", name.spelling())));
        }
        Ok((name, name.setting(value)?))
    };
    node.entries()?.iter().map(read).collect()
}

impl Sweep {
    /// This sweep with what `fields` says on top: parameters one by one, the rest whole.
    pub fn updated(&self, fields: Fields<'_>, known: &[Name]) -> Result<Self, Diagnostic> {
        let mut sweep = self.clone();
        sweep.settings.extend(
            fields.optional("parameters", |node| settings(node, known))?.unwrap_or_default(),
        );
        if let Some(node) = fields.get("in_step") {
            let is_nested = node.items().iter().any(|item| matches!(item.value, Yaml::List(_)));
            let group =
                |node: &Node| Ok((node.each(|name| Name::read(name, known))?, node.place.clone()));
            sweep.in_step = if node.is_null() {
                Vec::new()
            } else if is_nested {
                node.each(group)?
            } else {
                vec![group(node)?]
            };
            let mut names: Vec<Name> =
                sweep.in_step.iter().flat_map(|(names, _)| names.clone()).collect();
            names.sort();
            if let Some(twice) = names.windows(2).find(|pair| pair[0] == pair[1]) {
                return Err(node.error(format!("`{}` is named twice", twice[0].spelling())));
            }
        }
        if let Some(node) = fields.get("cases") {
            let case =
                |(name, values): &(Node, Node)| Ok((name.text()?.into(), settings(values, known)?));
            sweep.cases = node.entries()?.iter().map(case).collect::<Result<_, Diagnostic>>()?;
        }
        Ok(sweep)
    }

    /// One grid of points for each case, over the parameters that a stage `reads`.
    pub fn grids(&self, reads: &[Name]) -> Result<Vec<SweepGrid>, Diagnostic> {
        let none = Settings::new();
        let cases = self.cases.iter().map(|(name, settings)| (Some(name.clone()), settings));
        let cases = cases.chain(self.cases.is_empty().then_some((None, &none)));
        cases.map(|(case, own)| self.grid(reads, case, own)).collect()
    }

    fn grid(
        &self,
        reads: &[Name],
        case: Option<Arc<str>>,
        own: &Settings,
    ) -> Result<SweepGrid, Diagnostic> {
        let mut settings: Settings =
            [&self.settings, own, &self.overrides].into_iter().flat_map(Settings::clone).collect();
        settings.retain(|_, setting| !setting.values.is_empty());
        for (names, place) in &self.in_step {
            let length = |name: &Name| settings.get(name).map(|setting| setting.values.len());
            if let Some(unset) = names.iter().find(|name| length(name).is_none()) {
                return Err(place
                    .error(format!("`{}` is to run in step, but is not set", unset.spelling())));
            }
            // A single value, as `--set` may give, goes with every step.
            let mut lists = names.iter().filter(|name| length(name) > Some(1));
            if let Some((first, other)) = lists
                .next()
                .and_then(|first| Some((first, lists.find(|name| length(name) != length(first))?)))
            {
                let counted = |name: &Name| {
                    format!("`{}` has {} values", name.spelling(), length(name).unwrap_or(0))
                };
                return Err(place.error(format!(
                    "these cannot run in step: {} and {}",
                    counted(first),
                    counted(other)
                )));
            }
        }
        let values = |name: Name| settings.get(&name).map_or(&[][..], |setting| &setting.values);
        let any_profile = |has: fn(&ProfileModel) -> bool| {
            values(Name::PROFILE)
                .iter()
                .any(|value| matches!(value, Value::Profile(model) if has(model)))
        };
        let thermal = settings.contains_key(&Name::TEMPERATURE)
            || any_profile(ProfileModel::gives_temperature);
        let oscillators = values(Name::RATE)
            .iter()
            .filter(|&value| *value == Value::Rate(RateModel::Oscillator))
            .count();
        let has_others = oscillators < values(Name::RATE).len().max(1);
        let is_set = |name: Name| settings.contains_key(&name);
        let has_length = is_set(Name::LENGTH)
            || any_profile(|model| model.length.is_some() || model.plasma.is_some());
        let has_grid = any_profile(ProfileModel::is_grid);
        let gives_mass = thermal && has_length && !is_set(Name::MU) && !is_set(Name::DEBYE_MASS);
        let has_masses =
            reads.contains(&Name::MASSES) && values(Name::MASSES).contains(&THERMAL_MASSES);
        let is_read = |name: &Name| {
            let is_among = |names: &[Name]| names.contains(name);
            let needs_temperature = gives_mass || has_masses || is_set(Name::THERMAL_TRANSPORT);
            (oscillators > 0 || !is_among(&Name::TRANSPORTS))
                && (has_others
                    || !is_among(&[Name::OPACITY, Name::TEMPERATURE])
                    || (needs_temperature && *name == Name::TEMPERATURE))
                && (gives_mass || *name != Name::FLAVOURS)
                && (has_grid || !is_among(&Name::OF_PATHS))
        };
        let coupling = (thermal && reads.contains(&Name::RATE)).then_some(Name::ALPHA_S);
        let reads = reads.iter().copied().chain(coupling);
        let reads: Vec<Name> = reads.filter(is_read).collect();
        settings.retain(|name, _| reads.contains(name));
        let defaults = reads.iter().filter_map(|&name| Some((name, name.default()?))).collect();

        let group_of =
            |name: &Name| self.in_step.iter().position(|(names, _)| names.contains(name));
        let (mut dimensions, mut along) = (Vec::<Vec<Name>>::new(), BTreeMap::new());
        for (name, setting) in &settings {
            let is_stepped = |other: &Name| {
                other != name && group_of(other).is_some() && group_of(other) == group_of(name)
            };
            if name.is_along() && !settings.keys().any(is_stepped) {
                along.insert(*name, setting.numbers.clone());
            } else if let Some(dimension) =
                dimensions.iter_mut().find(|names| is_stepped(&names[0]))
            {
                dimension.push(*name);
            } else {
                dimensions.push(vec![*name]);
            }
        }
        let is_swept = |name: &&Name| settings[*name].values.len() > 1;
        Ok(SweepGrid {
            swept: dimensions.iter().flatten().filter(is_swept).copied().collect(),
            case,
            settings,
            has_temperature: thermal,
            reads,
            defaults,
            dimensions,
            along,
        })
    }
}

/// The points of one case.
pub struct SweepGrid {
    case: Option<Arc<str>>,
    pub settings: Settings,
    /// Whether it is given, or follows from a history.
    pub has_temperature: bool,
    /// The parameters that it reads, whether they are set or not.
    pub reads: Vec<Name>,
    defaults: BTreeMap<Name, Value>,
    /// The parameters of each dimension run in step.
    dimensions: Vec<Vec<Name>>,
    swept: Arc<[Name]>,
    /// What runs along a curve, and so stays within one task.
    along: BTreeMap<Name, Arc<[f64]>>,
}

/// The parameters of one curve.
#[derive(Debug, Clone)]
pub struct SweepPoint {
    pub case: Option<Arc<str>>,
    /// Which table it takes, of a rate that has a band.
    pub band: Option<usize>,
    /// Which it is of its `paths`.
    pub path: Option<u32>,
    /// The parameters in which it differs from the other curves of its case.
    pub swept: Arc<[Name]>,
    pub values: BTreeMap<Name, Value>,
    pub along: BTreeMap<Name, Arc<[f64]>>,
}

impl SweepGrid {
    fn length(&self, dimension: &[Name]) -> usize {
        dimension.iter().map(|name| self.settings[name].values.len()).max().unwrap_or(1)
    }

    /// In floating point, which cannot overflow.
    pub fn curves(&self) -> f64 {
        self.dimensions.iter().map(|dimension| self.length(dimension) as f64).product()
    }

    pub fn values(&self, name: Name) -> &[Value] {
        self.settings.get(&name).map_or(&[], |setting| &setting.values)
    }

    /// The largest number that `name` takes.
    pub fn most(&self, name: Name) -> Option<f64> {
        self.settings.get(&name)?.numbers.iter().copied().reduce(f64::max)
    }

    /// The most that a curve has.
    pub fn paths(&self) -> Option<f64> {
        self.most(Name::PATHS)
    }

    /// The most tables that the band of a rate has. Each makes a curve.
    pub fn bands(&self) -> f64 {
        let tables = |value: &Value| match value {
            Value::Rate(RateModel::Table(file)) => file.tables.len(),
            _ => 1,
        };
        self.values(Name::RATE).iter().map(tables).max().unwrap_or(1) as f64
    }

    /// How many values `name` has on one curve.
    pub fn length_along(&self, name: Name) -> f64 {
        self.along.get(&name).map_or(1.0, |values| values.len() as f64)
    }

    pub fn rows_per_curve(&self) -> f64 {
        self.along.values().map(|values| values.len() as f64).product()
    }

    pub fn point(&self, mut index: usize) -> SweepPoint {
        let mut point = SweepPoint {
            case: self.case.clone(),
            band: None,
            path: None,
            swept: self.swept.clone(),
            values: self.defaults.clone(),
            along: self.along.clone(),
        };
        for dimension in self.dimensions.iter().rev() {
            let length = self.length(dimension);
            for name in dimension {
                let values = &self.settings[name].values;
                let value = &values[index % length % values.len()];
                match value.number().filter(|_| name.is_along()) {
                    Some(number) => drop(point.along.insert(*name, Arc::new([number]))),
                    None => drop(point.values.insert(*name, value.clone())),
                }
            }
            index /= length;
        }
        if point.plasma().is_some()
            && self.reads.contains(&Name::SCREENING)
            && !self.settings.contains_key(&Name::SCREENING)
        {
            point.values.insert(Name::SCREENING, Value::IsThermal(true));
        }
        point
    }
}

impl SweepPoint {
    /// The value given, or else the default.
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

    /// Its rate, if that is a table.
    pub fn rate_file(&self) -> Option<&RateFile> {
        match self.values.get(&Name::RATE) {
            Some(Value::Rate(RateModel::Table(file))) => Some(file),
            _ => None,
        }
    }

    pub fn plasma(&self) -> Option<&Plasma> {
        match self.values.get(&Name::PROFILE) {
            Some(Value::Profile(model)) => model.plasma.as_ref(),
            _ => None,
        }
    }

    /// Whether that table is a collision kernel.
    pub fn has_kernel(&self) -> bool {
        self.rate_file()
            .is_some_and(|file| matches!(file.normalisation, Normalisation::Kernel { .. }))
    }

    pub fn has_thermal_masses(&self) -> bool {
        self.value(Name::MASSES) == Some(THERMAL_MASSES)
    }

    /// Whether its medium is infinite.
    pub fn is_endless(&self) -> bool {
        self.number(Name::LENGTH) == Some(f64::INFINITY)
    }

    /// Itself, or one for each table of its rate's band.
    pub fn with_bands(self) -> Vec<Self> {
        match self.rate_file().map_or(1, |file| file.tables.len()) {
            1 => vec![self],
            bands => (0..bands).map(|band| Self { band: Some(band), ..self.clone() }).collect(),
        }
    }

    /// What tells it from the other curves of its stage. It is empty for an only curve.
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
        let path = self.path.map(|path| format!("path={path}"));
        Vec::from_iter(case.chain(values).chain(band).chain(path)).join(" ")
    }

    /// `message`, and after it which curve it is about, and of how many `others` it is also true.
    pub fn locate(&self, message: impl Display, others: usize) -> String {
        match (self.describe().as_str(), others) {
            ("", _) => message.to_string(),
            (own, 0) => format!("{message} (at {own})"),
            (own, _) => format!("{message} (at {own} and {others} more)"),
        }
    }
}
