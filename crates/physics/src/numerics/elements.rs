//! Spectral elements: continuous piecewise polynomials, held as values at Gauss–Lobatto nodes.

use std::f64::consts::PI;
use std::ops::Range;

use super::dense::product;
use super::gauss::{legendre_table, legendre_table_on};
use super::matrix::Mat;
use super::panels::Panels;

/// Elements on a radius. Neighbours share the node between them.
pub struct Elements {
    /// Their edges. Its order is the polynomials' degree.
    pub panels: Panels,
    pub nodes: Vec<f64>,
    /// The weights of ∫ z dz.
    pub masses: Vec<f64>,
    /// On [−1, 1]: the rule's weights, and its Lagrange polynomials as columns of coefficients.
    weights: Vec<f64>,
    to_modes: Mat,
    /// The slopes of those polynomials (columns) at the nodes (rows).
    slopes: Mat,
    /// The integrals of the products of two such slopes, and of x times those.
    moments: [Mat; 2],
}

/// The ends of [−1, 1] and the extrema of a Legendre polynomial, by Newton's method.
fn lobatto_nodes(degree: usize) -> Vec<f64> {
    let guesses: Vec<f64> = (0..=degree).map(|i| -(PI * i as f64 / degree as f64).cos()).collect();
    (0..20).fold(guesses, |nodes, _| {
        let legendre = legendre_table(&nodes, degree + 1);
        let improved = |(i, x): (usize, &f64)| {
            x - (x - legendre[(i, degree - 1)] / legendre[(i, degree)]) / (degree + 1) as f64
        };
        nodes.iter().enumerate().map(improved).collect()
    })
}

impl Elements {
    pub fn new(panels: Panels) -> Self {
        let (degree, unit) = (panels.order(), lobatto_nodes(panels.order()));
        let legendre = legendre_table(&unit, degree + 1);
        let top = |i: usize| legendre[(i, degree)];
        let weights: Vec<f64> =
            (0..=degree).map(|i| 2.0 / ((degree * (degree + 1)) as f64 * top(i).powi(2))).collect();
        // The rule is not exact for the square of the last polynomial.
        let inverse_norm = |m: usize| if m == degree { 0.5 * m as f64 } else { m as f64 + 0.5 };
        let to_modes = Mat::from_fn(degree + 1, degree + 1, |m, i| {
            inverse_norm(m) * weights[i] * legendre[(i, m)]
        });
        let slope =
            |i: usize, j: usize| if i == j { 0.0 } else { top(i) / (top(j) * (unit[i] - unit[j])) };
        let slopes = Mat::from_fn(degree + 1, degree + 1, |i, j| {
            if i == j { -(0..=degree).map(|j| slope(i, j)).sum::<f64>() } else { slope(i, j) }
        });

        let moments = [0, 1].map(|power| {
            let weighted = |i: usize, j: usize| slopes[(i, j)] * weights[i] * unit[i].powi(power);
            product(
                slopes.transpose().as_ref(),
                Mat::from_fn(degree + 1, degree + 1, weighted).as_ref(),
            )
        });

        let [mut nodes, mut masses] = [(); 2].map(|()| vec![0.0; panels.count() * degree + 1]);
        for (element, span) in panels.spans().enumerate() {
            let half = 0.5 * (span.end - span.start);
            for (node, (x, weight)) in (element * degree..).zip(unit.iter().zip(&weights)) {
                nodes[node] = span.start + half * (1.0 + x);
                masses[node] += half * weight * nodes[node];
            }
        }
        Self { panels, nodes, masses, weights, to_modes, slopes, moments }
    }

    /// Where an element's nodes stand among all nodes.
    pub fn indices(&self, element: usize) -> Range<usize> {
        let inner = self.panels.indices(element);
        inner.start..inner.end + 1
    }

    pub fn half_width(&self, element: usize) -> f64 {
        let span = self.panels.span(element);
        0.5 * (span.end - span.start)
    }

    /// The values and the slopes of an element's polynomials (columns) at `points` (rows).
    pub fn basis(&self, element: usize, points: &[f64]) -> [Mat; 2] {
        let legendre = legendre_table_on(&self.panels.span(element), points, self.weights.len());
        let values = product(legendre.as_ref(), self.to_modes.as_ref());
        let slopes =
            product(values.as_ref(), self.slopes.as_ref()).scaled(self.half_width(element).recip());
        [values, slopes]
    }

    /// An element's part of −∫ z dz φ (ψ′ − hψ/z), with a row for each φ and a column for each ψ.
    pub fn divergence(&self, element: usize, h: i32) -> Mat {
        let (nodes, half) = (&self.nodes[self.indices(element)], self.half_width(element));
        Mat::from_fn(nodes.len(), nodes.len(), |i, j| {
            let diagonal = if i == j { f64::from(h) * half } else { 0.0 };
            self.weights[i] * (diagonal - nodes[i] * self.slopes[(i, j)])
        })
    }

    /// An element's part of ∫ z dz (φ′ψ′ + m²φψ/z²), the weak form of −∇² for the harmonic m.
    pub fn stiffness(&self, element: usize, m: i32) -> Mat {
        let (nodes, half) = (&self.nodes[self.indices(element)], self.half_width(element));
        let middle = nodes[0] / half + 1.0;
        let mut matrix = Mat::zip(self.moments.each_ref().map(Mat::as_ref), |[plain, times_x]| {
            middle * plain + times_x
        });
        for (i, z) in nodes.iter().enumerate().filter(|(_, z)| **z > 0.0) {
            matrix[(i, i)] += f64::from(m * m) * self.weights[i] * half / z;
        }
        matrix
    }
}
