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
use crate::numerics::simd::vectorised;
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
        edges.iter().map(|&angle| self.splittings(angle, nodes)).reduce(|start, end| {
            interrupt::check();
            states.push(self.step(&states[states.len() - 1], &start, &end));
            end
        });
        let last = &states[states.len() - 1];
        // Each angle gets a step of its own, so that it changes nothing for the others.
        let passing = |&angle: &f64| {
            let edge = edges.partition_point(|&edge| edge < angle).checked_sub(1);
            let [rate, before] = edge.map_or_else(Default::default, |edge| {
                let [start, end] = [edges[edge], angle].map(|at| self.splittings(at, nodes));
                let state = self.step(&states[edge], &start, &end);
                [end.slopes(&state)[nodes], state[nodes]]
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

    /// Takes a step from the angle of `start` to that of `end`.
    fn step(&self, state: &State, start: &Splittings, end: &Splittings) -> State {
        let length = end.angle - start.angle;
        let middle = self.splittings(start.angle + 0.5 * length, state.len() - 1);
        let moved = |state: &State, share: f64, slopes: &State| -> State {
            let pairs = state.iter().zip(slopes);
            pairs
                .map(|(own, slope)| each(|j, s| own[j][s] + share * length * slope[j][s]))
                .collect()
        };
        let first = start.slopes(state);
        let second = middle.slopes(&moved(state, 0.5, &first));
        let third = middle.slopes(&moved(state, 0.5, &second));
        let fourth = end.slopes(&moved(state, 1.0, &third));
        let stages = [(1.0, first), (2.0, second), (2.0, third), (1.0, fourth)];
        stages.iter().fold(state.clone(), |sum, (weight, slopes)| moved(&sum, weight / 6.0, slopes))
    }

    /// Returns the splittings at the `angle` ln θ, for a state with so many `nodes` in ln p.
    fn splittings(&self, angle: f64, nodes: usize) -> Splittings {
        let (threshold, step) = (self.space.threshold(angle, self.mesh), self.mesh.momentum_step());
        let (jet, per_logarithm) = (self.momentum.ln(), step.recip());
        let parents = (0..nodes).map(|node| (node, 0.0)).chain(self.z_cut.map(|z_cut| (0, z_cut)));
        let mut all = Vec::with_capacity(2 * nodes * self.mesh.fraction_nodes());
        let mut ends = vec![0];
        for (node, z_cut) in parents {
            let logarithm = jet - step * node as f64;
            let softest = softer_fraction(threshold * (-logarithm).exp()).max(z_cut);
            // Below the last node a parton never splits, and so has the factor of that node.
            let daughter = |share: f64| {
                stencil((node as f64 - share * per_logarithm).min((nodes - 1) as f64), nodes)
            };
            if softest < 0.5 {
                fractions(softest, logarithm + angle, self.mesh.fraction_nodes()).for_each(|own| {
                    all.push(Splitting {
                        daughters: own.logarithms.map(daughter),
                        rates: Channels::at(own.z, own.weight * coupling(own.transverse)),
                    });
                });
            }
            ends.push(all.len());
        }
        Splittings { angle, share: (self.share)(angle), all, ends }
    }
}

/// One node of the integral over z.
struct Splitting {
    /// The [`stencil`] of the softer and of the harder daughter.
    daughters: [(usize, [f64; STENCIL]); 2],
    /// dz (α/π) P.
    rates: Channels,
}

/// All splittings at one angle. They do not depend on the state, so each angle serves two of the method's stages.
struct Splittings {
    angle: f64,
    share: Showers,
    all: Vec<Splitting>,
    /// Where those of each node begin in `all`, and then those of the jet that pass Soft Drop's cut.
    ends: Vec<usize>,
}

impl Splittings {
    /// Returns the derivative of `state` in ln θ.
    fn slopes(&self, state: &State) -> State {
        let (factors, mut slopes) =
            (&state[..state.len() - 1], vec![Partons::default(); state.len()]);
        vectorised(
            #[inline(always)]
            || {
                for (index, (slope, ends)) in
                    slopes.iter_mut().zip(self.ends.windows(2)).enumerate()
                {
                    let ([quark, gluon], mut sum) =
                        (*factors.get(index).unwrap_or(&factors[0]), Partons::default());
                    for Splitting { daughters: [soft, hard], rates } in &self.all[ends[0]..ends[1]]
                    {
                        let [soft_quark, soft_gluon] = interpolated(factors, soft);
                        let [hard_quark, hard_gluon] = interpolated(factors, hard);
                        for s in 0..quark.len() {
                            sum[0][s] += rates.soft_gluon
                                * (soft_gluon[s] * hard_quark[s] - quark[s])
                                + rates.hard_gluon * (hard_gluon[s] * soft_quark[s] - quark[s]);
                            sum[1][s] += rates.gluons * (soft_gluon[s] * hard_gluon[s] - gluon[s])
                                + rates.quarks * (soft_quark[s] * hard_quark[s] - gluon[s]);
                        }
                    }
                    *slope = each(|parton, shower| self.share[shower] * sum[parton][shower]);
                }
            },
        );
        let passing = &mut slopes[factors.len()];
        *passing = each(|parton, shower| passing[parton][shower] / factors[0][parton][shower]);
        slopes
    }
}

#[inline(always)]
fn interpolated(factors: &[Partons], (first, weights): &(usize, [f64; STENCIL])) -> Partons {
    let mut sum = Partons::default();
    for (weight, near) in weights.iter().zip(&factors[*first..first + STENCIL]) {
        for (sum, factor) in sum.as_flattened_mut().iter_mut().zip(near.as_flattened()) {
            *sum += weight * factor;
        }
    }
    sum
}
