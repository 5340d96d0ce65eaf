//! The gluon's formation, which gives R and C. It is the paper's `eq:C-term`, with the kernel
//! `eq:kernel` and the broadening `eq:broadening` in position space:
//!
//! ```text
//! ∂ₛχ  = (i/x)(χ″ + χ′/z − χ/z²) − n v χ + source
//! F(z) = Re 2ix ∫ds n P(z,s) ∫_z^∞ dz′ [v(z′) − v(z)] χ(z′,s)
//! C(K) = ∫ z dz J₀(Kz) F(z)
//! ```

use std::array::from_fn;
use std::ops::Range;

use faer::{Mat, c64};

use super::setup::{Dipoles, Setup, smallest_size};
use crate::error::Error;
use crate::numerics::elements::Elements;
use crate::numerics::gauss::{Gauss, tail_table};
use crate::numerics::panels::{Panels, edges_by_density};
use crate::numerics::schrodinger::{Complex, Real, STAGES, Schrodinger, ZERO};
use crate::numerics::simd::vectorised;
use crate::numerics::special::bessel_pair;
use crate::refinement::work::Work;
use crate::resolution::grid::{Grid, PER_E_FOLD, Shape};
use crate::resolution::time_steps::{FEWEST_STEPS, STEPS_PER_LEVEL, TimeSteps};

/// The radians of the chirp that a step follows at the lowest level, and the number of levels in
/// which the steps double.
const PHASE_PER_STEP: u32 = 7;
const LEVELS_TO_DOUBLE: usize = 4;
/// F is a product of χ and J₀(Kz), so a mesh resolves somewhat more than the largest wavenumber.
const WAVENUMBER_MARGIN: f64 = 1.3;
/// The first step spans so many times of the damping, and the last so many times fewer.
const FIRST_STEP: f64 = 2.0;
const LAST_STEP: f64 = 4.0;
/// Rounding keeps the iteration from getting further.
const TIGHTEST_ITERATION: f64 = 1e-11;

fn time_steps(grid: &Grid) -> TimeSteps {
    let (Shape::Independent { chirp_phase, .. } | Shape::C { chirp_phase, .. }) = grid.shape else {
        unreachable!("A + B has no kernel")
    };
    // The degree in time is fixed, so a finer level takes more steps.
    let (level, needed) =
        (usize::from(grid.level.0), chirp_phase.div_ceil(PHASE_PER_STEP) as usize);
    TimeSteps {
        steps: (needed + needed * level / LEVELS_TO_DOUBLE).max(FEWEST_STEPS as usize)
            + STEPS_PER_LEVEL as usize * level,
        modes: STAGES,
    }
}

/// The time steps damp every wave that they cannot follow. So the mesh need only resolve the
/// others, and can end where the fastest of those has got to.
pub fn mesh(grid: &Grid) -> Elements {
    let (x, level, time_steps) = (grid.x(), grid.level, time_steps(grid));
    let (size, d) =
        grid.antenna().map_or((0.0, 0.0), |antenna| (antenna.size(), antenna.momentum()));
    let fastest = (x * time_steps.damped_phase()).sqrt();
    let end = size + 2.0 * fastest / x + level.e_folds() / (x * time_steps.steps as f64).sqrt();
    let (even, smallest) = (
        fastest.max(WAVENUMBER_MARGIN * (grid.top + d)) / level.panel_phase(),
        smallest_size(grid),
    );
    let edges = edges_by_density(&(0.0..end), |z| even.max(PER_E_FOLD / (z + smallest)));
    Elements::new(Panels::new(edges, level.order()))
}

/// F at the nodes of [`mesh`].
pub fn solve(setup: &Setup<'_>) -> Result<(Vec<f64>, Work), Error> {
    let Setup { grid, rate, medium, resummed, .. } = *setup;
    let (mesh, x, end) = (mesh(grid), grid.x(), medium.profile().end());
    let (size, turning) = grid.antenna().map_or((0.0, 0.0), |antenna| {
        (antenna.size(), antenna.phase() + antenna.size() * grid.top)
    });
    // Damping sets in, and broadening fades out, at about this rate.
    let scatters = resummed || setup.decoherence.is_some();
    let damping = if scatters {
        medium.opacity() / end * rate.dipole(size.max(2.0 / x.sqrt())).max(1.0)
    } else {
        0.0
    };
    let steps = time_steps(grid).across(
        0.0..end,
        medium.profile(),
        grid.level,
        FIRST_STEP / damping.max(size),
        turning.max(LAST_STEP * damping),
    );

    let mut solver = Schrodinger::new(
        &mesh,
        x.recip(),
        grid.level.iteration_tolerance().max(TIGHTEST_ITERATION),
    );
    let (mut dipoles, mut emitted) =
        (vec![[0.0; STAGES]; mesh.nodes.len()], vec![0.0; mesh.nodes.len()]);
    for (step, span) in steps.spans().enumerate() {
        let (times, length) = (&steps.nodes()[steps.indices(step)], span.end - span.start);
        if step == 0 || medium.has_thermal_screening() {
            let fill = setup.dipoles(times);
            mesh.nodes.iter().zip(&mut dipoles).for_each(|(&z, values)| fill(z, values));
        }
        let density: Real = from_fn(|k| medium.density(times[k]));
        let felt = if resummed { density } else { [0.0; STAGES] };
        let potential: Vec<Real> = dipoles.iter().map(|v| from_fn(|k| felt[k] * v[k])).collect();
        let chi = solver.step(length, &potential, &source(setup, &mesh, &span))?;
        let weights = from_fn(|k| -2.0 * x * density[k] * steps.weights()[step * STAGES + k]);
        broaden(
            &mut emitted,
            &last_scattering(&mesh, &dipoles, &chi),
            &weights,
            &potential,
            length,
        );
    }
    Ok((emitted, Work { nodes: mesh.nodes.len(), steps: steps.count(), sweeps: solver.sweeps }))
}

/// The weak form of the source, S exp(iλ) [φ′(b) + φ(b)/b + i d φ(b)] or for R just 2φ′(0). It is
/// projected onto the step's polynomials, element by element as the antenna grows across them.
fn source(setup: &Setup<'_>, mesh: &Elements, span: &Range<f64>) -> Vec<Complex> {
    let mut source = vec![ZERO; mesh.nodes.len()];
    let Some(antenna) = setup.grid.antenna() else {
        let [_, slopes] = mesh.basis(0, &[0.0]);
        source
            .iter_mut()
            .zip(slopes.row(0).iter())
            .for_each(|([re, _], slope)| *re = [2.0 * slope; STAGES]);
        return source;
    };
    let (speed, stages) = (antenna.size(), Gauss::with(STAGES));
    let step_weights: Vec<f64> = stages.on(span).map(|(_, weight)| weight).collect();
    for element in mesh.panels.locate(speed * span.start)..=mesh.panels.locate(speed * span.end) {
        let sizes = mesh.panels.span(element);
        let inside = span.start.max(sizes.start / speed)..span.end.min(sizes.end / speed);
        let (times, weights): (Vec<f64>, Vec<f64>) =
            Gauss::with(mesh.panels.order() / 2 + STAGES + 2).on(&inside).unzip();
        let [values, slopes] =
            mesh.basis(element, &Vec::from_iter(times.iter().map(|s| speed * s)));
        let in_time = stages.lagrange_table(span, &times);
        for (i, (&s, weight)) in times.iter().zip(weights).enumerate() {
            let carrier = weight
                * setup.decoherence.map_or(1.0, |decoherence| decoherence.at(s))
                * c64::cis(antenna.phase() * s);
            let shares: Real = from_fn(|k| in_time[(i, k)] / step_weights[k]);
            for (j, [re, im]) in source[mesh.indices(element)].iter_mut().enumerate() {
                let amount = carrier
                    * c64::new(
                        slopes[(i, j)] + values[(i, j)] / (speed * s),
                        antenna.momentum() * values[(i, j)],
                    );
                for k in 0..STAGES {
                    re[k] += shares[k] * amount.re;
                    im[k] += shares[k] * amount.im;
                }
            }
        }
    }
    source
}

/// Im ∫_z^∞ dz′ [v(z′) − v(z)] χ(z′), at every node and stage.
fn last_scattering(mesh: &Elements, dipoles: &[Real], chi: &[Complex]) -> Vec<Real> {
    let mut result = vec![[0.0; STAGES]; chi.len()];
    vectorised(
        #[inline(always)]
        || {
            let mut beyond = [[0.0; STAGES]; 2];
            for element in (0..mesh.panels.count()).rev() {
                let (nodes, half, outside) =
                    (mesh.indices(element), mesh.half_width(element), beyond);
                for (i, node) in nodes.clone().enumerate().rev().skip(1) {
                    let [mut plain, mut weighted] = outside;
                    for (j, (v, [_, im])) in
                        dipoles[nodes.clone()].iter().zip(&chi[nodes.clone()]).enumerate()
                    {
                        let weight = half * mesh.tails[(i, j)];
                        for k in 0..STAGES {
                            plain[k] += weight * im[k];
                            weighted[k] += weight * im[k] * v[k];
                        }
                    }
                    for k in 0..STAGES {
                        result[node][k] = weighted[k] - dipoles[node][k] * plain[k];
                    }
                    beyond = [plain, weighted];
                }
            }
        },
    );
    result
}

/// Carries F across a step of this `length`, and adds what is `scattered` at its stages.
fn broaden(
    emitted: &mut [f64],
    scattered: &[Real],
    weights: &Real,
    potential: &[Real],
    length: f64,
) {
    let rule = Gauss::with(STAGES);
    let tails: Mat<f64> =
        tail_table(&[&rule.nodes[..], &[-1.0]].concat(), &rule.to_modes) * (0.5 * length);
    let tails: [Real; STAGES + 1] = from_fn(|start| from_fn(|k| tails[(start, k)]));
    let (mut known, mut survivals) = ([0.0; STAGES], [1.0; STAGES + 1]);
    for ((emitted, scattered), potential) in emitted.iter_mut().zip(scattered).zip(potential) {
        if *potential != known {
            let loss = |tail: &Real| {
                tail.iter().zip(potential).map(|(weight, rate)| weight * rate).sum::<f64>()
            };
            (known, survivals) =
                (*potential, tails.each_ref().map(|tail| (-loss(tail).max(0.0)).exp()));
        }
        *emitted = *emitted * survivals[STAGES]
            + (0..STAGES).map(|k| weights[k] * survivals[k] * scattered[k]).sum::<f64>();
    }
}

/// R or C at each of `momenta`.
pub fn transform(dipoles: &Dipoles, momenta: impl Iterator<Item = f64>) -> Vec<f64> {
    let mesh = mesh(&dipoles.grid);
    let terms = || mesh.nodes.iter().zip(&mesh.masses).zip(&dipoles.values);
    momenta
        .map(|k| terms().map(|((z, mass), value)| mass * value.re * bessel_pair(k * z)[0]).sum())
        .collect()
}
