//! `cone_spectrum`: the medium-induced gluon spectrum outside a jet's cone.

use std::sync::Arc;

use physics::observable::jet::spectrum::{ConeSpectrumRow, OutsideCone};
use physics::refinement::observable::{AnyObservable, erased};
use table::column_name;

use super::jet::{BEYOND, SOLVER, TASKS_PER_ENERGY, is_antenna, jet, jet_and, leg_outside};
use super::kind::{Kind, PlotDefaults};
use super::masses::{below_its_mass, not_soft};
use super::setup::{Refusal, Setup};
use crate::parameters::name::Name;

const SPECTRUM: &str = column_name!(ConeSpectrumRow, x_dI_dx);
const FIRST: &str = column_name!(ConeSpectrumRow, first_leg);
const SECOND: &str = column_name!(ConeSpectrumRow, second_leg);
const INTERFERENCE: &str = column_name!(ConeSpectrumRow, interference);

pub static KIND: Kind = Kind {
    reads: jet_and!(Name::X),
    inputs: SOLVER,
    optional: &[(FIRST, is_antenna), (SECOND, is_antenna), (INTERFERENCE, is_antenna), BEYOND],
    remarks: &[leg_outside, not_soft, below_its_mass],
    tasks: TASKS_PER_ENERGY,
    main: |_| &[SPECTRUM],
    glossary: &[
        ("x_dI_dx", "ω dI/dω outside the cone."),
        (
            "first_leg",
            "For an antenna, what its first leg would radiate alone, without its colour factor.",
        ),
        ("second_leg", "The same for its second leg."),
        ("interference", "Their interference J, without its colour factor."),
    ],
    plot: PlotDefaults {
        labels: &[(SPECTRUM, "with colour"), (FIRST, "first leg"), (SECOND, "second leg")],
        measure: |_, _| Some(r"$\omega\,\mathrm{d}I/\mathrm{d}\omega$ outside the cone".to_owned()),
        plain: Some(SPECTRUM),
        ..PlotDefaults::NONE
    },
    ..Kind::of::<OutsideCone>(
        "The medium-induced gluon spectrum x dI/dx outside a jet's cone.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    Ok(erased(OutsideCone::new(
        &jet(setup)?,
        setup.number(Name::X)?,
        setup.alpha_s,
        setup.tolerance,
    )?))
}
