//! A piecewise cubic function, with corners and perhaps jumps between the pieces, and its exact moments.

use std::ops::Range;

use super::dense::dot;
use super::gauss::{Gauss, legendre_table_on, to_unit};

/// The number of nodes that integrates a linear piece times a polynomial which barely oscillates across it. A
/// curved piece needs one more.
const FEWEST_NODES: usize = 3;

/// A cubic in −1 ≤ u ≤ 1, by its coefficients from u⁰ to u³.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Cubic(pub [f64; 4]);

impl Cubic {
    pub fn linear(first: f64, last: f64) -> Self {
        Self([0.5 * (first + last), 0.5 * (last - first), 0.0, 0.0])
    }

    /// Returns the cubic that interpolates `function` at four points inside `span`.
    pub fn through(span: &Range<f64>, function: impl Fn(f64) -> f64) -> Self {
        /// Nearly Chebyshev's nodes, and exact in binary.
        const NODES: [f64; 2] = [0.375, 0.9375];
        let (middle, half) = (0.5 * (span.start + span.end), 0.5 * (span.end - span.start));
        let [[inner_even, inner_odd], [outer_even, outer_odd]] = NODES.map(|u| {
            let (left, right) = (function(middle - half * u), function(middle + half * u));
            [0.5 * (right + left), 0.5 * (right - left) / u]
        });
        let [inner, outer] = NODES.map(|u| u * u);
        let square = (outer_even - inner_even) / (outer - inner);
        let cube = (outer_odd - inner_odd) / (outer - inner);
        Self([inner_even - square * inner, inner_odd - cube * inner, square, cube])
    }

    pub fn at(self, u: f64) -> f64 {
        let [a, b, c, d] = self.0;
        a + u * (b + u * (c + u * d))
    }

    /// Returns the integral from −1 to `u`.
    fn area(self, u: f64) -> f64 {
        let [a, b, c, d] = self.0;
        (u + 1.0)
            * (a + (u - 1.0) * (0.5 * b + 0.25 * d * (u * u + 1.0)) + c * (u * u - u + 1.0) / 3.0)
    }

    /// Returns the points between −1 and 1 at which the cubic crosses `level`, in ascending order.
    pub fn crossings(self, level: f64) -> Vec<f64> {
        let [_, b, c, d] = self.0;
        // The roots of the derivative, in the form that also holds where d is zero.
        let q = -(c + (c * c - 3.0 * b * d).sqrt().copysign(c));
        let mut ends = Vec::from_iter([b / q, q / (3.0 * d)].into_iter().filter(|u| u.abs() < 1.0));
        ends.extend([-1.0, 1.0]);
        ends.sort_by(f64::total_cmp);
        let is_above = |u: f64| self.at(u) > level;
        let halved = |[first, last]: [f64; 2], _| match 0.5 * (first + last) {
            middle if is_above(middle) == is_above(first) => [middle, last],
            middle => [first, middle],
        };
        let passing = ends.windows(2).filter(|ends| is_above(ends[0]) != is_above(ends[1]));
        passing.map(|ends| (0..f64::MANTISSA_DIGITS).fold([ends[0], ends[1]], halved)[0]).collect()
    }

    pub fn is_zero(self) -> bool {
        self == Self::default()
    }
}

#[derive(Clone)]
pub struct Cubics {
    /// The ends of the pieces, in strictly ascending order. There is one more knot than there are pieces.
    pub knots: Vec<f64>,
    pub pieces: Vec<Cubic>,
    areas: Vec<f64>,
}

impl Cubics {
    /// Joins pieces, each given with its end. The first starts at 0, and pieces of zero length are dropped.
    pub fn new(pieces: impl IntoIterator<Item = (f64, Cubic)>) -> Self {
        let mut whole = Self { knots: vec![0.0], pieces: Vec::new(), areas: vec![0.0] };
        for (end, piece) in pieces {
            let last = whole.pieces.len();
            if end > whole.knots[last] {
                whole
                    .areas
                    .push(whole.areas[last] + 0.5 * (end - whole.knots[last]) * piece.area(1.0));
                whole.knots.push(end);
                whole.pieces.push(piece);
            }
        }
        // Each of many paths keeps such a function in memory.
        [&mut whole.knots, &mut whole.areas].into_iter().for_each(Vec::shrink_to_fit);
        whole.pieces.shrink_to_fit();
        whole
    }

    pub fn span(&self, piece: usize) -> Range<f64> {
        self.knots[piece]..self.knots[piece + 1]
    }

    /// Returns the piece that contains `at`: on a knot the earlier piece, and outside the range the nearest.
    fn locate(&self, at: f64) -> usize {
        self.knots[1..self.pieces.len()].partition_point(|&knot| knot < at)
    }

    /// Returns the pieces that overlap `span`.
    pub fn within(&self, span: &Range<f64>) -> Range<usize> {
        let first = self.knots[1..self.pieces.len()].partition_point(|&knot| knot <= span.start);
        first..self.locate(span.end).max(first) + 1
    }

    pub fn at(&self, at: f64) -> f64 {
        let piece = self.locate(at);
        self.pieces[piece].at(to_unit(&self.span(piece), at))
    }

    /// Returns the integral from 0 to `end`.
    pub fn area(&self, end: f64) -> f64 {
        let piece = self.locate(end);
        let span = self.span(piece);
        self.areas[piece]
            + 0.5 * (span.end - span.start) * self.pieces[piece].area(to_unit(&span, end))
    }

    /// Returns a quadrature rule on `span` for the function times a polynomial with this many `terms`: the
    /// points, their weights, and the function's values.
    pub fn rule(&self, span: &Range<f64>, terms: usize) -> [Vec<f64>; 3] {
        let [mut points, mut weights, mut values] = [const { Vec::new() }; 3];
        for piece in self.within(span) {
            let whole = self.span(piece);
            let part = whole.start.max(span.start)..whole.end.min(span.end);
            // The polynomial's phase advances by `terms` radians per radian of arccos u.
            let [first, last] = [part.start, part.end].map(|at| to_unit(span, at));
            let middle = 0.5 * (first + last);
            let turn = terms as f64 * (last - first) / (1.0 - middle * middle).sqrt();
            let Cubic([_, _, square, cube]) = self.pieces[piece];
            let fewest = FEWEST_NODES + usize::from(square != 0.0 || cube != 0.0);
            let nodes = fewest.saturating_add((2.0 * turn) as usize).min(terms / 2 + 2);
            for (point, weight) in Gauss::with(nodes).on(&part) {
                points.push(point);
                weights.push(weight);
                values.push(self.pieces[piece].at(to_unit(&whole, point)));
            }
        }
        [points, weights, values]
    }
}

/// Returns, at the Gauss nodes of `span`, the polynomial with this many `terms` that has the same moments as
/// the function sampled by a [rule](Cubics::rule).
pub fn projection(
    span: &Range<f64>,
    terms: usize,
    [points, weights, values]: &[Vec<f64>; 3],
) -> Vec<f64> {
    let legendre = legendre_table_on(span, points, terms);
    let amounts = Vec::from_iter(weights.iter().zip(values).map(|(weight, value)| weight * value));
    let mode =
        |m: usize| (2 * m + 1) as f64 / (span.end - span.start) * dot(legendre.column(m), &amounts);
    let modes = Vec::from_iter((0..terms).map(mode));
    (0..terms).map(|node| dot(Gauss::with(terms).to_values.column(node), &modes)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_projection_integrates_a_jagged_function_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        let piece =
            |i: u32| ((f64::from(i) / 300.0).powi(2), Cubic([(); 4].map(|()| random.f64())));
        let jagged = Cubics::new((1..=300).map(piece));
        let (span, smooth) = (0.2..0.9, |t: f64| (3.0 * t - 1.0).powi(7));
        let values = projection(&span, 8, &jagged.rule(&span, 8));
        let found: f64 = Gauss::with(8)
            .on(&span)
            .zip(values)
            .map(|((t, weight), n)| weight * n * smooth(t))
            .sum();
        let part = |piece: usize| jagged.knots[piece].max(0.2)..jagged.knots[piece + 1].min(0.9);
        let exact = |f: &dyn Fn(f64) -> f64| -> f64 {
            jagged
                .within(&span)
                .map(|piece| Gauss::with(6).integrate(&part(piece), |t| jagged.at(t) * f(t)))
                .sum()
        };
        assert!((found / exact(&smooth) - 1.0).abs() < 1e-7, "{found}");
        assert!((jagged.area(0.9) - jagged.area(0.2) - exact(&|_| 1.0)).abs() < 1e-13);
    }

    #[test]
    fn every_crossing_of_a_cubic_and_of_a_parabola_is_found() {
        for (cubic, exact) in
            [([1.0, -0.25, 0.0, 1.0], &[-0.5, 0.0, 0.5][..]), ([0.75, 0.0, 1.0, 0.0], &[-0.5, 0.5])]
        {
            let found = Cubic(cubic).crossings(1.0);
            assert!(
                found.len() == exact.len()
                    && found.iter().zip(exact).all(|(a, b)| (a - b).abs() < 1e-14)
            );
        }
    }

    #[test]
    fn a_cubic_is_found_from_its_values() {
        let function = |t: f64| 2.0 - t + 0.3 * t.powi(3);
        assert!((Cubic::through(&(1.0..5.0), function).at(-1.0) - function(1.0)).abs() < 1e-13);
    }
}
