//! Turns a curve's job into tasks.

use super::curves::Job;
use super::definition::Pipeline;
use super::graph::{TaskGraph, TaskId};
use crate::physics::grid::Grid;
use crate::physics::problem::Term;
use crate::stages::g_broadening::GBroadening;
use crate::stages::h_initial::HSource;
use crate::stages::kernel_evolution::{KernelEvolution, Propagation};
use crate::stages::kind::Kind;
use crate::stages::position::PositionTerm;
use crate::stages::rate_harmonics::RateHarmonics;
use crate::stages::smed::Smed;
use crate::stages::spectrum::Spectrum;
use crate::{Problem, Solver};

/// Adds tasks to the graph, each under the stage that the pipeline declares for it.
pub struct Expander<'a> {
    pub pipeline: &'a Pipeline,
    pub graph: TaskGraph,
    /// For each stage whose inner tables are wanted, the tasks that were asked of it.
    pub asked: Vec<Option<Vec<TaskId>>>,
}

impl Expander<'_> {
    /// Adds what `stage` needs for `job`. Returns the task of its result, for kinds that have one.
    pub fn add(&mut self, stage: usize, job: &Job) -> Option<TaskId> {
        let (problem, alpha_s, angles, plan) = match job {
            Job::Smed(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::SingleEmitter(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::PaperG(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::PaperF(task) => return Some(self.graph.add(stage, task.clone(), &[])),
            Job::Solve { problem, alpha_s, angles, plan } => {
                (problem, *alpha_s, angles.clone(), plan)
            }
        };
        let grids = Term::ALL.map(|term| plan.grids(term));
        let is_spectrum = self.pipeline.stages[stage].kind == Kind::Spectrum;
        let on_grids =
            if is_spectrum { self.pipeline.input(stage, Kind::GBroadening) } else { stage };
        let inputs: Vec<TaskId> = grids
            .as_flattened()
            .iter()
            .filter_map(|grid| self.on_grid(on_grids, problem, grid))
            .collect();
        is_spectrum.then(|| {
            self.graph.add(
                stage,
                Spectrum { problem: problem.clone(), alpha_s, angles, coarse: plan.coarse },
                &inputs,
            )
        })
    }

    /// The task that `stage` has for one term on one grid, if that term needs such a stage.
    fn on_grid(&mut self, stage: usize, problem: &Problem, grid: &Grid) -> Option<TaskId> {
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
                    grid,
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
        let inputs: Vec<TaskId> = needed
            .filter_map(|&input| self.on_grid(self.pipeline.input(stage, input), problem, grid))
            .collect();

        let harmonics = || RateHarmonics {
            rate: rate.closed_form().expect("the plan has checked the rate"),
            grid: *grid,
        };
        let (rate, medium, resummed) = (rate.clone(), medium.clone(), method.resums());
        let id = match kind {
            Kind::Smed => {
                self.graph.add(stage, Smed { rate, medium, rc: antenna.rc(), times: None }, &inputs)
            }
            _ if is_position => {
                self.graph.add(stage, PositionTerm { rate, medium, grid: *grid, resummed }, &inputs)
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
        if let Some(asked) = &mut self.asked[stage] {
            asked.push(id);
        }
        Some(id)
    }
}
