//! `splitting_spectrum`: a splitting against its opening angle, in radians.

use std::collections::BTreeSet;
use std::sync::Arc;

use figure::spec::Projection;
use physics::error::Error;
use physics::observable::splitting_spectrum::{AgainstOpening, OpeningRow};
use physics::plasma::internal::Units;
use physics::refinement::observable::{AnyObservable, Observable, Part, erased};
use physics::refinement::step::Inputs;
use physics::{Splitting, SplittingsAt};
use serde::Serialize;
use table::{column_name, row};

use super::jet::SOLVER;
use super::kind::{Kind, Plane, PlotDefaults, Purpose};
use super::parton::{PROCESS, slow_daughter, splitting, wide_opening};
use super::setup::{Refusal, Setup};
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::parameters::units::Fault;

const SPECTRUM: &str = column_name!(AngleRow, dI_dz_dtheta);
const VACUUM: &str = column_name!(AngleRow, vacuum);
const RATIO: &str = column_name!(AngleRow, F_med);
const LUND: &str = column_name!(AngleRow, lund);
/// With this many fractions z, a plot shows the Lund plane by default.
const FRACTIONS_OF_A_MAP: usize = 8;

pub static KIND: Kind = Kind {
    reads: &[
        PROCESS,
        Name::MASSES,
        Name::QUARK_MASS,
        Name::ENERGY,
        Name::FRACTION,
        Name::OPENING,
        Name::KT,
        Name::METHOD,
        Name::ALPHA_S,
        Name::TOLERANCE,
    ],
    always_shown: &[Name::MASSES, Name::ENERGY, Name::FRACTION],
    inputs: SOLVER,
    exact: &[VACUUM],
    ratios: &[[RATIO, SPECTRUM, VACUUM]],
    optional: &[
        (column_name!(AngleRow, F_med_error), |_| true),
        (column_name!(AngleRow, lund_error), |_| true),
    ],
    remarks: &[slow_daughter, wide_opening],
    tasks: 6,
    main: |purpose| if fills_the_plane(purpose) { &[LUND] } else { &[SPECTRUM] },
    glossary: &[
        (
            "dI_dz_dtheta",
            "The splittings that the medium adds, per unit of z and per radian of the opening.",
        ),
        ("vacuum", "Those of the vacuum, with the same masses."),
        ("F_med", "The first over the second."),
        ("lund", "The first per ln z and per ln θ."),
    ],
    plot: PlotDefaults {
        labels: &[
            (SPECTRUM, r"$\mathrm{d}I/\mathrm{d}z\,\mathrm{d}\theta$ [rad$^{-1}$]"),
            (VACUUM, "in the vacuum"),
            (RATIO, r"$F_\mathrm{med}$"),
            (LUND, r"$\mathrm{d}I/\mathrm{d}\ln z\,\mathrm{d}\ln\theta$"),
        ],
        plane: lund_plane,
        ..PlotDefaults::NONE
    },
    ..Kind::of::<InRadians>(
        "The spectrum dI/(dz dθ) of a parton's splitting against its opening angle θ, in the medium and in the vacuum.",
        observe,
    )
};

fn lund_plane(points: &[&SweepPoint]) -> Option<Plane> {
    let fractions =
        points.iter().filter_map(|point| point.number(Name::FRACTION).map(f64::to_bits));
    let plane = Plane::new(
        [r"$\ln(1/\theta)$", r"$\ln(z\theta)$"],
        [Name::OPENING, Name::FRACTION].map(Name::spelling),
        Projection::Logarithmic([[-1.0, 0.0], [1.0, 1.0]]),
    );
    let is_usual = BTreeSet::from_iter(fractions).len() >= FRACTIONS_OF_A_MAP;
    points.iter().all(|point| point.has(Name::OPENING)).then_some(Plane { is_usual, ..plane })
}

fn fills_the_plane(purpose: &Purpose<'_>) -> bool {
    purpose.x == Name::OPENING.spelling()
        && lund_plane(purpose.points).is_some_and(|plane| plane.is_usual)
}

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (point, z) = (setup.point, setup.number(Name::FRACTION)?);
    let splitting = splitting(setup, &[z])?;
    let refuse = |names, cause: &str| Err(Fault(names, cause.to_owned()).into());
    let angles: Arc<[f64]> = match (point.along.get(&Name::OPENING), point.along.get(&Name::KT)) {
        (Some(angles), None) => angles.clone(),
        (None, Some(momenta)) => {
            let energy = z * (1.0 - z) * setup.number(Name::ENERGY)?;
            momenta.iter().map(|momentum| momentum / energy).collect()
        }
        (None, None) => return refuse(Vec::new(), "`dn_rad` or `kT_GeV` must be set"),
        (Some(_), Some(_)) => {
            let cause =
                "`dn_rad` and `kT_GeV` give the same quantity; keep one, or set the other to null";
            return refuse(vec![Name::KT, Name::OPENING], cause);
        }
    };
    let theta_c = setup.scales_for(Name::ENERGY)?.theta_c;
    let openings = angles.iter().map(|angle| Units::rounded(angle / theta_c)).collect();
    let spectrum = AgainstOpening::new(&splitting, z, openings, setup.tolerance)?;
    Ok(erased(InRadians { splitting, z, angles, alpha_s: setup.alpha_s, spectrum }))
}

row! {
    pub struct AngleRow {
        places: [dn_rad],
        values: [dI_dz_dtheta, vacuum, F_med, lund],
        others: [error, scale, F_med_error, lund_error],
    }
}

#[derive(Serialize)]
pub struct InRadians {
    #[serde(flatten)]
    splitting: Splitting,
    z: f64,
    #[serde(rename = "dn_rad")]
    angles: Arc<[f64]>,
    alpha_s: f64,
    #[serde(skip)]
    spectrum: AgainstOpening,
}

impl Observable for InRadians {
    const NAME: &str = "splitting_spectrum";
    type Output = Vec<AngleRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        vec![Part::of(self.spectrum.clone())]
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<AngleRow>, Error> {
        let row = |(&angle, own): (&f64, OpeningRow)| {
            let SplittingsAt { medium, vacuum, .. } =
                own.with_coupling(&self.splitting, self.z, self.alpha_s);
            AngleRow {
                dn_rad: angle,
                dI_dz_dtheta: medium.value / angle,
                vacuum: vacuum / angle,
                F_med: medium.value / vacuum,
                lund: self.z * medium.value,
                error: medium.error / angle,
                scale: medium.scale / angle,
                F_med_error: medium.error / vacuum,
                lund_error: self.z * medium.error,
            }
        };
        Ok(self.angles.iter().zip(parts.rows::<OpeningRow>(0)).map(row).collect())
    }

    fn cost(&self) -> f64 {
        self.spectrum.cost()
    }
}
