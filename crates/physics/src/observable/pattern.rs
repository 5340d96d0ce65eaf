//! The radiation in every direction, for both colour states.

use std::sync::Arc;

use serde::Serialize;
use table::row;

use super::azimuth::directions::from_both_legs;
use super::azimuth::harmonics::plan_between;
use super::azimuth::terms::{Terms, totals};
use super::planned::{Planned, as_planned};
use crate::error::{Error, Limit};
use crate::model::colour::{C_A, C_F};
use crate::model::problem::{Problem, Term};
use crate::refinement::memory::evaluate;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::resolution::accuracy::Accuracy;
use crate::solver::vacuum::vacuum_terms;

/// x d³I/(dx d²(θ/δn)) in one direction. All but the vacuum's values are medium-induced.
///
/// On a massless antiquark the medium-induced values have a pole that changes sign. There they are the mean over all
/// directions of approach, and the vacuum values are infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Radiation {
    /// The paper's share for the quark, C_F [R − C − (A + B)].
    pub quark: f64,
    /// The paper's share for the antiquark, which is the mirror image of `quark`.
    pub antiquark: f64,
    /// The usual share for the quark, C_F (R − J).
    pub quark_usual: f64,
    /// The usual share for the antiquark, which is the mirror image of `quark_usual`.
    pub antiquark_usual: f64,
    /// The total for a colour-singlet antenna.
    pub singlet: f64,
    /// The total for a colour-octet antenna.
    pub octet: f64,
    /// The singlet's radiation in vacuum.
    pub vacuum_singlet: f64,
    /// The octet's radiation in vacuum.
    pub vacuum_octet: f64,
    /// The estimated absolute error of each medium-induced value.
    pub error: f64,
    /// The largest of the two legs' terms, which a tolerance refers to.
    pub scale: f64,
}

/// The radiation in some directions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    /// One point for each angle and azimuth. The azimuth varies fastest.
    pub points: Vec<Radiation>,
    /// Whether every error is within the tolerance.
    pub converged: bool,
}

row! {
    /// A [`Radiation`] as it is stored.
    pub struct PatternRow {
        places: [theta_over_dn, phi],
        values: [quark, antiquark, singlet, octet, vacuum_singlet, vacuum_octet, quark_usual, antiquark_usual],
        rest: accuracy: Accuracy,
    }
}

/// The paper's `eq:emission-rate`, with the shares of `eq:J-decomposition`.
#[derive(Clone, Serialize)]
pub struct ResolvedSpectrum {
    #[serde(flatten)]
    planned: Planned,
    alpha_s: f64,
    #[serde(rename = "theta_over_dn")]
    angles: Arc<[f64]>,
    #[serde(rename = "phi")]
    azimuths: Arc<[f64]>,
}

impl ResolvedSpectrum {
    pub fn new(
        problem: &Problem,
        alpha_s: f64,
        angles: Arc<[f64]>,
        azimuths: Arc<[f64]>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        Limit::COUPLING.check(alpha_s)?;
        Limit::ANGLE.check_all(&angles).and(Limit::AZIMUTH.check_all(&azimuths))?;
        let all = angles
            .iter()
            .flat_map(|&angle| azimuths.iter().flat_map(move |&phi| from_both_legs(angle, phi)));
        let distances = all.map(|direction| direction.angle).filter(|&angle| angle > 0.0);
        let range = distances
            .fold([1.0, 1.0], |[closest, widest], angle| [angle.min(closest), angle.max(widest)]);
        let problem = &problem.with_azimuth();
        let planned = Planned::new(problem, plan_between(problem, range, None, tolerance)?);
        Ok(Self { planned, alpha_s, angles, azimuths })
    }
}

impl Observable for ResolvedSpectrum {
    const NAME: &str = "pattern";
    type Output = Vec<PatternRow>;

    as_planned!();

    fn revision(&self) -> u32 {
        1
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<PatternRow>, Error> {
        let terms = &Terms::new(&self.planned.problem, self.alpha_s, parts);
        let circle = |&angle: &f64| self.azimuths.iter().map(move |&phi| row_at(terms, angle, phi));
        self.angles.iter().flat_map(circle).collect()
    }
}

fn row_at(terms: &Terms<'_>, angle: f64, phi: f64) -> Result<PatternRow, Error> {
    let directions = from_both_legs(angle, phi);
    let legs = terms.at(directions);
    let accuracy = terms.accuracy(&legs, directions.map(|direction| direction.angle))?;
    let [independent, c, ab] = legs.map(|pair| pair.map(|sum| sum.value));
    let ([singlet, octet], ab) = (totals(&legs), ab[0] + ab[1]);
    let [quark, antiquark] = [0, 1].map(|leg| independent[leg] - c[leg] - ab + 0.0);
    let [quark_usual, antiquark_usual] =
        independent.map(|independent| independent - 0.5 * (c[0] + c[1]) - ab + 0.0);
    let (antenna, factor) = (&terms.problem.antenna, terms.factors[Term::Ab as usize]);
    let squares = directions.map(|direction| direction.angle.powi(2));
    let [vacuum_singlet, vacuum_octet] = match vacuum_terms(antenna, squares) {
        [own, other, both] if antenna.is_massive() && other.is_finite() => {
            [0.0, C_A / C_F].map(|colour| factor * (own + other + (colour - 2.0) * both))
        }
        // This form keeps its digits far from the legs, and is infinite on them.
        _ => {
            let singlet = 4.0 * factor / (squares[0] * squares[1]);
            [singlet, singlet * (1.0 + 0.5 * C_A / C_F * (squares[0] + squares[1] - 1.0))]
        }
    };
    Ok(PatternRow {
        theta_over_dn: angle,
        phi,
        quark,
        antiquark,
        singlet,
        octet,
        vacuum_singlet,
        vacuum_octet,
        quark_usual,
        antiquark_usual,
        accuracy,
    })
}

/// Computes the radiation at each of `angles` = θ/δn from the quark and each of `azimuths`, in radians from
/// the direction of the antiquark.
///
/// Solver grids are refined and harmonics are added until `tolerance` is met.
pub fn pattern(
    problem: &Problem,
    alpha_s: f64,
    angles: &[f64],
    azimuths: &[f64],
    tolerance: f64,
) -> Result<Pattern, Error> {
    let observable =
        ResolvedSpectrum::new(problem, alpha_s, angles.into(), azimuths.into(), tolerance)?;
    let (rows, _) = evaluate(observable, tolerance)?;
    let point = |row: &PatternRow| Radiation {
        quark: row.quark,
        antiquark: row.antiquark,
        quark_usual: row.quark_usual,
        antiquark_usual: row.antiquark_usual,
        singlet: row.singlet,
        octet: row.octet,
        vacuum_singlet: row.vacuum_singlet,
        vacuum_octet: row.vacuum_octet,
        error: row.accuracy.error,
        scale: row.accuracy.scale,
    };
    Ok(Pattern {
        converged: rows.iter().all(|row| row.accuracy.holds(tolerance)),
        points: rows.iter().map(point).collect(),
    })
}
