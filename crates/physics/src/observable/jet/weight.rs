//! The probability that independent emissions take the energy ε from a jet:
//!
//! ```text
//! P(ε) = p₀ δ(ε) + p(ε),    p₀ = exp(−N),    ε p(ε) = p₀ ε f(ε) + ∫₀^ε dx x f(x) p(ε − x)
//! ```
//!
//! with f = dI/dx. For each ε, the gluons below ε are distributed over a lattice that ends at ε, conserving
//! their number and their energy. The integral then becomes Panjer's recursion.

use std::ops::{Range, RangeBounds};
use std::sync::Arc;

use serde::Serialize;
use table::row;

use super::emission::{Demand, Emission, NodeRow, ends, of_emission, polynomial_error};
use super::spectrum::{Charge, share_beyond};
use super::terms::TermsRow;
use crate::error::{Error, Limit};
use crate::model::jet::Jet;
use crate::numerics::dense::dot;
use crate::numerics::estimate::Estimate;
use crate::numerics::gauss::{Gauss, to_unit};
use crate::numerics::interrupt;
use crate::numerics::panels::split;
use crate::refinement::memory::evaluate;
use crate::refinement::observable::Observable;
use crate::refinement::step::Inputs;
use crate::resolution::energies::NODES;

const LOSS: Limit = Limit::new("a loss over ω̄_c", 0.0..=1e9);
/// The initial and the largest number of cells of the coarser lattice. The work grows as its square.
const CELLS: [usize; 2] = [128, 8192];
/// The share of the tolerance that is left to the lattice.
const LATTICE_SHARE: f64 = 0.1;
/// All losses get the same number of cells, which keeps their curve smooth. But if less than this fraction of
/// the losses needs more cells, as a loss next to a jump does, only those losses get more.
const FEW_LOSSES: f64 = 0.03;
/// The number of quadrature nodes in a cell, for each e-fold of x or part of an e-fold.
const CELL_NODES: usize = 4;
/// Without a lower limit, the first cell is integrated down to this share of its width.
const SOFTEST: f64 = 1e-10;
/// The recursion starts from 1 in place of p₀, and is rescaled whenever it exceeds this, to avoid overflow.
const LARGE: f64 = 1e100;

/// The probability of each loss of energy.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct QuenchingWeight {
    /// The probability of losing nothing. It exceeds 1 where the medium removes more gluons than it adds.
    pub p0: Estimate,
    /// The density p(ε) at each loss, per unit of ω̄_c.
    pub densities: Vec<Estimate>,
}

row! {
    /// `beyond_1_rad` is a fraction of the number of gluons.
    pub struct WeightRow {
        places: [loss_GeV],
        values: [p0, p_per_GeV],
        others: [error, scale, p0_error, lattice_error, beyond_1_rad],
    }
}

#[derive(Clone, Serialize)]
pub struct Weight {
    #[serde(flatten)]
    charge: Charge,
    #[serde(flatten)]
    emission: Emission,
    /// ω̄_c, in the unit of the losses.
    omega_c: f64,
    #[serde(rename = "loss_GeV")]
    losses: Arc<[f64]>,
    /// The tolerance is in the key, because the lattices are refined within one task.
    tolerance: f64,
}

type Tail<'a> = Box<dyn Fn(f64) -> TermsRow + 'a>;

/// x dI/dx and its error, at any energy.
struct Spectrum<'a> {
    charge: Charge,
    intervals: Vec<(Range<f64>, [[f64; NODES]; 2])>,
    tails: [Option<Tail<'a>>; 2],
}

impl<'a> Spectrum<'a> {
    fn new(emission: &'a Emission, nodes: &[NodeRow], charge: Charge) -> Self {
        let of_interval = |interval: &[NodeRow]| {
            let values =
                std::array::from_fn(|i| charge.alpha_s * interval[i].terms.of(charge.emitter));
            let between = polynomial_error(interval, &|_| 1.0);
            let errors = std::array::from_fn(|i| {
                charge.largest() * (between + interval[i].terms.errors(true).iter().sum::<f64>())
            });
            (interval[0].interval_start..interval[0].interval_end, [values, errors])
        };
        let tails = [0, 1].map(|end| emission.tail(nodes, end).map(|tail| Box::new(tail) as _));
        Self { charge, intervals: nodes.chunks(NODES).map(of_interval).collect(), tails }
    }

    /// Returns the ln x at which the first interval starts and the last one ends.
    fn limits(&self) -> [f64; 2] {
        let edge = |interval: Option<&(Range<f64>, _)>| {
            interval.map_or(0.0..0.0, |(span, _)| span.clone())
        };
        [edge(self.intervals.first()).start, edge(self.intervals.last()).end]
    }

    fn at(&self, logarithm: f64) -> [f64; 2] {
        let index = self.intervals.partition_point(|(span, _)| span.end < logarithm);
        let tail = match self.intervals.get(index) {
            Some((span, columns)) if span.start <= logarithm => {
                let (rule, unit) = (Gauss::with(NODES), to_unit(span, logarithm));
                let nearest = rule.nodes.partition_point(|&node| node < unit);
                let around = &columns[1][nearest.saturating_sub(1)..NODES.min(nearest + 1)];
                return [
                    rule.interpolate(&columns[0], unit),
                    around.iter().copied().fold(0.0, f64::max),
                ];
            }
            Some(_) => &self.tails[0],
            None => &self.tails[1],
        };
        let row = tail.as_ref().map(|tail| tail(logarithm)).unwrap_or_default();
        [self.charge.alpha_s * row.of(self.charge.emitter), self.charge.largest() * row.mesh_error]
    }

    /// Returns the number of gluons at each point of a lattice with the spacing `step`, and the errors.
    fn on_lattice(&self, step: f64, cells: usize) -> [Vec<f64>; 2] {
        let (mut sums, [first, last]) = ([(); 2].map(|()| vec![0.0; cells + 2]), self.limits());
        for cell in 0..=cells {
            let [start, end] =
                [(cell as f64).max(SOFTEST), (cell + 1) as f64].map(|at| (at * step).ln());
            // The spectrum may jump where the intervals end.
            let edges = [start, first.clamp(start, end), last.clamp(start, end), end];
            let spans = edges
                .windows(2)
                .flat_map(|pair| split(&(pair[0]..pair[1]), (pair[1] - pair[0]).ceil() as usize));
            for (logarithm, weight) in spans.flat_map(|span| Gauss::with(CELL_NODES).on(&span)) {
                let upper = logarithm.exp() / step - cell as f64;
                for (sums, value) in sums.iter_mut().zip(self.at(logarithm)) {
                    sums[cell] += weight * value * (1.0 - upper);
                    sums[cell + 1] += weight * value * upper;
                }
            }
        }
        sums
    }

    /// Returns p(`loss`) with the error propagated from the spectrum. `gluons` is the total number of gluons.
    fn density(&self, loss: f64, gluons: Estimate, cells: usize) -> Estimate {
        let step = loss / cells as f64;
        let [counts, errors] = self.on_lattice(step, cells);
        let energies = Vec::from_iter((1..=cells).rev().map(|cell| cell as f64 * counts[cell]));
        let (mut chances, mut logarithm) = (vec![1.0], counts[0] - gluons.value);
        for cell in 1..=cells {
            chances.push(dot(&chances, &energies[cells - cell..]) / cell as f64);
            if chances[cell].abs() > LARGE {
                chances.iter_mut().for_each(|chance| *chance /= LARGE);
                logarithm += LARGE.ln();
            }
        }
        let density = |cell: usize| logarithm.exp() * chances[cell] / step;
        // The one-gluon term is known exactly and may jump at this loss, so it replaces its lattice value.
        let (p0, [alone, alone_error]) = ((-gluons.value).exp(), self.at(loss.ln()));
        let value = density(cells) + p0 * (alone / loss - counts[cells] / step);
        // An extra gluon shifts P by its energy. An extra gluon above the loss only reduces P.
        let moved = |cell: usize| {
            let replaced = if cell == cells { p0 / step } else { 0.0 };
            errors[cell] * (density(cells - cell) - replaced - density(cells)).abs()
        };
        let of_spectrum = (1..=cells).map(moved).sum::<f64>() + p0 * alone_error / loss;
        Estimate::new(value, of_spectrum + gluons.error * value.abs())
    }
}

impl Weight {
    pub fn new(
        jet: &Jet,
        ends: [Option<f64>; 2],
        (losses, omega_c): (Arc<[f64]>, f64),
        alpha_s: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let demand = Demand { is_pointwise: true, ..Demand::USUAL };
        let emission = Emission::new(jet, ends, demand, tolerance)?;
        emission.check_number()?;
        losses.iter().try_for_each(|loss| LOSS.check(loss / omega_c).map(drop))?;
        let charge = Charge::new(jet.emitter, alpha_s)?;
        Ok(Self { charge, emission, omega_c, losses, tolerance })
    }
}

impl Observable for Weight {
    const NAME: &str = "quenching_weight";
    type Output = Vec<WeightRow>;

    of_emission!();

    fn revision(&self) -> u32 {
        3
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<WeightRow>, Error> {
        let nodes = &parts.rows::<NodeRow>(0);
        let number = self.emission.integral(nodes, self.charge, |_| 1.0);
        let gluons = Estimate::new(number.value, number.error);
        let (spectrum, p0) =
            (Spectrum::new(&self.emission, nodes, self.charge), (-number.value).exp());
        // At zero loss, p is the limit from above.
        let scaled = |given: f64| (given / self.omega_c).max(SOFTEST * spectrum.limits()[0].exp());
        let density = |given: f64, cells: usize| {
            interrupt::check();
            spectrum.density(scaled(given), gluons, cells)
        };
        let row = |given: f64, [coarse, fine]: [Estimate; 2]| {
            let lattice_error = (fine.value - coarse.value).abs() / self.omega_c;
            WeightRow {
                loss_GeV: given,
                p0,
                p_per_GeV: fine.value / self.omega_c + 0.0,
                error: fine.error / self.omega_c + lattice_error,
                scale: number.scale * (2.0 * fine.value.abs()).max(p0.max(1.0) / scaled(given))
                    / self.omega_c,
                p0_error: p0 * number.error.exp_m1(),
                lattice_error,
                beyond_1_rad: share_beyond(self.emission.cone(), number.far, number.value),
            }
        };
        let first = |&given: &f64| [1, 2].map(|factor| density(given, factor * CELLS[0]));
        let (mut pairs, mut cells) = (Vec::from_iter(self.losses.iter().map(first)), CELLS[0]);
        let mut open = Vec::from_iter(0..pairs.len());
        while cells < CELLS[1] {
            let densities = pairs.iter().map(|[_, fine]| fine.value.abs() / self.omega_c);
            let peak = densities.fold(0.0, f64::max);
            let mut coarse = open.clone();
            coarse.retain(|&index| {
                let row = row(self.losses[index], pairs[index]);
                row.lattice_error > self.tolerance * peak.min(LATTICE_SHARE * row.scale)
            });
            if (coarse.len() as f64) < FEW_LOSSES * open.len() as f64 {
                open = coarse;
            }
            cells *= 2;
            for &index in &open {
                pairs[index] = [pairs[index][1], density(self.losses[index], 2 * cells)];
            }
        }
        Ok(self.losses.iter().zip(pairs).map(|(&given, pair)| row(given, pair)).collect())
    }

    /// Following the ripples is costly, so it is tried only for the losses that miss the tolerance.
    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        let missed = rows.iter().filter(|row| row.error > tolerance * row.scale);
        let largest = missed.map(|row| row.loss_GeV / self.omega_c).reduce(f64::max)?;
        Some(Self { emission: self.emission.following_ripples(largest)?, ..self.clone() })
    }
}

/// Computes the probability that a jet loses nothing, and the probability density at each of `losses`, in
/// units of ω̄_c. It counts the gluons with x in `energies`, which may be unbounded where their number
/// converges.
///
/// `tolerance` refers to the number of gluons. [`Convergence`](crate::Convergence) says whether it was met.
pub fn quenching_weight(
    jet: &Jet,
    energies: impl RangeBounds<f64>,
    losses: &[f64],
    alpha_s: f64,
    tolerance: f64,
) -> Result<QuenchingWeight, Error> {
    // The first row gives p₀, even if no loss is asked for.
    let losses = [0.0].iter().chain(losses).copied().collect();
    let weight = Weight::new(jet, ends(&energies), (losses, 1.0), alpha_s, tolerance)?;
    let (rows, _) = evaluate(weight, tolerance)?;
    let density = |row: &WeightRow| Estimate::new(row.p_per_GeV, row.error).with_scale(row.scale);
    Ok(QuenchingWeight {
        p0: Estimate::new(rows[0].p0, rows[0].p0_error),
        densities: rows[1..].iter().map(density).collect(),
    })
}
