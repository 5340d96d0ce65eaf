//! `quenching_weight`: the probability distribution of a jet's energy loss.

use std::sync::Arc;

use physics::error::Limit;
use physics::observable::jet::weight::{Weight, WeightRow};
use physics::refinement::observable::{AnyObservable, erased};
use table::{Table, column_name};

use super::jet::{BEYOND, SOLVER, TASKS_PER_INTEGRAL, energies, jet, jet_and, leg_outside};
use super::kind::{Kind, PlotDefaults};
use super::masses::{below_its_mass, not_soft};
use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name};
use crate::parameters::point::SweepPoint;
use crate::yaml::remarks::Remark;

const LOSS: Name = Name(&About::along(
    3,
    Limit::new("loss_GeV", 0.0..=1e6),
    r"$\Delta E$ [GeV]",
    "The losses of energy at which their probability is tabulated.",
));
const NO_LOSS: &str = column_name!(WeightRow, p0);
const DENSITY: &str = column_name!(WeightRow, p_per_GeV);

pub static KIND: Kind = Kind {
    reads: jet_and!(Name::LOWEST_X, Name::HIGHEST_X, LOSS),
    inputs: SOLVER,
    optional: &[(column_name!(WeightRow, p0_error), |_| true), BEYOND],
    remarks: &[leg_outside, no_probability, not_soft, below_its_mass],
    tasks: TASKS_PER_INTEGRAL,
    main: |_| &[DENSITY],
    glossary: &[
        ("p0", "The probability of losing nothing."),
        ("p_per_GeV", "The probability density of losing `loss_GeV`."),
    ],
    plot: PlotDefaults {
        quoted: Some([DENSITY, NO_LOSS]),
        labels: &[(NO_LOSS, "$p_0$"), (DENSITY, r"$p(\Delta E)$ [GeV$^{-1}$]")],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<Weight>(
        "The probability p0 that a jet loses nothing, and the probability density of each loss of energy.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let losses = (setup.along(LOSS)?, setup.scales_for(LOSS)?.omega_c);
    Ok(erased(Weight::new(&jet(setup)?, energies(setup)?, losses, setup.alpha_s, setup.tolerance)?))
}

fn no_probability(_: &SweepPoint, table: &Table) -> Option<Remark> {
    (*table.numbers(NO_LOSS).ok()?.first()? > 1.0).then(|| {
        Remark::Warning(
            "p0 is above 1, because the medium takes more gluons out of the vacuum's spectrum than it adds; \
             the weights then have negative parts, and are no probabilities"
                .to_owned(),
        )
    })
}
