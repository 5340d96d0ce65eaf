//! Q_j(p, θ), the quenching factor of a parton j with all its splittings below the angle θ:
//!
//! ```text
//! ∂Q_j(p)/∂ln θ = f(θ) Σ_{j → ab} ∫dz (α/π) P_ab(z) Θ [Q_a(zp) Q_b((1 − z)p) − Q_j(p)]
//! ```
//!
//! Θ is the [`PhaseSpace`], and f is the share of the new colour charge that the medium sees. Q is kept at
//! equal steps in ln p below the jet's momentum, and is evolved by the classical Runge–Kutta method.

use std::array::from_fn;

use super::mesh::Mesh;
use super::phase_space::PhaseSpace;
use super::vacuum::{Channels, coupling, fractions, softer_fraction};
use crate::numerics::interrupt;
use crate::numerics::uniform::{STENCIL, stencil};

/// One number for each of four showers. They differ only in Q⁰ and in f, so they are evolved together.
pub type Showers = [f64; 4];
/// The numbers of a quark and of a gluon.
pub type Partons = [Showers; 2];

/// The steps in ln θ grow as this power of their number, to follow the square root at the onset.
const GRADING: f64 = 1.5;

pub struct Evolution<'a> {
    pub space: &'a PhaseSpace<'a>,
    /// The jet's p_T.
    pub momentum: f64,
    /// Q⁰, the factor of a parton that does not split.
    pub bare: Partons,
    /// The ln θ below which f is zero, and f as a function of ln θ above that.
    pub start: f64,
    pub share: &'a dyn Fn(f64) -> Showers,
    /// Soft Drop's cut, if the jet is groomed.
    pub z_cut: Option<f64>,
    pub mesh: Mesh,
}

/// What the medium adds to the splittings that pass Soft Drop's cut. H is their part of ∂Q/∂ln θ.
#[derive(Clone, Copy)]
pub struct Passing {
    /// H/Q at an angle θ.
    pub rate: Partons,
    /// ∫dln θ H/Q from there to the jet's radius.
    pub number: Partons,
}

/// The factors at each node in ln p, from the jet's momentum down, and last ∫dln θ H/Q.
type State = Vec<Partons>;

fn each(value: impl Fn(usize, usize) -> f64) -> Partons {
    from_fn(|parton| from_fn(|shower| value(parton, shower)))
}

impl Evolution<'_> {
    /// Returns Q at the jet's momentum and radius, and what passes the cut at each of `angles`, given as ln θ.
    pub fn solve(&self, angles: &[f64]) -> (Partons, Vec<Passing>) {
        let edges = self.edges();
        let thresholds = edges.iter().map(|&angle| self.space.threshold(angle, self.mesh));
        let depth = (0.25 * self.momentum / thresholds.fold(f64::INFINITY, f64::min)).ln();
        let nodes = ((depth / self.mesh.momentum_step()).ceil() as usize + 1).max(STENCIL);
        let mut states = vec![[vec![self.bare; nodes], vec![Partons::default()]].concat()];
        for span in edges.windows(2) {
            interrupt::check();
            states.push(self.step(&states[states.len() - 1], span[0], span[1]));
        }
        let last = &states[states.len() - 1];
        // Each angle gets a step of its own, so that it changes nothing for the others.
        let passing = |&angle: &f64| {
            let edge = edges.partition_point(|&edge| edge < angle).checked_sub(1);
            let state = edge.map(|edge| self.step(&states[edge], edges[edge], angle));
            let [rate, before] = state.map_or_else(Default::default, |state| {
                [self.slopes(&state, angle)[nodes], state[nodes]]
            });
            Passing {
                rate,
                number: each(|parton, shower| last[nodes][parton][shower] - before[parton][shower]),
            }
        };
        (last[0], angles.iter().map(passing).collect())
    }

    /// Returns the edges of the steps in ln θ. One is the decoherence angle, where t_d has a corner.
    fn edges(&self) -> Vec<f64> {
        let PhaseSpace { radius, resolved, .. } = *self.space;
        let mut edges = Vec::from_iter(self.space.onset(self.momentum, self.start, self.mesh));
        for end in [resolved, radius] {
            let Some(&start) = edges.last().filter(|&&start| start < end) else { continue };
            // Every mesh has twice the steps of the one before, however short the range is.
            let steps = ((end - start).ceil() / self.mesh.angle_step()) as u32;
            let edge = |step: u32| {
                start + (end - start) * (f64::from(step) / f64::from(steps)).powf(GRADING)
            };
            edges.extend((1..steps).map(edge).chain([end]));
        }
        edges
    }

    fn step(&self, state: &State, from: f64, to: f64) -> State {
        let (length, middle) = (to - from, 0.5 * (from + to));
        let moved = |state: &State, share: f64, slopes: &State| -> State {
            let pairs = state.iter().zip(slopes);
            pairs
                .map(|(own, slope)| each(|j, s| own[j][s] + share * length * slope[j][s]))
                .collect()
        };
        let first = self.slopes(state, from);
        let second = self.slopes(&moved(state, 0.5, &first), middle);
        let third = self.slopes(&moved(state, 0.5, &second), middle);
        let fourth = self.slopes(&moved(state, 1.0, &third), to);
        let stages = [(1.0, first), (2.0, second), (2.0, third), (1.0, fourth)];
        stages.iter().fold(state.clone(), |sum, (weight, slopes)| moved(&sum, weight / 6.0, slopes))
    }

    /// Returns the derivative of `state` in ln θ.
    fn slopes(&self, state: &State, angle: f64) -> State {
        let (factors, threshold) =
            (&state[..state.len() - 1], self.space.threshold(angle, self.mesh));
        let (share, theta) = ((self.share)(angle), angle.exp());
        let slope = |node: usize, z_cut: f64| {
            let momentum = self.momentum * (-self.mesh.momentum_step() * node as f64).exp();
            let softest = softer_fraction(threshold / momentum).max(z_cut);
            let sum = self.splittings(factors, node, softest, momentum * theta);
            each(|parton, shower| share[shower] * sum[parton][shower])
        };
        let passing = self.z_cut.map_or_else(Partons::default, |z_cut| slope(0, z_cut));
        let passing = each(|parton, shower| passing[parton][shower] / factors[0][parton][shower]);
        (0..factors.len()).map(|node| slope(node, 0.0)).chain([passing]).collect()
    }

    /// Returns the sum over the splittings of the parton at `node` with z > `softest`, where `hardness` is pθ.
    fn splittings(&self, factors: &[Partons], node: usize, softest: f64, hardness: f64) -> Partons {
        let ([quark, gluon], mut sum) = (factors[node], Partons::default());
        if softest >= 0.5 {
            return sum;
        }
        let per_logarithm = self.mesh.momentum_step().recip();
        let daughter = |fraction: f64| {
            let position = node as f64 - fraction.ln() * per_logarithm;
            if position >= (factors.len() - 1) as f64 {
                return self.bare;
            }
            let (first, weights) = stencil(position, factors.len());
            let near = &factors[first..first + STENCIL];
            each(|parton, shower| (0..STENCIL).map(|i| weights[i] * near[i][parton][shower]).sum())
        };
        for (z, weight) in fractions(softest, hardness, self.mesh.fraction_nodes()) {
            let ([soft_quark, soft_gluon], [hard_quark, hard_gluon]) =
                (daughter(z), daughter(1.0 - z));
            let (p, weight) = (Channels::at(z), weight * coupling(z * (1.0 - z) * hardness));
            for s in 0..quark.len() {
                sum[0][s] += weight
                    * (p.soft_gluon * (soft_gluon[s] * hard_quark[s] - quark[s])
                        + p.hard_gluon * (hard_gluon[s] * soft_quark[s] - quark[s]));
                sum[1][s] += weight
                    * (p.gluons * (soft_gluon[s] * hard_gluon[s] - gluon[s])
                        + p.quarks * (soft_quark[s] * hard_quark[s] - gluon[s]));
            }
        }
        sum
    }
}
