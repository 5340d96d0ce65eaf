//! Time steps of ∂ₜχ = ic(∇² − M²)χ − V(z,t) χ + f for one azimuthal harmonic m, on spectral elements. χ is
//! zero at the end of the mesh, and at z = 0 unless m = 0.
//!
//! The scheme in time is that of [`stepper`](super::stepper). In the eigenbasis of its matrix, a step is a
//! few independent banded systems, which are solved together in SIMD lanes. The change of V during a step is
//! handled by iteration.
//!
//! For m = 0 the Laplacian conserves ∫ z dz χ, so that integral follows from V, f and the flux through the
//! end of the mesh. Rounding breaks this balance in proportion to the peak of χ, which within a small antenna
//! is many orders of magnitude above the rest. So each banded solve restores the balance.

use num_complex::Complex64 as c64;

use super::dense::dot;
use super::elements::Elements;
use super::interrupt;
use super::matrix::Mat;
use super::simd::{Fused, fused};
use super::stages::{BASIS, Complex, Real, each_stage};
use super::stepper::{Diverged, Iteration};

/// The weak form of f at the stages, on the few nodes from `first` on where it is not zero.
#[derive(Default)]
pub struct Source {
    pub first: usize,
    pub values: Vec<Complex>,
    /// ∫ z dz f, which only m = 0 needs. It is the sum of `values`, without their rounding.
    pub total: Complex,
}

/// Returns whether two step lengths differ only by rounding.
pub fn is_as_long(first: f64, second: f64) -> bool {
    (first / second - 1.0).abs() <= 1e-12
}

/// The LDLᵀ factorisation of a step's systems.
#[derive(Default)]
struct Factors {
    /// The step length and the V for which the factors were computed.
    length: f64,
    potential: Vec<f64>,
    /// The inverse of D, and the columns of L.
    pivots: Vec<Complex>,
    multipliers: Vec<Complex>,
    /// For m = 0, the solution for a unit source at z = 0.
    response: Vec<Complex>,
}

impl Factors {
    /// Replaces the right-hand `sides` by the solution, on elements of this `degree`.
    #[inline(always)]
    fn substitute(&self, fma: Fused, degree: usize, sides: &mut [Complex]) {
        let Self { pivots, multipliers, .. } = self;
        // `reach` is the number of later nodes that share an element with the current node.
        let (mut first, mut reach) = (0, degree);
        for (node, pivot) in pivots.iter().enumerate() {
            let value = sides[node];
            for (later, multiplier) in
                sides[node + 1..].iter_mut().zip(&multipliers[first..][..reach])
            {
                *later = later.less_product(fma, multiplier, &value);
            }
            sides[node] = value.times(fma, pivot);
            (first, reach) = (first + reach, if reach == 1 { degree } else { reach - 1 });
        }
        sides[pivots.len()] = Complex::default();
        for node in (0..pivots.len()).rev() {
            reach = if reach == degree { 1 } else { reach + 1 };
            first -= reach;
            let mut value = sides[node];
            // The nearest node comes last, because its value is the last to be computed.
            for (later, multiplier) in
                sides[node + 1..][..reach].iter().zip(&multipliers[first..][..reach]).rev()
            {
                value = value.less_product(fma, multiplier, later);
            }
            sides[node] = value;
        }
    }
}

pub struct Schrodinger<'a> {
    mesh: &'a Elements,
    /// The stiffness matrix of each element.
    stiffness: Vec<Mat>,
    /// c, and c M².
    diffusion: f64,
    detuning: f64,
    is_free_at_zero: bool,
    tolerance: f64,
    /// χ after the last step. To repeat a step, restore the earlier value.
    pub state: Vec<c64>,
    factors: Factors,
    /// In the eigenbasis: the fixed part of the right-hand sides, and the working copy of one sweep.
    known: Vec<Complex>,
    sides: Vec<Complex>,
    /// χ at the stages.
    values: Vec<Complex>,
    /// The number of banded solves so far.
    pub sweeps: usize,
}

impl<'a> Schrodinger<'a> {
    /// Starts from zero. `tolerance` bounds the iteration's relative error.
    pub fn new(mesh: &'a Elements, m: i32, c: f64, tolerance: f64) -> Self {
        let zeros = || vec![Complex::default(); mesh.nodes.len()];
        Self {
            stiffness: (0..mesh.panels.count()).map(|element| mesh.stiffness(element, m)).collect(),
            state: vec![c64::ZERO; mesh.nodes.len()],
            factors: Factors::default(),
            known: Vec::new(),
            sides: zeros(),
            values: zeros(),
            sweeps: 0,
            diffusion: c,
            detuning: 0.0,
            is_free_at_zero: m == 0,
            mesh,
            tolerance,
        }
    }

    /// Sets M, which is zero by default.
    pub fn with_mass(self, mass: f64) -> Self {
        Self { detuning: self.diffusion * mass * mass, ..self }
    }

    /// Takes one step, given V at its stages, and returns χ at the stages. A step of infinite length gives
    /// the stationary χ.
    pub fn step(
        &mut self,
        length: f64,
        potential: &[Real],
        source: &Source,
    ) -> Result<&[Complex], Diverged> {
        fused(
            #[inline(always)]
            |fma| {
                let is_steady = self.prepare(fma, length, potential);
                let total = self.start(fma, length, source);
                if is_steady {
                    self.solve(fma, total);
                } else {
                    self.iterate(fma, potential, total)?;
                }
                let at_end = BASIS.at_end;
                for (state, value) in self.state.iter_mut().zip(&self.values) {
                    *state = c64::new(dot(&value.re, &at_end), dot(&value.im, &at_end));
                }
                Ok(())
            },
        )?;
        Ok(&self.values)
    }

    /// Factorises the systems for the midrange of V at each node, unless that is already done. Returns
    /// whether V is constant during the step.
    #[inline(always)]
    fn prepare(&mut self, fma: Fused, length: f64, potential: &[Real]) -> bool {
        let (mut is_known, mut is_steady) = (is_as_long(self.factors.length, length), true);
        self.factors.potential.resize(potential.len(), 0.0);
        for (known, values) in self.factors.potential.iter_mut().zip(potential) {
            let [mut low, mut high] = [values[0]; 2];
            for &value in values {
                // These compile to one instruction each, which `min` and `max` do not.
                low = if value < low { value } else { low };
                high = if value > high { value } else { high };
            }
            let middle = 0.5 * (low + high);
            (is_known, is_steady) = (is_known && *known == middle, is_steady && low == high);
            *known = middle;
        }
        if !is_known {
            self.factors.length = length;
            self.factorise(fma);
        }
        is_steady
    }

    /// Sets `sides` from the initial state and the source. For m = 0 it returns their exact sum.
    #[inline(always)]
    fn start(&mut self, fma: Fused, length: f64, source: &Source) -> Option<Complex> {
        let basis = &*BASIS;
        let unit = basis.decoupled(fma, &Complex::constant(length.recip().into()));
        let unit = unit.times(fma, &basis.rates);
        for ((side, value), mass) in self.sides.iter_mut().zip(&self.state).zip(&self.mesh.masses) {
            *side = unit.times(fma, &Complex::constant(value * mass));
        }
        let mut total = None;
        if self.is_free_at_zero {
            let emitted = basis.decoupled(fma, &source.total);
            total = Some(self.sides.iter().fold(emitted, |sum, side| sum.plus(side)));
        }
        for (side, own) in self.sides[source.first..].iter_mut().zip(&source.values) {
            *side = side.plus(&basis.decoupled(fma, own));
        }
        total
    }

    /// Iterates on the part of `potential` that is not in the factors. The first guess is a constant χ.
    #[inline(always)]
    fn iterate(
        &mut self,
        fma: Fused,
        potential: &[Real],
        total: Option<Complex>,
    ) -> Result<(), Diverged> {
        let (basis, mut iteration) = (&*BASIS, Iteration::new(self.tolerance));
        self.known.clone_from(&self.sides);
        for (value, &state) in self.values.iter_mut().zip(&self.state) {
            *value = Complex::constant(state);
        }
        for sweep in 0.. {
            let mut total = total;
            for (node, side) in self.sides.iter_mut().enumerate() {
                let (mass, middle) = (self.mesh.masses[node], self.factors.potential[node]);
                let own = &potential[node];
                let rest = self.values[node].scaled(&each_stage(|k| mass * (middle - own[k])));
                let rest = basis.decoupled(fma, &rest);
                *side = self.known[node].plus(&rest);
                if let Some(total) = &mut total {
                    *total = total.plus(&rest);
                }
            }
            let change = self.solve(fma, total);
            // The first change measures the error of the guess, and not the rate of convergence.
            if sweep > 0 && iteration.has_settled(change)? {
                break;
            }
        }
        Ok(())
    }

    /// Computes the factors. The real part of each system is positive definite, so no pivoting is needed.
    #[inline(always)]
    fn factorise(&mut self, fma: Fused) {
        let Factors { length, potential, pivots, multipliers, .. } = &mut self.factors;
        let (size, nodes) = (self.mesh.panels.order() + 1, potential.len() - 1);
        let (mut block, mut carried) = (vec![Complex::default(); size * size], Complex::default());
        let rates = BASIS.rates.scaled(&each_stage(|_| length.recip()));
        pivots.resize(nodes, Complex::default());
        multipliers.resize(nodes * size / 2, Complex::default());
        let (mut node, mut free) = (0, &mut multipliers[..]);
        for stiffness in &self.stiffness {
            for (j, column) in block.chunks_exact_mut(size).enumerate() {
                for (entry, own) in column[j..].iter_mut().zip(&stiffness.column(j)[j..]) {
                    *entry = Complex::constant(c64::new(0.0, self.diffusion * own));
                }
            }
            block[0] = block[0].plus(&carried);
            for j in 0..size - 1 {
                let (done, later) = block.split_at_mut((j + 1) * size);
                let (column, mass) = (&done[j * size..], self.mesh.masses[node]);
                let own = rates.plus(&Complex::constant(c64::new(potential[node], self.detuning)));
                // An inverse pivot of zero holds χ at zero.
                let pivot = match node == 0 && !self.is_free_at_zero {
                    true => Complex::default(),
                    false => column[j].plus(&own.scaled(&each_stage(|_| mass))).inverse(),
                };
                let kept;
                (kept, free) = free.split_at_mut(size - 1 - j);
                for ((i, target), kept) in (j + 1..).zip(later.chunks_exact_mut(size)).zip(kept) {
                    let multiplier = column[i].times(fma, &pivot);
                    *kept = multiplier;
                    for (target, entry) in target[i..].iter_mut().zip(&column[i..]) {
                        *target = target.less_product(fma, &multiplier, entry);
                    }
                }
                (pivots[node], node) = (pivot, node + 1);
            }
            carried = block[size * size - 1];
        }
        if self.is_free_at_zero {
            let mut response = vec![Complex::default(); nodes + 1];
            response[0] = Complex::constant(c64::ONE);
            self.factors.substitute(fma, size - 1, &mut response);
            self.factors.response = response;
        }
    }

    /// Corrects the solution in `sides` so that it satisfies the sum of all equations, whose right-hand sides
    /// add up to `total`. The rounding error arose next to z = 0, and is removed by a source there.
    #[inline(always)]
    fn balance(&mut self, fma: Fused, total: Complex) {
        let Factors { length, potential, response, .. } = &self.factors;
        let (rates, mut missing) = (BASIS.rates.scaled(&each_stage(|_| length.recip())), total);
        for ((value, &middle), &mass) in self.sides.iter().zip(potential).zip(&self.mesh.masses) {
            let own = rates.plus(&Complex::constant(c64::new(middle, self.detuning)));
            missing = missing.less_product(fma, &own.scaled(&each_stage(|_| mass)), value);
        }
        // The last node has no equation, so its row of the stiffness is what leaves the mesh.
        let (last, degree) = (self.stiffness.len() - 1, self.mesh.panels.order());
        let row = self.stiffness[last].column(degree);
        for (value, entry) in self.sides[self.mesh.indices(last)].iter().zip(row) {
            let leaving = Complex::constant(c64::new(0.0, -self.diffusion * entry));
            missing = missing.less_product(fma, &leaving, value);
        }
        for (value, response) in self.sides.iter_mut().zip(response) {
            *value = value.plus(&missing.times(fma, response));
        }
    }

    /// Solves for the right-hand `sides`, overwriting them, and puts χ into `values`. Returns the relative
    /// change of `values`. For m = 0, `total` is the exact sum of the sides.
    #[inline(always)]
    fn solve(&mut self, fma: Fused, total: Option<Complex>) -> f64 {
        interrupt::check();
        self.sweeps += 1;
        self.factors.substitute(fma, self.mesh.panels.order(), &mut self.sides);
        if let Some(total) = total {
            self.balance(fma, total);
        }
        let (sides, basis) = (&self.sides[..], &*BASIS);
        let [mut change, mut size] = [Real::default(); 2];
        for ((old, own), &mass) in self.values.iter_mut().zip(sides).zip(&self.mesh.masses) {
            let new = basis.at_stages(fma, own);
            let moved =
                each_stage(|k| (new.re[k] - old.re[k]).abs() + (new.im[k] - old.im[k]).abs());
            change = each_stage(|k| fma.mul_add(mass, moved[k], change[k]));
            size = each_stage(|k| fma.mul_add(mass, new.re[k].abs() + new.im[k].abs(), size[k]));
            *old = new;
        }
        change.iter().sum::<f64>() / size.iter().sum::<f64>().max(f64::MIN_POSITIVE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::gauss::Gauss;
    use crate::numerics::panels::Panels;
    use crate::numerics::stages::STAGES;

    #[test]
    fn a_bessel_mode_turns_and_decays_under_a_growing_potential() {
        const FIRST_ZERO: f64 = 3.831_705_970_207_512;
        let mesh = Elements::new(Panels::new(vec![0.0, 0.2, 0.5, 1.0], 10));
        let mode = |z: f64| libm::j1(FIRST_ZERO * z);
        let mut solver = Schrodinger::new(&mesh, 1, 0.2, 1e-13);
        solver.state = mesh.nodes.iter().map(|&z| mode(z).into()).collect();
        let potential: Real = each_stage(|k| 1.0 + Gauss::with(STAGES).nodes[k]);
        solver.step(0.5, &vec![potential; mesh.nodes.len()], &Source::default()).unwrap();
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
