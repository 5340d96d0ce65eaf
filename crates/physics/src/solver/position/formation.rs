//! The gluon's formation, which gives R and C. It is the paper's `eq:C-term`, with the kernel
//! `eq:kernel` and the broadening `eq:broadening` in position space. Each azimuthal harmonic h
//! evolves alone, with m = h + 1 and the [integral](crate::numerics::radial) Tₕ:
//!
//! ```text
//! ∂ₛχ   = (i/x)(χ″ + χ′/z − m²χ/z²) − n v χ + source
//! Fₕ(z) = Re (−i)^|h| 2ix ∫ds n P(z,s) [Tₕ(vχ) − v Tₕχ]
//! C(κ)  = Σₕ cos hφ ∫ z dz J_|h|(Kz) Fₕ(z)
//! ```

use std::array::from_fn;
use std::ops::Range;

use num_complex::Complex64 as c64;

use super::screenings::Screenings;
use super::setup::{Dipoles, Setup, smallest_size};
use crate::error::Error;
use crate::numerics::dense::{dot, product};
use crate::numerics::elements::Elements;
use crate::numerics::gauss::{Gauss, tail_table};
use crate::numerics::matrix::Mat;
use crate::numerics::panels::{Panels, edges_by_density};
use crate::numerics::radial::{Gaps, RadialIntegral};
use crate::numerics::schrodinger::{Complex, Real, STAGES, Schrodinger, ZERO};
use crate::numerics::simd::vectorised;
use crate::numerics::special::bessel_pair;
use crate::refinement::work::Work;
use crate::resolution::grid::{Grid, PER_E_FOLD};
use crate::resolution::stepping::Stepping;

/// F is a product of χ and J₀(Kz), so a mesh resolves somewhat more than the largest wavenumber.
pub const WAVENUMBER_MARGIN: f64 = 1.3;
/// Rounding keeps the iteration from getting further.
pub const TIGHTEST_ITERATION: f64 = 1e-11;

/// The mesh of the azimuthal average, which resolves the grid's largest momentum everywhere.
pub fn mesh(grid: &Grid) -> Elements {
    let (size, d) =
        grid.antenna().map_or((0.0, 0.0), |antenna| (antenna.size(), antenna.momentum()));
    let [fastest, end] = Stepping::ample(*grid).waves(size);
    let (even, smallest) = (
        fastest.max(WAVENUMBER_MARGIN * (grid.top + d)) / grid.level.panel_phase(),
        smallest_size(grid),
    );
    let edges = edges_by_density(&(0.0..end), |z| even.max(PER_E_FOLD / (z + smallest)));
    Elements::new(Panels::new(edges, grid.level.order()))
}

/// F₀ at the nodes of [`mesh`].
pub fn solve(setup: &Setup<'_>) -> Result<(Vec<f64>, Work), Error> {
    let evolution = Evolution::new(setup, mesh(setup.grid), &[], Stepping::ample(*setup.grid));
    let (mut emitted, work) = evolution.emitted(&[0])?;
    Ok((emitted.remove(0), work))
}

/// The weak form of one emitter's source, 2φ′(0).
pub fn point_source(mesh: &Elements) -> Vec<Complex> {
    let ([_, slopes], mut source) = (mesh.basis(0, &[0.0]), vec![ZERO; mesh.nodes.len()]);
    for ([re, _], slope) in source.iter_mut().zip(slopes.row(0)) {
        *re = [2.0 * slope; STAGES];
    }
    source
}

pub struct Evolution<'a> {
    setup: &'a Setup<'a>,
    pub mesh: Elements,
    /// The nodes of the mesh, and then sizes beyond it, where χ is zero but F need not be.
    sizes: Vec<f64>,
    steps: Panels,
    /// At the nodes. Only a history has any.
    absorption: Option<Vec<f64>>,
}

/// What the scatterings of one step do to F at one size.
struct Broadening {
    /// P across the whole step.
    carried: f64,
    /// The weights of ∫ds 2x n P, at the stages.
    weights: Real,
}

impl<'a> Evolution<'a> {
    pub fn new(setup: &'a Setup<'a>, mesh: Elements, beyond: &[f64], stepping: Stepping) -> Self {
        let Setup { grid, rate, medium, resummed, .. } = *setup;
        let end = medium.profile().end();
        let size = grid.antenna().map_or(0.0, |antenna| antenna.size());
        let scatters = resummed || setup.decoherence.is_some();
        let damping = if scatters {
            medium.opacity() / end * rate.dipole(size.max(2.0 / grid.x().sqrt())).max(1.0)
        } else {
            0.0
        };
        let steps = stepping.across(medium, damping, setup.lifetime.until >= end);
        let absorption = medium.history().map(|_| stepping.absorption(&mesh.nodes));
        Self { sizes: [&mesh.nodes[..], beyond].concat(), setup, mesh, steps, absorption }
    }

    /// Fₕ at all sizes, for each of `harmonics`.
    pub fn emitted(&self, harmonics: &[i32]) -> Result<(Vec<Vec<f64>>, Work), Error> {
        let Self { setup: Setup { grid, medium, resummed, .. }, mesh, sizes, steps, absorption } =
            self;
        let (gaps, tolerance) =
            (Gaps::new(mesh), grid.level.iteration_tolerance().max(TIGHTEST_ITERATION));
        let mut solvers = Vec::from_iter(harmonics.iter().map(|&h| {
            (h, Schrodinger::new(mesh, h + 1, grid.x().recip(), tolerance), gaps.integral(h))
        }));
        let mut emitted = vec![vec![0.0; sizes.len()]; harmonics.len()];
        let mut dipoles = vec![[0.0; STAGES]; sizes.len()];
        let instants = medium.on(steps);
        let screenings =
            Screenings::new(self.setup, &instants).map(|few| (few.samples(sizes), few));
        for (step, (span, instants)) in steps.spans().zip(instants.chunks(STAGES)).enumerate() {
            let length = span.end - span.start;
            if let Some((samples, few)) = &screenings {
                let all = product(few.weights(instants).as_ref(), samples.as_ref());
                (0..)
                    .zip(&mut dipoles)
                    .for_each(|(size, values)| values.copy_from_slice(all.column(size)));
            } else if step == 0 || medium.has_thermal_screening() {
                sizes
                    .iter()
                    .zip(&mut dipoles)
                    .for_each(|(&z, values)| self.setup.dipoles(z, instants, values));
            }
            let density: Real = from_fn(|k| instants[k].density);
            let felt = if *resummed { density } else { [0.0; STAGES] };
            let mut potential: Vec<Real> =
                dipoles.iter().map(|v| from_fn(|k| felt[k] * v[k])).collect();
            let weights = from_fn(|k| 2.0 * grid.x() * density[k]);
            let (broadenings, [plain, per_m]) =
                (broadenings(&potential, &weights, length), self.source(&span));
            for (potential, absorbed) in potential.iter_mut().zip(absorption.iter().flatten()) {
                *potential = potential.map(|scattered| scattered + absorbed);
            }
            for ((h, solver, integral), emitted) in solvers.iter_mut().zip(&mut emitted) {
                let (m, mut source) = (f64::from(*h + 1), plain.clone());
                let parts = source.as_flattened_mut().as_flattened_mut().iter_mut();
                parts
                    .zip(per_m.as_flattened().as_flattened())
                    .for_each(|(sum, part)| *sum += m * part);
                let chi = solver.step(length, &potential[..mesh.nodes.len()], &source)?;
                self.scatter(*h, integral, &dipoles, &chi, &broadenings, emitted);
            }
        }
        let work = Work {
            nodes: harmonics.len() * mesh.nodes.len(),
            steps: harmonics.len() * steps.count(),
            sweeps: solvers.iter().map(|(_, solver, _)| solver.sweeps).sum(),
        };
        Ok((emitted, work))
    }

    /// The weak form of the source, S exp(iλ) [φ′(b) + i d φ(b) + m φ(b)/b] or for R just 2φ′(0), as
    /// its part without m and that for m = 1. It is projected onto the step's polynomials, element
    /// by element as the antenna grows across them.
    fn source(&self, span: &Range<f64>) -> [Vec<Complex>; 2] {
        let Self { setup: Setup { grid, decoherence, lifetime, .. }, mesh, .. } = self;
        let mut source = [(); 2].map(|()| vec![ZERO; mesh.nodes.len()]);
        let Some(antenna) = grid.antenna() else {
            source[0] = point_source(mesh);
            return source;
        };
        let (speed, stages, end) =
            (antenna.size(), Gauss::with(STAGES), span.end.min(lifetime.until));
        let step_weights: Vec<f64> = stages.on(span).map(|(_, weight)| weight).collect();
        for element in mesh.panels.locate(speed * span.start)..=mesh.panels.locate(speed * end) {
            let sizes = mesh.panels.span(element);
            let inside = span.start.max(sizes.start / speed)..end.min(sizes.end / speed);
            if inside.is_empty() {
                continue;
            }
            let (times, weights): (Vec<f64>, Vec<f64>) =
                Gauss::with(mesh.panels.order() / 2 + STAGES + 2).on(&inside).unzip();
            let [values, slopes] =
                mesh.basis(element, &Vec::from_iter(times.iter().map(|s| speed * s)));
            let in_time = stages.lagrange_table(span, &times);
            for (i, (&s, weight)) in times.iter().zip(weights).enumerate() {
                let carrier = weight
                    * lifetime.kept(s)
                    * decoherence.map_or(1.0, |decoherence| decoherence.at(s))
                    * c64::cis(antenna.phase() * s);
                let shares: Real = from_fn(|k| in_time[(i, k)] / step_weights[k]);
                for (j, node) in mesh.indices(element).enumerate() {
                    let amounts = [
                        carrier * c64::new(slopes[(i, j)], antenna.momentum() * values[(i, j)]),
                        carrier * (values[(i, j)] / (speed * s)),
                    ];
                    for (part, amount) in source.iter_mut().zip(amounts) {
                        for (k, share) in shares.iter().enumerate() {
                            part[node][0][k] += share * amount.re;
                            part[node][1][k] += share * amount.im;
                        }
                    }
                }
            }
        }
        source
    }

    /// Carries Fₕ across a step, and adds the gluons that last scatter coherently in it.
    fn scatter(
        &self,
        h: i32,
        RadialIntegral { is_inward, carried, weights }: &RadialIntegral,
        dipoles: &[Real],
        chi: &[Complex],
        broadenings: &[Broadening],
        emitted: &mut [f64],
    ) {
        // Re (−i)^|h| i takes one part of χ, with a sign.
        let (part, sign) =
            [(1, -1.0), (0, 1.0), (1, 1.0), (0, -1.0)][h.unsigned_abs() as usize % 4];
        let (degree, last) = (self.mesh.panels.order(), carried.len());
        vectorised(
            #[inline(always)]
            || {
                // Tₕχ and Tₕ(vχ).
                let [mut plain, mut weighted] = [[0.0; STAGES]; 2];
                for index in 0..last {
                    let gap = if *is_inward { last - 1 - index } else { index };
                    let first = gap - gap % degree;
                    for k in 0..STAGES {
                        plain[k] *= carried[gap];
                        weighted[k] *= carried[gap];
                    }
                    for ((weight, v), chi) in
                        weights.column(gap).iter().zip(&dipoles[first..]).zip(&chi[first..])
                    {
                        for k in 0..STAGES {
                            plain[k] += weight * chi[part][k];
                            weighted[k] += weight * chi[part][k] * v[k];
                        }
                    }
                    let node = if *is_inward { gap } else { gap + 1 };
                    broadenings[node].add(
                        &mut emitted[node],
                        sign,
                        [&plain, &weighted],
                        &dipoles[node],
                    );
                }
                for node in (last + 1..self.sizes.len()).filter(|_| !is_inward) {
                    let factor = sign * (self.sizes[last] / self.sizes[node]).powi(-h);
                    broadenings[node].add(
                        &mut emitted[node],
                        factor,
                        [&plain, &weighted],
                        &dipoles[node],
                    );
                }
            },
        );
    }
}

impl Broadening {
    /// Carries F across the step, and adds `factor` times ∫ds 2x n P [T(vχ) − v Tχ].
    #[inline(always)]
    fn add(&self, emitted: &mut f64, factor: f64, [plain, weighted]: [&Real; 2], v: &Real) {
        let mut scattered = [0.0; STAGES];
        for k in 0..STAGES {
            scattered[k] = weighted[k] - v[k] * plain[k];
        }
        *emitted = self.carried * *emitted + factor * dot(&self.weights, &scattered);
    }
}

/// At each size, for a step of this `length` in which nv is `potential` and 2xn is `factors`.
fn broadenings(potential: &[Real], factors: &Real, length: f64) -> Vec<Broadening> {
    let rule = Gauss::with(STAGES);
    let tails: Mat =
        tail_table(&[&rule.nodes[..], &[-1.0]].concat(), &rule.to_modes).scaled(0.5 * length);
    let tails: [Real; STAGES + 1] = from_fn(|start| from_fn(|k| tails[(start, k)]));
    let at_end = rule.lagrange_table(&(0.0..1.0), &[1.0]);
    let at = |potential: &Real| {
        let loss = |tail: &Real| dot(tail, potential).max(0.0);
        let survivals = tails.each_ref().map(|tail| (-loss(tail)).exp());
        let mut weights: Real = from_fn(|k| 0.5 * length * rule.weights[k] * survivals[k]);
        // The stages miss a P that lives only in the step's last moments. What they miss of
        // ∫ds nv P = 1 − P is added at its end.
        if loss(&tails[STAGES]) > STAGES as f64 {
            let missed = 1.0 - survivals[STAGES] - dot(&weights, potential);
            for (k, weight) in weights.iter_mut().enumerate().filter(|(k, _)| potential[*k] > 0.0) {
                *weight += missed * at_end[(0, k)] / potential[k];
            }
        }
        Broadening { carried: survivals[STAGES], weights: from_fn(|k| factors[k] * weights[k]) }
    };
    potential.iter().map(at).collect()
}

/// R or C at each of `momenta`.
pub fn transform(dipoles: &Dipoles, momenta: impl Iterator<Item = f64>) -> Vec<f64> {
    let mesh = mesh(&dipoles.grid);
    let terms = || mesh.nodes.iter().zip(&mesh.masses).zip(&dipoles.values);
    momenta
        .map(|k| terms().map(|((z, mass), value)| mass * value.re * bessel_pair(k * z)[0]).sum())
        .collect()
}
