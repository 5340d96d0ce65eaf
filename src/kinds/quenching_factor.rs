//! `quenching_factor`: the suppression of a spectrum of jets by medium-induced emissions.

use std::sync::Arc;

use physics::error::Limit;
use physics::observable::jet::quenching::{FactorRow, QuenchingFactor};
use physics::refinement::observable::{AnyObservable, erased};
use table::{Table, column_name};

use super::jet::{
    BEYOND, SOLVER, TASKS_PER_INTEGRAL, elastic, energies, jet, jet_and, leg_outside,
};
use super::kind::{Kind, PlotDefaults};
use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name, physical};
use crate::parameters::point::SweepPoint;
use crate::yaml::remarks::Remark;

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

/// A relative change of Q below this is smaller than any measurement's error.
const NOTICEABLE_CHANGE: f64 = 0.01;

pub static KIND: Kind = Kind {
    reads: jet_and!(Name::LOWEST_X, Name::HIGHEST_X, MOMENTUM, INDEX, Name::ELASTIC),
    inputs: SOLVER,
    optional: &[BEYOND],
    remarks: &[leg_outside, harder_than_the_jet],
    tasks: TASKS_PER_INTEGRAL,
    glossary: &[("Q", "The spectrum of jets with the medium, over that without it.")],
    plot: PlotDefaults { labels: &[(column_name!(FactorRow, Q), "$Q$")], ..PlotDefaults::NONE },
    ..Kind::of::<QuenchingFactor>(
        "The factor Q by which independent medium-induced emissions quench a spectrum of jets.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (index, momentum) = (setup.number(INDEX)?, setup.number(MOMENTUM)?);
    let omega_c = setup.scales_for(MOMENTUM)?.omega_c;
    let (jet, nu) = (jet(setup)?, index / momentum * omega_c);
    let factor = QuenchingFactor::new(&jet, energies(setup)?, nu, setup.alpha_s, setup.tolerance)?;
    Ok(erased(factor.of_jet_at(momentum / omega_c).with_elastic(elastic(setup, &jet)?)))
}

fn harder_than_the_jet(_: &SweepPoint, table: &Table) -> Option<Remark> {
    let exponent = *table.numbers(column_name!(FactorRow, above_jet)).ok()?.first()?;
    let change = (-exponent).exp_m1().abs();
    (change > NOTICEABLE_CHANGE).then(|| {
        Remark::Warning(format!(
            "gluons harder than `pT_GeV` change Q by about {:.0}%, and are not soft; set `omega_max_GeV` below the jet's energy",
            100.0 * change
        ))
    })
}
