//! The calculation in the paper's own order: G(K,τ;Q,s) first, then f_x backward from each s.
//!
//! This order needs a solve for every angle and every s, whereas [`spectrum`](crate::spectrum) needs one
//! solve in all. Use it to look at the two functions, or as a check.

use std::ops::Range;

use num_complex::Complex64 as c64;
use serde::Serialize;
use table::{BadColumn, Table};

use super::planned::Planned;
use super::spectrum::{AveragedSpectrum, Spectrum, SpectrumRow, of_samples};
use crate::error::{Error, Limit};
use crate::model::medium::{Instant, Medium};
use crate::model::potential::Potential;
use crate::model::problem::{Problem, Solver, Term, momentum_space};
use crate::model::rate::Rate;
use crate::numerics::dense::{column, dot, product};
use crate::numerics::estimate::Estimate;
use crate::numerics::exponential::decayed_sum;
use crate::numerics::gauss::Gauss;
use crate::numerics::level::Level;
use crate::numerics::matrix::{Mat, MatRef};
use crate::numerics::panels::{Panels, split};
use crate::numerics::stepper::{Coupling, Stepper};
use crate::refinement::levels::refine_levels;
use crate::refinement::observable::{Observable, Part};
use crate::refinement::step::{Inputs, Solve, Step};
use crate::refinement::work::Work;
use crate::resolution::grid::{Grid, Shape};
use crate::resolution::plan::BROADENING_REACH;
use crate::resolution::plan::Plan;
use crate::solver::decoherence::Decoherence;
use crate::solver::momentum::kernel::Kernel;
use crate::solver::momentum::operators::Operators;
use crate::solver::momentum::term::MomentumTerm;
use crate::solver::wiring;

/// The operators here are dense, which limits how much a grid may resolve.
#[doc(hidden)]
pub const FINAL_MOMENTUM: Limit = Limit::new("K", 1e-3..=100.0);
#[doc(hidden)]
pub const INITIAL_MOMENTUM: Limit = Limit::new("Q", 0.0..=100.0);
#[doc(hidden)]
pub const SCALED_MOMENTUM: Limit = Limit::new("nu", 0.0..=20.0);
const CHIRP: Limit = Limit::new("K²/x", 0.0..=400.0);
const SOURCE: Limit = Limit::new("x·Rc²·max(1, theta_over_dn)", 0.0..=200.0);

/// Scattering feeds f from larger ν, so f is resolved this far beyond the largest ν wanted.
const NEIGHBOURS: f64 = 4.0;
/// The lowest rung of the chirp's ladder.
const LEAST_CHIRP: u32 = 20;
/// Panels are graded down to `CLOSEST` times the local scale at Q = K, where HTL's G is discontinuous, and to
/// `SMALLEST` times the local scale at Q = 0, because the evolved function is f/Q².
const CLOSEST: f64 = 1.0 / 8.0;
const SMALLEST: f64 = 1.0 / 4.0;
/// The tightest tolerance that the iteration can reach, because of rounding.
const ROUNDING: f64 = 1e-14;

/// The operators on a grid that is built around one final momentum K.
struct Around {
    operators: Operators,
    /// The transposes of L₀ and G₀.
    l0: Mat,
    g0: Mat,
    coupling: Coupling,
    /// The weights that interpolate a function at K.
    at_k: Vec<f64>,
}

impl Around {
    fn new(rate: Potential, grid: &Grid, k: f64) -> Self {
        let closest = rate.is_singular().then_some(k.min(1.0) * CLOSEST);
        let smallest =
            grid.smallest_scale().min(k) * grid.level.accuracy().sqrt().sqrt() * SMALLEST;
        let operators = Operators::new(rate, grid.panels_around(k, closest, smallest));
        let panels = &operators.panels;
        let mut at_k = vec![0.0; panels.nodes().len()];
        for panel in [panels.locate(k) - 1, panels.locate(k)] {
            let basis = Gauss::with(panels.order()).lagrange_table(&panels.span(panel), &[k]);
            panels
                .indices(panel)
                .zip(basis.row(0))
                .for_each(|(node, share)| at_k[node] = 0.5 * share);
        }
        Self {
            l0: operators.broadening().to_dense().transpose(),
            g0: operators.last_scattering().to_dense().transpose(),
            coupling: operators.kernel_coupling(),
            at_k,
            operators,
        }
    }

    /// Returns G(K,τ;Q,s) at the nodes Q, given the `opacity` between s and τ. The evolution is
    /// `eq:broadening-evol-dimensionless`.
    fn g(&self, opacity: f64) -> Vec<f64> {
        let apply = |row: MatRef<'_>| product(self.l0.as_ref(), row);
        let row =
            decayed_sum(apply, self.operators.spectral_bound(), &[opacity], column(&self.at_k));
        let weights = product(self.g0.as_ref(), column(&row));
        let panels = &self.operators.panels;
        (0..row.len())
            .map(|i| weights[(i, 0)] / (panels.weights()[i] * panels.nodes()[i]))
            .collect()
    }

    /// Evolves ψ/Q², with ψ = f_x exp(−iν²(s − t)), backward across `times` by `eq:kernel-evol-averaged`, and
    /// returns ψ at the earliest time. `visit` gets each step with its Legendre series, in which time runs
    /// backward.
    fn backward(
        &self,
        kernel: &Kernel<'_>,
        times: Range<f64>,
        work: &mut Work,
        mut visit: impl FnMut(&Range<f64>, &Mat),
    ) -> Result<Vec<c64>, Error> {
        let (medium, level, modes) = (kernel.medium, kernel.grid.level, kernel.time_steps().modes);
        let (nodes, frequencies) = (self.operators.panels.nodes(), kernel.frequencies());
        let opacity = if kernel.resummed {
            medium.opacity() * medium.profile().share_left(times.end)
        } else {
            0.0
        };
        // The iteration's error is relative to the peak, which 1/Q² puts at the first node.
        let tolerance = (level.shared_error() * nodes[0].powi(2)).max(ROUNDING);
        let mut stepper =
            Stepper::new(&frequencies, kernel.resummed.then_some(&self.coupling), modes, tolerance);
        stepper.state =
            self.g(opacity).iter().zip(nodes).map(|(g, q)| (g / (q * q)).into()).collect();
        let no_source = Mat::zeros(nodes.len(), 2 * modes);
        let steps = (times.start < times.end).then(|| kernel.steps(times.clone()));
        let spans: Vec<Range<f64>> = steps.iter().flat_map(Panels::spans).collect();
        for span in spans.iter().rev() {
            let reversed = Vec::from_iter(kernel.densities(span).into_iter().rev());
            visit(span, &stepper.step(span, &reversed, &no_source)?);
        }
        work.add(Work { nodes: 0, steps: spans.len(), sweeps: stepper.sweeps });
        Ok(stepper.state.iter().zip(nodes).map(|(value, q)| value * (q * q)).collect())
    }
}

/// Returns R or C at one momentum: Re 2ix ∫ds n ∫dt ∫Q dQ ψ S Σ_coh, as in `eq:C0-spec` and `eq:C-spec`.
fn kernel_term(problem: &Problem, grid: &Grid, k: f64, work: &mut Work) -> Result<f64, Error> {
    let Problem { rate, method, medium, antenna, .. } = problem;
    let around = Around::new(rate.as_potential()?, grid, k);
    let operators = &around.operators;
    let decoherence = (grid.term() == Term::C && method.decoheres())
        .then(|| Decoherence::new(rate, medium, antenna.rc));
    let kernel = Kernel {
        grid,
        operators,
        medium,
        decoherence: decoherence.as_ref(),
        resummed: method.resums(),
    };
    let (panels, modes) = (&operators.panels, kernel.time_steps().modes);
    let measure: Vec<f64> =
        panels.nodes().iter().zip(panels.weights()).map(|(q, weight)| weight * q.powi(3)).collect();
    work.nodes += measure.len();

    let source_phase = grid.window().map_or(0.0, |_| antenna.phase() + antenna.size() * k);
    let count = 2 + (source_phase.max(k * k / antenna.x) / modes as f64) as usize;
    let edges = split(&(0.0..1.0), count).map(|span| span.end).chain([0.0, 0.25 / count as f64]);
    let last_scatterings =
        Panels::new(edges.chain(medium.breaks(grid.level, 0.0)).collect(), modes);
    let mut sum = 0.0;
    for Instant { time: s, weight, density, .. } in medium.on(&last_scatterings) {
        around.backward(&kernel, 0.0..s, work, |span, series| {
            let source = kernel.source(span);
            for mode in 0..modes {
                let imaginary = |i: usize| {
                    series[(i, mode)] * source[(i, modes + mode)]
                        + series[(i, modes + mode)] * source[(i, mode)]
                };
                let overlap =
                    (-1.0_f64).powi(mode as i32) * (span.end - span.start) / (2 * mode + 1) as f64;
                let pairs: Vec<f64> = (0..measure.len()).map(imaginary).collect();
                sum += weight * density * overlap * dot(&measure, &pairs);
            }
        })?;
    }
    Ok(-2.0 * antenna.x * sum)
}

/// Computes [`spectrum`](crate::spectrum) with the independent and the C term in the paper's order.
///
/// It serves K²/x up to 400, and x·R_c²·max(1, θ/δn) up to 200.
pub fn spectrum(
    problem: &Problem,
    alpha_s: f64,
    angles: &[f64],
    tolerance: f64,
) -> Result<Spectrum, Error> {
    let (problem, antenna) = (&problem.clone().with_solver(Solver::Momentum), &problem.antenna);
    for angle in angles {
        CHIRP.check(FINAL_MOMENTUM.check(angle * antenna.momentum())?.powi(2) / antenna.x)?;
        SOURCE.check(antenna.phase() * angle.max(1.0))?;
    }
    let alpha_s = Limit::COUPLING.check(alpha_s)?;
    let planned = Planned::new(problem, Plan::new(problem, angles, tolerance)?);
    Spectrum::of(
        InPaperOrder(AveragedSpectrum { planned, alpha_s, angles: angles.into() }),
        tolerance,
    )
}

#[derive(Serialize)]
struct InPaperOrder(AveragedSpectrum);

impl Observable for InPaperOrder {
    const NAME: &str = "spectrum_in_paper_order";
    type Output = Vec<SpectrumRow>;

    fn revision(&self) -> u32 {
        1
    }

    fn parts(&self) -> Vec<Part> {
        let (Planned { problem, plan }, angles) = (&self.0.planned, &self.0.angles);
        let part = |(grid, _): (Grid, _)| {
            let momenta = angles.iter().map(|angle| angle * problem.antenna.momentum()).collect();
            let usual = (grid.term() == Term::Ab).then(|| wiring::term(problem, grid, None));
            Part::Solve(Solve::new(SampledTerm { problem: problem.clone(), grid, momenta }, usual))
        };
        plan.terms().into_iter().map(part).collect()
    }

    fn combine(&self, parts: &Inputs<'_>) -> Result<Vec<SpectrumRow>, Error> {
        let AveragedSpectrum { planned, alpha_s, angles } = &self.0;
        of_samples(planned, *alpha_s, angles, &Vec::from_iter(parts.all().cloned()))
    }

    fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
        self.0.refined(rows, tolerance).map(Self)
    }
}

/// A term at given momenta. A + B has only one order of calculation, so it is interpolated from the input.
#[derive(Serialize)]
struct SampledTerm {
    problem: Problem,
    grid: Grid,
    momenta: Vec<f64>,
}

impl Step for SampledTerm {
    type Output = Vec<f64>;

    fn name(&self) -> &'static str {
        "term_in_paper_order"
    }

    fn revision(&self) -> u32 {
        2 + self.problem.medium.revision()
    }

    fn run(&self, inputs: &Inputs<'_>) -> Result<Vec<f64>, Error> {
        let mut work = Work::default();
        let at = |&k: &f64| match inputs.optional::<MomentumTerm>() {
            Some(term) => Ok(term.panels.interpolate(&term.values, k)),
            None => kernel_term(&self.problem, &self.grid, k, &mut work),
        };
        let values = self.momenta.iter().map(at).collect();
        inputs.count(work);
        values
    }

    fn store(&self, values: &Vec<f64>) -> Table {
        Table::default().with_numbers("value", values.clone())
    }

    fn read(&self, table: &Table) -> Result<Vec<f64>, BadColumn> {
        table.exactly("value", self.momenta.len()).map(<[f64]>::to_vec)
    }
}

/// Refines `values` to `tolerance`, on grids that resolve the phase q²/x up to `chirp`.
fn refine_function(
    x: f64,
    chirp: f64,
    top: f64,
    tolerance: f64,
    values: impl Fn(&Grid) -> Result<Vec<f64>, Error> + Send + Sync + 'static,
) -> Result<Vec<Estimate>, Error> {
    let shape = Shape::Independent { x, chirp_phase: LEAST_CHIRP + chirp as u32, mass: 0.0 };
    let at = move |level: Level| values(&Grid::new(shape, level, top.max(BROADENING_REACH)));
    refine_levels(tolerance, move |coarse| {
        let pairs = at(coarse)?.into_iter().zip(at(coarse.finer())?);
        Ok(pairs.map(|(coarse, fine)| Estimate::between(coarse, fine)).collect())
    })
}

/// Checks that `times` runs forward within the medium.
#[doc(hidden)]
pub fn check_times(times: &Range<f64>, [earlier, later]: [&'static str; 2]) -> Result<(), Error> {
    Limit::TIME.named(later).check(times.end)?;
    Limit::new(earlier, 0.0..=times.end).check(times.start).map(drop)
}

/// Computes the broadening function G(K,τ;Q,s) at each of `q`, for `times` = s..τ in units of L.
///
/// `tolerance` refers to the largest of the values. [`Convergence`](crate::Convergence) says whether it was met.
pub fn broadening(
    rate: &Rate,
    medium: &Medium,
    k: f64,
    times: Range<f64>,
    q: &[f64],
    tolerance: f64,
) -> Result<Vec<Estimate>, Error> {
    let rate = momentum_space(rate, medium)?;
    check_times(&times, ["s", "tau"])?;
    INITIAL_MOMENTUM.check_all(q)?;
    let top = q.iter().copied().fold(FINAL_MOMENTUM.check(k)?, f64::max);
    let profile = medium.profile();
    let opacity =
        medium.opacity() * (profile.share_left(times.start) - profile.share_left(times.end));
    let q = q.to_vec();
    refine_function(1.0, 0.0, top, tolerance, move |grid| {
        let around = Around::new(rate, grid, k);
        let g = around.g(opacity);
        Ok(q.iter().map(|&q| around.operators.panels.interpolate(&g, q)).collect())
    })
}

/// Computes the kernel function f_x(K;s;ν,t) at each of `nu`, for `times` = t..s in units of L.
///
/// Each item is the real and the imaginary part. `tolerance` is as in [`broadening`].
pub fn kernel(
    rate: &Rate,
    medium: &Medium,
    x: f64,
    k: f64,
    times: Range<f64>,
    nu: &[f64],
    tolerance: f64,
) -> Result<Vec<[Estimate; 2]>, Error> {
    let rate = momentum_space(rate, medium)?;
    check_kernel(x, k)?;
    check_times(&times, ["t", "s"])?;
    SCALED_MOMENTUM.check_all(nu)?;
    let fastest = nu.iter().copied().fold(k / x.sqrt(), f64::max);
    let (chirp, medium, nu) = ((fastest + NEIGHBOURS).powi(2), medium.clone(), nu.to_vec());
    let parts = refine_function(x, chirp, fastest * x.sqrt(), tolerance, move |grid| {
        let around = Around::new(rate, grid, k);
        let kernel = Kernel {
            grid,
            operators: &around.operators,
            medium: &medium,
            decoherence: None,
            resummed: true,
        };
        let psi = around.backward(&kernel, times.clone(), &mut Work::default(), |_, _| ())?;
        let (re, im): (Vec<f64>, Vec<f64>) = psi.iter().map(|value| (value.re, value.im)).unzip();
        let at = |&nu: &f64| {
            let [re, im] =
                [&re, &im].map(|part| around.operators.panels.interpolate(part, nu * x.sqrt()));
            let f = c64::new(re, im) * c64::cis(nu * nu * (times.end - times.start));
            [f.re, f.im]
        };
        Ok(nu.iter().flat_map(at).collect())
    })?;
    Ok(parts.as_chunks().0.to_vec())
}

#[doc(hidden)]
pub fn check_kernel(x: f64, k: f64) -> Result<(), Error> {
    CHIRP.check(FINAL_MOMENTUM.check(k)?.powi(2) / Limit::ENERGY.check(x)?).map(drop)
}
