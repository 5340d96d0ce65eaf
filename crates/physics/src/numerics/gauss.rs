//! Gauss–Legendre rules and the polynomial bases that go with them.

use std::ops::Range;
use std::sync::OnceLock;

use super::dense::product;
use super::matrix::Mat;
use super::simd::vectorised;

/// The largest rule on offer.
pub const MAX_NODES: usize = 256;

/// A Gauss–Legendre rule on [−1, 1].
#[derive(Debug)]
pub struct Gauss {
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
    barycentric: Vec<f64>,
    /// Takes a row of values at the nodes to a row of Legendre coefficients.
    pub to_modes: Mat,
    /// The same for a column.
    pub column_to_modes: Mat,
    /// The inverse of `to_modes`.
    pub to_values: Mat,
}

impl Gauss {
    /// The rule with `count` nodes, built once.
    pub fn with(count: usize) -> &'static Self {
        static RULES: [OnceLock<Gauss>; MAX_NODES + 1] = [const { OnceLock::new() }; MAX_NODES + 1];
        RULES[count].get_or_init(|| Self::build(count))
    }

    fn build(count: usize) -> Self {
        let (nodes, weights) = xsf::roots_legendre(count);
        let barycentric = (0..count)
            .map(|i| (-1.0_f64).powi(i as i32) * ((1.0 - nodes[i].powi(2)) * weights[i]).sqrt())
            .collect();
        let legendre = legendre_table(&nodes, count);
        let to_modes =
            Mat::from_fn(count, count, |i, m| (m as f64 + 0.5) * weights[i] * legendre[(i, m)]);
        Self {
            column_to_modes: to_modes.transpose(),
            to_modes,
            to_values: legendre.transpose(),
            nodes,
            weights,
            barycentric,
        }
    }

    /// The nodes and weights, moved to `span`.
    pub fn on(&self, span: &Range<f64>) -> impl Iterator<Item = (f64, f64)> + use<'_> {
        let (middle, half) = (0.5 * (span.start + span.end), 0.5 * (span.end - span.start));
        let pairs = self.nodes.iter().zip(&self.weights);
        pairs.map(move |(node, weight)| (middle + half * node, half * weight))
    }

    pub fn integrate(&self, span: &Range<f64>, integrand: impl Fn(f64) -> f64) -> f64 {
        self.on(span).map(|(at, weight)| weight * integrand(at)).sum()
    }

    /// The polynomial that has `values` at the nodes, evaluated at `at`.
    pub fn interpolate(&self, values: &[f64], at: f64) -> f64 {
        let (mut sum, mut norm) = (0.0, 0.0);
        for ((value, &node), weight) in values.iter().zip(&self.nodes).zip(&self.barycentric) {
            if at == node {
                return *value;
            }
            let share = weight / (at - node);
            (sum, norm) = (sum + share * value, norm + share);
        }
        sum / norm
    }

    /// The Lagrange polynomials at `at`.
    pub fn lagrange(&self, at: f64) -> impl Iterator<Item = f64> {
        // On a node, a distance that is not quite zero gives the limit.
        let shares = move || {
            self.nodes
                .iter()
                .zip(&self.barycentric)
                .map(move |(&node, weight)| weight / if at == node { 1e-200 } else { at - node })
        };
        let norm: f64 = shares().sum();
        shares().map(move |share| share / norm)
    }

    /// The Lagrange polynomials on `span` (columns) at `points` (rows).
    pub fn lagrange_table(&self, span: &Range<f64>, points: &[f64]) -> Mat {
        product(
            legendre_table_on(span, points, self.nodes.len()).as_ref(),
            self.column_to_modes.as_ref(),
        )
    }
}

/// Maps `span` onto [−1, 1].
pub fn to_unit(span: &Range<f64>, at: f64) -> f64 {
    ((at - span.start) - (span.end - at)) / (span.end - span.start)
}

/// The first `count` Legendre polynomials (columns) at `points` of [−1, 1] (rows).
pub fn legendre_table(points: &[f64], count: usize) -> Mat {
    legendre_table_of(points, count, |at| at)
}

/// As [`legendre_table`], for the polynomials that are orthogonal on `span`.
pub fn legendre_table_on(span: &Range<f64>, points: &[f64], count: usize) -> Mat {
    legendre_table_of(points, count, |at| to_unit(span, at))
}

fn legendre_table_of(points: &[f64], count: usize, unit: impl Fn(f64) -> f64) -> Mat {
    let mut table = Mat::zeros(points.len(), count);
    vectorised(
        #[inline(always)]
        || {
            let mut columns = table.columns_mut();
            let Some(older) = columns.next() else { return };
            older.fill(1.0);
            let Some(first) = columns.next() else { return };
            first.iter_mut().zip(points).for_each(|(x, &at)| *x = unit(at));
            let (mut older, mut newer) = (&*older, &*first);
            for (degree, next) in (1..).zip(columns) {
                let fall = f64::from(degree) / f64::from(degree + 1);
                for (((next, older), newer), x) in
                    next.iter_mut().zip(older).zip(newer).zip(&*first)
                {
                    *next = (1.0 + fall) * x * newer - fall * older;
                }
                (older, newer) = (newer, next);
            }
        },
    );
    table
}

/// The integrals from each of `points` (rows) up to 1 of some polynomials (columns). Those are
/// the rows of `to_modes`, as Legendre coefficients.
pub fn tail_table(points: &[f64], to_modes: &Mat) -> Mat {
    let legendre = legendre_table(points, to_modes.ncols() + 1);
    let integral = |i: usize, m: usize| {
        (legendre[(i, m.saturating_sub(1))] - legendre[(i, m + 1)]) / (2 * m + 1) as f64
    };
    product(
        Mat::from_fn(points.len(), to_modes.ncols(), integral).as_ref(),
        to_modes.transpose().as_ref(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_are_exact_to_their_degree() {
        for count in [1, 2, 9, 40, MAX_NODES] {
            let degree = 2 * count as i32 - 1;
            let integral = Gauss::with(count).integrate(&(0.0..1.0), |x| x.powi(degree));
            assert!((integral * f64::from(degree + 1) - 1.0).abs() < 1e-11, "{count}");
        }
    }

    #[test]
    fn modes_and_values_are_inverse() {
        let rule = Gauss::with(13);
        let identity = product(rule.to_modes.as_ref(), rule.to_values.as_ref());
        assert!(
            (0..13).all(|i| (0..13).all(|j| (identity[(i, j)] - f64::from(i == j)).abs() < 1e-13))
        );
    }
}
