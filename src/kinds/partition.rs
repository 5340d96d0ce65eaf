//! `partition`: the quark's share of the spectrum, in two ways of dividing the interference.

use std::sync::Arc;

use physics::model::problem::AZIMUTHAL_SOLVER;
use physics::observable::partition::{Partition, PartitionRow};
use physics::refinement::observable::{AnyObservable, erased};
use table::column_name;

use super::g_broadening;
use super::kind::{Kind, PlotDefaults};
use super::measure::{in_measure, label, lund_plane};
use super::setup::{Refusal, Setup};
use super::solver::TASKS_PER_PATTERN;
use super::spectrum::{self, EDGE, QUARK, QUARK_LABEL};
use crate::parameters::name::Name;

pub const USUAL_LABEL: (&str, &str) = (column_name!(PartitionRow, quark_usual), "quark, as $R-J$");

pub static KIND: Kind = Kind {
    reads: spectrum::KIND.reads,
    inputs: &[&g_broadening::KIND],
    remarks: spectrum::KIND.remarks,
    tasks: TASKS_PER_PATTERN,
    solver: Some(AZIMUTHAL_SOLVER),
    glossary: &[
        ("quark", "The quark's share as the paper has it, R − C − (A + B)."),
        ("quark_usual", "Its share as earlier papers have it, R − J."),
    ],
    plot: PlotDefaults {
        labels: &[QUARK_LABEL, USUAL_LABEL],
        measure: |_, points| Some(label(points, true)),
        plain: Some(QUARK),
        jump: |_, columns| {
            columns.iter().any(|name| name == QUARK || name == USUAL_LABEL.0).then_some(EDGE)
        },
        plane: lund_plane,
        ..PlotDefaults::NONE
    },
    ..Kind::of::<Partition>(
        "The medium-induced gluon spectrum assigned to the quark in two partitions of the interference, as x d2I/(dx d(theta/dn)) unless `measure` says otherwise.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (problem, angles) = (setup.problem(Name::X)?, setup.along(Name::ANGLE)?);
    in_measure(setup, erased(Partition::new(&problem, setup.alpha_s, angles, setup.tolerance)?))
}
