//! The [radial integral](super::radial) for q/(q² + M²) in place of q/q²:
//!
//! ```text
//! Tₕ f = M [Iₕ(Mz) ∫_z^∞ z′dz′ Kₕ₊₁(Mz′) f − Kₕ(Mz) ∫₀^z z′dz′ Iₕ₊₁(Mz′) f]
//! ```
//!
//! It is found by one banded solve, which cannot overflow. For every test function t, u = Tₕ f obeys
//!
//! ```text
//! ∫ z dz [u′t′ + (h²/z² + M²) u t] = −∫ z dz f (t′ − h t/z)
//! ```
//!
//! Beyond the mesh f is zero, and u is proportional to Kₕ(Mz).

use super::elements::Elements;
use super::matrix::Mat;
use super::modified::Orders;
use super::simd::Fused;
use super::stages::{Real, each_stage};

/// Two functions at the stages of a time step.
pub type Pair = [Real; 2];

pub struct ScreenedIntegral {
    degree: usize,
    /// For each element, the matrix that takes f at its nodes (rows) to the right-hand sides (columns).
    sources: Vec<Mat>,
    /// The factors LDLᵀ: the inverse of D, and for each node the entries of L for the later nodes of its element.
    pivots: Vec<f64>,
    multipliers: Vec<f64>,
    /// u at the sizes beyond the mesh, over u at its end.
    pub beyond: Vec<f64>,
}

#[inline(always)]
fn add(fma: Fused, sum: &mut Pair, factor: f64, values: &Pair) {
    for (sum, values) in sum.iter_mut().zip(values) {
        *sum = each_stage(|k| fma.mul_add(factor, values[k], sum[k]));
    }
}

impl ScreenedIntegral {
    pub fn new(mesh: &Elements, h: i32, mass: f64, beyond: &[f64]) -> Self {
        let (degree, order, end) =
            (mesh.panels.order(), h.unsigned_abs() as usize, mesh.panels.end());
        let (mut pivots, mut multipliers, mut carried) = (Vec::new(), Vec::new(), 0.0);
        for element in 0..mesh.panels.count() {
            let mut block = mesh.stiffness(element, h);
            block[(0, 0)] += carried;
            for (j, node) in mesh.indices(element).take(degree).enumerate() {
                // An inverse pivot of zero holds u at zero.
                let diagonal = block[(j, j)] + mass * mass * mesh.masses[node];
                let pivot = if node == 0 && h != 0 { 0.0 } else { diagonal.recip() };
                for i in j + 1..=degree {
                    let multiplier = block[(i, j)] * pivot;
                    for later in i..=degree {
                        block[(later, i)] -= multiplier * block[(later, j)];
                    }
                    multipliers.push(multiplier);
                }
                pivots.push(pivot);
            }
            carried = block[(degree, degree)];
        }
        // The sizes beyond the mesh add −z Kₕ′/Kₕ to the last equation.
        let at_end = Orders::falling(mass, end, order + 1);
        let outside = end * at_end.ratios[order] - order as f64;
        pivots.push((carried + mass * mass * mesh.masses[pivots.len()] + outside).recip());
        let fallen = |&size: &f64| {
            let own = Orders::falling(mass, size, order);
            let ratios = own.ratios.iter().zip(&at_end.ratios).map(|(own, at_end)| own / at_end);
            own.first / at_end.first * (mass * (end - size)).exp() * ratios.product::<f64>()
        };
        Self {
            sources: (0..mesh.panels.count()).map(|element| mesh.divergence(element, h)).collect(),
            beyond: beyond.iter().map(fallen).collect(),
            degree,
            pivots,
            multipliers,
        }
    }

    /// Returns (M² − ∇²)⁻¹, which is the same solve with ∫ z dz f t on the right.
    pub fn scalar(mesh: &Elements, mass: f64, beyond: &[f64]) -> Self {
        let degree = mesh.panels.order();
        // A node that two elements share counts in the later one.
        let source = |element: usize| {
            let is_own = |j: usize| j < degree || element + 1 == mesh.panels.count();
            Mat::from_fn(degree + 1, degree + 1, |i, j| {
                if i == j && is_own(j) { mesh.masses[element * degree + j] } else { 0.0 }
            })
        };
        Self {
            sources: (0..mesh.panels.count()).map(source).collect(),
            ..Self::new(mesh, 0, mass, beyond)
        }
    }

    /// Returns Tₕ of two functions, which have these `values` at the nodes.
    #[inline(always)]
    pub fn apply(&self, fma: Fused, values: &[Pair]) -> Vec<Pair> {
        let (degree, mut sides) = (self.degree, vec![Pair::default(); values.len()]);
        let mut multipliers = self.multipliers.iter();
        for (element, source) in self.sources.iter().enumerate() {
            let (sides, values) =
                (&mut sides[element * degree..][..=degree], &values[element * degree..]);
            for (j, side) in sides.iter_mut().enumerate() {
                let mut sum = *side;
                source
                    .column(j)
                    .iter()
                    .zip(values)
                    .for_each(|(&entry, own)| add(fma, &mut sum, entry, own));
                *side = sum;
            }
            for j in 0..degree {
                let known = sides[j];
                for (later, multiplier) in sides[j + 1..].iter_mut().zip(&mut multipliers) {
                    add(fma, later, -multiplier, &known);
                }
            }
        }
        let (last, mut multipliers) = (sides.len() - 1, self.multipliers.iter().rev());
        for node in (0..=last).rev() {
            let mut value = Pair::default();
            add(fma, &mut value, self.pivots[node], &sides[node]);
            let reach = if node == last { 0 } else { degree - node % degree };
            for (later, multiplier) in sides[node + 1..][..reach].iter().rev().zip(&mut multipliers)
            {
                add(fma, &mut value, -multiplier, later);
            }
            sides[node] = value;
        }
        sides
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::gauss::Gauss;
    use crate::numerics::panels::{Panels, edges_by_density};
    use crate::numerics::simd::fused;

    #[test]
    fn the_solve_gives_the_integrals_of_the_bessel_functions() {
        let mesh = Elements::new(Panels::new(edges_by_density(&(0.0..7.0), |_| 3.0), 12));
        for (h, mass) in [(0, 1e-9), (0, 0.3), (2, 4.0), (-1, 0.3), (-3, 1.0)] {
            let function = |z: f64| z.powi(i32::abs(h + 1)) * (-z * z).exp();
            let values =
                Vec::from_iter(mesh.nodes.iter().map(|&z| [each_stage(|_| function(z)); 2]));
            let integral = ScreenedIntegral::new(&mesh, h, mass, &[9.0]);
            let found = fused(|fma| integral.apply(fma, &values));
            let exact = |z: f64| {
                let [own, next] = [h, h + 1].map(|order| f64::from(order.abs()));
                let part = |span, of: fn(f64, f64) -> f64| {
                    Gauss::with(120).integrate(&span, |r| r * of(next, mass * r) * function(r))
                };
                mass * xsf::bessel_i(own, mass * z) * part(z..z + 7.0, xsf::bessel_k)
                    - mass * xsf::bessel_k(own, mass * z) * part(0.0..z, xsf::bessel_i)
            };
            let beyond = integral.beyond[0] * found[found.len() - 1][0][0];
            for (z, found) in [
                (mesh.nodes[17], found[17][0][0]),
                (mesh.nodes[80], found[80][1][3]),
                (9.0, beyond),
            ] {
                assert!(
                    (found - exact(z)).abs() < 1e-10,
                    "{h} {mass} {z}: {found} is not {}",
                    exact(z)
                );
            }
        }
    }
}
