//! The registry of the kinds of stage. Each is one file, and one line here.

pub mod jet;
pub mod kind;
pub mod setup;
mod solver;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::config::name::Name;
use kind::Kind;

macro_rules! registry {
    ($($file:ident,)*) => {
        $(pub mod $file;)*
        /// Each comes after the kinds of its inputs.
        pub static KINDS: &[&Kind] = &[$(&$file::KIND),*];
    };
}

registry! {
    rate_harmonics,
    smed,
    h_initial,
    kernel_evolution,
    g_broadening,
    spectrum,
    pattern,
    partition,
    cone_spectrum,
    energy_loss,
    quenching_factor,
    quenching_weight,
    out_of_cone,
    decoherence,
    single_emitter,
    splitting,
    paper_g,
    paper_f,
    plot,
}

/// What any kind reads, in order.
pub static PARAMETERS: LazyLock<Vec<Name>> = LazyLock::new(|| {
    Vec::from_iter(BTreeSet::from_iter(KINDS.iter().flat_map(|kind| kind.parameters())))
});

pub fn kind_named(name: &str) -> Option<&'static Kind> {
    KINDS.iter().copied().find(|kind| kind.name == name)
}

pub fn parameter_named(spelling: &str) -> Option<Name> {
    PARAMETERS.iter().copied().find(|name| name.spelling() == spelling)
}
