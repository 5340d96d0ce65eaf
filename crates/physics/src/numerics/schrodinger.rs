//! Steps of ∂ₜχ = ic(∇² − M²)χ − V(z,t) χ + f for one azimuthal harmonic m, on spectral elements.
//! χ is zero at their end, and at z = 0 unless m = 0.
//!
//! The scheme in time is that of [`stepper`](super::stepper). In the eigenvectors of its matrix a
//! step is a few independent banded systems, which are solved side by side in vector lanes. How V
//! changes during a step is iterated on.

use std::array::from_fn;
use std::sync::LazyLock;

use num_complex::Complex64 as c64;

use super::dense::{add_product, product};
use super::elements::Elements;
use super::gauss::{Gauss, legendre_table};
use super::interrupt;
use super::matrix::{Mat, MatMut, MatRef};
use super::simd::vectorised;
use super::stepper::{Diverged, integration_row};

/// Gauss nodes in a step. With more, the eigenvectors would be too nearly parallel.
pub const STAGES: usize = 8;

/// A number for each stage.
pub type Real = [f64; STAGES];
/// The real parts, and the imaginary parts.
pub type Complex = [Real; 2];
pub const ZERO: Complex = [[0.0; STAGES]; 2];

#[inline(always)]
fn subtract_product(from: &mut Complex, [a, b]: &Complex, [c, d]: &Complex) {
    for k in 0..STAGES {
        from[0][k] -= a[k] * c[k] - b[k] * d[k];
        from[1][k] -= a[k] * d[k] + b[k] * c[k];
    }
}

#[inline(always)]
fn times([a, b]: &Complex, [c, d]: &Complex) -> Complex {
    let mut result = ZERO;
    for k in 0..STAGES {
        (result[0][k], result[1][k]) = (a[k] * c[k] - b[k] * d[k], a[k] * d[k] + b[k] * c[k]);
    }
    result
}

#[inline(always)]
fn inverse([re, im]: &Complex) -> Complex {
    let mut inverse = ZERO;
    for k in 0..STAGES {
        let scale = (re[k] * re[k] + im[k] * im[k]).recip();
        (inverse[0][k], inverse[1][k]) = (re[k] * scale, -im[k] * scale);
    }
    inverse
}

fn lanes(values: [c64; STAGES]) -> Complex {
    [values.map(|value| value.re), values.map(|value| value.im)]
}

/// The matrix that integrates over a unit step, diagonalised.
struct Eigenbasis {
    /// The inverse eigenvalues, and those times the constant 1 in this basis.
    rates: Complex,
    start: Complex,
    /// From values at the stages and back, as real matrices that act on a [`Complex`].
    into: Mat,
    back: Mat,
    /// The weights that read the value off at the end.
    at_end: Real,
}

/// What the rows of the eigenvalue problem make of a first entry of 1. For an eigenvalue that is
/// its eigenvector, and then a zero.
fn shoot(eigenvalue: c64) -> [c64; STAGES + 1] {
    let mut entries = [c64::ONE; STAGES + 1];
    for m in 0..STAGES {
        let [below, on, above] = integration_row(m, STAGES);
        let rest = (eigenvalue - on) * entries[m] - below * entries[m.saturating_sub(1)];
        entries[m + 1] = if m + 1 == STAGES { rest } else { rest / above };
    }
    entries
}

static BASIS: LazyLock<Eigenbasis> = LazyLock::new(|| {
    // The Durand–Kerner iteration finds all roots of the characteristic polynomial together.
    let monic: f64 = (0..STAGES - 1).map(|m| integration_row(m, STAGES)[2]).product();
    let mut roots: [c64; STAGES] = from_fn(|k| 0.1 * c64::cis(0.4 * k as f64 - 1.3));
    for k in (0..60).flat_map(|_| 0..STAGES) {
        let others: c64 =
            (0..STAGES).filter(|&other| other != k).map(|other| roots[k] - roots[other]).product();
        roots[k] -= monic * shoot(roots[k])[STAGES] / others;
    }
    // The matrix is symmetric under the weights ±1/(2m + 1), which gives the left eigenvectors.
    let right = roots.map(shoot);
    let left = right.map(|vector| {
        let weighted: [c64; STAGES] =
            from_fn(|m| vector[m] * (-1.0_f64).powi(m as i32) / (2 * m + 1) as f64);
        let norm: c64 = weighted.iter().zip(vector).map(|(a, b)| a * b).sum();
        weighted.map(|entry| entry / norm)
    });
    let real_form = |entry: &dyn Fn(usize, usize) -> c64| {
        Mat::from_fn(2 * STAGES, 2 * STAGES, |i, j| {
            let entry = entry(i % STAGES, j % STAGES);
            [[entry.re, -entry.im], [entry.im, entry.re]][i / STAGES][j / STAGES]
        })
    };
    let (rule, at_one) = (Gauss::with(STAGES), legendre_table(&[1.0], STAGES));
    let back = real_form(&|j, k| (0..STAGES).map(|m| right[k][m] * rule.to_values[(m, j)]).sum());
    let rough = real_form(&|k, j| (0..STAGES).map(|m| left[k][m] * rule.to_modes[(j, m)]).sum());
    // One Newton step makes it the inverse of `back`, and not only of the exact eigenvectors.
    let twice = product(product(rough.as_ref(), back.as_ref()).as_ref(), rough.as_ref());
    let into = Mat::zip([rough.as_ref(), twice.as_ref()], |[once, twice]| 2.0 * once - twice);
    let of_one = |row: usize| (0..STAGES).map(|j| into[(row, j)]).sum();
    Eigenbasis {
        rates: lanes(roots.map(|root| root.inv())),
        start: lanes(from_fn(|k| c64::new(of_one(k), of_one(STAGES + k)) / roots[k])),
        into,
        back,
        at_end: from_fn(|j| (0..STAGES).map(|m| at_one[(0, m)] * rule.to_modes[(j, m)]).sum()),
    }
});

/// `to += matrix · from`, at every node.
fn add_transformed(to: &mut [Complex], matrix: &Mat, from: &[Complex]) {
    add_product(
        MatMut::of_columns(to.as_flattened_mut().as_flattened_mut(), 2 * STAGES),
        matrix.as_ref(),
        MatRef::of_columns(from.as_flattened().as_flattened(), 2 * STAGES),
    );
}

/// The integrals of |new − old| and of |new|, summed over the stages.
fn change_and_size(old: &[Complex], new: &[Complex], masses: &[f64]) -> [f64; 2] {
    let mut sums = ZERO;
    vectorised(
        #[inline(always)]
        || {
            let [mut change, mut size] = ZERO;
            for ((old, new), mass) in old.iter().zip(new).zip(masses) {
                for k in 0..STAGES {
                    change[k] +=
                        mass * ((new[0][k] - old[0][k]).abs() + (new[1][k] - old[1][k]).abs());
                    size[k] += mass * (new[0][k].abs() + new[1][k].abs());
                }
            }
            sums = [change, size];
        },
    );
    sums.map(|lanes| lanes.iter().sum())
}

pub struct Schrodinger<'a> {
    mesh: &'a Elements,
    /// c times each element's stiffness.
    stiffness: Vec<Mat>,
    /// c, and c M².
    diffusion: f64,
    detuning: f64,
    is_free_at_zero: bool,
    tolerance: f64,
    /// χ after the last step. To take a step again, put back what it was before.
    pub state: Vec<c64>,
    /// The step's length and the V that `pivots` and `multipliers` are the LDLᵀ factors for.
    factored: (f64, Vec<f64>),
    pivots: Vec<Complex>,
    multipliers: Vec<Complex>,
    /// Every sweep works in these.
    scratch: [Vec<Complex>; 3],
    /// How many banded solves were made.
    pub sweeps: usize,
}

impl<'a> Schrodinger<'a> {
    /// Starts from zero. `tolerance` bounds the iteration's relative error.
    pub fn new(mesh: &'a Elements, m: i32, c: f64, tolerance: f64) -> Self {
        Self {
            stiffness: (0..mesh.panels.count())
                .map(|element| mesh.stiffness(element, m).scaled(c))
                .collect(),
            state: vec![c64::ZERO; mesh.nodes.len()],
            factored: (0.0, Vec::new()),
            pivots: Vec::with_capacity(mesh.nodes.len()),
            multipliers: Vec::with_capacity(mesh.nodes.len() * (mesh.panels.order() + 1) / 2),
            scratch: Default::default(),
            sweeps: 0,
            diffusion: c,
            detuning: 0.0,
            is_free_at_zero: m == 0,
            mesh,
            tolerance,
        }
    }

    /// With this M, which is otherwise zero.
    pub fn with_mass(self, mass: f64) -> Self {
        Self { detuning: self.diffusion * mass * mass, ..self }
    }

    /// Takes one step, given V and the weak form of f at its stages. Returns χ at them. A step of
    /// infinite length gives the stationary χ.
    pub fn step(
        &mut self,
        length: f64,
        potential: &[Real],
        source: &[Complex],
    ) -> Result<Vec<Complex>, Diverged> {
        const MAX_SWEEPS: usize = 2000;
        let range = |values: &Real| {
            // These compile to one instruction each, which `min` and `max` do not.
            values.iter().fold((f64::INFINITY, 0.0), |(low, high), &value| {
                (if value < low { value } else { low }, if value > high { value } else { high })
            })
        };
        let middle: Vec<f64> =
            potential.iter().map(range).map(|(low, high)| 0.5 * (low + high)).collect();
        if (self.factored.0 / length - 1.0).abs() > 1e-12 || self.factored.1 != middle {
            self.factored = (length, middle);
            vectorised(
                #[inline(always)]
                || self.factorise(),
            );
        }
        let masses = &self.mesh.masses;
        let is_steady =
            potential.iter().all(|values| values.iter().all(|value| *value == values[0]));
        let [mut known, mut forcing, mut before] = std::mem::take(&mut self.scratch);
        let mut values = vec![ZERO; masses.len()];
        known.resize(masses.len(), ZERO);
        vectorised(
            #[inline(always)]
            || {
                let start = BASIS.start;
                for ((known, value), mass) in known.iter_mut().zip(&self.state).zip(masses) {
                    let own = value * mass / length;
                    *known = times(&start, &[[own.re; STAGES], [own.im; STAGES]]);
                }
            },
        );
        add_transformed(&mut known, &BASIS.into, source);
        forcing.clone_from(&known);
        self.solve(&mut forcing, &mut values);
        for sweep in (1..).take_while(|_| !is_steady) {
            before.resize(masses.len(), ZERO);
            self.scatter_rest(potential, &values, &mut before);
            forcing.clone_from(&known);
            add_transformed(&mut forcing, &BASIS.into, &before);
            std::mem::swap(&mut values, &mut before);
            self.solve(&mut forcing, &mut values);
            let [change, size] = change_and_size(&before, &values, masses);
            if change <= self.tolerance * size {
                break;
            }
            if sweep == MAX_SWEEPS || !change.is_finite() {
                return Err(Diverged);
            }
        }
        self.scratch = [known, forcing, before];
        let at_end =
            |part: &Real| part.iter().zip(BASIS.at_end).map(|(value, weight)| value * weight).sum();
        self.state = values.iter().map(|[re, im]| c64::new(at_end(re), at_end(im))).collect();
        Ok(values)
    }

    /// The weak form of what the factorised V lacks of `potential`, times χ.
    fn scatter_rest(&self, potential: &[Real], values: &[Complex], rest: &mut [Complex]) {
        let nodes = self.mesh.masses.iter().zip(&self.factored.1).zip(potential);
        vectorised(
            #[inline(always)]
            || {
                for ((rest, value), ((mass, middle), potential)) in
                    rest.iter_mut().zip(values).zip(nodes)
                {
                    let (mut own, [re, im], potential) = (ZERO, *value, *potential);
                    for k in 0..STAGES {
                        let factor = mass * (middle - potential[k]);
                        (own[0][k], own[1][k]) = (factor * re[k], factor * im[k]);
                    }
                    *rest = own;
                }
            },
        );
    }

    /// The real part of each system is positive definite, so no pivoting is needed.
    #[inline(always)]
    fn factorise(&mut self) {
        let ((length, potential), size) = (&self.factored, self.mesh.panels.order() + 1);
        let (mut block, mut carried, rates) = (vec![ZERO; size * size], ZERO, BASIS.rates);
        self.pivots.clear();
        self.multipliers.clear();
        for stiffness in &self.stiffness {
            for j in 0..size {
                for i in j..size {
                    block[j * size + i] = [[0.0; STAGES], [stiffness[(i, j)]; STAGES]];
                }
            }
            for k in 0..STAGES {
                block[0][0][k] += carried[0][k];
                block[0][1][k] += carried[1][k];
            }
            for j in 0..size - 1 {
                let (done, later) = block.split_at_mut((j + 1) * size);
                let (node, column) = (self.pivots.len(), &done[j * size..]);
                let (mass, mut diagonal) = (self.mesh.masses[node], column[j]);
                for k in 0..STAGES {
                    diagonal[0][k] += mass * (rates[0][k] / length + potential[node]);
                    diagonal[1][k] += mass * rates[1][k] / length + mass * self.detuning;
                }
                // An inverse pivot of zero holds χ at zero.
                let pivot =
                    if node == 0 && !self.is_free_at_zero { ZERO } else { inverse(&diagonal) };
                self.pivots.push(pivot);
                for (i, target) in (j + 1..).zip(later.chunks_exact_mut(size)) {
                    let multiplier = times(&column[i], &pivot);
                    self.multipliers.push(multiplier);
                    for (target, entry) in target[i..].iter_mut().zip(&column[i..]) {
                        subtract_product(target, &multiplier, entry);
                    }
                }
            }
            carried = block[size * size - 1];
        }
    }

    /// From right-hand sides in the eigenbasis to `values` at the stages. It uses up `data`.
    fn solve(&mut self, data: &mut [Complex], values: &mut [Complex]) {
        interrupt::check();
        let degree = self.mesh.panels.order();
        self.sweeps += 1;
        vectorised(
            #[inline(always)]
            || {
                let mut first = 0;
                for (node, pivot) in self.pivots.iter().enumerate() {
                    let (value, reach) = (data[node], degree - node % degree);
                    for (later, multiplier) in
                        data[node + 1..].iter_mut().zip(&self.multipliers[first..first + reach])
                    {
                        subtract_product(later, multiplier, &value);
                    }
                    (data[node], first) = (times(&value, pivot), first + reach);
                }
                data[self.pivots.len()] = ZERO;
                for node in (0..self.pivots.len()).rev() {
                    let (mut value, reach) = (data[node], degree - node % degree);
                    first -= reach;
                    for (later, multiplier) in
                        data[node + 1..].iter().zip(&self.multipliers[first..first + reach])
                    {
                        subtract_product(&mut value, multiplier, later);
                    }
                    data[node] = value;
                }
            },
        );
        values.fill(ZERO);
        add_transformed(values, &BASIS.back, data);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::panels::Panels;

    #[test]
    fn a_bessel_mode_turns_and_decays_under_a_growing_potential() {
        const FIRST_ZERO: f64 = 3.831_705_970_207_512;
        let mesh = Elements::new(Panels::new(vec![0.0, 0.2, 0.5, 1.0], 10));
        let mode = |z: f64| libm::j1(FIRST_ZERO * z);
        let mut solver = Schrodinger::new(&mesh, 1, 0.2, 1e-13);
        solver.state = mesh.nodes.iter().map(|&z| mode(z).into()).collect();
        let potential: Real = from_fn(|k| 1.0 + Gauss::with(STAGES).nodes[k]);
        solver
            .step(0.5, &vec![potential; mesh.nodes.len()], &vec![ZERO; mesh.nodes.len()])
            .unwrap();
        let factor = (-0.5 * c64::new(1.0, 0.2 * FIRST_ZERO.powi(2))).exp();
        for (value, &z) in solver.state.iter().zip(&mesh.nodes) {
            assert!(
                (value - factor * mode(z)).norm() < 1e-10,
                "{z}: {:e}",
                (value - factor * mode(z)).norm()
            );
        }
    }
}
