//! Turns a curve's job into tasks.

use physics::model::problem::{Problem, Solver, Term};
use physics::resolution::plan::Part;

use super::curves::{Curve, Job};
use super::definition::Pipeline;
use super::graph::{TaskGraph, TaskId};
use crate::stages::g_broadening::GBroadening;
use crate::stages::h_initial::HSource;
use crate::stages::kernel_evolution::{KernelEvolution, Propagation};
use crate::stages::kind::Kind;
use crate::stages::pattern::{Partition, Pattern};
use crate::stages::position::PositionTerm;
use crate::stages::rate_harmonics::RateHarmonics;
use crate::stages::smed::Smed;
use crate::stages::spectrum::Spectrum;

/// Adds tasks to the graph, each under the stage that the pipeline declares for it.
pub struct Expander<'a> {
    pub pipeline: &'a Pipeline,
    pub graph: TaskGraph,
    /// For each stage whose inner tables are wanted, the tasks that were asked of it.
    pub asked: Vec<Option<Vec<TaskId>>>,
}

impl Expander<'_> {
    /// Adds what `stage` needs for `curve`. Returns the task of its result, for kinds that have one.
    pub fn add(&mut self, stage: usize, curve: &Curve) -> Option<TaskId> {
        // The inner tables are those of the curves that the user asked for.
        let hidden = curve.is_degraded.then(|| std::mem::take(&mut self.asked));
        let result = self.add_job(stage, &curve.job);
        self.asked.extend(hidden.into_iter().flatten());
        result
    }

    fn add_job(&mut self, stage: usize, job: &Job) -> Option<TaskId> {
        let (problem, alpha_s, angles, azimuths, plan) = match job {
            Job::Smed(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::OutOfCone(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::SingleEmitter(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::PaperG(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::PaperF(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::Solve { problem, alpha_s, angles, azimuths, plan } => {
                (problem, *alpha_s, angles.clone(), azimuths, plan)
            }
        };
        let kind = self.pipeline.stages[stage].kind;
        let on_grids =
            if kind.is_result() { self.pipeline.input(stage, Kind::GBroadening) } else { stage };
        let inputs: Vec<TaskId> = plan
            .parts()
            .into_iter()
            .filter_map(|part| self.on_grid(on_grids, problem, part))
            .collect();
        let solves = Spectrum {
            problem: problem.clone(),
            alpha_s,
            angles,
            coarse: plan.coarse,
            azimuth: plan.azimuth,
        };
        kind.is_result().then(|| match azimuths.clone() {
            Some(azimuths) => self.graph.add(stage, Pattern { solves, azimuths }, &inputs),
            None if kind == Kind::Partition => self.graph.add(stage, Partition(solves), &inputs),
            None => self.graph.add(stage, solves, &inputs),
        })
    }

    /// The task that `stage` has for one solve, if that needs such a stage.
    fn on_grid(
        &mut self,
        stage: usize,
        problem: &Problem,
        part @ (grid, harmonic): Part,
    ) -> Option<TaskId> {
        let (kind, term) = (self.pipeline.stages[stage].kind, grid.term());
        let Problem { rate, method, medium, antenna, .. } = problem;
        let is_position = problem.solver() == Solver::Position;
        let applies = match kind {
            Kind::Smed => term != Term::Independent && method.decoheres(),
            Kind::RateHarmonics => !is_position,
            Kind::HInitial => {
                !is_position && term == Term::Ab && medium.profile().breaks(grid.level).is_empty()
            }
            Kind::KernelEvolution => term != Term::Ab,
            Kind::GBroadening if is_position && term != Term::Ab => {
                return self.on_grid(
                    self.pipeline.input(stage, Kind::KernelEvolution),
                    problem,
                    part,
                );
            }
            _ => true,
        };
        if !applies {
            return None;
        }
        // The C term's S_med is already in its kernel.
        let needed = kind
            .needs()
            .iter()
            .filter(|&&input| (kind, input) != (Kind::GBroadening, Kind::Smed) || term == Term::Ab);
        let mut inputs: Vec<TaskId> = needed
            .filter_map(|&input| self.on_grid(self.pipeline.input(stage, input), problem, part))
            .collect();

        if kind == Kind::RateHarmonics && harmonic.is_some() {
            inputs.extend(self.on_grid(stage, problem, (grid, None)));
        }

        let harmonics = || RateHarmonics {
            rate: rate.closed_form().expect("the plan has checked the rate"),
            grid,
            harmonic,
        };
        let (rate, medium, resummed) = (rate.clone(), medium.clone(), method.resums());
        let id = match kind {
            Kind::Smed => {
                self.graph.add(stage, Smed { rate, medium, rc: antenna.rc(), times: None }, &inputs)
            }
            _ if is_position => {
                self.graph.add(stage, PositionTerm { rate, medium, grid, resummed }, &inputs)
            }
            Kind::HInitial => self.graph.add(stage, HSource(harmonics()), &inputs),
            Kind::KernelEvolution => self.graph.add(
                stage,
                KernelEvolution(Propagation { harmonics: harmonics(), medium, resummed }),
                &inputs,
            ),
            Kind::GBroadening => self.graph.add(
                stage,
                GBroadening(Propagation { harmonics: harmonics(), medium, resummed }),
                &inputs,
            ),
            _ => self.graph.add(stage, harmonics(), &inputs),
        };
        if let Some(Some(asked)) = self.asked.get_mut(stage) {
            asked.push(id);
        }
        Some(id)
    }
}
