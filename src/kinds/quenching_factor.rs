//! `quenching_factor`: the suppression of a spectrum of jets by medium-induced emissions.

use std::sync::Arc;

use physics::observable::jet::quenching::{FactorRow, QuenchingFactor};
use physics::refinement::observable::{AnyObservable, erased};
use table::column_name;

use super::jet::{
    BEYOND, SOLVER, TASKS_PER_INTEGRAL, elastic, energies, harder_than_the_jet, jet, jet_and,
    leg_outside,
};
use super::kind::{Kind, PlotDefaults};
use super::masses::{below_its_mass, not_soft};
use super::setup::{Refusal, Setup};
use crate::parameters::bins::MOMENTA;
use crate::parameters::name::Name;

pub static KIND: Kind = Kind {
    reads: jet_and!(Name::LOWEST_X, Name::HIGHEST_X, MOMENTA.at, Name::INDEX, Name::ELASTIC),
    inputs: SOLVER,
    optional: &[BEYOND],
    remarks: &[leg_outside, harder_than_the_jet, not_soft, below_its_mass],
    tasks: TASKS_PER_INTEGRAL,
    glossary: &[("Q", "The spectrum of jets with the medium, over that without it.")],
    plot: PlotDefaults { labels: &[(column_name!(FactorRow, Q), "$Q$")], ..PlotDefaults::NONE },
    ..Kind::of::<QuenchingFactor>(
        "The factor Q by which independent medium-induced emissions quench a spectrum of jets.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (index, momentum) = (setup.number(Name::INDEX)?, setup.number(MOMENTA.at)?);
    let omega_c = setup.scales_for(MOMENTA.at)?.omega_c;
    let (jet, nu) = (jet(setup)?, index / momentum * omega_c);
    let factor = QuenchingFactor::new(&jet, energies(setup)?, nu, setup.alpha_s, setup.tolerance)?;
    Ok(erased(factor.of_jet_at(momentum / omega_c).with_elastic(elastic(setup, &jet)?)))
}
