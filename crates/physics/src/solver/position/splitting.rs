//! A splitting at any fraction of the energy, over all angles. It is the [formation](super::formation)
//! of one emitter's gluon, with a mass and the cross-section of three partons:
//!
//! ```text
//! ∂ₜχ    = (i/x)(χ″ + χ′/r − χ/r² − M²χ) − n v₃ χ + source
//! dΓ/dz  = α_s (2P(z)/πx) Re i ∫dr n v₃ χ Mr K₁(Mr)
//! ```
//!
//! A heavy quark's spin flip adds a wave without the term χ/r², whose weight is m² (P̃/P) r K₀(Mr).

use std::array::from_fn;
use std::ops::Range;

use num_complex::Complex64 as c64;

use super::formation::{TIGHTEST_ITERATION, point_source, scalar_source};
use crate::error::Error;
use crate::model::medium::Instant;
use crate::model::splitting::ThreeBody;
use crate::numerics::dense::dot;
use crate::numerics::elements::Elements;
use crate::numerics::gauss::{Gauss, tail_table, to_unit};
use crate::numerics::level::Level;
use crate::numerics::schrodinger::{Schrodinger, Source};
use crate::numerics::special::modified_pair;
use crate::numerics::stages::{Complex, Real, STAGES};
use crate::refinement::work::Work;
use crate::resolution::splitting::{Course, stationary_mesh};

/// A step is halved until the last Legendre modes of the rate are below this share of the accuracy.
/// Where those come from corners within it, and only its integral is read, they enter squared.
const ROUGHNESS: f64 = 0.1;
/// How often that is done at most, at the lowest level. Only a jump of the density needs many.
const HALVINGS: u8 = 6;
/// No scale is below this share of the last. The oscillator's early rate is a tiny rest of terms that cancel.
const SMALLEST_SCALE: f64 = 0.01;

/// The equation on one mesh.
struct Equation<'a> {
    body: &'a ThreeBody,
    mesh: &'a Elements,
    waves: Vec<Wave<'a>>,
    /// v₃
    dipoles: Vec<Real>,
}

/// χ with or without a spin flip.
struct Wave<'a> {
    solver: Schrodinger<'a>,
    source: Source,
    /// The weights of the integral over r that gives the rate.
    weights: Vec<f64>,
}

impl<'a> Equation<'a> {
    fn new(body: &'a ThreeBody, mesh: &'a Elements, level: Level) -> Self {
        let tolerance = level.iteration_tolerance().max(TIGHTEST_ITERATION);
        let weight = |(&size, mass): (&f64, &f64)| match body.mass * size {
            _ if size == 0.0 => 0.0,
            0.0 => body.vertex() * mass / size,
            product => body.vertex() * mass * body.mass * modified_pair(product)[1],
        };
        let flipped = |(&size, mass): (&f64, &f64)| match size {
            0.0 => 0.0,
            _ => body.vertex() * mass * body.flip * modified_pair(body.mass * size)[0],
        };
        let wave = |m: i32, source: Source, weight: &dyn Fn((&f64, &f64)) -> f64| Wave {
            solver: Schrodinger::new(mesh, m, body.x.recip(), tolerance).with_mass(body.mass),
            source,
            weights: mesh.nodes.iter().zip(&mesh.masses).map(weight).collect(),
        };
        let mut waves = vec![wave(1, point_source(mesh), &weight)];
        waves.extend((body.flip > 0.0).then(|| wave(0, scalar_source(), &flipped)));
        Self {
            waves,
            dipoles: mesh.nodes.iter().map(|&size| [body.dipole(size); STAGES]).collect(),
            body,
            mesh,
        }
    }

    /// Takes a step of this `length`, whose stages are `instants`. Gives the integral over r at them:
    /// its real part, which is the rate over n, and its imaginary part.
    fn step(
        &mut self,
        length: f64,
        instants: &[Instant],
        absorption: &[f64],
    ) -> Result<Complex, Error> {
        let ThreeBody { medium, resummed, .. } = self.body;
        if medium.has_thermal_screening() {
            let screening: Real = from_fn(|k| instants[k].screening);
            for (size, dipoles) in self.mesh.nodes.iter().zip(&mut self.dipoles) {
                *dipoles = screening.map(|mass| self.body.dipole(mass * size));
            }
        }
        let felt: Real = from_fn(|k| if *resummed { instants[k].density } else { 0.0 });
        let potential = |(v, absorbed): (&Real, &f64)| from_fn(|k| felt[k] * v[k] + absorbed);
        let potential = Vec::from_iter(self.dipoles.iter().zip(absorption).map(potential));
        let mut sums = Complex::default();
        for Wave { solver, source, weights } in &mut self.waves {
            let chi = solver.step(length, &potential, source)?;
            for ((weight, v), Complex { re, im }) in weights.iter().zip(&self.dipoles).zip(chi) {
                for k in 0..STAGES {
                    sums.re[k] -= weight * v[k] * im[k];
                    sums.im[k] += weight * v[k] * re[k];
                }
            }
        }
        Ok(sums)
    }

    fn states(&self) -> Vec<Vec<c64>> {
        self.waves.iter().map(|wave| wave.solver.state.clone()).collect()
    }

    fn restore(&mut self, states: Vec<Vec<c64>>) {
        self.waves.iter_mut().zip(states).for_each(|(wave, state)| wave.solver.state = state);
    }
}

/// dΓ/dz per α_s in a brick that has always been there, which is one step of infinite length.
pub fn stationary(body: &ThreeBody, level: Level) -> Result<f64, Error> {
    if body.medium.opacity() == 0.0 {
        return Ok(0.0);
    }
    let mesh = stationary_mesh(body, level);
    let mut equation = Equation::new(body, &mesh, level);
    let sums = equation.step(
        f64::INFINITY,
        &body.medium.across(&(0.0..1.0), STAGES),
        &vec![0.0; mesh.nodes.len()],
    )?;
    Ok(body.medium.opacity() * sums.re[0])
}

/// dI/dz up to one time and dΓ/dz at it, per α_s, or a measure of each.
pub type Pair = [f64; 2];

#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub values: Pair,
    /// ∫dt |dΓ/dz| and the largest |dΓ/dz| up to that time, to which the tolerance refers.
    pub scales: Pair,
    /// What the polynomial of its step may be off by.
    pub roughness: Pair,
    /// The size of their imaginary parts. It is that of the terms which cancel in the real ones.
    pub cancelled: Pair,
}

/// The rate in one step, and what came before it.
struct Stretch {
    span: Range<f64>,
    /// At the stages: the rate over n, which has none of the density's corners, and the rate.
    per_density: Real,
    rates: Real,
    cancelled: Real,
    before: Moment,
}

impl Stretch {
    /// The larger of the last two Legendre modes.
    fn roughness(&self, densest: f64) -> f64 {
        let mode = |m: usize| dot(Gauss::with(STAGES).to_modes.column(m), &self.per_density);
        densest * mode(STAGES - 1).abs().max(mode(STAGES - 2).abs())
    }

    fn at(&self, time: f64, density: f64) -> Moment {
        let (rule, unit) = (Gauss::with(STAGES), to_unit(&self.span, time));
        let (later, half) =
            (tail_table(&[unit], &rule.to_modes), 0.5 * (self.span.end - self.span.start));
        let weights: Real = from_fn(|k| half * (rule.weights[k] - later[(0, k)]));
        let rate = density * rule.interpolate(&self.per_density, unit);
        let earlier = self.rates.iter().zip(&rule.nodes).filter(|(_, node)| **node <= unit);
        let (Moment { values, scales, cancelled, .. }, roughness) =
            (self.before, self.roughness(density));
        Moment {
            values: [values[0] + dot(&weights, &self.rates), rate],
            scales: [
                scales[0] + dot(&weights, &self.rates.map(f64::abs)).abs(),
                earlier
                    .fold(scales[1].max(rate.abs()), |largest, (rate, _)| largest.max(rate.abs())),
            ],
            roughness: [roughness * half / STAGES as f64, roughness],
            cancelled: [
                cancelled[0] + dot(&weights, &self.cancelled).abs(),
                if density > 0.0 { rule.interpolate(&self.cancelled, unit).abs() } else { 0.0 },
            ],
        }
    }
}

/// At each of `times`, in any order. Nothing is emitted before the start or after the medium's end.
pub fn evolve(body: &ThreeBody, times: &[f64], level: Level) -> Result<(Vec<Moment>, Work), Error> {
    let (medium, end) = (&body.medium, body.medium.profile().end());
    let inside = Vec::from_iter(times.iter().filter(|&&time| time > 0.0).map(|time| time.min(end)));
    if inside.is_empty() {
        return Ok((vec![Moment::default(); times.len()], Work::default()));
    }
    let course = Course::new(body, &inside, level);
    let mut equation = Equation::new(body, &course.mesh, level);
    let (mut stretches, mut before, mut steps) = (Vec::new(), Moment::default(), 0);
    for edges in course.times.windows(2) {
        let absorption = course.absorption(edges[1]);
        let halvings = if edges[1] < course.settled { 0 } else { HALVINGS + level.0 };
        let mut pending = vec![(edges[0]..edges[1], halvings)];
        while let Some((span, halvings)) = pending.pop() {
            let (middle, half) = (0.5 * (span.start + span.end), 0.5 * (span.end - span.start));
            let (state, stages) = (equation.states(), medium.across(&span, STAGES));
            let densities: Real = from_fn(|k| stages[k].density);
            let Complex { re: per_density, im: imaginary } =
                equation.step(2.0 * half, &stages, &absorption)?;
            let rates = from_fn(|k| densities[k] * per_density[k]);
            let cancelled = from_fn(|k| densities[k] * imaginary[k].abs());
            let stretch = Stretch { span: span.clone(), per_density, rates, cancelled, before };
            let after = stretch.at(span.end, densities.into_iter().fold(0.0, f64::max));
            steps += 1;
            let corner = medium.history().and_then(|table| table.corner_within(&span));
            let is_read = inside.iter().any(|&time| span.start < time && time <= span.end);
            let allowed = match corner.is_some() && !is_read {
                true => ROUGHNESS * level.accuracy().sqrt(),
                false => ROUGHNESS * level.accuracy(),
            };
            if halvings > 0 && after.roughness[1] > allowed * after.scales[1] {
                equation.restore(state);
                let (cut, left) =
                    corner.map_or((middle, halvings - 1), |corner| (corner, halvings));
                pending.extend([cut..span.end, span.start..cut].map(|part| (part, left)));
            } else {
                before = stretch.at(span.end, densities[STAGES - 1]);
                stretches.push(stretch);
            }
        }
    }
    let at =
        |&time: &f64| match stretches.partition_point(|stretch| stretch.span.end < time.min(end)) {
            _ if time == 0.0 => Moment::default(),
            step => stretches[step].at(time.min(end), medium.density(time)),
        };
    let sweeps = equation.waves.iter().map(|wave| wave.solver.sweeps).sum();
    let work = Work { nodes: course.mesh.nodes.len(), steps, sweeps };
    let mut moments = Vec::from_iter(times.iter().map(at));
    for Moment { scales, .. } in moments.iter_mut().filter(|moment| moment.scales[1] > 0.0) {
        *scales = [0, 1].map(|i| scales[i].max(SMALLEST_SCALE * before.scales[i]));
    }
    Ok((moments, work))
}
