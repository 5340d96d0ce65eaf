//! The energy that is radiated outside a cone around the antenna's axis.

use std::f64::consts::PI;
use std::ops::Range;

use super::azimuth::harmonics::plan_between;
use super::azimuth::series::{HarmonicTerms, Series};
use super::azimuth::terms::{Terms, totals};
use super::pattern::refine;
use crate::error::{Error, Limit};
use crate::model::medium::Medium;
use crate::model::problem::{Antenna, Method, Problem};
use crate::model::rate::Rate;
use crate::numerics::gauss::Gauss;
use crate::numerics::level::Level;
use crate::numerics::panels::{Panels, split};
use crate::resolution::accuracy::Accuracy;
use crate::resolution::plan::{Part, Plan};
use crate::solver::momentum::term::MomentumTerm;

pub const RADIUS: Limit = Limit::new("cone_over_dn", 0.0..=1e3);
/// Nodes in a panel of ln x, and the most panels.
const ENERGIES: usize = 8;
const MAX_PANELS: usize = 24;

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

/// ∫ d²(θ/δn) of a series, outside the circle of this `radius` around the middle of the legs.
fn outside(series: &Series, d: f64, radius: f64) -> HarmonicTerms {
    let (inner, outer) = ((radius - 0.5).abs(), radius + 0.5);
    // Between these a circle around the quark is cut by the cone. The cut opens as a square root,
    // which is smooth in the variable ψ.
    let (middle, half) = (0.5 * (outer + inner), 0.5 * (outer - inner));
    let breaks = || series.edges().iter().map(|edge| edge / d);
    let even = split(&(0.0..PI), 1 + series.count() / 3).map(|span| span.end);
    let edges = breaks()
        .map(|r| ((middle - r) / half).acos())
        .filter(|psi| psi.is_finite())
        .chain(even)
        .chain([0.0, 0.01, 0.04, 0.15]);
    let (cut, order) =
        (Panels::new(edges.collect(), series.grid.level.order()), series.grid.level.order());
    let cut = cut
        .nodes()
        .iter()
        .zip(cut.weights())
        .map(|(psi, weight)| (middle - half * psi.cos(), weight * half * psi.sin()));
    // A narrow cone leaves the legs outside.
    let near = Panels::new(breaks().filter(|&r| r < inner).chain([0.0, inner]).collect(), order);
    let near =
        near.nodes().iter().copied().zip(near.weights().iter().copied()).filter(|_| radius < 0.5);
    let far = series.weighted(d, |_| 0.0).add(&series.beyond(outer * d), 1.0 / (d * d));
    cut.chain(near).fold(far, |sum, (r, weight)| {
        let opening = ((r * r + 0.25 - radius * radius) / r).clamp(-1.0, 1.0).acos();
        let arc = |n: usize| {
            if n == 0 { 2.0 * (PI - opening) } else { -2.0 * (n as f64 * opening).sin() / n as f64 }
        };
        sum.add(&series.weighted(r * d, arc), r * weight)
    })
}

fn plan(problem: &Problem, radii: &[f64], tolerance: f64) -> Result<Plan, Error> {
    let (antenna, widest) = (&problem.antenna, radii.iter().copied().fold(0.0, f64::max) + 0.5);
    let mut plan = plan_between(problem, [0.01, widest], None, tolerance)?;
    // Beyond all its scales the spectrum falls as K⁻⁴, and the grids must hold nearly all of that.
    let largest =
        (antenna.momentum() * widest).max(antenna.size().recip()).max(antenna.x.sqrt()).max(1.0);
    for grid in &mut plan.coarse {
        grid.top =
            grid.top.max(2.0 * largest / Level::starting(tolerance).finer().accuracy().sqrt());
    }
    // The cone's edge averages the higher harmonics away, so fewer do than for a single direction.
    plan.azimuth.iter_mut().for_each(|azimuth| azimuth.harmonics = azimuth.harmonics * 2 / 3);
    Ok(plan)
}

/// x dI/dx outside each of `radii`, for the singlet and the octet.
fn spectra(
    problem: &Problem,
    alpha_s: f64,
    radii: &[f64],
    tolerance: f64,
) -> Result<Vec<([f64; 2], Accuracy)>, Error> {
    let combine = |parts: &[Part], curves: &[MomentumTerm]| {
        let terms = Terms::new(problem, alpha_s, parts, curves);
        let at = |&radius: &f64| {
            // The cone is its own mirror image, so both legs give the same.
            let legs = [0, 1, 2].map(|term| {
                [outside(&terms.series[term], problem.antenna.momentum(), radius)
                    .sum(terms.factors[term]); 2]
            });
            Ok((totals(&legs), terms.accuracy(&legs, [radius + 0.5; 2])?))
        };
        radii.iter().map(at).collect()
    };
    refine(problem, plan(problem, radii, tolerance)?, combine, |(_, accuracy)| *accuracy)
}

/// Whether [`out_of_cone`] serves these. `problem` is at the highest energy.
pub fn check(problem: &Problem, lowest: f64, radii: &[f64], tolerance: f64) -> Result<(), Error> {
    Limit::new("x_min", *Limit::ENERGY.range.start()..=problem.antenna.x).check(lowest)?;
    RADIUS.check_all(radii).and_then(|()| plan(problem, radii, tolerance)).map(drop)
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
    let problem = |x: f64| {
        Ok::<_, Error>(Problem::new(rate.clone(), method, medium.clone(), Antenna::new(rc, x)?))
    };
    Limit::COUPLING.check(alpha_s).and(check(
        &problem(energies.end)?,
        energies.start,
        radii,
        tolerance,
    ))?;
    let rule = Gauss::with(ENERGIES);
    // For each radius, the integral over a span of ln x and the error of that rule.
    let integrate = |span: Range<f64>| {
        let mut sums = vec![(Energy::default(), [[0.0; 2]; 2]); radii.len()];
        for (node, (logarithm, weight)) in rule.on(&span).enumerate() {
            let x = logarithm.exp().clamp(energies.start, energies.end);
            for ((energy, last_modes), (values, accuracy)) in
                sums.iter_mut().zip(spectra(&problem(x)?, alpha_s, radii, tolerance)?)
            {
                for (sum, value) in [
                    (&mut energy.singlet, values[0]),
                    (&mut energy.octet, values[1]),
                    (&mut energy.error, accuracy.error),
                    (&mut energy.scale, accuracy.scale),
                ] {
                    *sum += weight * x * value;
                }
                for (colour, mode) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    last_modes[colour][mode] +=
                        x * values[colour] * rule.to_modes[(node, ENERGIES - 1 - mode)];
                }
            }
        }
        // The rule is exact to twice the degree of these modes, so a tenth of them is ample.
        let with_error = |(energy, modes): (Energy, [[f64; 2]; 2])| {
            (
                energy,
                0.1 * (span.end - span.start)
                    * modes.as_flattened().iter().map(|mode| mode.abs()).sum::<f64>(),
            )
        };
        Ok::<_, Error>((span.clone(), Vec::from_iter(sums.into_iter().map(with_error))))
    };

    let whole = energies.start.ln()..energies.end.ln();
    let mut panels = split(&whole, ((whole.end - whole.start) / 2.5).ceil() as usize)
        .map(integrate)
        .collect::<Result<Vec<_>, _>>()?;
    loop {
        let total = |radius: usize| {
            panels.iter().map(|(_, sums)| sums[radius]).fold(
                (Energy::default(), 0.0),
                |(sum, rule_errors), (energy, rule_error)| {
                    let error = sum.error + energy.error + rule_error;
                    (
                        Energy {
                            singlet: sum.singlet + energy.singlet,
                            octet: sum.octet + energy.octet,
                            error,
                            scale: sum.scale + energy.scale,
                        },
                        rule_errors + rule_error,
                    )
                },
            )
        };
        let totals: Vec<(Energy, f64)> = (0..radii.len()).map(total).collect();
        let missed = totals.iter().position(|(energy, rule_error)| {
            energy.error > tolerance * energy.scale && *rule_error > 0.1 * tolerance * energy.scale
        });
        let worst = missed.and_then(|radius| {
            (0..panels.len())
                .max_by(|&a, &b| panels[a].1[radius].1.total_cmp(&panels[b].1[radius].1))
        });
        let Some(worst) = worst.filter(|_| panels.len() < MAX_PANELS) else {
            return Ok(totals.into_iter().map(|(energy, _)| energy).collect());
        };
        for half in split(&panels.swap_remove(worst).0, 2) {
            panels.push(integrate(half)?);
        }
    }
}
