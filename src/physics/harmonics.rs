//! The operators L₀ and G₀, built from the rate's harmonics on a momentum grid.
//!
//! ```text
//! (L₀ f)(k) = ∫ q dq M₀(k,q) [f(k) − f(q)]
//! (G₀ f)(k) = ∫ q dq [M₀(k,q) − (q/k) M₁(k,q)] f(q)
//! ```

use std::ops::Range;

use faer::Mat;

use super::potential::Potential;
use crate::numerics::dense::{dot, product};
use crate::numerics::gauss::{Gauss, legendre_table_on};
use crate::numerics::hierarchical::{Operator, Tree, is_close};
use crate::numerics::panels::Panels;
use crate::numerics::simd::vectorised;
use crate::numerics::stepper::Coupling;

/// The operators' blocks near the diagonal, one for each panel. The rest follow from the rate.
pub struct Harmonics {
    pub rate: Potential,
    pub panels: Panels,
    l0: Vec<Mat<f64>>,
    g0: Vec<Mat<f64>>,
}

/// The entries of L₀ and G₀ that take work: those of a node with a panel so close to it that the
/// kernels are peaked or singular there. They come in the order of [`close_pairs`].
pub struct CloseEntries {
    pub l0: Vec<f64>,
    pub g0: Vec<f64>,
}

/// Each node with each panel that is close to it.
pub fn close_pairs(panels: &Panels) -> Vec<(usize, usize)> {
    let tree = Tree::new(panels);
    let with_neighbours =
        |node: usize| tree.near_panels(node / panels.order()).map(move |source| (node, source));
    let pairs = (0..panels.nodes().len()).flat_map(with_neighbours);
    pairs.filter(|&(node, source)| is_close(&panels.span(source), panels.nodes()[node])).collect()
}

impl CloseEntries {
    pub fn new(rate: Potential, panels: &Panels) -> Self {
        let (pairs, order) = (close_pairs(panels), panels.order());
        let mut moments = [(); 2].map(|()| Mat::zeros(order, pairs.len()));
        let mut quadrature = Quadrature::default();
        for (index, &(node, source)) in pairs.iter().enumerate() {
            let [l0, g0] = moments.each_mut().map(|moments| moments.col_as_slice_mut(index));
            let loss = quadrature.moments(rate, panels.nodes()[node], &panels.span(source), l0, g0);
            for (mode, gain) in l0.iter_mut().enumerate() {
                // In its own panel f(k) − f(q) is integrated whole, which removes HTL's pole.
                let at_k = if source == node / order {
                    Gauss::with(order).to_values[(mode, node % order)]
                } else {
                    0.0
                };
                *gain = loss * at_k - *gain;
            }
        }
        let [l0, g0] = moments.map(|moments| {
            let entries = product(Gauss::with(order).to_modes.as_ref(), moments.as_ref());
            (0..pairs.len()).flat_map(|pair| entries.col_as_slice(pair)).copied().collect()
        });
        let mut entries = Self { l0, g0 };

        // The diagonal is such that a constant loses only what scatters beyond the grid.
        let without_loss = Harmonics::from_entries(rate, panels.clone(), &entries.l0, None);
        let (gain, end) = (
            without_loss.broadening().apply(Mat::ones(panels.nodes().len(), 1).as_ref()),
            panels.end(),
        );
        for (index, &(node, _)) in
            pairs.iter().enumerate().filter(|(_, (node, source))| node / order == *source)
        {
            let beyond =
                |t: f64| rate.m0_g0(panels.nodes()[node], end / t).0 * end * end / t.powi(3);
            entries.l0[index * order + node % order] +=
                Gauss::with(4).integrate(&(0.0..1.0), beyond) - gain[(node, 0)];
        }
        entries
    }
}

impl Harmonics {
    pub fn new(rate: Potential, panels: Panels) -> Self {
        let CloseEntries { l0, g0 } = CloseEntries::new(rate, &panels);
        Self::from_entries(rate, panels, &l0, Some(&g0))
    }

    /// Each slice has a panel's worth of entries for each close pair. Without `g0`, only L₀ works.
    pub fn from_entries(rate: Potential, panels: Panels, l0: &[f64], g0: Option<&[f64]>) -> Self {
        let (tree, pairs, order) = (Tree::new(&panels), close_pairs(&panels), panels.order());
        let blocks = |close: &[f64], is_l0: bool| {
            let mut blocks = tree.near_blocks(
                #[inline(always)]
                |k, q| if is_l0 { l0_kernel(rate, k, q) } else { g0_kernel(rate, k, q) },
            );
            for (&(node, source), entries) in pairs.iter().zip(close.chunks_exact(order)) {
                let first = panels.indices(source).start - tree.near_nodes(node / order).start;
                let row = blocks[node / order].row_mut(node % order).subcols_mut(first, order);
                row.iter_mut().zip(entries).for_each(|(place, entry)| *place = *entry);
            }
            blocks
        };
        let (l0, g0) = (blocks(l0, true), g0.map(|g0| blocks(g0, false)).unwrap_or_default());
        Self { rate, panels, l0, g0 }
    }

    /// L₀.
    pub fn broadening(&self) -> Operator {
        Tree::new(&self.panels).operator(
            #[inline(always)]
            |k, q| l0_kernel(self.rate, k, q),
            &self.l0,
        )
    }

    /// G₀.
    pub fn last_scattering(&self) -> Operator {
        Tree::new(&self.panels).operator(
            #[inline(always)]
            |k, q| g0_kernel(self.rate, k, q),
            &self.g0,
        )
    }

    /// L₀ + G₀, which scatters the gluon while it forms.
    pub fn kernel_coupling(&self) -> Coupling {
        let near: Vec<Mat<f64>> = self.l0.iter().zip(&self.g0).map(|(l0, g0)| l0 + g0).collect();
        Coupling {
            operator: Tree::new(&self.panels).operator(
                #[inline(always)]
                |k, q| l0_kernel(self.rate, k, q) + g0_kernel(self.rate, k, q),
                &near,
            ),
            // Nearer the middle of the spectrum than the true diagonal, which saves sweeps.
            diagonal: self.absolute_row_sums().map(|sum| 0.35 * sum).collect(),
        }
    }

    /// Gershgorin's bound on the spectrum of L₀.
    pub fn spectral_bound(&self) -> f64 {
        self.absolute_row_sums().fold(0.0, f64::max)
    }

    /// Σⱼ |L₀ᵢⱼ|. The far entries are all negative and cancel the sum of the near ones.
    fn absolute_row_sums(&self) -> impl Iterator<Item = f64> {
        let rows = self.l0.iter().flat_map(|block| block.row_iter());
        rows.map(|row| row.iter().map(|entry| 2.0 * entry.max(0.0)).sum())
    }
}

#[inline(always)]
fn l0_kernel(rate: Potential, k: f64, q: f64) -> f64 {
    -q * rate.m0_g0(k, q).0
}

#[inline(always)]
fn g0_kernel(rate: Potential, k: f64, q: f64) -> f64 {
    q * rate.m0_g0(k, q).1
}

/// A rule on one panel whose intervals shrink toward k, down to the kernels' own scale.
#[derive(Default)]
struct Quadrature {
    points: Vec<f64>,
    weights: Vec<f64>,
}

impl Quadrature {
    fn aim(&mut self, rate: Potential, k: f64, span: &Range<f64>, order: usize) {
        let core = match (rate.is_singular(), span.contains(&k)) {
            (false, _) => 0.5,
            (true, true) => 0.5 * k.min(1.0),
            (true, false) => 0.0,
        };
        self.points.clear();
        self.weights.clear();
        for (direction, distances) in
            [(-1.0, k - span.end..k - span.start), (1.0, span.start - k..span.end - k)]
        {
            let mut near = distances.start.max(0.0);
            while near < distances.end {
                let far = distances.end.min(near + 2.0 * near.max(core));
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

    /// Writes ∫ q dq M₀ Pₘ and ∫ q dq G₀ Pₘ over `span`. Returns the first of the former.
    fn moments(
        &mut self,
        rate: Potential,
        k: f64,
        span: &Range<f64>,
        of_m0: &mut [f64],
        of_g0: &mut [f64],
    ) -> f64 {
        self.aim(rate, k, span, of_m0.len());
        let legendre = legendre_table_on(span, &self.points, of_m0.len());
        vectorised(
            #[inline(always)]
            || {
                // The rule has done its work, so it can hold the two integrands.
                for (q, weight) in self.points.iter_mut().zip(&mut self.weights) {
                    let (m0, g0) = rate.m0_g0(k, *q);
                    (*q, *weight) = (*weight * *q * m0, *weight * *q * g0);
                }
                for (mode, (m0, g0)) in of_m0.iter_mut().zip(of_g0).enumerate() {
                    (*m0, *g0) = (
                        dot(&self.points, legendre.col_as_slice(mode)),
                        dot(&self.weights, legendre.col_as_slice(mode)),
                    );
                }
            },
        );
        of_m0[0]
    }
}
