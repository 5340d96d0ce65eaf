//! The warnings of the kinds whose soft gluon may have masses.

use std::f64::consts::SQRT_2;

use physics::model::potential::DEBYE_SQUARED;
use table::Table;
use table::digits::{round, short};

use super::jet::{EMITTER, is_antenna};
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::yaml::remarks::Remark;

/// A gluon with more than this share of a leg's energy is harder than what it leaves behind.
const SOFT_SHARE: f64 = 0.5;

/// Returns the gluon's energy in GeV, or else the limit `end` of its range.
fn gluon_energy(point: &SweepPoint, end: Name) -> Option<f64> {
    point.number(Name::OMEGA).or(point.number(end))
}

/// Warns if a gluon is not soft against a leg. A kind without an `emitter` is always an antenna.
pub fn not_soft(point: &SweepPoint, _: &Table) -> Option<Remark> {
    let [first, second] = point.leg_energies(is_antenna(point) || !point.has(EMITTER))?;
    let softest = first.min(second);
    gluon_energy(point, Name::HIGHEST_OMEGA).is_none_or(|energy| energy > SOFT_SHARE * softest).then(|| {
        Remark::Warning(format!(
            "the formulas are for soft gluons, but some have over half the energy of a leg, which is {} GeV; lower `{}`",
            short(round(softest, 4)),
            if point.has(Name::X) { "omega_GeV" } else { "omega_max_GeV" }
        ))
    })
}

/// Warns if a gluon has less energy than its own thermal mass.
pub fn below_its_mass(point: &SweepPoint, _: &Table) -> Option<Remark> {
    let of_mu = || Some(DEBYE_SQUARED.sqrt() * point.number(Name::MU)?);
    let mass =
        point.number(Name::DEBYE_MASS).or_else(of_mu).filter(|_| point.has_thermal_masses())?
            / SQRT_2;
    gluon_energy(point, Name::LOWEST_OMEGA).is_none_or(|energy| energy < mass).then(|| {
        Remark::Warning(format!(
            "the formulas are for fast gluons, but some have less energy than their thermal mass, which is about {} GeV; raise `{}`",
            short(round(mass, 2)),
            if point.has(Name::X) { "omega_GeV" } else { "omega_min_GeV" }
        ))
    })
}
