//! One process's spectrum across all fractions z, on intervals of t = ln(z/(1 − z)) that can be halved.
//!
//! It is refined for several energy weights at once, so that a change of the weight solves nothing.

use std::sync::Arc;

use serde::Serialize;
use table::digits::round;
use table::{Row, row};

use crate::error::Error;
use crate::model::splitting::{Process, Splitting};
use crate::numerics::estimate::Estimate;
use crate::numerics::gauss::Gauss;
use crate::numerics::panels::split;
use crate::observable::splitting_spectrum::{AgainstOpening, OpeningRow};
use crate::refinement::observable::{Observable, Part};
use crate::refinement::step::Inputs;
use crate::resolution::energies::{NODES, last_modes};

/// The initial edges in t. The medium's part falls at least as fast as the weight beyond them.
const EDGES: [f64; 10] = [-9.0, -6.5, -4.5, -3.0, -1.5, 0.0, 1.5, 3.0, 5.0, 8.0];
const MOST_INTERVALS: usize = 200;
/// The weights for which the intervals are refined.
const CHECKED_WEIGHTS: [f64; 5] = [0.5, 1.0, 2.0, 6.0, 20.0];
/// The fractions of the tolerance for the rule over z, and for the node at z = 1/2. Softer nodes count less.
const RULE_TOLERANCE: f64 = 0.4;
const NODE_TOLERANCE: f64 = 0.35;
/// A ripple that the nodes do not resolve causes an error of about this fraction of the [`roughness`].
const RULE_SHARE: f64 = 0.5;
/// The vacuum's integrand is followed until the weight has fallen by this many e-folds, with a rule of this many
/// nodes on each unit of t.
const VACUUM_E_FOLDS: f64 = 24.0;
const VACUUM_NODES: usize = 12;
/// The fractions enter cache keys, so they are rounded to the digits on which all machines agree.
const DIGITS: usize = 12;

row! {
    /// The medium's dI/(dz dln θ) per α_s, at one node and one opening. The openings vary fastest. `width` is that
    /// of the node's interval.
    pub struct FractionRow {
        places: [z, opening],
        values: [medium],
        others: [error, scale, width],
    }
}

#[derive(Clone, Serialize)]
pub struct Channel {
    #[serde(flatten)]
    pub splitting: Splitting,
    openings: Arc<[f64]>,
    edges: Vec<f64>,
    /// The t at which the integral ends, unless it goes on to z = 1.
    end: Option<f64>,
    #[serde(skip)]
    tolerance: f64,
}

fn fraction(t: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-t))
}

/// Returns the energy weight, times dz/dt.
fn measure(z: f64, weight: f64) -> f64 {
    (z * (1.0 - z)).powf(weight + 1.0)
}

impl Channel {
    /// A gluon's processes are symmetric, and end at z = 1/2. A quark's ends at the `largest` fraction, if it has one.
    pub fn new(
        splitting: Splitting,
        largest: Option<f64>,
        openings: Arc<[f64]>,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let largest = if splitting.process == Process::QToGq { largest } else { Some(0.5) };
        let end = largest.map(|z| round(libm::log(z / (1.0 - z)).min(VACUUM_E_FOLDS), DIGITS));
        let last = end.unwrap_or(f64::INFINITY).min(EDGES[EDGES.len() - 1]);
        let mut edges = Vec::from_iter(EDGES.into_iter().filter(|&edge| edge < last));
        if edges.is_empty() {
            return Err(Error::Unsupported("the quark has no energy to spare beyond its mass"));
        }
        edges.push(last);
        let channel = Self { splitting, openings, edges, end, tolerance };
        // M² is smallest at z = 1/2, which is no node.
        for z in channel.fractions().chain([0.5]) {
            channel.spectrum(z)?;
        }
        Ok(channel)
    }

    fn fractions(&self) -> impl Iterator<Item = f64> {
        let rule =
            self.edges.windows(2).flat_map(|edges| Gauss::with(NODES).on(&(edges[0]..edges[1])));
        rule.map(|(t, _)| round(fraction(t), DIGITS))
    }

    fn spectrum(&self, z: f64) -> Result<AgainstOpening, Error> {
        let spectrum =
            AgainstOpening::new(&self.splitting, z, self.openings.clone(), self.tolerance)?;
        Ok(spectrum.with_slack(NODE_TOLERANCE / (4.0 * z * (1.0 - z)).sqrt()))
    }

    /// Returns the vacuum's ∫dz [z(1 − z)]ⁿ dI/(dz dln θ) per α_s, for the `weight` n.
    pub fn vacuum(&self, opening: f64, weight: f64) -> f64 {
        let range = EDGES[0] - VACUUM_E_FOLDS / weight..self.end.unwrap_or(VACUUM_E_FOLDS);
        let integrand =
            |t: f64| measure(fraction(t), weight) * self.splitting.vacuum(fraction(t), opening);
        let pieces = split(&range, (range.end - range.start).ceil() as usize);
        pieces.map(|piece| Gauss::with(VACUUM_NODES).integrate(&piece, integrand)).sum()
    }

    /// Returns each interval's part of the medium's integral at the opening with this `index`, and the error of
    /// its rule.
    fn intervals(&self, rows: &[FractionRow], index: usize, weight: f64) -> Vec<(Estimate, f64)> {
        let count = self.openings.len();
        let of_interval = |rows: &[FractionRow]| {
            let nodes = || rows[index..].iter().step_by(count);
            let weighted = |pick: fn(&FractionRow) -> f64| {
                Vec::from_iter(nodes().map(|row| measure(row.z, weight) * pick(row)))
            };
            let sum = |values: &[f64]| -> f64 {
                let rule = Gauss::with(NODES).on(&(0.0..rows[0].width));
                rule.zip(values).map(|((_, share), value)| share * value).sum()
            };
            let values = weighted(|row| row.medium);
            let estimate = Estimate::new(sum(&values), sum(&weighted(|row| row.error)));
            let rule_error =
                RULE_SHARE * last_modes(&values).map(f64::abs).iter().sum::<f64>() * rows[0].width;
            (estimate.with_scale(sum(&weighted(|row| row.scale))), rule_error)
        };
        rows.chunks(NODES * count).map(of_interval).collect()
    }

    /// Returns the medium's part of what [`Self::vacuum`] gives, at the opening with this `index`.
    pub fn medium(&self, rows: &[FractionRow], index: usize, weight: f64) -> Estimate {
        let beyond = |row: &FractionRow| measure(row.z, weight) * row.medium.abs() / weight;
        let is_open = self.end != self.edges.last().copied();
        let last = &rows[rows.len() - self.openings.len() + index];
        let tails = beyond(&rows[index]) + if is_open { beyond(last) } else { 0.0 };
        let add = |sum: Estimate, (own, rule_error): (Estimate, f64)| Estimate {
            value: sum.value + own.value,
            error: sum.error + own.error + rule_error,
            scale: sum.scale + own.scale,
        };
        self.intervals(rows, index, weight).into_iter().fold(Estimate::new(0.0, tails), add)
    }
}

impl Observable for Channel {
    const NAME: &str = "splitting_fractions";
    type Output = Vec<FractionRow>;

    fn revision(&self) -> u32 {
        2
    }

    fn parts(&self) -> Vec<Part> {
        // `combine` reports a node that is refused.
        self.fractions().filter_map(|z| self.spectrum(z).ok()).map(Part::of).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<FractionRow>, Error> {
        let mut rows = Vec::new();
        self.fractions().try_for_each(|z| self.spectrum(z).map(drop))?;
        for (node, (z, table)) in self.fractions().zip(parts.tables()).enumerate() {
            let width = self.edges[node / NODES + 1] - self.edges[node / NODES];
            let own = OpeningRow::read(table).expect("these parts have such rows");
            rows.extend(own[..self.openings.len()].iter().map(
                |&OpeningRow { opening, medium, error, scale, .. }| FractionRow {
                    z,
                    opening,
                    medium,
                    error,
                    scale,
                    width,
                },
            ));
        }
        Ok(rows)
    }

    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        let mut is_halved = vec![false; self.edges.len() - 1];
        for (index, weight) in
            (0..self.openings.len()).flat_map(|i| CHECKED_WEIGHTS.map(|own| (i, own)))
        {
            let intervals = self.intervals(rows, index, weight);
            let allowed = RULE_TOLERANCE
                * tolerance
                * intervals.iter().map(|(own, _)| own.scale).sum::<f64>();
            let mut errors = Vec::from_iter(intervals.iter().map(|(_, error)| *error).enumerate());
            errors.sort_by(|a, b| b.1.total_cmp(&a.1));
            let mut left: f64 = errors.iter().map(|(_, error)| error).sum();
            for (interval, error) in errors {
                // Roughness within the nodes' own errors is noise, which no halving removes.
                is_halved[interval] |=
                    left > allowed && error > RULE_SHARE * intervals[interval].0.error;
                left -= error;
            }
        }
        let halved = self.edges.windows(2).zip(is_halved).filter(|(_, is_halved)| *is_halved);
        let mut edges = Vec::from_iter(halved.map(|(edges, _)| 0.5 * (edges[0] + edges[1])));
        if edges.is_empty() || self.edges.len() > MOST_INTERVALS {
            return None;
        }
        edges.extend(&self.edges);
        edges.sort_by(f64::total_cmp);
        Some(Self { edges, ..self.clone() })
    }

    fn cost(&self) -> f64 {
        0.1 * (NODES * self.edges.len()) as f64
    }
}
