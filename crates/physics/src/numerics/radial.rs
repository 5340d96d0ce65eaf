//! The integral that takes a harmonic of a vector field in position space to that of its product
//! with q/q² in momentum space:
//!
//! ```text
//! Tₕ f(z) =  ∫_z^∞ dz′ (z/z′)ʰ f(z′)    for h ≥ 0
//! Tₕ f(z) = −∫₀^z dz′ (z/z′)ʰ f(z′)     for h < 0
//! ```
//!
//! It is carried from node to node, in the direction in which (z/z′)ʰ falls.

use super::elements::Elements;
use super::gauss::Gauss;
use super::matrix::Mat;

/// A gap between two nodes is integrated with so many nodes more than its polynomials need.
const SPARE_NODES: usize = 2;

/// The rule for the gaps of a mesh, which all harmonics share.
pub struct Gaps<'a> {
    mesh: &'a Elements,
    rule: &'static Gauss,
    /// An element's polynomials (rows) at the rule's nodes in one gap after another (columns).
    basis: Mat,
}

/// Tₕ on a mesh. For each gap: what is left across it, and the weights of its element's nodes.
pub struct RadialIntegral {
    pub is_inward: bool,
    pub carried: Vec<f64>,
    pub weights: Mat,
}

impl<'a> Gaps<'a> {
    pub fn new(mesh: &'a Elements) -> Self {
        let rule = Gauss::with(mesh.panels.order() / 2 + 1 + SPARE_NODES);
        let gaps = mesh.nodes[mesh.indices(0)].windows(2);
        let points = gaps.flat_map(|gap| rule.on(&(gap[0]..gap[1])).map(|(z, _)| z));
        let [values, _] = mesh.basis(0, &Vec::from_iter(points));
        Self { mesh, rule, basis: values.transpose() }
    }

    pub fn integral(&self, h: i32) -> RadialIntegral {
        let (degree, is_inward) = (self.mesh.panels.order(), h >= 0);
        let mut weights = Mat::zeros(degree + 1, self.mesh.nodes.len() - 1);
        let of_gap = |(gap, ends): (usize, &[f64])| {
            let (kernel, sign) = match is_inward {
                true => (&(|z: f64| ends[0] / z) as &dyn Fn(f64) -> f64, 1.0),
                false => (&(|z: f64| z / ends[1]) as _, -1.0),
            };
            let first = gap % degree * self.rule.nodes.len();
            for (point, (z, weight)) in (first..).zip(self.rule.on(&(ends[0]..ends[1]))) {
                let weight = sign * weight * kernel(z).powi(h.abs());
                let shares = self.basis.column(point);
                for (sum, share) in weights.column_mut(gap).iter_mut().zip(shares) {
                    *sum += weight * share;
                }
            }
            (ends[0] / ends[1]).powi(h.abs())
        };
        let carried = self.mesh.nodes.windows(2).enumerate().map(of_gap).collect();
        RadialIntegral { is_inward, carried, weights }
    }
}
