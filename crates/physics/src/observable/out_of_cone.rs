//! The energy that is radiated outside a cone: an integral over the spectra of [`OutsideCones`].

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;
use table::row;

use super::cone::{ConeRow, OutsideCones};
use crate::error::{Error, Limit};
use crate::model::medium::Medium;
use crate::model::problem::{Antenna, Method, Problem};
use crate::model::rate::Rate;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::{AnyObservable, Observable, Part, erased};
use crate::refinement::step::Inputs;
use crate::resolution::energies::Energies;

/// A panel is halved only if the rule's error is over this share of the tolerance.
const BLAMED_SHARE: f64 = 0.1;

/// A medium-induced energy, in units of ω̄_c.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Energy {
    /// Of an antenna that has no net colour.
    pub singlet: f64,
    /// Of one that has a gluon's colour.
    pub octet: f64,
    /// The estimated absolute error of both.
    pub error: f64,
    /// The integral over x of the largest term, which a tolerance refers to.
    pub scale: f64,
}

row! {
    /// An [`Energy`] as it is stored, with the part of its error that is the rule's, and the number
    /// of the panel that has the most of that.
    pub struct EnergyRow {
        places: [cone_over_dn],
        values: [singlet, octet],
        others: [error, scale, rule_error, worst_panel],
    }
}

#[derive(Clone, Serialize)]
pub struct OutOfCone {
    /// At the highest energy.
    problem: Problem,
    alpha_s: f64,
    #[serde(rename = "cone_over_dn")]
    radii: Arc<[f64]>,
    #[serde(flatten)]
    energies: Energies,
    /// One for each energy. They are its parts, and enter its key as those.
    #[serde(skip)]
    spectra: Vec<Arc<dyn AnyObservable>>,
}

impl OutOfCone {
    /// From the energy `lowest` up to that of `problem`.
    pub fn new(
        problem: &Problem,
        lowest: f64,
        alpha_s: f64,
        radii: Arc<[f64]>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        Limit::COUPLING.check(alpha_s)?;
        Limit::new("x_min", *Limit::ENERGY.range.start()..=problem.antenna.x).check(lowest)?;
        // No node is at the end of the range, but that is what the limits are named for.
        OutsideCones::new(problem, radii.clone(), tolerance)?;
        let energies = Energies::new(lowest..problem.antenna.x);
        Self { problem: problem.clone(), alpha_s, radii, energies, spectra: Vec::new() }
            .with_spectra(tolerance)
    }

    fn with_spectra(self, tolerance: f64) -> Result<Self, Error> {
        let spectrum = |(x, _): (f64, f64)| {
            let problem = Problem {
                antenna: Antenna::new(self.problem.antenna.rc, x)?,
                ..self.problem.clone()
            };
            OutsideCones::new(&problem, self.radii.clone(), tolerance).map(erased)
        };
        Ok(Self { spectra: self.energies.nodes().map(spectrum).collect::<Result<_, _>>()?, ..self })
    }
}

impl Observable for OutOfCone {
    const NAME: &str = "out_of_cone";
    type Row = EnergyRow;

    fn revision(&self) -> u32 {
        2
    }

    fn parts(&self) -> Vec<Part> {
        self.spectra.iter().cloned().map(Part::Observable).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<EnergyRow>, Error> {
        let row = |(cone, &radius): (usize, &f64)| {
            let at_nodes = |pick: fn(&ConeRow) -> f64| {
                parts.all::<Vec<ConeRow>>().map(move |rows| self.alpha_s * pick(&rows[cone]))
            };
            let integral = |pick| self.energies.integral(at_nodes(pick));
            let [of_singlet, of_octet] = [|row: &ConeRow| row.singlet, |row: &ConeRow| row.octet]
                .map(|pick| self.energies.errors(at_nodes(pick)));
            let errors = Vec::from_iter(
                of_singlet.iter().zip(of_octet).map(|(singlet, octet)| singlet + octet),
            );
            let rule_error = errors.iter().fold(0.0, |sum, error| sum + error);
            EnergyRow {
                cone_over_dn: radius,
                singlet: integral(|row| row.singlet),
                octet: integral(|row| row.octet),
                error: integral(|row| row.accuracy.error) + rule_error,
                scale: integral(|row| row.accuracy.scale),
                rule_error,
                worst_panel: (0..errors.len())
                    .max_by(|&a, &b| errors[a].total_cmp(&errors[b]))
                    .unwrap_or(0) as f64,
            }
        };
        Ok(self.radii.iter().enumerate().map(row).collect())
    }

    fn refined(&self, rows: &[EnergyRow], tolerance: f64) -> Option<Self> {
        let missed = rows.iter().find(|row| {
            row.error > tolerance * row.scale
                && row.rule_error > BLAMED_SHARE * tolerance * row.scale
        })?;
        let energies = self.energies.halved(missed.worst_panel as usize)?;
        Self { energies, ..self.clone() }.with_spectra(tolerance).ok()
    }

    fn cost(&self) -> f64 {
        self.spectra.iter().map(|spectrum| spectrum.cost()).sum()
    }
}

/// The energy of the gluons that have an x within `energies`, outside cones around the middle of
/// the two legs. `radii` are in units of δn, so the legs are inside from 1/2 on.
///
/// `tolerance` refers to [`Energy::scale`]. Where it is missed, the errors show it.
#[allow(clippy::too_many_arguments, reason = "each is a quantity of its own")]
pub fn out_of_cone(
    rate: &Rate,
    method: Method,
    medium: &Medium,
    rc: f64,
    energies: Range<f64>,
    alpha_s: f64,
    radii: &[f64],
    tolerance: f64,
) -> Result<Vec<Energy>, Error> {
    let problem =
        Problem::new(rate.clone(), method, medium.clone(), Antenna::new(rc, energies.end)?);
    let (rows, _) = evaluate(
        OutOfCone::new(&problem, energies.start, alpha_s, radii.into(), tolerance)?,
        tolerance,
    )?;
    Ok(rows
        .into_iter()
        .map(|EnergyRow { singlet, octet, error, scale, .. }| Energy {
            singlet,
            octet,
            error,
            scale,
        })
        .collect())
}
