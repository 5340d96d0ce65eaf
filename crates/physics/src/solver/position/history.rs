//! The time integrals of A + B, on panels that serve every size z.

use faer::{Mat, c64};

use super::setup::{Setup, smallest_size};
use crate::model::problem::Antenna;
use crate::numerics::dense::dot;
use crate::numerics::gauss::{Gauss, tail_table};
use crate::numerics::panels::{Panels, edges_by_density, edges_toward_zero};
use crate::resolution::grid::Grid;
use crate::solver::decoherence::Decoherence;

/// The nodes that a panel has beyond the level's.
const MORE_NODES: usize = 6;
/// Panels per radian of exp(iλ).
const PANELS_PER_CARRIER_RADIAN: f64 = 0.2;
/// The time panels start when the antenna has this share of the smallest size.
const EARLIEST_SIZE: f64 = 0.1;

/// W must be far more accurate than the result, because the tail at large K is so small.
pub fn order(grid: &Grid) -> usize {
    grid.level.order() + MORE_NODES
}

pub struct History<'a> {
    setup: &'a Setup<'a>,
    pub antenna: Antenna,
    pub times: Panels,
    /// At the nodes: n, ln S_med and exp(iλ).
    pub densities: Vec<f64>,
    logarithms: Vec<f64>,
    pub carriers: Vec<c64>,
    tails: Mat<f64>,
}

impl<'a> History<'a> {
    pub fn new(setup: &'a Setup<'a>, decoherence: &Decoherence) -> Self {
        let (Setup { grid, medium, .. }, antenna) =
            (setup, setup.grid.antenna().expect("the A + B term has an antenna"));
        let (earliest, end) =
            (EARLIEST_SIZE * smallest_size(grid) / antenna.size(), medium.profile().end());
        let mut edges = edges_by_density(&(0.0..1.0), |s| {
            (PANELS_PER_CARRIER_RADIAN * antenna.phase()).max(1.0 / (s + earliest))
        });
        // A large dipole survives only the last moments of the medium.
        edges.extend(
            edges_toward_zero(0.25, grid.level.accuracy()).map(|before| end * (1.0 - before)),
        );
        edges.extend(medium.profile().breaks(grid.level));
        let (times, rule) = (Panels::new(edges, order(grid)), Gauss::with(order(grid)));
        Self {
            densities: times.nodes().iter().map(|&s| medium.density(s)).collect(),
            logarithms: times.nodes().iter().map(|&s| decoherence.logarithm(s)).collect(),
            carriers: times.nodes().iter().map(|s| c64::cis(antenna.phase() * s)).collect(),
            tails: tail_table(&rule.nodes, &rule.to_modes).transpose().to_owned(),
            setup,
            antenna,
            times,
        }
    }

    /// Q − 1 at the nodes, and E, for a dipole that has these `dipoles` v at them.
    pub fn weights(&self, dipoles: &[f64]) -> (Vec<f64>, f64) {
        let is_glv = !self.setup.resummed && self.setup.decoherence.is_some();
        let mut losses: Vec<f64> =
            dipoles.iter().zip(&self.densities).map(|(v, n)| n * v).collect();
        let mut excess = 0.0;
        for ((loss, logarithm), weight) in
            losses.iter_mut().zip(&self.logarithms).zip(self.times.weights()).filter(|_| is_glv)
        {
            excess += weight * *loss * logarithm.exp_m1();
            *loss *= logarithm.exp();
        }
        let (mut weights, mut later) = (vec![0.0; losses.len()], 0.0);
        for panel in (0..self.times.count()).rev() {
            let (nodes, span) = (self.times.indices(panel), self.times.span(panel));
            for (i, node) in nodes.clone().enumerate() {
                let left = later
                    + 0.5
                        * (span.end - span.start)
                        * dot(self.tails.col_as_slice(i), &losses[nodes.clone()]);
                weights[node] = match self.logarithms[node] {
                    logarithm if self.setup.resummed => (logarithm - left.max(0.0)).exp_m1(),
                    logarithm if is_glv => logarithm.exp_m1() - left,
                    logarithm => logarithm - left,
                };
            }
            later += dot(&self.times.weights()[nodes.clone()], &losses[nodes]);
        }
        (weights, excess)
    }
}
