//! What the observables at one gluon energy share: a problem, and the plan by which it is solved.

use serde::Serialize;

use super::azimuth::directions::ON_LEG;
use crate::model::problem::{Problem, Solver, Term};
use crate::numerics::special::FADED;
use crate::refinement::observable::Part;
use crate::refinement::step::Solve;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::grid::Grid;
use crate::resolution::lifetime::Lifetime;
use crate::resolution::plan::{Azimuth, Plan};
use crate::solver::position::expansion::Expansion;
use crate::solver::wiring;

#[derive(Clone, Serialize)]
pub struct Planned {
    pub problem: Problem,
    #[serde(flatten)]
    pub plan: Plan,
}

impl Planned {
    /// Makes the solver explicit, so that asking for the default solver gives the same key as not asking.
    pub fn new(problem: &Problem, plan: Plan) -> Self {
        Self { problem: problem.clone().with_solver(problem.solver()), plan }
    }

    pub fn parts(&self) -> Vec<Part> {
        let solve = |(grid, harmonic)| wiring::term(&self.problem, grid, harmonic);
        let solves = match (self.problem.solver(), self.plan.azimuth) {
            (Solver::Position, Some(azimuth)) => self.expansions(azimuth),
            _ => self.plan.terms().into_iter().map(solve).collect(),
        };
        solves.into_iter().map(Part::Solve).collect()
    }

    /// Returns the solves of position space, where one solve gives all harmonics of a term.
    fn expansions(&self, Azimuth { harmonics, with_averages }: Azimuth) -> Vec<Solve> {
        let Problem { rate, method, medium, antenna, .. } = &self.problem;
        let grids = self.plan.coarse.into_iter().flat_map(|grid| [grid, grid.finer()]);
        let expansion = |grid: Grid| {
            wiring::expansion(Expansion {
                rate: rate.clone(),
                medium: medium.clone(),
                method: *method,
                grid,
                harmonics: if grid.term() == Term::Independent { 0 } else { harmonics },
                lifetime: Lifetime::while_coherent(|_| 0.0, medium, grid.level),
                tail: FADED / ON_LEG,
                daughters: None,
                is_summed: false,
                early_ratio: 1,
                edge_phase: None,
            })
        };
        if !with_averages {
            return antenna
                .distinct_legs()
                .flat_map(|leg| grids.clone().map(move |grid| grid.for_leg(leg)))
                .map(expansion)
                .chain([wiring::survival(rate, medium, antenna.rc)])
                .collect();
        }
        let averages = grids.clone().map(|grid| wiring::term(&self.problem, grid, None));
        let mirrored = grids
            .filter(|grid| grid.term() == Term::C)
            .map(|grid| grid.for_leg(antenna.mirrored()));
        averages.chain(mirrored.map(expansion)).collect()
    }

    pub fn refined(
        &self,
        accuracies: impl Iterator<Item = Accuracy>,
        tolerance: f64,
    ) -> Option<Self> {
        let plan = self.plan.refined(&Vec::from_iter(accuracies), tolerance)?;
        Some(Self { problem: self.problem.clone(), plan })
    }

    pub fn cost(&self) -> f64 {
        self.plan.cost(&self.problem)
    }
}

/// Implements `parts`, `refined` and `cost` for an [`Observable`] with a field `planned`, whose rows have an
/// `accuracy`.
macro_rules! as_planned {
    () => {
        fn parts(&self) -> Vec<$crate::refinement::observable::Part> {
            self.planned.parts()
        }

        fn refined(&self, rows: &Self::Output, tolerance: f64) -> Option<Self> {
            let planned = self.planned.refined(rows.iter().map(|row| row.accuracy), tolerance)?;
            Some(Self { planned, ..self.clone() })
        }

        fn cost(&self) -> f64 {
            self.planned.cost()
        }
    };
}
pub(crate) use as_planned;
