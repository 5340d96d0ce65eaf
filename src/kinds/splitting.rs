//! `splitting`: the spectrum and the rate at any fraction of the energy, in GeV and fm.

use std::sync::Arc;

use physics::error::{Error, Limit};
use physics::model::splitting::Splitting;
use physics::model::units::HBAR_C;
use physics::numerics::estimate::Estimate;
use physics::observable::splitting::{
    MomentRow, RateHistory, Splittings, stationary_body, stationary_rate,
};
use physics::refinement::observable::{AnyObservable, Observable, Part, erased};
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::{Row, Table, column_name, row};

use super::kind::{Kind, PlotDefaults, Purpose};
use super::parton::{PROCESS, slow_daughter, splitting};
use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name};
use crate::parameters::parameter::Value;
use crate::parameters::point::SweepPoint;
use crate::parameters::units::Fault;
use crate::yaml::remarks::Remark;

const ENERGY: Name = Name::ENERGY;
const Z: Name = Name::FRACTION;
const TIME: Name = Name(&About::along(
    5,
    Limit::new("t_fm", 0.0..=1e9),
    "$t$ [fm]",
    "The times at which a splitting's rate is tabulated. By default, L.",
));
const SPECTRUM: &str = column_name!(SplittingRow, dI_dz);
const RATE: &str = column_name!(SplittingRow, dGamma_dz_GeV);

pub static KIND: Kind = Kind {
    reads: &[
        PROCESS,
        Name::MASSES,
        Name::QUARK_MASS,
        ENERGY,
        Z,
        TIME,
        Name::METHOD,
        Name::ALPHA_S,
        Name::TOLERANCE,
    ],
    always_shown: &[Name::MASSES, ENERGY],
    optional: &[
        (SPECTRUM, has_spectrum),
        (column_name!(SplittingRow, dI_dz_error), has_spectrum),
        (column_name!(SplittingRow, dGamma_dz_GeV_error), |_| true),
    ],
    remarks: &[after_the_end, slow_daughter],
    serves_endless: true,
    // In a finite medium each energy fraction z is a task.
    task_factor: |space| {
        let is_endless = space.values(Name::LENGTH) == [Value::Number(f64::INFINITY)];
        if is_endless { 1.0 } else { space.length_along(Z) }
    },
    main: |purpose| {
        // The rate at one time says little, and is zero if the medium has ended.
        let Purpose { points, x, is_average, .. } = *purpose;
        let is_rate = match is_average {
            true => !points.is_empty() && !points.iter().any(|point| has_spectrum(point)),
            false => x == TIME.spelling() || points.iter().any(|point| point.is_endless()),
        };
        if is_rate { &[RATE] } else { &[SPECTRUM] }
    },
    glossary: &[
        ("dI_dz", "The mean number of splittings per unit of z, up to the time `t_fm`."),
        ("dGamma_dz_GeV", "Its derivative in time, in GeV."),
    ],
    plot: PlotDefaults {
        labels: &[
            (SPECTRUM, r"$\mathrm{d}I/\mathrm{d}z$"),
            (RATE, r"$\mathrm{d}\Gamma/\mathrm{d}z$ [GeV]"),
        ],
        longest_on_x: true,
        ..PlotDefaults::NONE
    },
    ..Kind::of::<InGeV>(
        "The medium-induced spectrum dI/dz of a parton's splitting up to some time, and its rate at that time.",
        observe,
    )
};

/// An infinite medium has a spectrum only up to a given time.
fn has_spectrum(point: &SweepPoint) -> bool {
    !point.is_endless() || point.has(TIME)
}

fn after_the_end(point: &SweepPoint, _: &Table) -> Option<Remark> {
    let length = point.number(Name::LENGTH)?;
    point.along.get(&TIME)?.iter().any(|&time| time > length).then(|| {
        Remark::Note("the medium ends at `L_fm`, so the rate is zero at later times".to_owned())
    })
}

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let Setup { point, alpha_s, tolerance, .. } = *setup;
    let fractions = setup.along(Z)?;
    let splitting = splitting(setup, &fractions)?;
    let length = setup.units.length.ok_or_else(|| Fault::missing(Name::LENGTH))?;
    let times = setup
        .along(TIME)
        .unwrap_or([if point.is_endless() { f64::INFINITY } else { length }].into());
    let solves = if point.is_endless() {
        fractions.iter().try_for_each(|&z| stationary_body(&splitting, z).map(drop))?;
        Solves::Stationary { splitting, tolerance }
    } else {
        let scaled: Arc<[f64]> = times.iter().map(|time| time / length).collect();
        let history = |&z: &f64| RateHistory::new(&splitting, z, scaled.clone(), tolerance);
        Solves::Timed { histories: fractions.iter().map(history).collect::<Result<_, _>>()? }
    };
    Ok(erased(InGeV { solves, fractions, times, length, alpha_s }))
}

row! {
    /// `error` is the larger of the two values' errors. `error / scale` is the larger relative error.
    pub struct SplittingRow {
        places: [z, t_fm],
        values: [dI_dz, dGamma_dz_GeV],
        others: [error, scale, dI_dz_error, dGamma_dz_GeV_error],
    }
}

#[derive(Serialize)]
#[serde(tag = "medium_length")]
enum Solves {
    /// One rate history for each fraction z. They are the observable's parts, and enter its key as inputs.
    #[serde(rename = "finite")]
    Timed {
        #[serde(skip)]
        histories: Vec<RateHistory>,
    },
    /// Stationary rates are computed directly, since each costs less than the overhead of a task.
    #[serde(rename = "infinite")]
    Stationary {
        #[serde(flatten)]
        splitting: Splitting,
        tolerance: f64,
    },
}

#[derive(Serialize)]
pub struct InGeV {
    #[serde(flatten)]
    solves: Solves,
    #[serde(rename = "z")]
    fractions: Arc<[f64]>,
    #[serde(rename = "t_fm")]
    times: Arc<[f64]>,
    /// The unit of length of the scaled variables. It is L, unless L is infinite.
    #[serde(rename = "unit_fm")]
    length: f64,
    alpha_s: f64,
}

impl InGeV {
    /// Returns, for each time at the fraction `z`: dI/dz, the rate in 1/L, and their larger relative error.
    fn moments(&self, z: f64, history: Option<&Table>) -> Result<Vec<([Estimate; 2], f64)>, Error> {
        let Solves::Stationary { splitting, tolerance } = &self.solves else {
            let moment = |row: &MomentRow| {
                let Splittings { spectrum, rate, .. } = row.with_coupling(self.alpha_s);
                ([spectrum, rate], row.relative_error())
            };
            let rows = history.and_then(|table| MomentRow::read(table).ok()).unwrap_or_default();
            return Ok(rows.iter().map(moment).collect());
        };
        let rate = stationary_rate(splitting, z, self.alpha_s, *tolerance)?;
        let elapsed = |time: f64| if time.is_finite() { time / self.length } else { f64::NAN };
        let moment =
            |&time: &f64| ([rate.times(elapsed(time)), rate], rate.error / rate.value.abs());
        Ok(self.times.iter().map(moment).collect())
    }
}

impl Observable for InGeV {
    const NAME: &str = "splitting";
    type Output = Vec<SplittingRow>;

    fn revision(&self) -> u32 {
        match &self.solves {
            Solves::Timed { .. } => 1,
            Solves::Stationary { splitting, .. } => 2 + splitting.rate.revision(),
        }
    }

    fn parts(&self) -> Vec<Part> {
        let Solves::Timed { histories } = &self.solves else { return Vec::new() };
        histories.iter().cloned().map(Part::of).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<SplittingRow>, Error> {
        let (mut histories, mut rows) = (parts.tables(), Vec::new());
        for &z in &*self.fractions {
            for (([spectrum, rate], relative), &t_fm) in
                self.moments(z, histories.next())?.into_iter().zip(&*self.times)
            {
                let rate = rate.times(HBAR_C / self.length);
                let error = spectrum.error.max(rate.error);
                rows.push(SplittingRow {
                    z,
                    t_fm,
                    dI_dz: spectrum.value,
                    dGamma_dz_GeV: rate.value,
                    error,
                    scale: if relative > 0.0 { error / relative } else { 0.0 },
                    dI_dz_error: spectrum.error,
                    dGamma_dz_GeV_error: rate.error,
                });
            }
        }
        Ok(rows)
    }

    fn cost(&self) -> f64 {
        let per_fraction = match self.solves {
            Solves::Timed { .. } => 0.5,
            Solves::Stationary { .. } => 0.01,
        };
        per_fraction * self.fractions.len() as f64
    }
}
