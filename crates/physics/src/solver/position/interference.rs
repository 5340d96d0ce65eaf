//! The paper's `eq:A-term` and `eq:B-term`, which need no evolution here:
//!
//! ```text
//! δn²(A + B) = (Q(1) − 1) j(r,1) + δn² x ∫ z dz J₀(Kz) W(z)
//! W(z)       = ∫ds [Q(z,s) − 1] Re exp(iλ) T(z,s) + x E(z) ∫_{dz}^∞ dy J₀(y)/y
//! ```
//!
//! Resummed, Q = S P and E = 0. W oscillates as exp(idz) and falls slowly, so far from the antenna
//! only its envelope is kept.
//!
//! With masses, xW is the first harmonic of the quark's [half](super::massive_half), which does not oscillate,
//! plus Σₕ Jₕ(dz) times the harmonics of the antiquark's.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::ops::Range;

use num_complex::Complex64 as c64;

use super::history::{History, Timing};
use super::massive_half::MassiveHalf;
use super::setup::{Dipoles, Setup, smallest_size};
use crate::error::Limit;
use crate::model::medium::Medium;
use crate::model::problem::Antenna;
use crate::numerics::dense::dot;
use crate::numerics::gauss::Gauss;
use crate::numerics::hankel::Harmonics;
use crate::numerics::panels::{Panels, edges_by_density, split};
use crate::numerics::special::{
    EULER_GAMMA, FADED, bessel_pair, bessel_sequence, bessel_sum, fade, hankel_envelopes,
    last_order, lommel,
};
use crate::resolution::grid::{Grid, PER_E_FOLD};
use crate::solver::decoherence::Decoherence;
use crate::solver::vacuum::{massive_mean, vacuum_wave};

/// From this dz on, the series in Hankel functions are good to rounding in [`FAR_ORDERS`] terms.
const FAR_PHASE: f64 = 60.0;
const FAR_ORDERS: usize = 52;
/// The nodes that a panel has beyond the level's.
const MORE_NODES: usize = 6;
/// The time panels start when the antenna has this share of the smallest size.
const EARLIEST_SIZE: f64 = 0.1;
/// The radians of exp(iλ) in a time panel, which its rule takes to 10⁻¹³.
const PANEL_PHASE: f64 = 14.0;
/// So many series are summed side by side.
const LANES: usize = 16;
/// Panels per radian of exp(idz).
const PANELS_PER_WAVE_RADIAN: f64 = 0.25;
/// The nodes that integrate J₀ up to [`FAR_PHASE`], and the terms of its tail's series beyond.
const TAIL_NODES: usize = 48;
const TAIL_TERMS: usize = 30;
/// The transform takes so many radians with a rule of at least so many nodes, to rounding.
const PIECE_PHASE: f64 = 16.0;
const PIECE_NODES: usize = 20;
/// At θ/δn = 1 the integrand fades at the level's accuracy over the first of these. The second is
/// the finest accuracy for which that stays within the mesh.
const MEAN_REACH: f64 = 10.0;
const MEAN_ACCURACY: f64 = 1e-7;

fn antenna(grid: &Grid) -> Antenna {
    grid.antenna().expect("the A + B term has an antenna")
}

/// Where the envelope takes over.
fn far(antenna: &Antenna) -> f64 {
    (2.0 * antenna.size()).max(FAR_PHASE / antenna.momentum())
}

/// W must be far more accurate than the result, because the tail at large K is so small.
fn order(grid: &Grid) -> usize {
    grid.level.order() + MORE_NODES
}

pub fn mesh(grid: &Grid, medium: &Medium) -> Panels {
    let (antenna, smallest) = (antenna(grid), smallest_size(grid));
    let (d, far) = (antenna.momentum(), far(&antenna));
    // Within the antenna the masses add waves, and outside they add decays from its edge.
    let of_masses = |z: f64| match z - antenna.size() {
        _ if !antenna.is_massive() => 0.0,
        ..0.0 => PANELS_PER_WAVE_RADIAN * antenna.wavenumber(),
        outside => (outside + (PANELS_PER_WAVE_RADIAN * antenna.wavenumber()).recip()).recip(),
    };
    let density =
        |z: f64| (PANELS_PER_WAVE_RADIAN * d).max(PER_E_FOLD / (z + smallest)).max(of_masses(z));
    let mut edges = edges_by_density(&(0.0..antenna.size()), density);
    edges.extend(
        medium
            .breaks(grid.level, antenna.turning(grid.top))
            .iter()
            .map(|time| time * antenna.size()),
    );
    edges.extend(edges_by_density(&(antenna.size()..far), density));
    edges.extend(edges_by_density(
        &(far..far + 2.0 * FADED / (d * Limit::SINGULAR_GAP.range.start())),
        f64::recip,
    ));
    Panels::new(edges, order(grid))
}

impl History<'_> {
    /// ∫ds (Q − 1) Re exp(iλ) T, where `orders` stands for the Bessel functions of dz.
    fn integral(&self, z: f64, weights: &[f64], orders: &[f64]) -> f64 {
        let (d, speed) = (self.antenna.momentum(), self.antenna.size());
        let crossing = z / speed;
        // Before and after the crossing: the ratio of each time, and what multiplies its series.
        let mut sides = [(); 2].map(|()| Vec::with_capacity(weights.len() + self.times.order()));
        self.visit(crossing, weights, |times, factors| {
            let terms = times.iter().zip(factors);
            match times[0] < crossing {
                true => sides[0]
                    .extend(terms.map(|(s, factor)| (s / crossing, factor * c64::new(0.0, d / z)))),
                false => sides[1]
                    .extend(terms.map(|(s, factor)| (crossing / s, factor * (d / (speed * s))))),
            }
        });
        let sum = |orders: &[f64], terms: &[(f64, c64)]| -> f64 {
            let series =
                lommel::<LANES>(orders, from_fn(|i| terms.get(i).map_or(0.0, |term| term.0)));
            terms.iter().zip(series).map(|((_, factor), series)| (factor * series).re).sum()
        };
        let [before, after] = &sides;
        before.chunks(LANES).map(|terms| sum(&orders[1..], terms)).sum::<f64>()
            + after.chunks(LANES).map(|terms| sum(orders, terms)).sum::<f64>()
            + after.iter().map(|(_, factor)| factor.re).sum::<f64>()
    }
}

/// ∫ₐ^∞ dy J₀(y)/y, where `orders` stands for the Bessel functions of a.
fn bessel_tail(a: f64, orders: &[f64]) -> f64 {
    if a < FAR_PHASE {
        return Gauss::with(TAIL_NODES).integrate(&(0.0..a), |y| (1.0 - bessel_pair(y)[0]) / y)
            - EULER_GAMMA
            - (0.5 * a).ln();
    }
    -(1..=TAIL_TERMS).rev().fold(0.0, |rest, m| (orders[m] + 2.0 * m as f64 * rest) / a)
}

/// W at the nodes of [`mesh`], or its envelope.
pub fn solve(setup: &Setup<'_>) -> Dipoles {
    let (Setup { grid, rate, medium, .. }, antenna) = (setup, antenna(setup.grid));
    // Strict first order has no S_med, but it has the first term of its exponential.
    let strict = setup.decoherence.is_none().then(|| Decoherence::new(rate, medium, antenna.rc));
    let decoherence = setup.decoherence.or(strict.as_ref()).expect("one of the two is there");
    let timing = Timing {
        order: order(grid),
        even: antenna.fastest_phase() / PANEL_PHASE,
        resolved: antenna.turning(grid.top),
        per_e_fold: 1.0,
        earliest_size: EARLIEST_SIZE * smallest_size(grid),
    };
    let history = History::new(setup, decoherence, timing);
    let mut dipoles = vec![0.0; history.times.nodes().len()];
    let halves = antenna.is_massive().then(|| {
        let most = last_order(antenna.momentum() * far(&antenna));
        [(antenna, 1), (antenna.mirrored(), most)]
            .map(|(leg, count)| MassiveHalf::new(leg, &history.times, history.times.count(), count))
    });
    let mut smooth = Vec::new();
    let at = |&z: &f64| {
        history.dipoles(z, &mut dipoles);
        let ((weights, excess), a) = (history.weights(&dipoles), antenna.momentum() * z);
        let is_near = z < far(&antenna);
        let mirrored = halves.as_ref().map(|[own, other]| {
            let (mut mean, mut harmonics) =
                ([0.0], vec![0.0; if is_near { last_order(a) } else { FAR_ORDERS }]);
            own.add(z, &weights, excess, &mut mean);
            other.add(z, &weights, excess, &mut harmonics);
            smooth.push(mean[0] / antenna.x);
            harmonics
        });
        let with = |orders: &[f64]| match &mirrored {
            Some(harmonics) => dot(harmonics, &orders[..harmonics.len()]) / antenna.x,
            None => {
                history.integral(z, &weights, orders)
                    + if excess == 0.0 { 0.0 } else { antenna.x * excess * bessel_tail(a, orders) }
            }
        };
        if is_near {
            return with(&bessel_sequence(a)).into();
        }
        let (re, im): (Vec<f64>, Vec<f64>) =
            hankel_envelopes(a).take(FAR_ORDERS).map(|order| (order.re, order.im)).unzip();
        c64::new(with(&re), with(&im))
    };
    let logarithm = decoherence.logarithm(1.0);
    Dipoles {
        grid: **grid,
        values: mesh(grid, medium).nodes().iter().map(at).collect(),
        smooth,
        vacuum_weight: if strict.is_some() { logarithm } else { logarithm.exp_m1() },
    }
}

/// δn²(A + B) at each of `angles`.
pub fn transform(dipoles: &Dipoles, medium: &Medium, angles: &[f64]) -> Vec<f64> {
    let (mesh, antenna) = (mesh(&dipoles.grid, medium), antenna(&dipoles.grid));
    let (d, size, far) = (antenna.momentum(), antenna.size(), far(&antenna));
    let (re, im): (Vec<f64>, Vec<f64>) =
        dipoles.values.iter().map(|value| (value.re, value.im)).unzip();
    let envelope = |z: f64| c64::new(mesh.interpolate(&re, z), mesh.interpolate(&im, z));
    let rule = |range: Range<f64>, wavenumber: f64| {
        let spans = mesh
            .spans()
            .map(move |span| span.start.max(range.start)..span.end.min(range.end))
            .filter(|span| !span.is_empty());
        let pieces = spans.flat_map(move |span| {
            split(&span, ((span.end - span.start) * wavenumber / PIECE_PHASE).ceil() as usize)
        });
        pieces.flat_map(|piece| Gauss::with(mesh.order().max(PIECE_NODES)).on(&piece))
    };
    let integral = |range: Range<f64>, wavenumber: f64, integrand: &dyn Fn(f64) -> f64| -> f64 {
        rule(range, wavenumber).map(|(z, weight)| weight * z * integrand(z)).sum()
    };
    // Angles within an octave share the samples of W near the antenna, up to where the first of them needs it.
    let mut samples = BTreeMap::<u32, (Vec<f64>, Vec<f64>)>::new();
    let mut near = |angle: f64, fading: f64| {
        let octave = (1.0 + angle).log2().ceil() as u32;
        let (sizes, weights) = samples.entry(octave).or_insert_with(|| {
            let wavenumber = d * 2f64.powi(octave as i32);
            let end = far.min(size + FADED / (0.5 * wavenumber - 2.0 * d).max(0.0));
            rule(0.0..end, wavenumber)
                .map(|(z, weight)| (z, weight * z * mesh.interpolate(&re, z)))
                .unzip()
        });
        let [whole, end] =
            [size, size + FADED / fading].map(|end| sizes.partition_point(|&z| z < end));
        let faded = |i: usize| {
            weights[i] * if fading > 0.0 { fade(fading * (sizes[i] - size)) } else { 1.0 }
        };
        bessel_sum(angle * d, &sizes[..whole], &weights[..whole])
            + bessel_sum(angle * d, &sizes[whole..end], &Vec::from_iter((whole..end).map(faded)))
    };
    let own_half = match antenna.is_massive() {
        true => Harmonics::of_mean(mesh.clone(), &dipoles.smooth)
            .mean_transforms(angles.iter().map(|angle| angle * d), size),
        false => vec![0.0; angles.len()],
    };
    let at = |(&angle, own_half): (&f64, f64)| {
        let (k, gap) = (angle * d, (1.0 - angle) * d);
        let transform = if gap.abs() > 0.5 * d {
            near(angle, gap.abs())
                + integral(far..size + FADED / gap.abs(), k + d, &|z| {
                    let wave = (envelope(z) * c64::cis(d * z)).re;
                    bessel_pair(k * z)[0] * wave * fade(gap.abs() * (z - size))
                })
        } else {
            // Near the cone's edge the beat is slow, and is followed much further than the sum.
            let wave = |wavenumber: f64, turn: fn(c64) -> c64| {
                // With no beat it gives the mean of the two sides. The levels cut it off differently.
                let fading = if wavenumber == 0.0 {
                    d * dipoles.grid.level.accuracy().max(MEAN_ACCURACY) / MEAN_REACH
                } else {
                    wavenumber.abs()
                };
                integral(far..far + FADED / fading, fading, &|z| {
                    let hankel = hankel_envelopes(k * z).next().unwrap_or_default();
                    0.5 * (turn(hankel) * envelope(z) * c64::cis(wavenumber * z)).re
                        * fade(fading * (z - far))
                })
            };
            near(angle, 0.0) + wave(d + k, |hankel| hankel) + wave(gap, |hankel| hankel.conj())
        };
        let vacuum = match antenna.is_massive() {
            true => dipoles.vacuum_weight * massive_mean(&antenna, angle),
            false => {
                dipoles.vacuum_weight * 4.0 / (angle * angle) * vacuum_wave(&antenna, angle).re
            }
        };
        vacuum + 4.0 * antenna.phase() * (transform + own_half)
    };
    angles.iter().zip(own_half).map(at).collect()
}
