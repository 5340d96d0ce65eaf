//! The operators L₀ and G₀, built from the rate's harmonics on a momentum grid.
//!
//! ```text
//! (L₀ f)(k) = ∫ q dq M₀(k,q) [f(k) − f(q)]
//! (G₀ f)(k) = ∫ q dq [M₀(k,q) − (q/k) M₁(k,q)] f(q)
//! ```

use std::ops::Range;

use faer::Mat;

use super::rate::Rate;
use crate::numerics::dense::{dot, product};
use crate::numerics::gauss::{Gauss, legendre_table_on};
use crate::numerics::hierarchical::{Operator, Tree};
use crate::numerics::panels::Panels;
use crate::numerics::stepper::Coupling;

/// The entries of the operators that take work: those near the diagonal, where the kernels are
/// peaked or singular. There is one block for each panel. The rest follow from the rate.
pub struct Harmonics {
    pub rate: Rate,
    pub panels: Panels,
    pub l0: Vec<Mat<f64>>,
    pub g0: Vec<Mat<f64>>,
}

impl Harmonics {
    pub fn new(rate: &Rate, panels: Panels) -> Self {
        let tree = Tree::new(&panels);
        let (l0, g0) = (0..panels.count()).map(|target| near_blocks(rate, &panels, tree.near_panels(target), target)).unzip();
        let mut harmonics = Self { rate: rate.clone(), panels, l0, g0 };
        harmonics.add_loss();
        harmonics
    }

    /// Sets the diagonal so that a constant loses only what scatters beyond the grid.
    fn add_loss(&mut self) {
        let (panels, end) = (&self.panels, self.panels.end());
        let gain = self.broadening().apply(Mat::ones(panels.nodes().len(), 1).as_ref());
        let tree = Tree::new(panels);
        for (panel, block) in self.l0.iter_mut().enumerate() {
            for (row, node) in panels.indices(panel).enumerate() {
                let k = panels.nodes()[node];
                let beyond = Gauss::with(4).integrate(&(0.0..1.0), |t| self.rate.m0_g0(k, end / t).0 * end * end / t.powi(3));
                block[(row, node - tree.near_nodes(panel).start)] += beyond - gain[(node, 0)];
            }
        }
    }

    /// L₀.
    pub fn broadening(&self) -> Operator {
        Tree::new(&self.panels).operator(|k, q| -q * self.rate.m0_g0(k, q).0, self.l0.clone())
    }

    /// G₀.
    pub fn last_scattering(&self) -> Operator {
        Tree::new(&self.panels).operator(|k, q| q * self.rate.m0_g0(k, q).1, self.g0.clone())
    }

    /// L₀ + G₀, which scatters the gluon while it forms.
    pub fn kernel_coupling(&self) -> Coupling {
        let near = self.l0.iter().zip(&self.g0).map(|(l0, g0)| l0 + g0).collect();
        let far = |k: f64, q: f64| {
            let (m0, g0) = self.rate.m0_g0(k, q);
            q * (g0 - m0)
        };
        Coupling {
            operator: Tree::new(&self.panels).operator(far, near),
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

/// The near blocks of L₀ and G₀ for one target panel. L₀ still lacks the loss to other panels.
fn near_blocks(rate: &Rate, panels: &Panels, sources: Range<usize>, target: usize) -> (Mat<f64>, Mat<f64>) {
    let order = panels.order();
    let mut blocks = [(); 2].map(|()| Mat::zeros(order, sources.len() * order));
    for (place, source) in sources.enumerate() {
        let span = panels.span(source);
        let mut moments = [(); 2].map(|()| Mat::zeros(order, order));
        for (row, &k) in panels.nodes()[panels.indices(target)].iter().enumerate() {
            let (points, weights) = rule_toward(rate, k, &span, order);
            let legendre = legendre_table_on(&span, &points, order);
            let weighted = |(&q, weight): (&f64, &f64)| {
                let (m0, g0) = rate.m0_g0(k, q);
                (weight * q * m0, weight * q * g0)
            };
            let (m0, g0): (Vec<f64>, Vec<f64>) = points.iter().zip(&weights).map(weighted).unzip();
            let loss: f64 = m0.iter().sum();
            for mode in 0..order {
                // In its own panel f(k) − f(q) is integrated whole, which removes HTL's pole.
                let at_k = if source == target { Gauss::with(order).to_values[(mode, row)] } else { 0.0 };
                moments[0][(row, mode)] = loss * at_k - dot(&m0, legendre.col_as_slice(mode));
                moments[1][(row, mode)] = dot(&g0, legendre.col_as_slice(mode));
            }
        }
        for (block, moments) in blocks.iter_mut().zip(moments) {
            let entries = product(moments.as_ref(), Gauss::with(order).to_modes.transpose());
            block.subcols_mut(place * order, order).copy_from(entries);
        }
    }
    blocks.into()
}

/// A quadrature of `span` whose intervals shrink toward `k`, down to the kernels' own scale.
fn rule_toward(rate: &Rate, k: f64, span: &Range<f64>, order: usize) -> (Vec<f64>, Vec<f64>) {
    let core = match (rate.is_singular(), span.contains(&k)) {
        (false, _) => 0.5,
        (true, true) => 0.5 * k.min(1.0),
        (true, false) => 0.0,
    };
    let mut rule = (Vec::new(), Vec::new());
    for (direction, distances) in [(-1.0, k - span.end..k - span.start), (1.0, span.start - k..span.end - k)] {
        let mut near = distances.start.max(0.0);
        while near < distances.end {
            let far = distances.end.min(near + 2.0 * near.max(core));
            rule.extend(Gauss::with(order).on(&(near..far)).map(|(distance, weight)| (k + direction * distance, weight)));
            near = far;
        }
    }
    rule
}
