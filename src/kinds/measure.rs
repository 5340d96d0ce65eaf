//! The parameter `measure`: the variable in which an angular spectrum is differential.

use std::f64::consts::TAU;
use std::sync::Arc;

use figure::spec::Projection;
use physics::error::Error;
use physics::refinement::observable::{AnyObservable, Observable, Part, erased};
use physics::refinement::step::Inputs;
use serde::Serialize;
use table::{Cell, Table};

use super::kind::Plane;
use super::setup::{Refusal, Setup};
use crate::parameters::name::{About, Name, labelled};
use crate::parameters::point::SweepPoint;
use crate::parameters::units::{Fault, SCALES_NEED};
use crate::yaml::remarks::Remark;

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    PerOpening,
    PerRadian,
    PerMomentum,
    Lund,
}

const MEASURES: [(&str, &str, Measure); 4] = [
    (
        "per_theta_over_dn",
        r"$x\,\mathrm{d}^2I/\mathrm{d}x\,\mathrm{d}(\theta/\delta n)$",
        Measure::PerOpening,
    ),
    (
        "per_rad",
        r"$\omega\,\mathrm{d}I/\mathrm{d}\omega\,\mathrm{d}\theta$ [rad$^{-1}$]",
        Measure::PerRadian,
    ),
    (
        "per_kT2",
        r"$\omega\,\mathrm{d}I/\mathrm{d}\omega\,\mathrm{d}^2k_\perp$ [GeV$^{-2}$]",
        Measure::PerMomentum,
    ),
    ("lund", r"$\mathrm{d}I/\mathrm{d}\ln\omega\,\mathrm{d}\ln\theta$", Measure::Lund),
];
pub const MEASURE: Name = Name(
    &About::one_of(
        "measure",
        &labelled(&MEASURES),
        None,
        "What a spectrum is a density in: by default θ/δn, or else θ in radians, k⊥ in the plane, or ln θ.",
    )
    .rare(),
);

pub fn measure(point: &SweepPoint) -> Measure {
    point.meaning(MEASURE, &MEASURES).unwrap_or(Measure::PerOpening)
}

/// Returns a curve's entry in the column `measure`, or `None` if the curve has no angles.
pub fn cell(point: &SweepPoint) -> Option<Cell> {
    let own = MEASURES.iter().find(|(.., own)| *own == measure(point) && point.has(Name::ANGLE));
    own.map(|&(word, ..)| word.into())
}

/// Returns the unit of a spectrum in the measure that is called `word`. It is empty for a pure number.
pub fn unit(word: &str) -> &'static str {
    match MEASURES.iter().find(|(own, ..)| *own == word) {
        Some((.., Measure::PerRadian)) => "1/rad",
        Some((.., Measure::PerMomentum)) => "1/GeV^2",
        _ => "",
    }
}

/// Returns the axis label for the spectrum of `points`, or for the quark's share of it.
pub fn label(points: &[&SweepPoint], is_the_quarks: bool) -> String {
    match MEASURES.iter().find(|(.., own)| points.iter().all(|point| measure(point) == *own)) {
        Some((_, label, _)) if is_the_quarks => label.replace('I', "I_q"),
        Some((_, label, _)) => (*label).to_owned(),
        None => "spectrum, in each curve's measure".to_owned(),
    }
}

/// Warns if some k⊥ exceeds ω. A list of k⊥ easily reaches angles beyond 1 rad unnoticed.
pub fn large_angles(point: &SweepPoint, _: &Table) -> Option<Remark> {
    let energy = point.number(Name::OMEGA)?;
    point.along.get(&Name::KT)?.iter().any(|&momentum| momentum > energy).then(|| {
        Remark::Warning("some k⊥ is above ω, at angles beyond 1 rad, where the formulas for small angles do not hold".to_owned())
    })
}

/// Returns the Lund plane, ln k⊥ against ln(1/θ), in terms of the energy and the user's form of the angle.
pub fn lund_plane(points: &[&SweepPoint]) -> Option<Plane> {
    let all_have = |name: Name| points.iter().all(|point| point.has(name));
    let (physical, scaled) = (
        [r"$\ln(1/\theta)$", r"$\ln(k_\perp/\mathrm{GeV})$"],
        [r"$\ln(\delta n/\theta)$", r"$\ln(k_\perp/\bar\omega_c\delta n)$"],
    );
    let (by_angle, by_momentum) = ([[-1.0, 0.0], [1.0, 1.0]], [[-1.0, 1.0], [1.0, 0.0]]);
    let (axes, names, matrix) =
        match [all_have(Name::OMEGA) && all_have(Name::OPENING), all_have(Name::KT)] {
            // Some curves would be tabulated in k⊥ and others in θ.
            [_, false] if points.iter().any(|point| point.has(Name::KT)) => return None,
            [true, true] => (physical, [Name::KT, Name::OMEGA], by_momentum),
            [true, false] => (physical, [Name::THETA, Name::OMEGA], by_angle),
            [false, true] => return None,
            [false, false] => (scaled, [Name::ANGLE, Name::X], by_angle),
        };
    let is_usual = points.iter().all(|point| measure(point) == Measure::Lund);
    Some(Plane {
        is_usual,
        ..Plane::new(axes, names.map(Name::spelling), Projection::Logarithmic(matrix))
    })
}

/// Converts `spectrum`, which is per θ/δn, to the measure that was asked for.
pub fn in_measure(
    setup: &Setup<'_>,
    spectrum: Arc<dyn AnyObservable>,
) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let word = cell(setup.point).map(|word| word.to_string()).unwrap_or_default();
    let opening = || match setup.scales() {
        Some(_) => setup.number(Name::OPENING),
        None => {
            Err(Fault(vec![MEASURE], format!("`measure: {word}` also needs {SCALES_NEED}")).into())
        }
    };
    let (factor, power) = match measure(setup.point) {
        Measure::PerOpening => return Ok(spectrum),
        Measure::PerRadian => (1.0 / opening()?, 0),
        // With k⊥ = ωθ, d²k⊥ = 2π (ω δn)² r dr.
        Measure::PerMomentum => {
            (1.0 / (TAU * (opening()? * setup.number(Name::OMEGA)?).powi(2)), -1)
        }
        Measure::Lund => (1.0, 1),
    };
    Ok(erased(Rescaled { spectrum, measure: word, factor, power }))
}

/// Every value and error of a spectrum, times `factor` and a `power` of r = θ/δn.
#[derive(Serialize)]
struct Rescaled {
    #[serde(skip)]
    spectrum: Arc<dyn AnyObservable>,
    measure: String,
    factor: f64,
    power: i32,
}

impl Observable for Rescaled {
    const NAME: &str = "measure";
    type Output = Table;

    fn name(&self) -> &'static str {
        self.spectrum.name()
    }

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        vec![Part::Observable(self.spectrum.clone())]
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Table, Error> {
        let (table, angle) = (parts.one::<Table>(), Name::ANGLE.spelling());
        let angles = table.numbers(angle).expect("a spectrum has its angles");
        let rescaled = table.columns().map(|(name, _)| {
            let values = table.numbers(name).unwrap_or_default().iter().zip(angles);
            let factor =
                |r: f64| if name == angle { 1.0 } else { self.factor * r.powi(self.power) };
            (name, table::numbers(values.map(|(value, &r)| value * factor(r))))
        });
        Table::new(rescaled).map_err(|_| Error::Unsupported("a spectrum's table has text in it"))
    }

    fn cost(&self) -> f64 {
        self.spectrum.cost()
    }
}
