//! The parameters and the warnings that the kinds of a splitting parton share.

use physics::{Masses, Process, Splitting};
use table::Table;

use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name, labelled};
use crate::parameters::point::SweepPoint;
use crate::yaml::remarks::Remark;

const PROCESSES: [(&str, &str, Process); 3] = [
    ("q_to_gq", r"$q\to gq$", Process::QToGq),
    ("g_to_gg", r"$g\to gg$", Process::GToGg),
    ("g_to_qq", r"$g\to q\bar q$", Process::GToQq),
];
pub const PROCESS: Name = Name(&About::one_of(
    "process",
    &labelled(&PROCESSES),
    None,
    "What splits into what. The first daughter has the fraction z.",
));

/// Returns the parton's energy in units of ω̄_c, and the masses in units of μ.
pub fn energy_and_masses(setup: &Setup<'_>) -> Result<(f64, Masses), Refusal> {
    let mut masses = setup.thermal_masses()?;
    let (energy, scales) = (setup.number(Name::ENERGY)?, setup.scales_for(Name::ENERGY)?);
    masses.heavy =
        setup.optional(Name::QUARK_MASS)?.unwrap_or(0.0) / (scales.omega_c * scales.theta_c);
    Ok((energy / scales.omega_c, masses))
}

/// Returns the splitting, if its quarks have the energy for their mass at all of `fractions`.
pub fn splitting(setup: &Setup<'_>, fractions: &[f64]) -> Result<Splitting, Refusal> {
    let process = setup.point.meaning(PROCESS, &PROCESSES)?;
    let (energy, masses) = energy_and_masses(setup)?;
    for &z in fractions.iter().filter(|_| process != Process::GToGg) {
        let share = if process == Process::QToGq { 1.0 - z } else { z.min(1.0 - z) };
        setup.check_quark(share * setup.number(Name::ENERGY)?)?;
    }
    let mut splitting =
        Splitting::new(setup.rate.clone(), setup.method, setup.medium.clone(), process, energy);
    splitting.masses = masses;
    Ok(splitting)
}

pub fn slow_daughter(point: &SweepPoint, _: &Table) -> Option<Remark> {
    let along = point.along.get(&Name::FRACTION).into_iter().flat_map(|all| all.iter().copied());
    let smallest =
        along.chain(point.number(Name::FRACTION)).fold(0.5, |least, z| z.min(1.0 - z).min(least));
    (smallest * point.number(Name::ENERGY)? < point.number(Name::TEMPERATURE)?).then(|| {
        Remark::Warning("a daughter has less energy than the temperature, where the formulas for fast partons do not hold".to_owned())
    })
}

pub fn wide_opening(_: &SweepPoint, table: &Table) -> Option<Remark> {
    table.numbers(Name::OPENING.spelling()).ok()?.iter().any(|&opening| opening > 1.0).then(|| {
        Remark::Warning(
            "some openings are beyond 1 rad, where the formulas for small angles do not hold"
                .to_owned(),
        )
    })
}
