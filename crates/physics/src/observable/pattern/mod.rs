//! The radiation in every direction, for both colour states.
//!
//! Each azimuthal harmonic evolves alone, under the solver of the average with other kernels and
//! sources. The antiquark's terms are the mirror images of the quark's.

pub mod cone;
pub mod partition;
mod series;

use std::f64::consts::PI;

use super::solve::{curve, curve_with};
use crate::error::{Error, Limit};
use crate::model::colour::{C_A, C_F};
use crate::model::problem::{Problem, Solver, Term, momentum_space};
use crate::numerics::level::Level;
use crate::refinement::work::Work;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::grid::{Grid, Shape};
use crate::resolution::plan::{Azimuth, Part, Plan, halvings_to};
use crate::resolution::ripples::lost_chirp;
use crate::solver::momentum::operators::{CloseEntries, Operators};
use crate::solver::momentum::term::MomentumTerm;
use series::{Series, Sum};

/// Twice this is the number of harmonics, and each of them costs in proportion to it.
const PHASE: Limit =
    Limit::new("for a pattern, x·Rc² times the angle to the farther leg over δn", 0.0..=150.0);
/// A direction that is closer to a leg than this, in θ/δn, is on it.
const ON_LEG: f64 = 1e-9;

/// A direction as seen from one leg: θ/δn, and the cosine of the azimuth from the other leg.
#[derive(Clone, Copy)]
struct Direction {
    angle: f64,
    cosine: f64,
}

/// As seen from the quark, and from the antiquark.
fn from_both_legs(angle: f64, phi: f64) -> [Direction; 2] {
    let along = (1.0 - angle) + 2.0 * angle * (0.5 * phi).sin().powi(2);
    let other = match along.hypot(angle * phi.sin()) {
        ..ON_LEG => Direction { angle: 0.0, cosine: 0.0 },
        distance => Direction { angle: distance, cosine: along / distance },
    };
    [Direction { angle, cosine: phi.cos() }, other]
}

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

/// A plan for directions that are from `closest` to `widest` away from the legs, in θ/δn.
/// `averages` are the angles at which the averaged spectrum is wanted beside the harmonics of C.
fn plan_between(
    problem: &Problem,
    [closest, widest]: [f64; 2],
    averages: Option<&[f64]>,
    tolerance: f64,
) -> Result<Plan, Error> {
    let is_singular = momentum_space(&problem.rate, &problem.medium)?.is_singular();
    if problem.solver() == Solver::Position {
        return Err(Error::Unsupported("only momentum space resolves the azimuth"));
    }
    let phase = PHASE.check(problem.antenna.phase() * widest.max(1.0))?;
    // Rounding keeps the probes from being all but on the cone's edge.
    let probes = (1..=32).map(|probe| (32.0 * widest * f64::from(probe)).ceil() / 1024.0);
    let mut plan = Plan::new(
        problem,
        &Vec::from_iter(probes.chain(averages.into_iter().flatten().copied())),
        tolerance,
    )?;
    // Near the antiquark the source resonates with the chirp. Harmonics turn where ripples would.
    plan.follow(2.25 * problem.antenna.phase(), 2.0 * phase);
    let [_, c, ab] = &mut plan.coarse;
    c.leg_halvings = is_singular.then(|| halvings_to(closest));
    if let (Shape::Ab { halvings, .. }, None) = (&mut ab.shape, averages) {
        (*halvings, ab.leg_halvings) = (None, c.leg_halvings);
    }
    // Jₙ(bK) dies out soon after n = bK, and the vacuum's harmonics fall by 0.88 e-folds each.
    let harmonics = 3.0
        + (2.0 * (phase + phase.cbrt()))
            .max(1.5 * phase + Level::starting(tolerance).finer().e_folds() / 0.88);
    plan.azimuth = Some(Azimuth {
        harmonics: (harmonics as u32).next_multiple_of(4),
        with_averages: averages.is_some(),
    });
    Ok(plan)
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

/// The three terms around the quark, with the factors that they share.
struct Terms<'a> {
    problem: &'a Problem,
    series: [Series; 3],
    /// What takes each to C_F times its share of the pattern.
    factors: [f64; 3],
}

fn factor(problem: &Problem, alpha_s: f64, term: Term) -> f64 {
    alpha_s * C_F / (4.0 * PI * PI)
        * if term == Term::Ab { 1.0 } else { problem.antenna.size().powi(2) }
}

/// What both resolutions leave out at `angle`, relative to the largest term.
fn unseen_error(problem: &Problem, grid: &Grid, angle: f64) -> f64 {
    match grid.shape {
        Shape::Independent { chirp_phase, .. } | Shape::C { chirp_phase, .. } => {
            lost_chirp(problem, angle * problem.antenna.momentum(), chirp_phase)
        }
        Shape::Ab { .. } => 0.0,
    }
}

/// The parts of R, C and A + B, each from the quark and from the antiquark.
type Legs = [[Sum; 2]; 3];

/// The singlet and the octet.
fn totals(legs: &Legs) -> [f64; 2] {
    let [independent, c, ab] = legs.map(|[own, mirrored]| own.value + mirrored.value);
    let singlet = independent - c - 2.0 * ab;
    [singlet, singlet + C_A / C_F * (ab + 0.5 * c)]
}

impl<'a> Terms<'a> {
    fn new(problem: &'a Problem, alpha_s: f64, parts: &[Part], curves: &[MomentumTerm]) -> Self {
        Self {
            problem,
            series: Term::ALL.map(|term| Series::new(term, parts, curves)),
            factors: Term::ALL.map(|term| factor(problem, alpha_s, term)),
        }
    }

    /// The singlet has every term with the largest weight, so its error bounds all others.
    fn accuracy(&self, legs: &Legs, angles: [f64; 2]) -> Result<Accuracy, Error> {
        let [independent, c, [own, mirrored]] = legs.map(|pair| pair.map(|sum| sum.value));
        let scale = independent
            .into_iter()
            .chain(c)
            .chain([own + mirrored])
            .map(f64::abs)
            .fold(0.0, f64::max);
        let mut accuracy = Accuracy { scale, ..Accuracy::default() };
        for (term, (Series { grid, .. }, [own, mirrored])) in
            self.series.iter().zip(legs).enumerate()
        {
            let weight = if term == Term::Ab as usize { 2.0 } else { 1.0 };
            accuracy.mesh_errors[term] =
                weight * (own.mesh_error + mirrored.mesh_error) + grid.level.shared_error() * scale;
            accuracy.truncation += weight * (own.truncation + mirrored.truncation);
            accuracy.error += accuracy.mesh_errors[term]
                + scale
                    * angles
                        .map(|angle| unseen_error(self.problem, grid, angle))
                        .into_iter()
                        .fold(0.0, f64::max);
        }
        accuracy.error += accuracy.truncation;
        Some(accuracy)
            .filter(|accuracy| (accuracy.error + totals(legs)[1]).is_finite())
            .ok_or(Error::Diverged)
    }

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
fn refine<T>(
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
