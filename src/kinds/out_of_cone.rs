//! `out_of_cone`

use std::sync::Arc;

use physics::error::Limit;
use physics::observable::cone::RADIUS;
use physics::observable::out_of_cone::OutOfCone;
use physics::refinement::observable::{AnyObservable, erased};

use super::g_broadening;
use super::kind::{Kind, PlotDefaults};
use super::setup::{Refusal, Setup};
use crate::config::name::{About, Name};

const LOWEST_X: Name = Name(&About::own(
    0,
    Limit::ENERGY.named("x_min"),
    r"$x_\mathrm{min}$",
    "The lowest x that counts toward the energy outside a cone.",
));
const HIGHEST_X: Name = Name(&About::own(
    1,
    Limit::ENERGY.named("x_max"),
    r"$x_\mathrm{max}$",
    "The highest x that counts toward it.",
));
const CONE: Name = Name(&About::along(
    3,
    RADIUS,
    r"$R_\mathrm{cone}/\delta n$",
    "The radius of a cone around the antenna's axis, over the opening angle.",
));

pub static KIND: Kind = Kind {
    reads: &[HIGHEST_X, Name::RC, CONE, LOWEST_X, Name::METHOD, Name::ALPHA_S, Name::TOLERANCE],
    inputs: &[&g_broadening::KIND],
    // It has a pattern's at each energy, but no pipeline that was once within the limit may pass it.
    tasks: 1,
    plot: PlotDefaults {
        measure: |_| Some(r"$E_\mathrm{out}/\bar\omega_c$"),
        ..PlotDefaults::NONE
    },
    ..Kind::of::<OutOfCone>(
        "The medium-induced energy outside a cone around the antenna's axis, in units of mu^2 L/2.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (problem, lowest, radii) =
        (setup.problem(HIGHEST_X)?, setup.number(LOWEST_X)?, setup.along(CONE)?);
    Ok(erased(OutOfCone::new(&problem, lowest, setup.alpha_s, radii, setup.tolerance)?))
}
