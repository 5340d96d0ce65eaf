//! What figures call the columns and their values.

use std::collections::BTreeMap;

use figure::spec::{Naming, QUANTITY};
use physics::model::rate::CLOSED_FORMS;

use crate::config::name::Domain;
use crate::kinds::PARAMETERS;
use crate::kinds::kind::Kind;

/// How the values of parameters are shown.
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

/// With their definitions, as θ̄_c is easily taken for the decoherence angle.
const SCALES: [(&str, &str); 2] = [
    ("omega_c_GeV", r"$\bar\omega_c$/GeV $=\mu^2L/2$"),
    ("theta_c_rad", r"$\bar\theta_c=2/(\mu L)$"),
];

pub fn names(kind: &Kind) -> BTreeMap<String, Naming> {
    let symbol = |text: &str| Naming { symbol: Some(text.to_owned()), values: BTreeMap::new() };
    let mut names: BTreeMap<String, Naming> = PARAMETERS
        .iter()
        .map(|about| (about.limit.name.to_owned(), symbol(about.symbol)))
        .chain(SCALES.map(|(column, text)| (column.to_owned(), symbol(text))))
        .collect();
    let own = kind.plot.labels.iter().map(|&(column, label)| (QUANTITY, column, label));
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
    names
}

/// What stands for a column on an axis.
pub fn symbol(names: &BTreeMap<String, Naming>, column: &str) -> String {
    let word = names.get(QUANTITY).and_then(|naming| naming.values.get(column));
    let symbol = names.get(column).and_then(|naming| naming.symbol.as_ref()).or(word);
    symbol.map_or(column, String::as_str).to_owned()
}
