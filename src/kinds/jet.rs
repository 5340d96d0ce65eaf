//! The parameters and checks shared by the kinds that compute a jet's energy loss.

use physics::error::Limit;
use physics::model::colour::Emitter;
use physics::model::jet::{AXIS, Jet};
use physics::observable::jet::loss::LossRow;
use physics::observable::jet::quenching::FactorRow;
use physics::solver::elastic::Elastic;
use table::digits::short;
use table::{Table, column_name};

use super::g_broadening;
use super::kind::{Applies, Kind};
use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name, labelled};
use crate::parameters::parameter::Value;
use crate::parameters::point::SweepPoint;
use crate::parameters::sweep::ParameterSpace;
use crate::parameters::units::{Fault, is_physical};
use crate::yaml::remarks::Remark;

pub const EMITTERS: [(&str, &str, Emitter); 6] = [
    ("quark", "quark", Emitter::Quark),
    ("gluon", "gluon", Emitter::Gluon),
    ("singlet", r"$\gamma\to q\bar q$", Emitter::Singlet),
    ("octet", r"$g\to q\bar q$", Emitter::Octet),
    ("q_to_qg", r"$q\to qg$", Emitter::QToQg),
    ("g_to_gg", r"$g\to gg$", Emitter::GToGg),
];
pub const EMITTER: Name = Name(&About::one_of(
    "emitter",
    &labelled(&EMITTERS),
    None,
    "What radiates: one parton, or an antenna in one of its colour states.",
));
pub const AXIS_PLACE: Name = Name(
    &About::own(
        4,
        AXIS,
        "axis",
        "Where the cone's axis lies, from 0 at the first leg to 1 at the second.",
    )
    .by_default(0.5)
    .rare(),
);
pub const LARGEST_ANGLE: Name = Name(
    &About::own(
        5,
        Limit::new("theta_max_rad", 1e-4..=1e3),
        r"$\theta_\mathrm{max}$ [rad]",
        "Gluons beyond this angle count as not lost. 1 is the cut k_T < ω of some papers. Leave it out for a measured jet.",
    )
    .rare(),
);

/// Expands to the parameters of a jet, followed by `$own`.
macro_rules! jet_and {
    ($($own:expr),*) => {
        &[
            super::jet::EMITTER,
            Name::RC,
            Name::CONE,
            super::jet::AXIS_PLACE,
            super::jet::LARGEST_ANGLE,
            Name::MASSES,
            Name::QUARK_MASS,
            Name::ENERGY,
            Name::FRACTION,
            Name::METHOD,
            Name::ALPHA_S,
            Name::TOLERANCE,
            $($own),*
        ]
    };
}
pub(super) use jet_and;

pub const SOLVER: &[&Kind] = &[&g_broadening::KIND];
/// An antenna takes seven solves at one energy, and an integral takes some tens of energies.
pub const TASKS_PER_ENERGY: u32 = 8;
pub const TASKS_PER_INTEGRAL: u32 = 30 * TASKS_PER_ENERGY;

pub const BEYOND: (&str, Applies) =
    (column_name!(LossRow, beyond_1_rad), |point| is_physical(point) && !point.has(LARGEST_ANGLE));

pub fn is_antenna(point: &SweepPoint) -> bool {
    point.meaning(EMITTER, &EMITTERS).is_ok_and(Emitter::is_antenna)
}

/// Returns whether `name` has no effect, because it concerns antennas and every jet of `space` is one parton.
pub fn is_idle(space: &ParameterSpace, name: Name) -> bool {
    let is_parton = |value: &Value| {
        EMITTERS
            .iter()
            .any(|(word, _, emitter)| *value == Value::Word(word) && !emitter.is_antenna())
    };
    let sets_cone = space.settings.contains_key(&Name::CONE);
    space.reads.contains(&Name::RC)
        && space
            .settings
            .get(&EMITTER)
            .is_some_and(|emitters| emitters.values.iter().all(is_parton))
        && ([AXIS_PLACE, Name::FRACTION].contains(&name)
            || ([Name::RC, Name::OPENING].contains(&name) && !sets_cone))
}

/// Warns if a leg lies outside the cone. `out_of_cone` has no `emitter`, and is always an antenna.
pub fn leg_outside(point: &SweepPoint, _: &Table) -> Option<Remark> {
    let (axis, radius) = (point.number(AXIS_PLACE)?, point.number(Name::CONE)?);
    let has_legs = is_antenna(point) || !point.has(EMITTER);
    (has_legs && 0.0 < radius && radius <= axis.max(1.0 - axis)).then(|| {
        Remark::Warning(
            "a leg of the antenna is not inside the cone, so the gluons along it count as lost, but its own energy does not; \
             narrow the opening, or widen the cone"
                .to_owned(),
        )
    })
}

/// Warns if gluons that are harder than the jet matter to its quenching factor.
pub fn harder_than_the_jet(_: &SweepPoint, table: &Table) -> Option<Remark> {
    /// A relative change of Q below this is smaller than any measurement's error.
    const NOTICEABLE_CHANGE: f64 = 0.01;
    let exponents = table.numbers(column_name!(FactorRow, above_jet)).ok()?;
    let change = exponents.iter().map(|exponent| (-exponent).exp_m1().abs()).fold(0.0, f64::max);
    (change > NOTICEABLE_CHANGE).then(|| {
        Remark::Warning(format!(
            "gluons harder than `pT_GeV` change Q by about {:.0}%, and are not soft; set `omega_max_GeV` below the jet's energy",
            100.0 * change
        ))
    })
}

/// Returns the lower and upper limits on x, where they are given.
pub fn energies(setup: &Setup<'_>) -> Result<[Option<f64>; 2], Refusal> {
    let [lowest, highest] =
        [Name::LOWEST_OMEGA, Name::HIGHEST_OMEGA].map(|name| setup.point.number(name));
    if let Some((lowest, highest)) =
        lowest.zip(highest).filter(|(lowest, highest)| lowest > highest)
    {
        let cause = format!(
            "the lowest energy, {} GeV, is above the highest, {} GeV",
            short(lowest),
            short(highest)
        );
        return Err(Fault(vec![Name::LOWEST_X, Name::HIGHEST_X], cause).into());
    }
    Ok([setup.optional(Name::LOWEST_X)?, setup.optional(Name::HIGHEST_X)?])
}

/// Returns the mean temperature in GeV if the loss is to include elastic collisions, which need it.
pub fn elastic_temperature(setup: &Setup<'_>) -> Result<Option<f64>, Refusal> {
    let cause = "`elastic: true` also needs `T_GeV` and `L_fm`, or a profile in physical units";
    let temperature = setup.units.temperature.filter(|_| setup.scales().is_some());
    let required = || temperature.ok_or_else(|| Fault(vec![Name::ELASTIC], cause.to_owned()));
    Ok(setup.point.is_elastic().then(required).transpose()?)
}

pub fn elastic(setup: &Setup<'_>, jet: &Jet) -> Result<Option<Elastic>, Refusal> {
    Ok(elastic_temperature(setup)?.map(|temperature| Elastic::new(jet, temperature)).transpose()?)
}

pub fn jet(setup: &Setup<'_>) -> Result<Jet, Refusal> {
    jet_of(setup, setup.point.meaning(EMITTER, &EMITTERS)?)
}

pub fn jet_of(setup: &Setup<'_>, emitter: Emitter) -> Result<Jet, Refusal> {
    let missing = |names: &str| Refusal::from(Fault(Vec::new(), format!("{names} must be set")));
    let opening = || {
        setup
            .optional(Name::RC)?
            .ok_or_else(|| missing("for an antenna or with `cone_over_dn`, `Rc` or `dn_rad`"))
    };
    let cone = match setup.scales().zip(setup.optional(Name::CONE_ANGLE)?) {
        Some((scales, radius)) => radius / scales.theta_c,
        None => match setup.optional(Name::CONE)? {
            None => {
                return Err(missing("`cone_rad` or `cone_over_dn`, which is 0 for all angles,"));
            }
            Some(0.0) => 0.0,
            Some(radius) => radius * opening()?,
        },
    };
    let mut jet = Jet::new(setup.rate.clone(), setup.method, setup.medium.clone(), emitter, cone);
    (jet.axis, jet.scales) = (setup.number(AXIS_PLACE)?, setup.scales());
    jet.masses = setup.emitter_masses(emitter)?;
    jet.opening = emitter.is_antenna().then(opening).transpose()?;
    if let Some(largest) = setup.optional(LARGEST_ANGLE)? {
        let largest = largest / setup.scales_for(LARGEST_ANGLE)?.theta_c;
        if largest <= cone {
            let cause = "the cone reaches to the largest angle or beyond; raise `theta_max_rad`, or narrow the cone";
            return Err(Fault(vec![LARGEST_ANGLE, Name::CONE], cause.to_owned()).into());
        }
        jet.largest_angle = Some(largest);
    }
    Ok(jet)
}
