//! The classical motion in the oscillator's potential n v = q(s) z², from which its propagator follows:
//!
//! ```text
//! c′ = 4q p,     p′ = (i/x) c
//! ```
//!
//! One solution starts at s = 0 with c = 1 and p = 0, and another ends with c = 0 where the medium ends. Each grows
//! away from its own end, so the propagator between any two times follows from them without cancellation.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::Mul;

use num_complex::Complex64 as c64;

use crate::model::medium::Medium;
use crate::model::rate::Rate;
use crate::numerics::gauss::{Gauss, to_unit};
use crate::numerics::panels::{Panels, split};
use crate::numerics::simd::fused;
use crate::numerics::stages::{Complex, Real, STAGES};

/// The terms of the polynomial that stands for q within a panel, and of the Taylor series of a solution there.
const POTENTIAL_TERMS: usize = 8;
const TERMS: usize = 24;
/// The most radians of the oscillator that a panel spans. Its series then reach rounding.
const PANEL_PHASE: f64 = 2.0;
/// The last terms of a series are dropped if they are below this share of its largest term.
const NEGLIGIBLE: f64 = 1e-17;

/// The coefficients of a polynomial in the time, which runs from −1 to 1 across a panel.
type Series<T> = [T; TERMS];
/// The real and imaginary parts of c and p for both solutions, and then q, Q and ∫qs².
type Row = [f64; 12];

/// The medium and the two solutions at some times. Their Wronskian is 1.
#[derive(Clone, Copy)]
pub struct States {
    /// c and p of the solution that starts at s = 0, and of the other.
    pub forward: [Complex; 2],
    pub backward: [Complex; 2],
    pub potential: Real,
    /// Q, the integral of q from that time on.
    pub left: Real,
    /// The integral of qs² up to that time.
    pub moment: Real,
}

impl States {
    /// Returns the states of one `lane` in all lanes.
    pub fn of_lane(&self, lane: usize) -> Self {
        let (real, pair) = (
            |own: Real| [own[lane]; STAGES],
            |both: [Complex; 2]| both.map(|own| own.of_lane(lane)),
        );
        Self {
            forward: pair(self.forward),
            backward: pair(self.backward),
            potential: real(self.potential),
            left: real(self.left),
            moment: real(self.moment),
        }
    }
}

pub struct Trajectories {
    panels: Panels,
    /// For each panel, the terms of all series from the highest to the constant.
    rows: Vec<Vec<Row>>,
    /// The oscillator's largest frequency.
    pub frequency: f64,
}

/// Returns the polynomial that has `values` at the `nodes`, by Björck and Pereyra's method.
fn through(nodes: &[f64], values: &[f64]) -> Series<f64> {
    let (count, mut terms) = (nodes.len(), [0.0; TERMS]);
    terms[..count].copy_from_slice(values);
    for gap in 1..count {
        for i in (gap..count).rev() {
            terms[i] = (terms[i] - terms[i - 1]) / (nodes[i] - nodes[i - gap]);
        }
    }
    for k in (0..count - 1).rev() {
        (k..count - 1).for_each(|i| terms[i] -= nodes[k] * terms[i + 1]);
    }
    terms
}

fn at_side<T: Sum + Mul<f64, Output = T> + Copy>(series: &Series<T>, side: f64) -> T {
    (0..).zip(series).map(|(n, &term)| term * side.powi(n)).sum()
}

/// Returns the primitive of `series` in a panel of this `half` length, with the `value` at `side`.
fn primitive(series: &Series<f64>, half: f64, side: f64, value: f64) -> Series<f64> {
    let mut terms = from_fn(|n| if n == 0 { 0.0 } else { half * series[n - 1] / n as f64 });
    terms[0] = value - at_side(&terms, side);
    terms
}

/// Returns c and p in a panel of this `half` length, given their `values` at `side`.
fn solution(q: &Series<f64>, half: f64, x: f64, side: f64, values: [c64; 2]) -> [Series<c64>; 2] {
    let from_centre = |[first_c, first_p]: [c64; 2]| {
        let [mut c, mut p] = [[c64::ZERO; TERMS]; 2];
        (c[0], p[0]) = (first_c, first_p);
        for n in 1..TERMS {
            let force: c64 = (0..n.min(POTENTIAL_TERMS)).map(|k| q[k] * p[n - 1 - k]).sum();
            c[n] = force * (4.0 * half / n as f64);
            p[n] = c[n - 1] * c64::new(0.0, half / (x * n as f64));
        }
        [c, p]
    };
    let basis = [[c64::ONE, c64::ZERO], [c64::ZERO, c64::ONE]].map(from_centre);
    let [[c1, p1], [c2, p2]] = basis.map(|own| own.map(|series| at_side(&series, side)));
    // The matrix of the basis has the determinant 1.
    let shares = [p2 * values[0] - c2 * values[1], c1 * values[1] - p1 * values[0]];
    [0, 1].map(|own| from_fn(|n| shares[0] * basis[0][own][n] + shares[1] * basis[1][own][n]))
}

impl Trajectories {
    /// Solves for a gluon of energy `x`, where q is a polynomial between any two of `edges`.
    pub fn new(rate: &Rate, medium: &Medium, x: f64, edges: Vec<f64>) -> Self {
        let potential =
            |panels: &Panels| Vec::from_iter(medium.on(panels).iter().map(|at| at.loss(rate, 1.0)));
        let (wide, mut edges) = (Panels::new(edges, POTENTIAL_TERMS), vec![0.0]);
        let mut frequency = 0.0_f64;
        for (span, own) in wide.spans().zip(potential(&wide).chunks(POTENTIAL_TERMS)) {
            let fastest = (4.0 * own.iter().fold(0.0, |most, q| q.abs().max(most)) / x).sqrt();
            let count = (fastest * (span.end - span.start) / PANEL_PHASE).ceil().max(1.0);
            edges.extend(split(&span, count as usize).map(|part| part.end));
            frequency = frequency.max(fastest);
        }
        let panels = Panels::new(edges, POTENTIAL_TERMS);
        let nodes = &Gauss::with(POTENTIAL_TERMS).nodes;
        let potentials = Vec::from_iter(
            potential(&panels).chunks(POTENTIAL_TERMS).map(|own| through(nodes, own)),
        );

        let (mut forward, mut state, mut moment) = (Vec::new(), [c64::ONE, c64::ZERO], 0.0);
        for (span, q) in panels.spans().zip(&potentials) {
            let (middle, half) = (span.start.midpoint(span.end), 0.5 * (span.end - span.start));
            let square = [middle * middle, 2.0 * middle * half, half * half];
            let weighted = from_fn(|n| (0..=n.min(2)).map(|k| square[k] * q[n - k]).sum());
            let own = (solution(q, half, x, -1.0, state), primitive(&weighted, half, -1.0, moment));
            (state, moment) = (own.0.map(|series| at_side(&series, 1.0)), at_side(&own.1, 1.0));
            forward.push(own);
        }
        let (mut rows, mut state, mut left) = (Vec::new(), [c64::ZERO, state[0].inv()], 0.0);
        for (panel, (q, (forward, moment))) in potentials.iter().zip(forward).enumerate().rev() {
            let half = 0.5 * (panels.span(panel).end - panels.span(panel).start);
            let (backward, later) =
                (solution(q, half, x, 1.0, state), primitive(q, -half, 1.0, left));
            (state, left) = (backward.map(|series| at_side(&series, -1.0)), at_side(&later, -1.0));
            let row = |n: usize| {
                let [a, b, c, d] = [forward[0][n], forward[1][n], backward[0][n], backward[1][n]];
                [a.re, a.im, b.re, b.im, c.re, c.im, d.re, d.im, q[n], later[n], moment[n], 0.0]
            };
            rows.push(significant(Vec::from_iter((0..TERMS).rev().map(row))));
        }
        rows.reverse();
        Self { panels, rows, frequency }
    }

    pub fn end(&self) -> f64 {
        self.panels.end()
    }

    pub fn at(&self, times: &Real) -> States {
        let mut all = [[0.0; STAGES]; 12];
        fused(
            #[inline(always)]
            |fma| {
                for (lane, &time) in times.iter().enumerate() {
                    let panel = self.panels.locate(time);
                    let (unit, mut sums) =
                        (to_unit(&self.panels.span(panel), time), Row::default());
                    for row in &self.rows[panel] {
                        for (sum, &term) in sums.iter_mut().zip(row) {
                            *sum = fma.mul_add(*sum, unit, term);
                        }
                    }
                    for (own, sum) in all.iter_mut().zip(sums) {
                        own[lane] = sum;
                    }
                }
            },
        );
        let complex = |first: usize| Complex { re: all[first], im: all[first + 1] };
        States {
            forward: [complex(0), complex(2)],
            backward: [complex(4), complex(6)],
            potential: all[8],
            left: all[9],
            moment: all[10],
        }
    }
}

/// Drops the leading `rows` that are negligible in every series.
fn significant(mut rows: Vec<Row>) -> Vec<Row> {
    let largest = |column: usize| rows.iter().map(|row| row[column].abs()).fold(0.0, f64::max);
    let floors: Row = from_fn(|column| NEGLIGIBLE * largest(column));
    let matters = |row: &Row| row.iter().zip(floors).any(|(term, floor)| term.abs() > floor);
    rows.split_off(rows.iter().position(matters).unwrap_or(0))
}
