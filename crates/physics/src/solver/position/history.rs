//! The time integrals of A + B, on panels that serve every size z.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64 as c64;

use super::screenings::Screenings;
use super::setup::Setup;
use crate::model::medium::Instant;
use crate::model::problem::Antenna;
use crate::numerics::dense::{add_product, dot, product};
use crate::numerics::elementary::{cosine, decay};
use crate::numerics::gauss::{Gauss, legendre_table_on, tail_table};
use crate::numerics::matrix::{Mat, MatMut, MatRef};
use crate::numerics::panels::{Panels, edges_by_density, edges_toward_zero};
use crate::numerics::simd::fused;
use crate::solver::decoherence::Decoherence;

/// What the time panels resolve.
pub struct Timing {
    pub order: usize,
    /// They are at least so many to a unit of time, while the interference lasts.
    pub even: f64,
    /// They follow this frequency where a history hides corners within them.
    pub resolved: f64,
    /// They shrink toward the start by so many to an e-fold, until the antenna has this size.
    pub per_e_fold: f64,
    pub earliest_size: f64,
}

pub struct History<'a> {
    setup: &'a Setup<'a>,
    pub antenna: Antenna,
    pub times: Panels,
    /// At the nodes: the medium, ln S_med and exp(iλ).
    instants: Vec<Instant>,
    logarithms: Vec<f64>,
    carriers: Vec<c64>,
    tails: Mat,
    /// With their weights at the nodes.
    screenings: Option<(Screenings<'a>, Mat)>,
}

impl<'a> History<'a> {
    pub fn new(setup: &'a Setup<'a>, decoherence: &Decoherence, timing: Timing) -> Self {
        let Timing { order, even, resolved, per_e_fold, earliest_size } = timing;
        let (Setup { grid, medium, .. }, antenna) =
            (setup, setup.grid.antenna().expect("the A + B term has an antenna"));
        let (earliest, end) = (earliest_size / antenna.size(), medium.profile().end());
        let until = setup.lifetime.until;
        let mut edges = edges_by_density(&(0.0..until), |s| even.max(per_e_fold / (s + earliest)));
        if until < 1.0 {
            edges.extend(edges_by_density(&(until..1.0), f64::recip));
        }
        // A large dipole survives only the last moments of the medium.
        edges.extend(
            edges_toward_zero(0.25, grid.level.accuracy()).map(|before| end * (1.0 - before)),
        );
        edges.extend(medium.breaks(grid.level, resolved));
        let (times, rule) = (Panels::new(edges, order), Gauss::with(order));
        let instants = medium.on(&times);
        let weighted = |few: Screenings<'a>| {
            let weights = few.weights(&instants);
            (few, weights)
        };
        Self {
            screenings: Screenings::new(setup, &instants).map(weighted),
            instants,
            logarithms: times.nodes().iter().map(|&s| decoherence.logarithm(s)).collect(),
            carriers: times.nodes().iter().map(|s| c64::cis(antenna.carrier() * s)).collect(),
            tails: tail_table(&rule.nodes, &rule.to_modes),
            setup,
            antenna,
            times,
        }
    }

    /// v at the nodes, for a dipole of size `z`.
    pub fn dipoles(&self, z: f64, values: &mut [f64]) {
        match &self.screenings {
            Some((few, weights)) => values.copy_from_slice(
                product(weights.as_ref(), few.samples(false, &[z]).as_ref()).column(0),
            ),
            None => self.setup.dipoles(false, z, &self.instants, values),
        }
    }

    /// Q − 1 at the nodes, and E, for a dipole that has these `dipoles` v at them.
    pub fn weights(&self, dipoles: &[f64]) -> (Vec<f64>, f64) {
        let is_glv = !self.setup.resummed && self.setup.decoherence.is_some();
        let mut losses: Vec<f64> =
            dipoles.iter().zip(&self.instants).map(|(v, at)| at.density * v).collect();
        let mut excess = 0.0;
        for ((loss, logarithm), weight) in
            losses.iter_mut().zip(&self.logarithms).zip(self.times.weights()).filter(|_| is_glv)
        {
            excess += weight * *loss * logarithm.exp_m1();
            *loss *= logarithm.exp();
        }
        let mut weights = self.later(&losses);
        for (left, &logarithm) in weights.iter_mut().zip(&self.logarithms) {
            *left = match logarithm {
                _ if self.setup.resummed => left.max(0.0) - logarithm,
                _ if is_glv => logarithm.exp_m1() - *left,
                _ => logarithm - *left,
            };
        }
        if self.setup.resummed {
            decay(&mut weights, 1.0);
        }
        (weights, excess)
    }

    /// From each node on, the integral of what has these `values` at the first whole panels.
    pub fn later(&self, values: &[f64]) -> Vec<f64> {
        let (order, mut integrals, mut later) = (self.times.order(), vec![0.0; values.len()], 0.0);
        let whole = values.len() - values.len() % order;
        add_product(
            MatMut::of_columns(&mut integrals[..whole], order),
            self.tails.as_ref(),
            MatRef::of_columns(&values[..whole], order),
        );
        for panel in (0..whole / order).rev() {
            let (nodes, span) = (self.times.indices(panel), self.times.span(panel));
            let half = 0.5 * (span.end - span.start);
            integrals[nodes.clone()]
                .iter_mut()
                .for_each(|integral| *integral = later + half * *integral);
            later += dot(&self.times.weights()[nodes.clone()], &values[nodes]);
        }
        integrals
    }

    /// Visits the pieces of the panels that have `values`: their times, and their weights times
    /// exp(iλ) and those values. None spans `crossing`, where the antenna grows past z.
    pub fn visit(&self, crossing: f64, values: &[f64], mut piece: impl FnMut(&[f64], &[c64])) {
        let (order, mut weights) = (self.times.order(), Vec::new());
        for (panel, span) in self.times.spans().take(values.len() / order).enumerate() {
            if span.start < crossing && crossing < span.end {
                let halves = [span.start..crossing, crossing..span.end];
                let points = halves.iter().flat_map(|half| Gauss::with(order).on(half));
                let (times, shares): (Vec<f64>, Vec<f64>) = points.unzip();
                let own = MatRef::of_columns(&values[self.times.indices(panel)], order);
                let modes = product(Gauss::with(order).column_to_modes.as_ref(), own);
                let found =
                    product(legendre_table_on(&span, &times, order).as_ref(), modes.as_ref());
                weights.resize(times.len(), c64::ZERO);
                let frequency = self.antenna.carrier();
                fused(
                    #[inline(always)]
                    |fma| {
                        let terms = times.iter().zip(&shares).zip(found.column(0));
                        for (weight, ((s, share), value)) in weights.iter_mut().zip(terms) {
                            let [re, im] = [
                                cosine(fma, frequency * s),
                                cosine(fma, frequency * s - FRAC_PI_2),
                            ];
                            *weight = c64::new(share * value * re, share * value * im);
                        }
                    },
                );
                piece(&times[..order], &weights[..order]);
                piece(&times[order..], &weights[order..]);
                continue;
            }
            let nodes = self.times.indices(panel);
            weights.clear();
            weights.extend(
                nodes.clone().map(|i| self.times.weights()[i] * values[i] * self.carriers[i]),
            );
            piece(&self.times.nodes()[nodes], &weights);
        }
    }
}
