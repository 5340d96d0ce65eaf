//! The values of parameters, and how they are written.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use figure::spec::Scale;
use physics::model::problem::{Method, Solver};
use physics::model::rate::Rate;
use table::Cell;
use table::digits::{round, short};

use super::models::events::Events;
use super::models::jets::{JetsModel, NAMED_JETS, jets};
use super::models::name::{ModelName, name_by_files};
use super::models::profile::{Collision, ProfileModel, profiles};
use super::models::rate::{RATES, RateModel, closed_forms, rates};
use super::models::starts::{StartsModel, starts};
use super::name::{Domain, Name};
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::node::{Node, Yaml};

const MAX_RANGE_COUNT: f64 = 1e6;
pub const RANGE_KEYS: [&str; 5] = ["from", "to", "count", "step", "scale"];
pub const MATCH: &str = "match";
pub const SCALES: [(&str, Scale); 2] = [("linear", Scale::Linear), ("log", Scale::Log)];
pub const SOLVERS: [(&str, Solver); 2] =
    [("momentum", Solver::Momentum), ("position", Solver::Position)];
pub const SCREENINGS: [(&str, bool); 2] = [("fixed", false), ("thermal", true)];
/// The spellings of an infinite medium length.
pub const ENDLESS: [(&str, ()); 3] = [("infinite", ()), ("infinity", ()), ("inf", ())];
pub const METHODS: [(&str, Method); 3] =
    [("full", Method::Full), ("glv", Method::Glv), ("glv_strict", Method::GlvStrict)];

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Number(f64),
    Rate(RateModel),
    /// The q̂ of the oscillator that matches this rate, which is a closed form.
    Matched(Rate),
    Method(Method),
    Profile(Arc<ProfileModel>),
    Starts(Arc<StartsModel>),
    Jets(Arc<JetsModel>),
    IsThermal(bool),
    Solver(Solver),
    Word(&'static str),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub fn starts(&self) -> Option<&StartsModel> {
        if let Self::Starts(model) = self { Some(model) } else { None }
    }

    pub fn events(&self) -> Option<&Arc<Events>> {
        let Self::Profile(model) = self else { return None };
        if let Some(Collision::Events(events)) = &model.collision { Some(events) } else { None }
    }

    pub fn name(&self) -> Option<&ModelName> {
        match self {
            Self::Rate(RateModel::Table(file)) => Some(&file.name),
            Self::Profile(model) => Some(&model.name),
            Self::Starts(model) => Some(&model.name),
            Self::Jets(model) => Some(&model.name),
            _ => None,
        }
    }

    fn name_mut(&mut self) -> Option<&mut ModelName> {
        match self {
            Self::Rate(RateModel::Table(file)) => Some(&mut Arc::make_mut(file).name),
            Self::Profile(model) => Some(&mut Arc::make_mut(model).name),
            Self::Starts(model) => Some(&mut Arc::make_mut(model).name),
            Self::Jets(model) => Some(&mut Arc::make_mut(model).name),
            _ => None,
        }
    }

    /// Returns the value as a cell of an output table.
    pub fn cell(&self) -> Cell {
        fn spelling<T: PartialEq>(choices: &[(&str, T)], value: &T) -> Cell {
            choices
                .iter()
                .find(|(_, choice)| choice == value)
                .expect("every choice has a name")
                .0
                .into()
        }
        match self {
            Self::Number(number) => Cell::Number(*number),
            Self::Rate(RateModel::Table(file)) => Cell::Text(file.name.shown.clone()),
            Self::Rate(rate) => spelling(&RATES, rate),
            Self::Matched(rate) => {
                format!("match({})", spelling(&RATES, &RateModel::Named(rate.clone())))
                    .as_str()
                    .into()
            }
            Self::Method(method) => spelling(&METHODS, method),
            Self::Profile(model) => Cell::Text(model.name.shown.clone()),
            Self::Starts(model) => Cell::Text(model.name.shown.clone()),
            Self::Jets(model) => Cell::Text(model.name.shown.clone()),
            Self::IsThermal(is_thermal) => spelling(&SCREENINGS, is_thermal),
            Self::Solver(solver) => spelling(&SOLVERS, solver),
            Self::Word(word) => (*word).into(),
        }
    }
}

/// The values of one parameter, and where they were given. A parameter set to null has no values.
#[derive(Debug, Clone)]
pub struct Setting {
    pub values: Arc<[Value]>,
    /// The numeric `values`. All curves along which the parameter varies share this list.
    pub numbers: Arc<[f64]>,
    pub place: Place,
}

pub type Settings = BTreeMap<Name, Setting>;

impl Name {
    pub fn default(self) -> Option<Value> {
        match self.domain {
            Domain::Number { default } => default.map(Value::Number),
            Domain::Rate => Some(Value::Rate(RateModel::Named(Rate::Yukawa))),
            Domain::Method => Some(Value::Method(Method::Full)),
            Domain::Profile => Some(Value::Profile(ProfileModel::brick().into())),
            Domain::Jets => Some(Value::Jets(NAMED_JETS[0].1.clone())),
            Domain::Screening => Some(Value::IsThermal(false)),
            Domain::Word { default, .. } => default.map(Value::Word),
            Domain::Solver | Domain::Count | Domain::Starts => None,
        }
    }

    /// Returns the keywords that this parameter accepts.
    pub fn words(self) -> Vec<&'static str> {
        fn of<T>(choices: &[(&'static str, T)]) -> Vec<&'static str> {
            choices.iter().map(|(word, _)| *word).collect()
        }
        match self.domain {
            Domain::Rate => of(&RATES),
            Domain::Profile => vec!["brick"],
            Domain::Jets => of(&*NAMED_JETS),
            Domain::Method => of(&METHODS),
            Domain::Screening => of(&SCREENINGS),
            Domain::Solver => of(&SOLVERS),
            Domain::Word { choices, .. } => of(choices),
            Domain::Number { .. } | Domain::Count | Domain::Starts => Vec::new(),
        }
    }

    /// Returns the value that a reader assumes unless told otherwise. It is the default, except for the
    /// solver, which has no default because it is chosen from the other parameters.
    pub fn usual(self) -> Option<Value> {
        if self == Self::SOLVER { Some(Value::Solver(Solver::Momentum)) } else { self.default() }
    }

    /// Reads a value, a range, or a list of values and ranges.
    pub fn setting(self, node: &Node) -> Result<Setting, Diagnostic> {
        let mut total = 0;
        let read = |item: &Node| {
            let values = self.values(item)?;
            total += values.len();
            item.place.count_values(values.len())?;
            if total as f64 > MAX_RANGE_COUNT {
                Err(item.error(format!("a parameter may have at most {MAX_RANGE_COUNT} values")))
            } else {
                Ok(values)
            }
        };
        let mut values = if node.is_null() { Vec::new() } else { node.each(read)?.concat() };
        let count = values.len();
        name_by_files(values.iter_mut().filter_map(Value::name_mut).collect(), count);
        let mut named = HashMap::new();
        for value in values.iter().filter(|value| value.number().is_none()) {
            if *named.entry(value.cell().to_string()).or_insert(value) != value {
                return Err(node.error(format!(
                    "two different values are both called `{}`; give each its own `name`",
                    value.cell()
                )));
            }
        }
        let numbers = values.iter().filter_map(Value::number).collect();
        Ok(Setting { values: values.into(), numbers, place: node.place.clone() })
    }

    pub fn values(self, node: &Node) -> Result<Vec<Value>, Diagnostic> {
        let checked = |node: &Node| node.within(&self.limit);
        Ok(vec![match self.domain {
            Domain::Rate => return Ok(rates(node)?.into_iter().map(Value::Rate).collect()),
            Domain::Method => Value::Method(node.choice("method", &METHODS)?),
            Domain::Profile => {
                return Ok(profiles(node)?.into_iter().map(Arc::new).map(Value::Profile).collect());
            }
            Domain::Starts => {
                return Ok(starts(node)?.into_iter().map(Arc::new).map(Value::Starts).collect());
            }
            Domain::Jets => return Ok(jets(node)?.into_iter().map(Value::Jets).collect()),
            Domain::Count => match checked(node)? {
                count if count.fract() == 0.0 => Value::Number(count),
                _ => return Err(node.expected("a whole number")),
            },
            Domain::Screening => Value::IsThermal(node.choice("screening", &SCREENINGS)?),
            Domain::Solver => Value::Solver(node.choice("solver", &SOLVERS)?),
            Domain::Word { choices, .. } => {
                let words = Vec::from_iter(choices.iter().map(|&(word, _)| (word, word)));
                Value::Word(node.choice(self.spelling(), &words)?)
            }
            Domain::Number { .. } if node.get(MATCH).is_some() => {
                if self != Self::PHYSICAL_TRANSPORT {
                    return Err(node.error("only `qhat_GeV2_per_fm` can match a rate"));
                }
                let rates = Vec::from_iter(closed_forms());
                let rate = |node: &Node| node.choice("rate to match", &rates).map(Value::Matched);
                return node.fields(&[MATCH])?.required(MATCH)?.each(rate);
            }
            Domain::Number { .. } if node.is_map() => {
                return Ok(range(node, checked)?.into_iter().map(Value::Number).collect());
            }
            Domain::Number { .. } if self == Self::LENGTH && is_endless(node) => {
                Value::Number(f64::INFINITY)
            }
            Domain::Number { .. } => Value::Number(checked(node)?),
        }])
    }
}

fn is_endless(node: &Node) -> bool {
    matches!(node.value, Yaml::Number(f64::INFINITY)) || node.choice("length", &ENDLESS).is_ok()
}

/// Expands the range `{from, to, count, scale}` or `{from, to, step}`, with both ends included.
fn range(
    node: &Node,
    end: impl Fn(&Node) -> Result<f64, Diagnostic>,
) -> Result<Vec<f64>, Diagnostic> {
    let fields = node.fields(&RANGE_KEYS)?;
    let (from, to) = (end(fields.required("from")?)?, end(fields.required("to")?)?);
    let is_log =
        fields.optional("scale", |scale| scale.choice("scale", &SCALES))? == Some(Scale::Log);
    let count_node = match (fields.get("count"), fields.get("step")) {
        (Some(count), None) => count,
        (None, Some(step)) if !is_log => return steps(from, to, step),
        (_, Some(step)) => {
            return Err(step.error("a range with a `step` has no `count`, and is linear"));
        }
        (None, None) => return Err(node.error("the key `count` is missing; give it, or a `step`")),
    };
    let count = count_node.number()?;
    if count.fract() != 0.0 || !(2.0..=MAX_RANGE_COUNT).contains(&count) {
        return Err(count_node.expected(&format!("a whole number from 2 to {MAX_RANGE_COUNT}")));
    }
    if is_log && from.min(to) <= 0.0 {
        return Err(node.error("a log range needs positive ends"));
    }
    let inner = |index: usize| {
        let share = index as f64 / (count - 1.0);
        let value = if is_log {
            libm::exp((1.0 - share) * libm::log(from) + share * libm::log(to))
        } else {
            from + share * (to - from)
        };
        // Rounding gives exactly 0.3 or 1 where meant, and so the same cache keys as an explicit list.
        round(value, 12).clamp(from.min(to), from.max(to))
    };
    Ok([from].into_iter().chain((1..count as usize - 1).map(inner)).chain([to]).collect())
}

fn steps(from: f64, to: f64, node: &Node) -> Result<Vec<f64>, Diagnostic> {
    let step = node.number()?;
    let step = if to < from { -step.abs() } else { step };
    // Rounding keeps the last value of 0.1 to 0.3 in steps of 0.1.
    let count = round((to - from) / step, 9);
    if !(0.0..MAX_RANGE_COUNT).contains(&count) {
        return Err(
            node.expected(&format!("a step that leads to `to` in under {MAX_RANGE_COUNT} steps"))
        );
    }
    let value = |index: usize| match from + index as f64 * step {
        value if value.abs() < 1e-12 * step.abs() => 0.0,
        value => round(value, 12).clamp(from.min(to), from.max(to)),
    };
    let last = count as usize;
    if count.fract() != 0.0 {
        node.place.note(format!(
            "in these steps the range ends at {}, short of {}",
            short(value(last)),
            short(to)
        ));
    }
    Ok((0..=last).map(value).collect())
}
