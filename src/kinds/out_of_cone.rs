//! `out_of_cone`: the medium-induced energy outside a cone around the antenna's axis.

use std::sync::Arc;

use physics::model::colour::Emitter;
use physics::observable::out_of_cone::{EnergyRow, OutOfCone};
use physics::refinement::observable::{AnyObservable, erased};
use table::column_name;

use super::jet::{
    BEYOND, LARGEST_ANGLE, SOLVER, TASKS_PER_INTEGRAL, energies, jet_of, leg_outside,
};
use super::kind::{Kind, PlotDefaults};
use super::masses::{below_its_mass, not_soft};
use super::setup::{Refusal, Setup};
use crate::parameters::name::Name;
use crate::parameters::units::is_physical;

const SCALED: [&str; 2] = [column_name!(EnergyRow, singlet), column_name!(EnergyRow, octet)];
const IN_GEV: [&str; 2] =
    [column_name!(EnergyRow, singlet_GeV), column_name!(EnergyRow, octet_GeV)];

pub static KIND: Kind = Kind {
    reads: &[
        Name::RC,
        Name::LOWEST_X,
        Name::HIGHEST_X,
        Name::CONE,
        LARGEST_ANGLE,
        Name::MASSES,
        Name::QUARK_MASS,
        Name::ENERGY,
        Name::FRACTION,
        Name::METHOD,
        Name::ALPHA_S,
        Name::TOLERANCE,
    ],
    inputs: SOLVER,
    optional: &[
        (IN_GEV[0], is_physical),
        (IN_GEV[1], is_physical),
        (column_name!(EnergyRow, singlet_GeV_error), is_physical),
        (column_name!(EnergyRow, octet_GeV_error), is_physical),
        BEYOND,
    ],
    // There is no warning in scaled variables, in which the paper scans the radius past the legs.
    remarks: &[
        |point, table| leg_outside(point, table).filter(|_| is_physical(point)),
        not_soft,
        below_its_mass,
    ],
    tasks: TASKS_PER_INTEGRAL,
    main: |purpose| {
        // An existing pipeline's axis range or overlay may be meant for the scaled values.
        let is_in_gev = purpose.is_physical() && (purpose.is_free || purpose.is_average);
        if is_in_gev { &IN_GEV } else { &SCALED }
    },
    glossary: &[
        ("singlet", "The energy that a colour singlet loses, over μ²L/2."),
        ("octet", "That of a colour octet."),
        ("singlet_GeV", "The singlet's in GeV."),
        ("octet_GeV", "The octet's in GeV."),
    ],
    plot: PlotDefaults {
        labels: &[(IN_GEV[0], "singlet"), (IN_GEV[1], "octet")],
        measure: |columns, _| match columns
            .iter()
            .filter(|name| IN_GEV.contains(&name.as_str()))
            .count()
        {
            0 => Some(r"$E_\mathrm{out}/\bar\omega_c$".to_owned()),
            all if all == columns.len() => Some(r"$E_\mathrm{out}$ [GeV]".to_owned()),
            _ => None,
        },
        ..PlotDefaults::NONE
    },
    ..Kind::of::<OutOfCone>(
        "The medium-induced energy outside a cone around the antenna's axis, in units of mu^2 L/2.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let jet = jet_of(setup, Emitter::Singlet)?;
    Ok(erased(OutOfCone::new(&jet, energies(setup)?, setup.alpha_s, setup.tolerance)?))
}
