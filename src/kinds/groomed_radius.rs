//! `groomed_radius`: the angle that Soft Drop finds in a jet, and R_AA against it.

use std::sync::Arc;

use physics::observable::shower::groomed::{GroomedRadius, GroomedRow, Z_CUT};
use physics::refinement::observable::{AnyObservable, erased};
use table::column_name;
use table::digits::short;

use super::jet::{SOLVER, TASKS_PER_INTEGRAL, harder_than_the_jet};
use super::kind::{Applies, Kind, PlotDefaults};
use super::masses::below_its_mass;
use super::setup::{Refusal, Setup};
use super::shower::{HAS_MOMENTUM_BINS, binning, quenched_jets, shower_and, task_factor};
use crate::parameters::bins::{GROOMED_RADII, MOMENTA};
use crate::parameters::name::{About, Name};
use crate::parameters::units::Fault;

const CUT: Name = Name(
    &About::own(
        9,
        Z_CUT,
        r"$z_\mathrm{cut}$",
        "The share of the momentum that both daughters of a splitting need to pass Soft Drop.",
    )
    .by_default(0.2),
);
const RATIO: &str = column_name!(GroomedRow, R_AA);
const INCLUSIVE: &str = column_name!(GroomedRow, R_AA_inclusive);
const SHAPE: &str = column_name!(GroomedRow, shape_ratio);
const HAS_RADIUS_BINS: Applies = |point| point.has(GROOMED_RADII.edges);

pub static KIND: Kind = Kind {
    reads: shower_and!(GROOMED_RADII.at, GROOMED_RADII.edges, CUT),
    inputs: SOLVER,
    main: |_| &[RATIO],
    ratios: &[[SHAPE, RATIO, INCLUSIVE]],
    optional: &[
        (column_name!(GroomedRow, pp_per_ln_rg_error), |_| true),
        (column_name!(GroomedRow, R_AA_inclusive_error), |_| true),
        (column_name!(GroomedRow, shape_ratio_error), |_| true),
        (GROOMED_RADII.ends[0], HAS_RADIUS_BINS),
        (GROOMED_RADII.ends[1], HAS_RADIUS_BINS),
        (MOMENTA.ends[0], HAS_MOMENTUM_BINS),
        (MOMENTA.ends[1], HAS_MOMENTUM_BINS),
    ],
    remarks: &[harder_than_the_jet, below_its_mass],
    tasks: TASKS_PER_INTEGRAL,
    task_factor,
    glossary: &[
        ("R_AA", "The nuclear modification factor of the jets with this groomed radius."),
        ("pp_per_ln_rg", "Their share of all jets of this pT in pp, per ln r_g."),
        ("R_AA_inclusive", "The nuclear modification factor of all jets of this pT."),
        (
            "shape_ratio",
            "`R_AA` over `R_AA_inclusive`, which is the ratio of the distributions of r_g when each is normalised to its jets.",
        ),
    ],
    plot: PlotDefaults {
        labels: &[
            (RATIO, r"$R_\mathrm{AA}$"),
            (
                column_name!(GroomedRow, pp_per_ln_rg),
                r"$\mathrm{d}N/\mathrm{d}\ln r_\mathrm{g}$ in pp",
            ),
            (INCLUSIVE, r"inclusive $R_\mathrm{AA}$"),
            (SHAPE, "AA/pp per jet"),
        ],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<GroomedRadius>(
        "The distribution of the groomed radius of Soft Drop in pp, and the nuclear modification factor against it.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (jets, (name, radii)) = (quenched_jets(setup)?, binning(setup, GROOMED_RADII)?);
    if let Some(&wide) = setup.along(name)?.iter().find(|&&radius| radius > jets.radius) {
        let [wide, radius] = [wide, jets.radius].map(short);
        let cause = format!("a groomed radius of {wide} is above the jet's radius, {radius}");
        return Err(Fault(vec![name, Name::CONE_ANGLE], cause).into());
    }
    Ok(erased(GroomedRadius::new(jets, radii, setup.number(CUT)?)?))
}
