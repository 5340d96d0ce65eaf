//! `raa`: the nuclear modification factor of inclusive jets.

use std::sync::Arc;

use physics::observable::shower::raa::{Raa, RaaRow};
use physics::refinement::observable::{AnyObservable, erased};
use table::column_name;

use super::jet::{SOLVER, TASKS_PER_INTEGRAL, harder_than_the_jet};
use super::kind::{Kind, PlotDefaults};
use super::masses::below_its_mass;
use super::setup::{Refusal, Setup};
use super::shower::{HAS_MOMENTUM_BINS, quenched_jets, shower_and, task_factor};
use crate::parameters::bins::MOMENTA;
use crate::parameters::name::Name;

const RATIO: &str = column_name!(RaaRow, R_AA);

pub static KIND: Kind = Kind {
    reads: shower_and!(),
    inputs: SOLVER,
    main: |_| &[RATIO],
    optional: &[(MOMENTA.ends[0], HAS_MOMENTUM_BINS), (MOMENTA.ends[1], HAS_MOMENTUM_BINS)],
    remarks: &[harder_than_the_jet, below_its_mass],
    tasks: TASKS_PER_INTEGRAL,
    task_factor,
    glossary: &[
        ("R_AA", "The jets of a nuclear collision, for each pair of nucleons, over those of pp."),
        (
            "Q_quark",
            "The factor by which the plasma quenches quark jets. It leaves out the nuclear parton densities.",
        ),
        ("Q_gluon", "The same for gluon jets."),
    ],
    plot: PlotDefaults {
        labels: &[
            (RATIO, r"$R_\mathrm{AA}$"),
            (column_name!(RaaRow, Q_quark), "$Q_q$"),
            (column_name!(RaaRow, Q_gluon), "$Q_g$"),
        ],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<Raa>(
        "The nuclear modification factor R_AA of inclusive jets, whose resolved showers lose energy.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    Ok(erased(Raa(quenched_jets(setup)?)))
}
