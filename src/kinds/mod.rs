//! The registry of the kinds of stage. Each is one file, and one line here.

pub mod columns;
pub mod jet;
pub mod kind;
mod masses;
pub mod measure;
mod parton;
pub mod reference;
pub mod schema;
pub mod setup;
mod shower;
mod solver;
pub mod table_error;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::parameters::name::Name;
use average::Averaged;
use kind::{Kind, MadeOf};

macro_rules! registry {
    ($($file:ident,)*) => {
        $(pub mod $file;)*
        /// All kinds, each after the kinds of its inputs.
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
    raa,
    groomed_radius,
    out_of_cone,
    decoherence,
    single_emitter,
    splitting,
    splitting_spectrum,
    energy_correlator,
    paper_g,
    paper_f,
    fireball,
    average,
    plot,
}

/// All the parameters that any kind reads, sorted.
pub static PARAMETERS: LazyLock<Vec<Name>> = LazyLock::new(|| {
    Vec::from_iter(BTreeSet::from_iter(KINDS.iter().flat_map(|kind| kind.parameters())))
});

/// Returns the kind and the columns of an average over the kind `input`, if that can be averaged.
pub fn average_of(input: &Kind) -> Option<&'static Averaged> {
    static ALL: LazyLock<Vec<Averaged>> = LazyLock::new(|| {
        let of_media = KINDS
            .iter()
            .filter(|kind| kind.is_result() && matches!(kind.made_of, MadeOf::Medium(_)));
        of_media.map(average::derive).collect()
    });
    ALL.iter().find(|averaged| averaged.kind.inputs[0] == input)
}

pub fn kind_named(name: &str) -> Option<&'static Kind> {
    KINDS.iter().copied().find(|kind| kind.name == name)
}

pub fn parameter_named(spelling: &str) -> Option<Name> {
    PARAMETERS.iter().copied().find(|name| name.spelling() == spelling)
}
