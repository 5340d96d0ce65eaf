//! The parameter combinations that a stage runs: Cartesian products, lists zipped by `in_step`, and cases.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::models::rate::RateModel;
use super::name::Name;
use super::parameter::{Settings, Value};
use super::point::SweepPoint;
use super::relevance::{has_temperature, relevant};
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::node::{Fields, Node, Yaml};

pub const SWEEP_KEYS: [&str; 3] = ["parameters", "in_step", "cases"];

#[derive(Debug, Clone, Default)]
pub struct Sweep {
    pub settings: Settings,
    /// The settings from the command line, which take precedence over all others.
    pub overrides: Settings,
    pub in_step: Vec<(Vec<Name>, Place)>,
    pub cases: Vec<(Arc<str>, Settings)>,
    /// Maps the old name of each case that an override has changed to its new name.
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
    /// Returns this sweep updated by `fields`: parameters one by one, `in_step` and `cases` as a whole.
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

    /// Returns one parameter space for each case, over the parameters that a stage `reads`. Those that are
    /// among the `places` of its table vary along a curve.
    pub fn spaces(
        &self,
        reads: &[Name],
        places: &'static [&'static str],
    ) -> Result<Vec<ParameterSpace>, Diagnostic> {
        let none = Settings::new();
        let cases = self.cases.iter().map(|(name, settings)| (Some(name.clone()), settings));
        let cases = cases.chain(self.cases.is_empty().then_some((None, &none)));
        cases.map(|(case, own)| self.space(reads, places, case, own)).collect()
    }

    fn space(
        &self,
        reads: &[Name],
        places: &'static [&'static str],
        case: Option<Arc<str>>,
        own: &Settings,
    ) -> Result<ParameterSpace, Diagnostic> {
        let mut settings: Settings =
            [&self.settings, own, &self.overrides].into_iter().flat_map(Settings::clone).collect();
        settings.retain(|_, setting| !setting.values.is_empty());
        for (names, place) in &self.in_step {
            let length = |name: &Name| settings.get(name).map(|setting| setting.values.len());
            if let Some(unset) = names.iter().find(|name| length(name).is_none()) {
                return Err(place
                    .error(format!("`{}` is to run in step, but is not set", unset.spelling())));
            }
            // A single value, as `--set` may give, is paired with every value of the other lists.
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
        let (reads, thermal) = (relevant(&settings, reads), has_temperature(&settings));
        settings.retain(|name, _| reads.contains(name));
        let defaults = reads.iter().filter_map(|&name| Some((name, name.default()?))).collect();

        let group_of =
            |name: &Name| self.in_step.iter().position(|(names, _)| names.contains(name));
        let (mut dimensions, mut along) = (Vec::<Vec<Name>>::new(), BTreeMap::new());
        for (name, setting) in &settings {
            let is_stepped = |other: &Name| {
                other != name && group_of(other).is_some() && group_of(other) == group_of(name)
            };
            if name.is_along_in(places) && !settings.keys().any(is_stepped) {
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
        Ok(ParameterSpace {
            swept: dimensions.iter().flatten().filter(is_swept).copied().collect(),
            case,
            settings,
            has_temperature: thermal,
            reads,
            defaults,
            places,
            dimensions,
            along,
        })
    }
}

/// The points of one case of a sweep.
pub struct ParameterSpace {
    case: Option<Arc<str>>,
    pub settings: Settings,
    /// Whether a temperature is given, or follows from the profile.
    pub has_temperature: bool,
    /// The parameters that affect the stage, whether they are set or not.
    pub reads: Vec<Name>,
    defaults: BTreeMap<Name, Value>,
    places: &'static [&'static str],
    /// The axes of the Cartesian product. The parameters of one axis are zipped by `in_step`.
    dimensions: Vec<Vec<Name>>,
    swept: Arc<[Name]>,
    /// The parameters that vary along a curve, so that all their values belong to one task.
    along: BTreeMap<Name, Arc<[f64]>>,
}

impl ParameterSpace {
    fn length(&self, dimension: &[Name]) -> usize {
        dimension.iter().map(|name| self.settings[name].values.len()).max().unwrap_or(1)
    }

    /// Returns the number of points. It is a float, so that the product cannot overflow.
    pub fn curves(&self) -> f64 {
        self.dimensions.iter().map(|dimension| self.length(dimension) as f64).product()
    }

    pub fn values(&self, name: Name) -> &[Value] {
        self.settings.get(&name).map_or(&[], |setting| &setting.values)
    }

    /// Returns the largest value that `name` takes.
    pub fn most(&self, name: Name) -> Option<f64> {
        self.settings.get(&name)?.numbers.iter().copied().reduce(f64::max)
    }

    /// Returns the largest number of paths that a curve has.
    pub fn paths(&self) -> Option<f64> {
        let events = self.values(Name::PROFILE).iter().filter_map(Value::events);
        Some(
            self.most(Name::PATHS)? * events.map(|events| events.count()).max().unwrap_or(1) as f64,
        )
    }

    /// Returns the most tables that any rate has: three with an uncertainty band. Each table gives a curve.
    pub fn bands(&self) -> f64 {
        let tables = |value: &Value| match value {
            Value::Rate(RateModel::Table(file)) => file.tables.len(),
            _ => 1,
        };
        self.values(Name::RATE).iter().map(tables).max().unwrap_or(1) as f64
    }

    /// Returns the number of values that `name` has on one curve.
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
            event: None,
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
                match value.number().filter(|_| name.is_along_in(self.places)) {
                    Some(number) => drop(point.along.insert(*name, Arc::new([number]))),
                    None => drop(point.values.insert(*name, value.clone())),
                }
            }
            index /= length;
        }
        if point.collision().is_some()
            && self.reads.contains(&Name::SCREENING)
            && !self.settings.contains_key(&Name::SCREENING)
        {
            point.values.insert(Name::SCREENING, Value::IsThermal(true));
        }
        point
    }
}
