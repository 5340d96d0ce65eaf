//! What figures call the columns and their values.

use std::collections::BTreeMap;

use figure::spec::{Naming, QUANTITY};

use crate::config::parameter::PARAMETERS;
use crate::kinds::kind::Kind;

/// How values and stored columns are shown, by the column that holds them or names them.
const WORDS: [(&str, &str, &str); 27] = [
    ("rate", "yukawa", "Yukawa"),
    ("rate", "htl", "HTL"),
    ("rate", "oscillator", "harmonic oscillator"),
    ("screening", "fixed", r"fixed $\mu$"),
    ("screening", "thermal", r"$\mu\propto T$"),
    ("solver", "momentum", "momentum space"),
    ("solver", "position", "position space"),
    (QUANTITY, "x_dI_dx", r"$x\,\mathrm{d}I/\mathrm{d}x$"),
    ("method", "full", "Full"),
    ("method", "glv", r"GLV $N=1$ (full $\Delta_\mathrm{med}$)"),
    ("method", "glv_strict", "GLV $N=1$"),
    (QUANTITY, "quark", "quark-assigned"),
    (QUANTITY, "antiquark", "antiquark-assigned"),
    (QUANTITY, "quark_usual", "quark, as $R-J$"),
    (QUANTITY, "antiquark_usual", "antiquark, as $R-J$"),
    (QUANTITY, "singlet", "singlet"),
    (QUANTITY, "octet", "octet"),
    (QUANTITY, "vacuum_singlet", "singlet in vacuum"),
    (QUANTITY, "vacuum_octet", "octet in vacuum"),
    (QUANTITY, "independent", "independent"),
    (QUANTITY, "c_term", "C"),
    (QUANTITY, "ab_term", "A + B"),
    (QUANTITY, "error", "error"),
    (QUANTITY, "smed", r"$\mathcal{S}_\mathrm{med}$"),
    (QUANTITY, "G", r"$G(K,\tau;Q,s)$"),
    (QUANTITY, "f_re", r"Re $f_x$"),
    (QUANTITY, "f_im", r"Im $f_x$"),
];

/// With their definitions, as θ̄_c is easily taken for the decoherence angle.
const SCALES: [(&str, &str); 2] = [
    ("omega_c_GeV", r"$\bar\omega_c$/GeV $=\mu^2L/2$"),
    ("theta_c_rad", r"$\bar\theta_c=2/(\mu L)$"),
];

pub fn names() -> BTreeMap<String, Naming> {
    let symbol = |text: &str| Naming { symbol: Some(text.to_owned()), values: BTreeMap::new() };
    let mut names: BTreeMap<String, Naming> = PARAMETERS
        .iter()
        .map(|about| (about.limit.name.to_owned(), symbol(about.symbol)))
        .chain(SCALES.map(|(column, text)| (column.to_owned(), symbol(text))))
        .collect();
    for (column, value, text) in WORDS {
        names
            .entry(column.to_owned())
            .or_default()
            .values
            .insert(value.to_owned(), text.to_owned());
    }
    names
}

/// The quantity that all the `columns` of a kind are values of, if there is one.
pub fn measure(kind: Kind, columns: &[String]) -> Option<&'static str> {
    let is_quark = columns.iter().all(|name| name.starts_with("quark"));
    match kind {
        _ if !columns.iter().all(|name| kind.values().contains(&name.as_str())) => None,
        Kind::Spectrum | Kind::Partition if is_quark => {
            Some(r"$x\,\mathrm{d}^2I_q/\mathrm{d}x\,\mathrm{d}(\theta/\delta n)$")
        }
        Kind::Spectrum => Some(r"$x\,\mathrm{d}^2I/\mathrm{d}x\,\mathrm{d}(\theta/\delta n)$"),
        Kind::Pattern => Some(r"$x\,\mathrm{d}^3I/\mathrm{d}x\,\mathrm{d}^2(\theta/\delta n)$"),
        Kind::OutOfCone => Some(r"$E_\mathrm{out}/\bar\omega_c$"),
        _ => None,
    }
}
