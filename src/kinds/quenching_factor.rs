//! `quenching_factor`

use std::sync::Arc;

use physics::error::Limit;
use physics::observable::jet::quenching::{FactorRow, QuenchingFactor};
use physics::refinement::observable::{AnyObservable, erased};
use table::column_name;

use super::jet::{BEYOND, SOLVER, TASKS_PER_INTEGRAL, energies, jet, jet_and, leg_outside};
use super::kind::{Kind, PlotDefaults};
use super::setup::{Refusal, Setup};
use crate::config::name::{About, Name, physical};

const MOMENTUM: Name = Name(&About::own(
    6,
    physical("pT_GeV"),
    r"$p_\mathrm{T}$ [GeV]",
    "The jet's transverse momentum.",
));
const INDEX: Name = Name(&About::own(
    7,
    Limit::new("spectral_index", 0.0..=100.0),
    "$n$",
    "The n of a spectrum of jets that falls as pT^-n.",
));

pub static KIND: Kind = Kind {
    reads: jet_and!(Name::LOWEST_X, Name::HIGHEST_X, MOMENTUM, INDEX),
    inputs: SOLVER,
    optional: &[BEYOND],
    remarks: &[leg_outside],
    tasks: TASKS_PER_INTEGRAL,
    glossary: &[("Q", "The spectrum of jets with the medium, over that without it.")],
    plot: PlotDefaults { labels: &[(column_name!(FactorRow, Q), "$Q$")], ..PlotDefaults::NONE },
    ..Kind::of::<QuenchingFactor>(
        "The factor Q by which independent medium-induced emissions quench a spectrum of jets.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let slope = setup.number(INDEX)? / setup.number(MOMENTUM)?;
    let nu = slope * setup.scales_for(MOMENTUM)?.omega_c;
    Ok(erased(QuenchingFactor::new(
        &jet(setup)?,
        energies(setup)?,
        nu,
        setup.alpha_s,
        setup.tolerance,
    )?))
}
