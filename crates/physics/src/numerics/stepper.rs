//! Discontinuous Galerkin steps for u′ = −iΩu − n(t) A u + f, with Ω diagonal and A real.
//!
//! Over a step, u is a polynomial in time. The scheme is L-stable and equals Radau IIA, except
//! that it takes f by its exact Legendre coefficients, so f may oscillate faster than the step.
//!
//! A *series* is a matrix with a row for each unknown: first the real parts of its Legendre
//! coefficients, then the imaginary parts.

use std::ops::Range;

use num_complex::Complex64 as c64;

use super::dense::{add_product, product};
use super::gauss::Gauss;
use super::hierarchical::Operator;
use super::interrupt;
use super::matrix::{Mat, MatRef};
use super::simd::vectorised;

/// Returns row `m` of the tridiagonal matrix that integrates a Legendre series over a unit step.
pub(crate) fn integration_row(m: usize, modes: usize) -> [f64; 3] {
    let share = |degree: usize| 0.5 / (2 * degree + 1) as f64;
    let last = m + 1 == modes;
    [
        if m == 0 { 0.0 } else { share(m - 1) },
        if m == 0 { 0.5 } else { 0.0 } + if last { share(m) } else { 0.0 },
        if last { 0.0 } else { -share(m + 1) },
    ]
}

/// One step of u′ = −γu + f for many uncoupled unknowns, each with its own complex γ.
pub struct DiagonalStep {
    length: f64,
    modes: usize,
    /// γ × length, as columns of real and imaginary parts.
    exponent: Mat,
    /// The inverse pivots, laid out as a series. Pivots are ratios of Padé denominators, which have no zero
    /// for Re γ ≥ 0.
    inverse_pivots: Mat,
}

impl DiagonalStep {
    pub fn new(length: f64, modes: usize, rates: impl ExactSizeIterator<Item = c64>) -> Self {
        let rows = rates.len();
        let mut exponent = Mat::zeros(rows, 2);
        let mut inverse_pivots = Mat::zeros(rows, 2 * modes);
        for (i, rate) in rates.enumerate() {
            (exponent[(i, 0)], exponent[(i, 1)]) = (rate.re * length, rate.im * length);
        }
        let mut last = vec![0.0; 2 * rows];
        vectorised(
            #[inline(always)]
            || {
                let ([z_re, z_im], [re, im]) =
                    (parts(&exponent, 0, rows), two_halves(&mut last, rows));
                for m in 0..modes {
                    let [below, on, _] = integration_row(m, modes);
                    let fill = below * integration_row(m.saturating_sub(1), modes)[2];
                    for i in 0..rows {
                        let z = c64::new(z_re[i], z_im[i]);
                        let pivot = 1.0 + z * (on - fill * z * c64::new(re[i], im[i]));
                        let scale = pivot.norm_sqr().recip();
                        (re[i], im[i]) = (pivot.re * scale, -pivot.im * scale);
                    }
                    inverse_pivots.column_mut(m).copy_from_slice(re);
                    inverse_pivots.column_mut(modes + m).copy_from_slice(im);
                }
            },
        );
        Self { length, modes, exponent, inverse_pivots }
    }

    /// Writes the series of u, given its value at the start and the series of f.
    pub fn solve(&self, start: &[c64], forcing: &Mat, series: &mut Mat) {
        interrupt::check();
        vectorised(
            #[inline(always)]
            || self.eliminate(start, forcing, series),
        );
    }

    /// Runs the Thomas algorithm for all unknowns at once.
    #[inline(always)]
    fn eliminate(&self, start: &[c64], forcing: &Mat, series: &mut Mat) {
        let (rows, modes) = (start.len(), self.modes);
        let [z_re, z_im] = parts(&self.exponent, 0, rows);
        let mut last: Vec<f64> =
            start.iter().map(|u| u.re).chain(start.iter().map(|u| u.im)).collect();
        let [re, im] = two_halves(&mut last, rows);
        for m in 0..modes {
            let [below, on, above] = integration_row(m, modes);
            let (lower, same) =
                (parts(forcing, m.saturating_sub(1), rows), parts(forcing, m, rows));
            let upper = parts(forcing, (m + 1).min(modes - 1), rows);
            let [pivot_re, pivot_im] = parts(&self.inverse_pivots, m, rows);
            let initial = if m == 0 { 1.0 } else { 0.0 };
            for i in 0..rows {
                let integral = |part: usize| {
                    self.length
                        * (below * lower[part][i] + on * same[part][i] + above * upper[part][i])
                };
                let known = c64::new(re[i], im[i]) * (initial - below * c64::new(z_re[i], z_im[i]));
                let value = (known + c64::new(integral(0), integral(1)))
                    * c64::new(pivot_re[i], pivot_im[i]);
                (re[i], im[i]) = (value.re, value.im);
            }
            series.column_mut(m).copy_from_slice(re);
            series.column_mut(modes + m).copy_from_slice(im);
        }
        for m in (0..modes - 1).rev() {
            let above = integration_row(m, modes)[2];
            let [pivot_re, pivot_im] = parts(&self.inverse_pivots, m, rows);
            let [known_re, known_im] = parts(series, m, rows);
            for i in 0..rows {
                let fill = c64::new(z_re[i], z_im[i]) * c64::new(pivot_re[i], pivot_im[i]) * above;
                let value = c64::new(known_re[i], known_im[i]) - fill * c64::new(re[i], im[i]);
                (re[i], im[i]) = (value.re, value.im);
            }
            series.column_mut(m).copy_from_slice(re);
            series.column_mut(modes + m).copy_from_slice(im);
        }
    }
}

/// Returns the real and imaginary parts of one coefficient. Their known length lets loops vectorise.
#[inline(always)]
fn parts(series: &Mat, mode: usize, rows: usize) -> [&[f64]; 2] {
    [&series.column(mode)[..rows], &series.column(series.ncols() / 2 + mode)[..rows]]
}

#[inline(always)]
fn two_halves(values: &mut [f64], rows: usize) -> [&mut [f64]; 2] {
    let (first, second) = values.split_at_mut(rows);
    [first, &mut second[..rows]]
}

/// Returns the value of a series at the end of its step.
pub fn end_values(series: &Mat) -> Vec<c64> {
    let mut values = vec![c64::ZERO; series.nrows()];
    for mode in 0..series.ncols() / 2 {
        let [re, im] = parts(series, mode, values.len());
        for (i, value) in values.iter_mut().enumerate() {
            *value += c64::new(re[i], im[i]);
        }
    }
    values
}

/// Returns one step's Padé approximant of exp(−i `turn`), the factor by which a free oscillation advances.
pub fn amplification(modes: usize, turn: f64) -> c64 {
    let polynomial = |degree: usize, z: c64| {
        let ratio = |j: usize| (degree - j + 1) as f64 / ((2 * modes - j) * j) as f64;
        (1..=degree).rev().fold(c64::ONE, |higher, j| 1.0 + higher * z * ratio(j))
    };
    polynomial(modes - 1, c64::new(0.0, -turn)) / polynomial(modes, c64::new(0.0, turn))
}

/// The matrix A, with what the iteration needs to know about it.
pub struct Coupling {
    pub operator: Operator,
    /// The diagonal part of A, which is solved for directly. More than half of a row's absolute sum is safe.
    pub diagonal: Vec<f64>,
}

/// The iteration within a step did not converge.
#[derive(Debug)]
pub struct Diverged;

/// The convergence test for the iteration within a step. A *sweep* is one pass of that iteration.
pub struct Iteration {
    tolerance: f64,
    last_change: Option<f64>,
    sweeps: usize,
}

impl Iteration {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, last_change: None, sweeps: 0 }
    }

    /// Returns whether the iteration has converged, given the relative `change` of the last sweep.
    pub fn has_settled(&mut self, change: f64) -> Result<bool, Diverged> {
        const MAX_SWEEPS: usize = 5000;
        self.sweeps += 1;
        if self.sweeps > MAX_SWEEPS || !change.is_finite() {
            return Err(Diverged);
        }
        // The remaining error is estimated as the tail of a geometric series.
        let ratio = self.last_change.replace(change).map_or(0.5, |last| (change / last).min(0.99));
        Ok(change * ratio / (1.0 - ratio) <= self.tolerance)
    }
}

/// Advances the coupled equation. It iterates on A, and so never factorises a matrix.
pub struct Stepper<'a> {
    frequencies: &'a [f64],
    coupling: Option<&'a Coupling>,
    scratch: Vec<f64>,
    modes: usize,
    tolerance: f64,
    /// An optional second tolerance, for u without the weight 1 + Ω.
    plain_tolerance: Option<f64>,
    pub state: Vec<c64>,
    /// How often A was applied to a series.
    pub sweeps: usize,
}

impl<'a> Stepper<'a> {
    /// Starts from zero. `tolerance` bounds the iteration's error in (1 + Ω)u, relative to its peak.
    pub fn new(
        frequencies: &'a [f64],
        coupling: Option<&'a Coupling>,
        modes: usize,
        tolerance: f64,
    ) -> Self {
        Self {
            frequencies,
            coupling,
            scratch: Vec::new(),
            modes,
            tolerance,
            plain_tolerance: None,
            state: vec![c64::ZERO; frequencies.len()],
            sweeps: 0,
        }
    }

    /// Also bounds the error in u itself, relative to its peak. A source that grows with Ω needs
    /// that, as the peak of (1 + Ω)u then says nothing of the slow unknowns.
    pub fn with_plain_tolerance(self, plain_tolerance: Option<f64>) -> Self {
        Self { plain_tolerance, ..self }
    }

    /// Advances `state` across `span`, given n at its Gauss nodes as `densities`, and returns the series of u
    /// there.
    pub fn step(
        &mut self,
        span: &Range<f64>,
        densities: &[f64],
        source: &Mat,
    ) -> Result<Mat, Diverged> {
        let (rows, modes) = (self.state.len(), self.modes);
        // Using less than the peak density, the iteration would diverge where the density falls steeply.
        let peak_density = densities.iter().copied().fold(0.0, f64::max);
        let times_density = multiplication(densities);
        let damping: Vec<f64> = match self.coupling {
            Some(coupling) => coupling.diagonal.iter().map(|d| peak_density * d).collect(),
            None => vec![0.0; rows],
        };
        let rates = damping.iter().zip(self.frequencies).map(|(&re, &im)| c64::new(re, im));
        let diagonal = DiagonalStep::new(span.end - span.start, modes, rates);
        let mut series = Mat::zeros(rows, 2 * modes);
        diagonal.solve(&self.state, source, &mut series);

        if let Some(coupling) = self.coupling {
            let minus_density = times_density.scaled(-1.0);
            let [mut forcing, mut next] = [(); 2].map(|()| Mat::zeros(rows, 2 * modes));
            let mut iteration = Iteration::new(self.tolerance);
            let mut plain = self.plain_tolerance.map(|own| (Iteration::new(own), vec![0.0; rows]));
            loop {
                undo_damping(&mut forcing, source, &damping, &series);
                let image = coupling.operator.apply_in(series.as_ref(), &mut self.scratch);
                for part in [0, modes] {
                    add_product(
                        forcing.as_mut().subcols(part, modes),
                        image.subcols(part, modes),
                        minus_density.as_ref(),
                    );
                }
                diagonal.solve(&self.state, &forcing, &mut next);
                let change = relative_change(self.frequencies, &series, &next);
                let is_plain_settled = plain.as_mut().map_or(Ok(true), |(iteration, zeros)| {
                    iteration.has_settled(relative_change(zeros, &series, &next))
                })?;
                std::mem::swap(&mut series, &mut next);
                self.sweeps += 1;
                if iteration.has_settled(change)? && is_plain_settled {
                    break;
                }
            }
        }
        self.state = end_values(&series);
        Ok(series)
    }
}

/// Returns the matrix that multiplies a row of Legendre coefficients by a function with these `values`.
fn multiplication(values: &[f64]) -> Mat {
    let (modes, rule) = (values.len(), Gauss::with(values.len()));
    let scaled = Mat::from_fn(modes, modes, |m, i| rule.to_values[(m, i)] * values[i]);
    product(scaled.as_ref(), rule.to_modes.as_ref())
}

/// Sets `forcing` to `source` plus the `damping` that the diagonal step takes away.
fn undo_damping(forcing: &mut Mat, source: &Mat, damping: &[f64], series: &Mat) {
    vectorised(
        #[inline(always)]
        || {
            for column in 0..series.ncols() {
                let terms = source.column(column).iter().zip(damping).zip(series.column(column));
                for (total, ((f, damping), u)) in forcing.column_mut(column).iter_mut().zip(terms) {
                    *total = f + damping * u;
                }
            }
        },
    );
}

fn relative_change(frequencies: &[f64], old: &Mat, new: &Mat) -> f64 {
    let rows = frequencies.len();
    let (mut change, mut size) = (vec![0.0; rows], vec![0.0; rows]);
    vectorised(
        #[inline(always)]
        || {
            for column in 0..old.ncols() {
                let pairs = old.column(column).iter().zip(new.column(column));
                for ((change, size), (old, new)) in change.iter_mut().zip(&mut size).zip(pairs) {
                    *change += (new - old).abs();
                    *size += new.abs();
                }
            }
        },
    );
    let peak = |sums: &[f64]| {
        let weighted = sums.iter().zip(frequencies).map(|(sum, omega)| sum * (1.0 + omega));
        weighted.max_by(f64::total_cmp).unwrap_or(0.0)
    };
    peak(&change) / peak(&size).max(f64::MIN_POSITIVE)
}

/// Returns the real and the imaginary half of a series.
pub fn halves(series: &Mat) -> (MatRef<'_>, MatRef<'_>) {
    let modes = series.ncols() / 2;
    (series.as_ref().subcols(0, modes), series.as_ref().subcols(modes, modes))
}

/// Builds a complex matrix with the layout of a series: real parts first, then imaginary parts.
#[inline(always)]
pub fn complex_matrix(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> c64) -> Mat {
    let mut matrix = Mat::zeros(rows, 2 * columns);
    for (i, j) in (0..columns).flat_map(|j| (0..rows).map(move |i| (i, j))) {
        c64 { re: matrix[(i, j)], im: matrix[(i, columns + j)] } = entry(i, j);
    }
    matrix
}

#[inline(always)]
pub fn complex_entry(matrix: &Mat, i: usize, j: usize) -> c64 {
    c64::new(matrix[(i, j)], matrix[(i, matrix.ncols() / 2 + j)])
}

/// Multiplies a [`complex_matrix`] by the real square matrix `right`.
pub fn in_each_half(matrix: &Mat, right: &Mat) -> Mat {
    let (size, mut result) = (right.ncols(), Mat::zeros(matrix.nrows(), matrix.ncols()));
    for first in [0, size] {
        let own = matrix.as_ref().subcols(first, size);
        add_product(result.as_mut().subcols(first, size), own, right.as_ref());
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_solves_the_forced_oscillator_and_damps_what_it_cannot_follow() {
        let rates = [c64::new(0.0, 0.1), c64::new(1.0, 4.0), c64::new(0.0, 1e7)];
        let forcing = Mat::from_fn(3, 20, |_, column| if column == 0 { 1.0 } else { 0.0 });
        let mut series = Mat::zeros(3, 20);
        DiagonalStep::new(0.5, 10, rates.into_iter()).solve(&[c64::I; 3], &forcing, &mut series);
        let end = end_values(&series);
        for (value, rate) in end.iter().zip(rates).take(2) {
            let exact = rate.inv() + (c64::I - rate.inv()) * (-0.5 * rate).exp();
            assert!((value - exact).norm() < 1e-13);
        }
        assert!(end[2].norm() < 1e-5);
    }

    #[test]
    fn a_step_does_to_a_free_oscillation_what_its_approximant_says() {
        for (modes, turn) in [(6, 3.0), (8, 20.0), (22, 90.0)] {
            let mut series = Mat::zeros(1, 2 * modes);
            let step = DiagonalStep::new(1.0, modes, [c64::new(0.0, turn)].into_iter());
            step.solve(&[c64::ONE], &Mat::zeros(1, 2 * modes), &mut series);
            assert!((end_values(&series)[0] - amplification(modes, turn)).norm() < 1e-9);
        }
    }
}
