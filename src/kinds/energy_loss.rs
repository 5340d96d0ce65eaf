//! `energy_loss`: the number and the energy of the medium-induced gluons outside a jet's cone.

use std::sync::Arc;

use physics::observable::jet::loss::{EnergyLoss, LossRow};
use physics::refinement::observable::{AnyObservable, erased};
use table::column_name;

use super::jet::{
    BEYOND, SOLVER, TASKS_PER_INTEGRAL, elastic, energies, is_antenna, jet, jet_and, leg_outside,
};
use super::kind::{Kind, PlotDefaults};
use super::masses::{below_its_mass, not_soft};
use super::setup::{Refusal, Setup};
use crate::parameters::name::Name;
use crate::parameters::units::is_physical;

const ENERGY: &str = column_name!(LossRow, energy);
const IN_GEV: &str = column_name!(LossRow, energy_GeV);
const OPENING: &str = column_name!(LossRow, Rc_decoherence);
const IN_RAD: &str = column_name!(LossRow, dn_decoherence_rad);

pub static KIND: Kind = Kind {
    reads: jet_and!(Name::LOWEST_X, Name::HIGHEST_X, Name::ELASTIC),
    inputs: SOLVER,
    optional: &[
        (IN_GEV, is_physical),
        (column_name!(LossRow, gluons_error), |_| true),
        (column_name!(LossRow, energy_GeV_error), is_physical),
        BEYOND,
        (OPENING, is_antenna),
        (IN_RAD, |point| is_antenna(point) && is_physical(point)),
    ],
    remarks: &[leg_outside, not_soft, below_its_mass],
    tasks: TASKS_PER_INTEGRAL,
    main: |purpose| if purpose.is_physical() { &[IN_GEV] } else { &[ENERGY] },
    glossary: &[
        ("gluons", "The mean number of gluons that are lost."),
        ("energy", "Their energy, and with `elastic` the collisional loss too, over μ²L/2."),
        ("energy_GeV", "That energy in GeV."),
        ("Rc_decoherence", "For an antenna, the decoherence angle over 2/(μL)."),
        ("dn_decoherence_rad", "That angle in radians."),
    ],
    plot: PlotDefaults {
        labels: &[
            (column_name!(LossRow, gluons), "gluons lost"),
            (ENERGY, r"$\Delta E/\bar\omega_c$"),
            (IN_GEV, r"$\Delta E$ [GeV]"),
            (OPENING, r"$R_\mathrm{d}$"),
            (IN_RAD, r"$\theta_\mathrm{d}$ [rad]"),
        ],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<EnergyLoss>(
        "The number of medium-induced gluons outside a jet's cone, and their energy in units of mu^2 L/2 and in GeV.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let jet = jet(setup)?;
    let loss = EnergyLoss::new(&jet, energies(setup)?, setup.alpha_s, setup.tolerance)?;
    Ok(erased(loss.with_elastic(elastic(setup, &jet)?)))
}
