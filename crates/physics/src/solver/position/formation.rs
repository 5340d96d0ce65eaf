//! The gluon's formation, which gives R and C. It is the paper's `eq:C-term`, with the kernel
//! `eq:kernel` and the broadening `eq:broadening` in position space. Each azimuthal harmonic h
//! evolves alone, with m = h + 1 and the [integral](crate::numerics::radial) Tₕ:
//!
//! ```text
//! ∂ₛχ   = (i/x)(χ″ + χ′/z − m²χ/z²) − n v χ + source
//! Fₕ(z) = Re (−i)^|h| 2ix ∫ds n P(z,s) [Tₕ(vχ) − v Tₕχ]
//! C(κ)  = Σₕ cos hφ ∫ z dz J_|h|(Kz) Fₕ(z)
//! ```
//!
//! A mass adds −iM₁²χ/x to the first line, and [screens](crate::numerics::screened) Tₕ.
//! For the daughters of a splitting, χ and Tₕ(vχ) have v₃, and the other two v are v₂.

use std::array::from_fn;
use std::ops::Range;

use num_complex::Complex64 as c64;

use super::scatterings::{Scatterings, selected_part};
use super::screenings::Screenings;
use super::setup::{Dipoles, Setup, smallest_size};
use crate::error::Error;
use crate::numerics::dense::add_product;
use crate::numerics::elements::Elements;
use crate::numerics::gauss::Gauss;
use crate::numerics::hankel::Harmonics;
use crate::numerics::matrix::MatMut;
use crate::numerics::modified::DECAYED;
use crate::numerics::panels::{Panels, edges_by_density};
use crate::numerics::radial::{Gaps, RadialIntegral};
use crate::numerics::schrodinger::{Schrodinger, Source, is_as_long};
use crate::numerics::screened::ScreenedIntegral;
use crate::numerics::simd::fused;
use crate::numerics::special::bessel_sum;
use crate::numerics::stages::{Complex, Real, STAGES, each_stage};
use crate::refinement::work::Work;
use crate::resolution::grid::{Grid, PER_E_FOLD};
use crate::resolution::stepping::Stepping;

/// F is a product of χ and J₀(Kz), so a mesh resolves somewhat more than the largest wavenumber.
pub const WAVENUMBER_MARGIN: f64 = 1.3;
/// The tightest tolerance that the iteration can reach, because of rounding.
pub const TIGHTEST_ITERATION: f64 = 1e-11;

/// Returns the mesh of the azimuthal average, which resolves the grid's largest momentum everywhere.
pub fn mesh(grid: &Grid) -> Elements {
    let (size, d) =
        grid.antenna().map_or((0.0, 0.0), |antenna| (antenna.size(), antenna.momentum()));
    let [fastest, end] = Stepping::for_average(*grid).waves(size);
    let (even, smallest) = (
        fastest.max(WAVENUMBER_MARGIN * (grid.top + d)) / grid.level.panel_phase(),
        smallest_size(grid),
    );
    let inside =
        grid.antenna().map_or(0.0, |antenna| antenna.wavenumber() / grid.level.panel_phase());
    let even = |z: f64| if z < size { even.max(inside) } else { even };
    let edges = edges_by_density(&(0.0..end), |z| even(z).max(PER_E_FOLD / (z + smallest)));
    Elements::new(Panels::new(edges, grid.level.order()))
}

/// Returns the panels beyond the `mesh` on which the F₀ of a massive gluon falls as K₀(Mz).
pub fn tail(grid: &Grid, mesh: &Elements) -> Option<Panels> {
    let sizes = mesh.panels.end()..DECAYED / grid.mass();
    (grid.mass() > 0.0 && !sizes.is_empty())
        .then(|| Panels::new(edges_by_density(&sizes, |z| PER_E_FOLD / z), grid.level.order()))
}

/// Returns F₀ at the nodes of [`mesh`], and then at those of its [`tail`].
pub fn solve(setup: &Setup<'_>) -> Result<(Vec<f64>, Work), Error> {
    let mesh = mesh(setup.grid);
    let beyond = tail(setup.grid, &mesh).map_or(Vec::new(), |tail| tail.nodes().to_vec());
    let evolution = Evolution::new(setup, mesh, &beyond, Stepping::for_average(*setup.grid));
    let (mut emitted, work) = evolution.emitted(&[0])?;
    Ok((emitted.remove(0), work))
}

/// Returns the weak form of a single emitter's source, 2φ′(0).
pub fn point_source(mesh: &Elements) -> Source {
    let [_, slopes] = mesh.basis(0, &[0.0]);
    let values = slopes.row(0).map(|slope| Complex::constant((2.0 * slope).into()));
    Source { first: 0, values: values.collect(), ..Source::default() }
}

/// Returns the weak form of a spin flip's source, φ(0).
pub fn scalar_source() -> Source {
    let one = Complex::constant(1.0.into());
    Source { first: 0, values: vec![one], total: one }
}

pub struct Evolution<'a> {
    setup: &'a Setup<'a>,
    pub mesh: Elements,
    /// The nodes of the mesh, and then sizes beyond it, where χ is zero but F need not be.
    sizes: Vec<f64>,
    steps: Panels,
    /// Where the iteration within a step stops.
    tolerance: f64,
    /// The absorbing layer's damping rate at each node. It is empty if no wave reaches the end.
    absorption: Vec<f64>,
}

/// Tₕ, for a massless or a massive gluon.
enum Integral {
    Plain(RadialIntegral),
    Screened(ScreenedIntegral),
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
        let absorbs = medium.history().is_some() || stepping.is_summed;
        let absorption = if absorbs { stepping.absorption(&mesh.nodes) } else { Vec::new() };
        let tolerance = stepping.iteration_tolerance().max(TIGHTEST_ITERATION);
        Self {
            sizes: [&mesh.nodes[..], beyond].concat(),
            setup,
            mesh,
            steps,
            tolerance,
            absorption,
        }
    }

    fn flips_spin(&self) -> bool {
        self.setup.daughters.is_some_and(|daughters| daughters.flips_spin)
    }

    /// Returns Fₕ at all sizes, for each of `harmonics`.
    pub fn emitted(&self, harmonics: &[i32]) -> Result<(Vec<Vec<f64>>, Work), Error> {
        let Self {
            setup: Setup { grid, medium, resummed, .. },
            mesh,
            sizes,
            steps,
            absorption,
            ..
        } = self;
        let (mass, beyond) = (grid.mass(), &sizes[mesh.nodes.len()..]);
        let gaps = (mass == 0.0).then(|| Gaps::new(mesh));
        let flips_spin = self.flips_spin();
        let mut solvers = Vec::from_iter(harmonics.iter().map(|&h| {
            let m = if flips_spin { 0 } else { h + 1 };
            let integral = match &gaps {
                Some(gaps) => Integral::Plain(gaps.integral(h)),
                None if flips_spin => {
                    Integral::Screened(ScreenedIntegral::scalar(mesh, mass, beyond))
                }
                None => Integral::Screened(ScreenedIntegral::new(mesh, h, mass, beyond)),
            };
            (
                h,
                Schrodinger::new(mesh, m, grid.x().recip(), self.tolerance).with_mass(mass),
                integral,
            )
        }));
        let mut emitted = vec![vec![0.0; sizes.len()]; harmonics.len()];
        let is_a_pair = self.setup.daughters.is_some();
        let (mut scatterings, instants) =
            (Scatterings::new(sizes.len(), is_a_pair), medium.on(steps));
        let stages = &[false, true][..=usize::from(is_a_pair)];
        let screenings = Screenings::new(self.setup, &instants).map(|few| {
            (Vec::from_iter(stages.iter().map(|&is_forming| few.samples(is_forming, sizes))), few)
        });
        let mut last: Option<(f64, Real)> = None;
        for (span, instants) in steps.spans().zip(instants.chunks(STAGES)) {
            let (length, density) = (span.end - span.start, each_stage(|k| instants[k].density));
            for (&is_forming, dipoles) in
                stages.iter().zip([&mut scatterings.dipoles, &mut scatterings.forming])
            {
                if let Some((samples, few)) = &screenings {
                    dipoles.fill([0.0; STAGES]);
                    let all = MatMut::of_columns(dipoles.as_flattened_mut(), STAGES);
                    let samples = samples[usize::from(is_forming)].as_ref();
                    add_product(all, few.weights(instants).as_ref(), samples);
                } else if last.is_none() || medium.has_thermal_screening() {
                    for (&z, v) in sizes.iter().zip(dipoles) {
                        self.setup.dipoles(is_forming, z, instants, v);
                    }
                }
            }
            // In a brick, most steps can reuse the scatterings of the step before.
            if !last.is_some_and(|last| is_as_long(last.0, length) && last.1 == density) {
                let felt = if *resummed { density } else { [0.0; STAGES] };
                scatterings.renew(length, &felt, &density.map(|n| 2.0 * grid.x() * n), absorption);
                last = Some((length, density));
            }
            let [plain, per_m] = self.source(&span);
            for ((h, solver, integral), emitted) in solvers.iter_mut().zip(&mut emitted) {
                let m = [f64::from(*h + 1); STAGES];
                let mut source =
                    Source { first: plain.first, values: plain.values.clone(), ..plain };
                for (sum, part) in source.values.iter_mut().zip(&per_m.values) {
                    *sum = sum.plus(&part.scaled(&m));
                }
                let chi =
                    solver.step(length, &scatterings.potential[..mesh.nodes.len()], &source)?;
                match integral {
                    Integral::Plain(own) => self.scatter(*h, own, chi, &scatterings, emitted),
                    Integral::Screened(own) => scatterings.scatter_screened(*h, own, chi, emitted),
                }
            }
        }
        let work = Work {
            nodes: harmonics.len() * mesh.nodes.len(),
            steps: harmonics.len() * steps.count(),
            sweeps: solvers.iter().map(|(_, solver, _)| solver.sweeps).sum(),
        };
        Ok((emitted, work))
    }

    /// Returns the weak form of the source, S exp(iλ) [φ′(b) + i d φ(b) + m φ(b)/b] or for R just 2φ′(0), as
    /// the part without m and the coefficient of m. The source is projected onto the step's polynomials,
    /// element by element as the antenna grows across the mesh.
    fn source(&self, span: &Range<f64>) -> [Source; 2] {
        let Self { setup: Setup { grid, decoherence, lifetime, .. }, mesh, .. } = self;
        let Some(antenna) = grid.antenna() else {
            let source = if self.flips_spin() { scalar_source() } else { point_source(mesh) };
            return [source, Source::default()];
        };
        let (speed, stages, end) =
            (antenna.size(), Gauss::with(STAGES), span.end.min(lifetime.until));
        let step_weights: Vec<f64> = stages.on(span).map(|(_, weight)| weight).collect();
        let [inner, outer] =
            [span.start, end.max(span.start)].map(|s| mesh.panels.locate(speed * s));
        let (first, last) = (mesh.indices(inner).start, mesh.indices(outer).end);
        let zeros = || vec![Complex::default(); last - first];
        let mut source = [(); 2].map(|()| Source { first, values: zeros(), ..Source::default() });
        for element in inner..=outer {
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
                    * c64::cis(antenna.carrier() * s);
                let shares: Real = from_fn(|k| in_time[(i, k)] / step_weights[k]);
                // The basis functions add up to 1, so their slopes add up to zero.
                let total = Complex::constant(carrier * c64::new(0.0, antenna.momentum()));
                source[0].total = source[0].total.plus(&total.scaled(&shares));
                for (j, node) in mesh.indices(element).enumerate() {
                    let amounts = [
                        carrier * c64::new(slopes[(i, j)], antenna.momentum() * values[(i, j)]),
                        carrier * (values[(i, j)] / (speed * s)),
                    ];
                    for (part, amount) in source.iter_mut().zip(amounts) {
                        let sum = &mut part.values[node - first];
                        *sum = sum.plus(&Complex::constant(amount).scaled(&shares));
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
        chi: &[Complex],
        scatterings: &Scatterings,
        emitted: &mut [f64],
    ) {
        let (is_odd, sign) = selected_part(h);
        let (degree, last) = (self.mesh.panels.order(), carried.len());
        fused(
            #[inline(always)]
            |fma| {
                // Tₕχ and Tₕ(vχ), and χ and vχ within an element.
                let [mut plain, mut weighted] = [[0.0; STAGES]; 2];
                let mut own = vec![[[0.0; STAGES]; 2]; degree + 1];
                let ordered =
                    |index: usize, count: usize| if *is_inward { count - 1 - index } else { index };
                for element in 0..last / degree {
                    let first = ordered(element, last / degree) * degree;
                    for ((own, chi), v) in
                        own.iter_mut().zip(&chi[first..]).zip(&scatterings.forming()[first..])
                    {
                        let part = if is_odd { &chi.re } else { &chi.im };
                        *own = [*part, each_stage(|k| part[k] * v[k])];
                    }
                    for index in 0..degree {
                        let gap = first + ordered(index, degree);
                        let [mut added, mut scattered] = [[0.0; STAGES]; 2];
                        for (&weight, own) in weights[gap * (degree + 1)..].iter().zip(&own) {
                            added = each_stage(|k| fma.mul_add(weight, own[0][k], added[k]));
                            scattered =
                                each_stage(|k| fma.mul_add(weight, own[1][k], scattered[k]));
                        }
                        let left = carried[gap];
                        plain = each_stage(|k| fma.mul_add(left, plain[k], added[k]));
                        weighted = each_stage(|k| fma.mul_add(left, weighted[k], scattered[k]));
                        let node = if *is_inward { gap } else { gap + 1 };
                        scatterings.add(fma, node, emitted, sign, [&plain, &weighted]);
                    }
                }
                for node in (last + 1..self.sizes.len()).filter(|_| !is_inward) {
                    let factor = sign * (self.sizes[last] / self.sizes[node]).powi(-h);
                    scatterings.add(fma, node, emitted, factor, [&plain, &weighted]);
                }
            },
        );
    }
}

/// Returns R or C at each of `momenta`.
pub fn transform(dipoles: &Dipoles, momenta: impl Iterator<Item = f64> + Clone) -> Vec<f64> {
    let mesh = mesh(&dipoles.grid);
    let weights = mesh.masses.iter().zip(&dipoles.values).map(|(mass, value)| mass * value.re);
    let weights = Vec::from_iter(weights);
    let within = momenta.clone().map(|k| bessel_sum(k, &mesh.nodes, &weights));
    let Some(tail) = tail(&dipoles.grid, &mesh) else { return within.collect() };
    let beyond =
        Harmonics::of_mean(tail, &dipoles.smooth).mean_transforms(momenta, mesh.panels.end());
    within.zip(beyond).map(|(within, beyond)| within + beyond).collect()
}
