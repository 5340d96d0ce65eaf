//! What figures call the columns and their values.

use std::collections::{BTreeMap, BTreeSet};

use figure::markup::number;
use figure::spec::{Figure, Naming, QUANTITY, split_unit};
use physics::model::rate::CLOSED_FORMS;
use table::digits::short;

use crate::kinds::columns::{ANGLE_UNIT, ENERGY_UNIT};
use crate::kinds::kind::Kind;
use crate::kinds::measure::MEASURE;
use crate::kinds::{PARAMETERS, parameter_named};
use crate::parameters::name::{Domain, Name};
use crate::parameters::parameter::Value;
use crate::parameters::point::SweepPoint;

/// Labels for the values of parameters, as (parameter, value, label).
const WORDS: [(&str, &str, &str); 8] = [
    ("rate", "oscillator", "harmonic oscillator"),
    ("screening", "fixed", r"fixed $\mu$"),
    ("screening", "thermal", r"$\mu\propto T$"),
    ("solver", "momentum", "momentum space"),
    ("solver", "position", "position space"),
    ("method", "full", "Full"),
    ("method", "glv", r"GLV $N=1$ (full $\Delta_\mathrm{med}$)"),
    ("method", "glv_strict", "GLV $N=1$"),
];

/// The labels of the units. They include the definitions, as θ̄_c is easily taken for the decoherence angle.
const SCALES: [(&str, &str); 2] = [
    (ENERGY_UNIT, r"$\bar\omega_c=\mu^2L/2$ [GeV]"),
    (ANGLE_UNIT, r"$\bar\theta_c=2/(\mu L)$ [rad]"),
];

/// The two limits of each integral, and its variable of integration.
const LIMITS: [([Name; 2], Name); 2] = [
    ([Name::LOWEST_X, Name::HIGHEST_X], Name::X),
    ([Name::LOWEST_OMEGA, Name::HIGHEST_OMEGA], Name::OMEGA),
];

/// Returns the labels of the rates, profiles, starts or jets that `points` have for `name`. The short labels are
/// used if they are all different.
fn models(name: Name, points: &[&SweepPoint]) -> BTreeMap<String, String> {
    let all = points.iter().filter_map(|point| point.values.get(&name)?.name());
    let models = BTreeMap::from_iter(all.map(|model| (&model.shown, &model.labels)));
    let brief = BTreeSet::from_iter(models.values().map(|[brief, _]| brief));
    let length = usize::from(brief.len() < models.len());
    models.into_iter().map(|(shown, labels)| (shown.to_string(), labels[length].clone())).collect()
}

pub fn names(
    kinds: impl Iterator<Item = &'static Kind>,
    points: &[&SweepPoint],
) -> BTreeMap<String, Naming> {
    let symbol = |text: &str| Naming { symbol: Some(text.to_owned()), values: BTreeMap::new() };
    let mut names: BTreeMap<String, Naming> = PARAMETERS
        .iter()
        .map(|about| (about.limit.name.to_owned(), symbol(about.symbol)))
        .chain(SCALES.map(|(column, text)| (column.to_owned(), symbol(text))))
        .collect();
    // The labels are inserted in reverse, so that those of the first kind take precedence.
    let labels = Vec::from_iter(kinds.flat_map(|kind| kind.plot.labels));
    let own = labels.into_iter().rev().map(|&(column, label)| (QUANTITY, column, label));
    let rates = CLOSED_FORMS.iter().map(|(_, form)| ("rate", form.name, form.label));
    let words = PARAMETERS.iter().flat_map(|name| {
        let choices = if let Domain::Word { choices, .. } = name.domain { choices } else { &[] };
        choices.iter().map(|&(word, label)| (name.spelling(), word, label))
    });
    for (column, value, text) in WORDS.into_iter().chain(rates).chain(words).chain(own) {
        names
            .entry(column.to_owned())
            .or_default()
            .values
            .insert(value.to_owned(), text.to_owned());
    }
    let matched = CLOSED_FORMS.iter().map(|(rate, form)| {
        (
            Value::Matched(rate.clone()).cell().to_string(),
            format!(r"$\hat q$ matched to {}", form.label),
        )
    });
    names.entry(Name::PHYSICAL_TRANSPORT.spelling().to_owned()).or_default().values.extend(matched);
    for name in [Name::RATE, Name::PROFILE, Name::STARTS, Name::JETS] {
        names.entry(name.spelling().to_owned()).or_default().values.extend(models(name, points));
    }
    let counts = points.iter().filter_map(|point| point.number(Name::PATHS)).map(short);
    let counts = counts.map(|count| (count.clone(), format!("{count} paths")));
    names.entry(Name::PATHS.spelling().to_owned()).or_default().values.extend(counts);
    names
}

/// Words the default title: omits parameters at their defaults, names the bands, and joins the limits of an integral.
pub fn word_caption(figure: &mut Figure, points: &[&SweepPoint]) {
    let only = |name: Name| {
        let first = points.first()?.value(name)?;
        points.iter().all(|point| point.value(name).as_ref() == Some(&first)).then_some(first)
    };
    let is_collision = points.iter().all(|point| point.collision().is_some());
    let is_usual = |name: Name| match name {
        _ if name == Name::RATE => false,
        _ if name == Name::SCREENING => only(name) == Some(Value::IsThermal(is_collision)),
        _ => {
            [Name::SOLVER, Name::DIRECTIONS, MEASURE].contains(&name)
                || only(name).is_some_and(|value| Some(value) == name.usual())
        }
    };
    figure.caption.retain(|column| !parameter_named(column).is_some_and(is_usual));
    if let Some(Value::Number(count)) = only(Name::PATHS).filter(|_| !figure.spreads.is_empty()) {
        let label = format!("{} paths, sampling error shaded", short(count));
        let paths = figure.names.entry(Name::PATHS.spelling().to_owned()).or_default();
        paths.values.insert(short(count), label);
    }
    for (ends, between) in LIMITS {
        let [lowest, highest] = ends.map(Name::spelling);
        let is_shown = |column: &str| figure.caption.iter().any(|shown| shown == column);
        if let [Some(Value::Number(low)), Some(Value::Number(high))] = ends.map(only)
            && is_shown(lowest)
            && is_shown(highest)
        {
            let (between, unit) = split_unit(between.symbol);
            let label = format!("${}$ < {between} < ${}${unit}", number(low), number(high));
            figure.names.entry(lowest.to_owned()).or_default().values.insert(short(low), label);
            figure.caption.retain(|column| column != highest);
        }
    }
}

/// Returns the axis label of `column`.
pub fn symbol(names: &BTreeMap<String, Naming>, column: &str) -> String {
    let word = names.get(QUANTITY).and_then(|naming| naming.values.get(column));
    let symbol = names.get(column).and_then(|naming| naming.symbol.as_ref()).or(word);
    symbol.map_or(column, String::as_str).to_owned()
}
