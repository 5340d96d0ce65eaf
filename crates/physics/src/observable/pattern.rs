//! The radiation in every direction, for both colour states.

use super::azimuth::directions::{Direction, from_both_legs};
use super::azimuth::harmonics::plan_between;
use super::azimuth::terms::{Legs, Terms, totals};
use super::solve::{curve, curve_with};
use crate::error::{Error, Limit};
use crate::model::colour::{C_A, C_F};
use crate::model::problem::{Problem, Term};
use crate::refinement::work::Work;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::grid::Grid;
use crate::resolution::plan::{Part, Plan};
use crate::solver::momentum::operators::{CloseEntries, Operators};
use crate::solver::momentum::term::MomentumTerm;

/// x d³I/(dx d²(θ/δn)) in one direction. All but the vacuum's values are medium-induced.
///
/// On the antiquark the medium-induced values have a pole that changes sign. There they are the
/// mean over all directions of approach, and the vacuum's are infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Radiation {
    /// The paper's share for the quark, C_F [R − C − (A + B)].
    pub quark: f64,
    /// Its mirror image.
    pub antiquark: f64,
    /// The usual share for the quark, C_F (R − J).
    pub quark_usual: f64,
    /// Its mirror image.
    pub antiquark_usual: f64,
    /// The total of an antenna that has no net colour.
    pub singlet: f64,
    /// The total of one that has a gluon's colour.
    pub octet: f64,
    /// What the singlet radiates without a medium.
    pub vacuum_singlet: f64,
    /// What the octet does.
    pub vacuum_octet: f64,
    /// The estimated absolute error of each medium-induced value.
    pub error: f64,
    /// The largest of the two legs' terms, which a tolerance refers to.
    pub scale: f64,
    #[doc(hidden)]
    pub accuracy: Accuracy,
}

/// The radiation in some directions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    /// For each angle, one for each azimuth.
    pub points: Vec<Radiation>,
    /// Whether every error is within the tolerance.
    pub converged: bool,
}

pub fn plan(
    problem: &Problem,
    angles: &[f64],
    azimuths: &[f64],
    tolerance: f64,
) -> Result<Plan, Error> {
    Limit::ANGLE.check_all(angles).and(Limit::AZIMUTH.check_all(azimuths))?;
    let all = angles
        .iter()
        .flat_map(|&angle| azimuths.iter().flat_map(move |&phi| from_both_legs(angle, phi)));
    let distances = all.map(|direction| direction.angle).filter(|&angle| angle > 0.0);
    plan_between(
        problem,
        distances
            .fold([1.0, 1.0], |[closest, widest], angle| [angle.min(closest), angle.max(widest)]),
        None,
        tolerance,
    )
}

impl Terms<'_> {
    fn at(&self, angle: f64, phi: f64) -> Result<Radiation, Error> {
        let (directions, d) = (from_both_legs(angle, phi), self.problem.antenna.momentum());
        let legs: Legs = [0, 1, 2].map(|term| {
            directions.map(|Direction { angle, cosine }| {
                self.series[term].at(angle * d, cosine).sum(self.factors[term])
            })
        });
        let accuracy = self.accuracy(&legs, directions.map(|direction| direction.angle))?;
        let [independent, c, ab] = legs.map(|pair| pair.map(|sum| sum.value));
        let ([singlet, octet], ab) = (totals(&legs), ab[0] + ab[1]);
        let [quark, antiquark] = [0, 1].map(|leg| independent[leg] - c[leg] - ab + 0.0);
        let [quark_usual, antiquark_usual] =
            independent.map(|independent| independent - 0.5 * (c[0] + c[1]) - ab + 0.0);
        // 2 κ·κ̄ = κ² + κ̄² − 1, in units of ωδn.
        let squares = directions.map(|direction| direction.angle.powi(2));
        let vacuum_singlet = 4.0 * self.factors[Term::Ab as usize] / (squares[0] * squares[1]);
        let vacuum_octet =
            vacuum_singlet * (1.0 + 0.5 * C_A / C_F * (squares[0] + squares[1] - 1.0));
        Ok(Radiation {
            quark,
            antiquark,
            quark_usual,
            antiquark_usual,
            singlet,
            octet,
            vacuum_singlet,
            vacuum_octet,
            error: accuracy.error,
            scale: accuracy.scale,
            accuracy,
        })
    }
}

/// For each of `angles`, the radiation at each of `azimuths`. `curves` are those of `parts`.
pub fn points(
    problem: &Problem,
    alpha_s: f64,
    [angles, azimuths]: [&[f64]; 2],
    parts: &[Part],
    curves: &[MomentumTerm],
) -> Result<Vec<Radiation>, Error> {
    let terms = &Terms::new(problem, alpha_s, parts, curves);
    angles.iter().flat_map(|&angle| azimuths.iter().map(move |&phi| terms.at(angle, phi))).collect()
}

/// Solves the parts of `plan`, and finer or further ones until the accuracies of the results hold.
pub(crate) fn refine<T>(
    problem: &Problem,
    mut plan: Plan,
    combine: impl Fn(&[Part], &[MomentumTerm]) -> Result<Vec<T>, Error>,
    accuracy: fn(&T) -> Accuracy,
) -> Result<Vec<T>, Error> {
    let (rate, mut solved) = (problem.rate.closed_form()?, Vec::<(Part, MomentumTerm)>::new());
    let mut averages: Vec<(Grid, Vec<f64>)> = Vec::new();
    loop {
        let parts = plan.parts();
        let mut solve = |&(grid, harmonic): &Part| {
            if let Some(known) = solved.iter().position(|(part, _)| *part == (grid, harmonic)) {
                return Ok(solved.swap_remove(known).1);
            }
            let (Some(order), panels) = (harmonic, grid.panels()) else {
                return curve(problem, &grid, &mut Work::default());
            };
            let average =
                averages.iter().position(|(known, _)| *known == grid).unwrap_or_else(|| {
                    averages.push((grid, CloseEntries::new(rate, &panels).l0));
                    averages.len() - 1
                });
            let CloseEntries { l0, g0 } =
                CloseEntries::of_harmonic(rate, &panels, order, &averages[average].1);
            let g0 = Some(&g0[..]).filter(|_| grid.term() != Term::Ab);
            curve_with(
                Operators::from_entries(rate, panels, harmonic, &l0, g0),
                problem,
                &grid,
                &mut Work::default(),
            )
        };
        let curves = parts.iter().map(&mut solve).collect::<Result<Vec<MomentumTerm>, Error>>()?;
        let results = combine(&parts, &curves)?;
        let Some(next) = plan.refined(&Vec::from_iter(results.iter().map(accuracy))) else {
            return Ok(results);
        };
        (plan, solved) = (next, parts.into_iter().zip(curves).collect());
    }
}

/// The radiation at each of `angles` = θ/δn from the quark and each of `azimuths`, in radians from
/// the direction of the antiquark.
///
/// Grids are refined and harmonics are added until `tolerance` holds. It needs momentum space.
pub fn pattern(
    problem: &Problem,
    alpha_s: f64,
    angles: &[f64],
    azimuths: &[f64],
    tolerance: f64,
) -> Result<Pattern, Error> {
    Limit::COUPLING.check(alpha_s)?;
    let combine = |parts: &[Part], curves: &[MomentumTerm]| {
        points(problem, alpha_s, [angles, azimuths], parts, curves)
    };
    let points = refine(problem, plan(problem, angles, azimuths, tolerance)?, combine, |point| {
        point.accuracy
    })?;
    Ok(Pattern { converged: points.iter().all(|point| point.accuracy.holds(tolerance)), points })
}
