//! The operators L₀ and G₀, built from the rate's harmonics (`eq:harmonics-def`) on a momentum grid.
//!
//! ```text
//! (L₀ f)(k) = ∫ q dq M₀(k,q) [f(k) − f(q)]
//! (G₀ f)(k) = ∫ q dq [M₀(k,q) − (q/k) M₁(k,q)] f(q)
//! ```
//!
//! For the azimuthal harmonic h, with n = |h| and m = |h + 1|, functions may go as 1/q. So they are
//! held times q, and the operators in the same roles are
//!
//! ```text
//! (L f)(k) = ∫ dq [q M₀ f(k) − k Mₙ f(q)]        (G f)(k) = ∫ dq [k Mₙ − q Mₘ] f(q)
//! ```

use std::ops::Range;

use crate::model::potential::Potential;
use crate::numerics::dense::{column, dot, product};
use crate::numerics::gauss::{Gauss, legendre_table_on};
use crate::numerics::hierarchical::{Operator, Tree, is_close};
use crate::numerics::interrupt;
use crate::numerics::matrix::Mat;
use crate::numerics::panels::Panels;
use crate::numerics::precision::to_step;
use crate::numerics::simd::vectorised;
use crate::numerics::stepper::Coupling;

/// The fraction of a row's absolute sum that is solved for directly. It is nearer the middle of the
/// eigenvalues than the true diagonal is, which saves sweeps.
const DIRECT_SHARE: f64 = 0.35;
/// The number of nodes for the loss beyond the end of the grid, which is a smooth power of 1/q.
const BEYOND_NODES: usize = 4;
/// Each subpanel of the quadrature is `GROWTH` times as long as its distance from k, at which a rule of the
/// panel's order still converges. That distance counts as at least `NEAREST` times the kernels' own scale.
const NEAREST: f64 = 0.5;
const GROWTH: f64 = 2.0;

/// The operators' blocks near the diagonal, one for each panel. The rest follow from the rate.
pub struct Operators {
    pub rate: Potential,
    pub panels: Panels,
    /// `None` for the azimuthal average.
    pub harmonic: Option<i32>,
    l0: Vec<Mat>,
    g0: Vec<Mat>,
}

/// The expensive entries of L₀ and G₀: those between a node and a panel so close to it that the kernels are
/// peaked or singular there. They are in the order of [`close_pairs`].
pub struct CloseEntries {
    pub l0: Vec<f64>,
    pub g0: Vec<f64>,
}

/// Returns every pair of a node and a panel that is close to it.
pub fn close_pairs(panels: &Panels) -> Vec<(usize, usize)> {
    let tree = Tree::new(panels);
    let with_neighbours =
        |node: usize| tree.near_panels(node / panels.order()).map(move |source| (node, source));
    let pairs = (0..panels.nodes().len()).flat_map(with_neighbours);
    pairs.filter(|&(node, source)| is_close(&panels.span(source), panels.nodes()[node])).collect()
}

impl CloseEntries {
    /// Computes the entries of the two operators with these `kernels`, by product integration. `adjust` may
    /// change the Legendre moments of the first operator, and gets the node's index in the panel if the node
    /// lies in it.
    fn integrate(
        rate: Potential,
        panels: &Panels,
        kernels: impl Fn(f64, f64) -> [f64; 2] + Copy,
        adjust: impl Fn(&mut [f64], Option<usize>),
    ) -> Self {
        let (pairs, order) = (close_pairs(panels), panels.order());
        let mut moments = [(); 2].map(|()| Mat::zeros(order, pairs.len()));
        let mut quadrature = Quadrature::default();
        for (index, &(node, source)) in pairs.iter().enumerate() {
            let [l0, g0] = moments.each_mut().map(|moments| moments.column_mut(index));
            let (k, span) = (panels.nodes()[node], panels.span(source));
            quadrature.aim(rate, k, &span, order);
            quadrature.moments(kernels, k, &span, [l0, g0]);
            adjust(l0, (source == node / order).then_some(node % order));
        }
        let [l0, g0] = moments.map(|moments| {
            let entries = product(Gauss::with(order).to_modes.as_ref(), moments.as_ref());
            (0..pairs.len()).flat_map(|pair| entries.column(pair)).copied().collect()
        });
        Self { l0, g0 }
    }

    /// Rounds the entries to what results of this `precision` need. At the momentum k, an operator reduces a
    /// smooth function by about 1/k², or a function that is peaked there by about k².
    pub fn trim(&mut self, panels: &Panels, precision: f64) {
        let (pairs, order) = (close_pairs(panels), panels.order());
        for entries in [&mut self.l0, &mut self.g0] {
            for (entries, &(node, _)) in entries.chunks_exact_mut(order).zip(&pairs) {
                let square = panels.nodes()[node].powi(2);
                let step = precision / (square + square.recip());
                entries.iter_mut().for_each(|entry| *entry = to_step(*entry, step));
            }
        }
    }

    /// Computes the entries for a harmonic from `l0` of the average. L differs from L₀ by a kernel without a
    /// pole.
    pub fn of_harmonic(rate: Potential, panels: &Panels, harmonic: i32, l0: &[f64]) -> Self {
        let mut entries = Self::integrate(
            rate,
            panels,
            #[inline(always)]
            |k, q| {
                let [l, g] = harmonic_kernels(rate, harmonic, k, q);
                [l - average_kernels(rate, k, q)[0], g]
            },
            |_, _| (),
        );
        entries.l0.iter_mut().zip(l0).for_each(|(entry, average)| *entry += average);
        entries
    }

    pub fn new(rate: Potential, panels: &Panels) -> Self {
        let (pairs, order) = (close_pairs(panels), panels.order());
        // In the node's own panel f(k) − f(q) is integrated as a whole, which removes HTL's pole.
        let with_loss = |moments: &mut [f64], place: Option<usize>| {
            let (loss, Some(place)) = (-moments[0], place) else { return };
            moments
                .iter_mut()
                .zip(Gauss::with(order).to_values.column(place))
                .for_each(|(moment, at_k)| *moment += loss * at_k);
        };
        let mut entries = Self::integrate(
            rate,
            panels,
            #[inline(always)]
            |k, q| average_kernels(rate, k, q),
            with_loss,
        );

        // The diagonal is such that a constant loses only what scatters beyond the grid.
        let without_loss = Operators::from_entries(rate, panels.clone(), None, &entries.l0, None);
        let (gain, end) = (
            without_loss.broadening().apply(column(&vec![1.0; panels.nodes().len()])),
            panels.end(),
        );
        for (index, &(node, _)) in
            pairs.iter().enumerate().filter(|(_, (node, source))| node / order == *source)
        {
            let beyond =
                |t: f64| rate.m0_g0(panels.nodes()[node], end / t).0 * end * end / t.powi(3);
            entries.l0[index * order + node % order] +=
                Gauss::with(BEYOND_NODES).integrate(&(0.0..1.0), beyond) - gain[(node, 0)];
        }
        entries
    }
}

impl Operators {
    pub fn new(rate: Potential, panels: Panels) -> Self {
        let CloseEntries { l0, g0 } = CloseEntries::new(rate, &panels);
        Self::from_entries(rate, panels, None, &l0, Some(&g0))
    }

    /// Builds the operators from slices that have one panel's entries for each close pair. Without `g0`, only
    /// L₀ can be used.
    pub fn from_entries(
        rate: Potential,
        panels: Panels,
        harmonic: Option<i32>,
        l0: &[f64],
        g0: Option<&[f64]>,
    ) -> Self {
        let (tree, pairs, order) = (Tree::new(&panels), close_pairs(&panels), panels.order());
        let blocks = |close: &[f64], shares: [f64; 2]| {
            let mut blocks = match harmonic {
                None => tree.near_blocks(
                    #[inline(always)]
                    |k, q| mix(shares, average_kernels(rate, k, q)),
                ),
                Some(harmonic) => tree.near_blocks(
                    #[inline(always)]
                    |k, q| mix(shares, harmonic_kernels(rate, harmonic, k, q)),
                ),
            };
            for (&(node, source), entries) in pairs.iter().zip(close.chunks_exact(order)) {
                let first = panels.indices(source).start - tree.near_nodes(node / order).start;
                for (j, entry) in (first..).zip(entries) {
                    blocks[node / order][(node % order, j)] = *entry;
                }
            }
            blocks
        };
        let (l0, g0) =
            (blocks(l0, [1.0, 0.0]), g0.map(|g0| blocks(g0, [0.0, 1.0])).unwrap_or_default());
        Self { rate, panels, harmonic, l0, g0 }
    }

    /// Returns the linear combination of L₀ and G₀ with the coefficients `shares`, given its `near` blocks.
    fn operator(&self, shares: [f64; 2], near: &[Mat]) -> Operator {
        let (tree, rate) = (Tree::new(&self.panels), self.rate);
        match self.harmonic {
            None => tree.operator(
                #[inline(always)]
                |k, q| mix(shares, average_kernels(rate, k, q)),
                near,
            ),
            Some(harmonic) => tree.operator(
                #[inline(always)]
                |k, q| mix(shares, harmonic_kernels(rate, harmonic, k, q)),
                near,
            ),
        }
    }

    /// Returns L₀.
    pub fn broadening(&self) -> Operator {
        self.operator([1.0, 0.0], &self.l0)
    }

    /// Returns G₀.
    pub fn last_scattering(&self) -> Operator {
        self.operator([0.0, 1.0], &self.g0)
    }

    /// Returns L₀ + G₀, which scatters the gluon while it forms.
    pub fn kernel_coupling(&self) -> Coupling {
        let sum = |(l0, g0): (&Mat, &Mat)| Mat::zip([l0.as_ref(), g0.as_ref()], |[l0, g0]| l0 + g0);
        let near = Vec::from_iter(self.l0.iter().zip(&self.g0).map(sum));
        Coupling {
            operator: self.operator([1.0; 2], &near),
            diagonal: self.absolute_row_sums().map(|sum| DIRECT_SHARE * sum).collect(),
        }
    }

    /// Returns Gershgorin's bound on the eigenvalues of L₀.
    pub fn spectral_bound(&self) -> f64 {
        self.absolute_row_sums().fold(0.0, f64::max)
    }

    /// Returns Σⱼ |L₀ᵢⱼ|. The far entries are all negative and cancel the sum of the near entries.
    fn absolute_row_sums(&self) -> impl Iterator<Item = f64> {
        let rows = self.l0.iter().flat_map(|block| (0..block.nrows()).map(|i| block.row(i)));
        rows.map(|row| row.map(|entry| 2.0 * entry.max(0.0)).sum())
    }
}

/// Returns the factors of f(q) dq in L₀ and in G₀.
#[inline(always)]
fn average_kernels(rate: Potential, k: f64, q: f64) -> [f64; 2] {
    let (m0, g0) = rate.m0_g0(k, q);
    [-q * m0, q * g0]
}

#[inline(always)]
fn harmonic_kernels(rate: Potential, harmonic: i32, k: f64, q: f64) -> [f64; 2] {
    let [outer, inner] =
        rate.harmonics([harmonic.unsigned_abs(), (harmonic + 1).unsigned_abs()], k, q);
    [-k * outer, k * outer - q * inner]
}

#[inline(always)]
fn mix(shares: [f64; 2], kernels: [f64; 2]) -> f64 {
    shares[0] * kernels[0] + shares[1] * kernels[1]
}

/// A quadrature rule on one panel, whose subpanels shrink toward k, down to the kernels' own scale.
#[derive(Default)]
struct Quadrature {
    points: Vec<f64>,
    weights: Vec<f64>,
    /// Each kernel times the weights. The buffers are kept only to avoid allocations.
    integrands: [Vec<f64>; 2],
}

impl Quadrature {
    fn aim(&mut self, rate: Potential, k: f64, span: &Range<f64>, order: usize) {
        interrupt::check();
        let nearest = match (rate.is_singular(), span.contains(&k)) {
            (false, _) => NEAREST,
            (true, true) => NEAREST * k.min(1.0),
            (true, false) => 0.0,
        };
        self.points.clear();
        self.weights.clear();
        for (direction, distances) in
            [(-1.0, k - span.end..k - span.start), (1.0, span.start - k..span.end - k)]
        {
            let mut near = distances.start.max(0.0);
            while near < distances.end {
                let far = distances.end.min(near + GROWTH * near.max(nearest));
                self.points.extend(
                    Gauss::with(order)
                        .on(&(near..far))
                        .map(|(distance, _)| k + direction * distance),
                );
                self.weights.extend(Gauss::with(order).on(&(near..far)).map(|(_, weight)| weight));
                near = far;
            }
        }
    }

    /// Writes the integral over `span` of each kernel times each Legendre polynomial.
    fn moments(
        &mut self,
        kernels: impl Fn(f64, f64) -> [f64; 2],
        k: f64,
        span: &Range<f64>,
        [first, second]: [&mut [f64]; 2],
    ) {
        let legendre = legendre_table_on(span, &self.points, first.len());
        self.integrands.iter_mut().for_each(|integrand| integrand.resize(self.points.len(), 0.0));
        let [of_first, of_second] = &mut self.integrands;
        vectorised(
            #[inline(always)]
            || {
                let rule = self.points.iter().zip(&self.weights);
                for ((q, weight), (first, second)) in
                    rule.zip(of_first.iter_mut().zip(&mut *of_second))
                {
                    let values = kernels(k, *q);
                    (*first, *second) = (weight * values[0], weight * values[1]);
                }
                for mode in 0..first.len() {
                    first[mode] = dot(of_first, legendre.column(mode));
                    second[mode] = dot(of_second, legendre.column(mode));
                }
            },
        );
    }
}
