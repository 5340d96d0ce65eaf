//! The integral that takes a harmonic of a vector field in position space to that of its product
//! with q/q² in momentum space:
//!
//! ```text
//! Tₕ f(z) =  ∫_z^∞ dz′ (z/z′)ʰ f(z′)    for h ≥ 0
//! Tₕ f(z) = −∫₀^z dz′ (z/z′)ʰ f(z′)     for h < 0
//! ```
//!
//! It is carried from node to node, in the direction in which (z/z′)ʰ falls.

use super::dense::add_product;
use super::elements::Elements;
use super::gauss::Gauss;
use super::matrix::{Mat, MatMut, MatRef};

/// A gap between two nodes is integrated with so many nodes more than its polynomials need.
const SPARE_NODES: usize = 2;

/// The rule for the gaps of a mesh, which all harmonics share.
pub struct Gaps<'a> {
    mesh: &'a Elements,
    /// At the rule's nodes in every gap: the weight, and the kernel's base inward and outward.
    points: Vec<(f64, [f64; 2])>,
    /// An element's polynomials (rows) at the rule's nodes in one gap after another (columns).
    basis: Mat,
}

/// Tₕ on a mesh. For each gap: what is left across it, and the weights of its element's nodes.
pub struct RadialIntegral {
    pub is_inward: bool,
    pub carried: Vec<f64>,
    pub weights: Vec<f64>,
}

impl<'a> Gaps<'a> {
    pub fn new(mesh: &'a Elements) -> Self {
        let rule = Gauss::with(mesh.panels.order() / 2 + 1 + SPARE_NODES);
        let gaps = mesh.nodes[mesh.indices(0)].windows(2);
        let points = gaps.flat_map(|gap| rule.on(&(gap[0]..gap[1])).map(|(z, _)| z));
        let [values, _] = mesh.basis(0, &Vec::from_iter(points));
        let of_gap = |ends: &[f64]| {
            let (inner, outer) = (ends[0], ends[1]);
            rule.on(&(inner..outer)).map(move |(z, weight)| (weight, [inner / z, z / outer]))
        };
        Self {
            mesh,
            points: mesh.nodes.windows(2).flat_map(of_gap).collect(),
            basis: values.transpose(),
        }
    }

    pub fn integral(&self, h: i32) -> RadialIntegral {
        let (degree, is_inward) = (self.mesh.panels.order(), h >= 0);
        let (side, sign) = if is_inward { (0, 1.0) } else { (1, -1.0) };
        let weighted =
            |(weight, bases): &(f64, [f64; 2])| sign * weight * bases[side].powi(h.abs());
        let kernel = Vec::from_iter(self.points.iter().map(weighted));
        let (count, gaps) = (self.basis.ncols() / degree, self.mesh.nodes.len() - 1);
        // A column for each element, so that one product serves the same gap in all.
        let kernel = MatRef::of_columns(&kernel, count * degree);
        let mut weights = vec![0.0; (degree + 1) * gaps];
        for gap in 0..degree {
            add_product(
                MatMut::of_columns(&mut weights, (degree + 1) * degree)
                    .subrows(gap * (degree + 1), degree + 1),
                self.basis.as_ref().subcols(gap * count, count),
                kernel.subrows(gap * count, count),
            );
        }
        let carried = self.mesh.nodes.windows(2).map(|ends| (ends[0] / ends[1]).powi(h.abs()));
        RadialIntegral { is_inward, carried: carried.collect(), weights }
    }
}
