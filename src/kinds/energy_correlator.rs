//! `energy_correlator`: the two-point correlator of one parton, in radians.

use std::sync::Arc;

use physics::error::Error;
use physics::observable::correlator::{CorrelationRow, Correlations, WEIGHT};
use physics::plasma::internal::Units;
use physics::refinement::observable::{AnyObservable, Observable, Part, erased};
use physics::refinement::step::Inputs;
use physics::{Correlator, PairLoss};
use serde::Serialize;
use table::{Table, column_name, row};

use super::jet::{EMITTER, EMITTERS, SOLVER, TASKS_PER_INTEGRAL, energies};
use super::kind::{Applies, Kind, PlotDefaults};
use super::masses::{below_its_mass, not_soft};
use super::parton::{energy_and_masses, wide_opening};
use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name};
use crate::parameters::point::{SWITCHED_ON, SweepPoint};
use crate::yaml::remarks::Remark;

const POWER: Name = Name(
    &About::own(9, WEIGHT, "weight", "The power of the two daughters' energies in a correlator.")
        .by_default(1.0),
);
const TOTAL: &str = column_name!(CorrelatorRow, dSigma_dtheta);
const VACUUM: &str = column_name!(CorrelatorRow, vacuum);
const RATIO: &str = column_name!(CorrelatorRow, medium_ratio);
const QUENCHED: &str = column_name!(CorrelatorRow, quenched);
const QUENCHED_VACUUM: &str = column_name!(CorrelatorRow, quenched_vacuum);
const QUENCHED_RATIO: &str = column_name!(CorrelatorRow, quenched_ratio);
const IS_QUENCHED: Applies = |point| point.value(Name::QUENCHING) == Some(SWITCHED_ON);

pub static KIND: Kind = Kind {
    reads: &[
        EMITTER,
        Name::MASSES,
        Name::QUARK_MASS,
        Name::ENERGY,
        POWER,
        Name::OPENING,
        Name::QUENCHING,
        Name::CONE_ANGLE,
        Name::LOWEST_OMEGA,
        Name::HIGHEST_OMEGA,
        Name::INDEX,
        Name::METHOD,
        Name::ALPHA_S,
        Name::TOLERANCE,
    ],
    always_shown: &[Name::MASSES, Name::ENERGY],
    inputs: SOLVER,
    exact: &[VACUUM],
    ratios: &[[RATIO, TOTAL, VACUUM], [QUENCHED_RATIO, QUENCHED, QUENCHED_VACUUM]],
    optional: &[
        (column_name!(CorrelatorRow, medium_ratio_error), |_| true),
        (QUENCHED, IS_QUENCHED),
        (QUENCHED_VACUUM, IS_QUENCHED),
        (QUENCHED_RATIO, IS_QUENCHED),
        (column_name!(CorrelatorRow, quenched_error), IS_QUENCHED),
        (column_name!(CorrelatorRow, quenched_vacuum_error), IS_QUENCHED),
        (column_name!(CorrelatorRow, quenched_ratio_error), IS_QUENCHED),
    ],
    remarks: &[
        wide_opening,
        pair_outside,
        |point, table| not_soft(point, table).filter(|_| IS_QUENCHED(point)),
        |point, table| below_its_mass(point, table).filter(|_| IS_QUENCHED(point)),
    ],
    tasks: 2 * TASKS_PER_INTEGRAL,
    task_factor: |space| match space.values(Name::QUENCHING).contains(&SWITCHED_ON) {
        true => 1.0 + space.length_along(Name::OPENING),
        false => 1.0,
    },
    main: |purpose| {
        let is_quenched =
            !purpose.points.is_empty() && purpose.points.iter().all(|point| IS_QUENCHED(point));
        if is_quenched { &[QUENCHED_RATIO] } else { &[RATIO] }
    },
    glossary: &[
        ("dSigma_dtheta", "The correlator in the medium, per radian of the opening."),
        ("vacuum", "The correlator in the vacuum, with the same masses."),
        ("medium_ratio", "The first over the second."),
        (
            "quenched",
            "With `quenching`, the correlator in the medium with each pair's quenching factor.",
        ),
        ("quenched_vacuum", "`vacuum` times the quenching factor of the parton alone."),
        (
            "quenched_ratio",
            "`quenched` over `quenched_vacuum`, which compares correlators that are normalised to their jets.",
        ),
    ],
    plot: PlotDefaults {
        labels: &[
            (TOTAL, r"$\mathrm{d}\Sigma/\mathrm{d}\theta$ [rad$^{-1}$]"),
            (VACUUM, "in the vacuum"),
            (RATIO, "medium/vacuum"),
            (QUENCHED, "with the loss"),
            (QUENCHED_VACUUM, "vacuum, with one parton's loss"),
            (QUENCHED_RATIO, "medium/vacuum, with the loss"),
        ],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<InRadians>(
        "The two-point energy correlator of a quark or a gluon at leading order, in the medium and in the vacuum.",
        observe,
    )
};

fn pair_outside(point: &SweepPoint, table: &Table) -> Option<Remark> {
    let radius =
        point.number(Name::CONE_ANGLE).filter(|&radius| radius > 0.0 && IS_QUENCHED(point))?;
    table.numbers(Name::OPENING.spelling()).ok()?.iter().any(|&opening| opening >= 2.0 * radius).then(|| {
        Remark::Warning("some pairs are wider than the cone, and their quenching factors are not those of a jet".to_owned())
    })
}

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (emitter, (energy, masses)) =
        (setup.point.meaning(EMITTER, &EMITTERS)?, energy_and_masses(setup)?);
    let mut parton =
        Correlator::new(setup.rate.clone(), setup.method, setup.medium.clone(), emitter, energy);
    (parton.masses, parton.weight) = (masses, setup.number(POWER)?);
    let (in_gev, theta_c) = (setup.number(Name::ENERGY)?, setup.scales_for(Name::ENERGY)?.theta_c);
    // With a loss, the pair's antenna has half the energy in each leg.
    setup.check_quark(if IS_QUENCHED(setup.point) { 0.5 * in_gev } else { in_gev })?;
    let mass = setup.optional(Name::QUARK_MASS)?.filter(|&mass| mass > 0.0);
    parton.largest_fraction = mass.map(|mass| 1.0 - mass / in_gev);
    if IS_QUENCHED(setup.point) {
        let mut loss =
            PairLoss::new(setup.number(Name::CONE_ANGLE)? / theta_c, setup.number(Name::INDEX)?);
        loss.energies = energies(setup)?;
        parton.loss = Some(loss);
    }
    let angles = setup.along(Name::OPENING)?;
    let openings = angles.iter().map(|angle| Units::rounded(angle / theta_c)).collect();
    let correlations = Correlations::new(&parton, openings, setup.alpha_s, setup.tolerance)?;
    Ok(erased(InRadians { angles, correlations }))
}

row! {
    /// `error / scale` is the largest relative error of the row.
    pub struct CorrelatorRow {
        places: [dn_rad],
        values: [dSigma_dtheta, vacuum, medium_ratio, quenched, quenched_vacuum, quenched_ratio],
        others: [error, scale, medium_ratio_error, quenched_error, quenched_vacuum_error, quenched_ratio_error],
    }
}

#[derive(Serialize)]
pub struct InRadians {
    #[serde(rename = "dn_rad")]
    angles: Arc<[f64]>,
    #[serde(skip)]
    correlations: Correlations,
}

impl Observable for InRadians {
    const NAME: &str = "energy_correlator";
    type Output = Vec<CorrelatorRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        vec![Part::of(self.correlations.clone())]
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<CorrelatorRow>, Error> {
        let row = |(&angle, own): (&f64, CorrelationRow)| {
            let (total, alone) = (own.medium + own.vacuum, own.Q * own.vacuum);
            let relative = physics::Convergence::relative_error(&own.correlation(own.Q > 0.0));
            CorrelatorRow {
                dn_rad: angle,
                dSigma_dtheta: total / angle,
                vacuum: own.vacuum / angle,
                medium_ratio: total / own.vacuum,
                quenched: own.quenched / angle,
                quenched_vacuum: alone / angle,
                quenched_ratio: own.quenched / alone,
                error: own.error / angle,
                scale: if relative > 0.0 { own.error / relative / angle } else { 0.0 },
                medium_ratio_error: own.error / own.vacuum,
                quenched_error: own.quenched_error / angle,
                quenched_vacuum_error: own.Q_error * own.vacuum / angle,
                quenched_ratio_error: (own.quenched_error
                    + own.quenched.abs() * own.Q_error / own.Q)
                    / alone,
            }
        };
        Ok(self.angles.iter().zip(parts.rows::<CorrelationRow>(0)).map(row).collect())
    }

    fn cost(&self) -> f64 {
        self.correlations.cost()
    }
}
