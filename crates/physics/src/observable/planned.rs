//! What the observables at one gluon energy share: a problem, and the plan by which it is solved.

use serde::Serialize;

use crate::model::problem::Problem;
use crate::refinement::observable::Part;
use crate::resolution::accuracy::Accuracy;
use crate::resolution::plan::Plan;
use crate::solver::wiring;

#[derive(Clone, Serialize)]
pub struct Planned {
    pub problem: Problem,
    #[serde(flatten)]
    pub plan: Plan,
}

impl Planned {
    /// The solver is always named, so that naming the usual one changes no key.
    pub fn new(problem: &Problem, plan: Plan) -> Self {
        Self { problem: problem.clone().with_solver(problem.solver()), plan }
    }

    pub fn parts(&self) -> Vec<Part> {
        let solve = |(grid, harmonic)| Part::Solve(wiring::term(&self.problem, grid, harmonic));
        self.plan.terms().into_iter().map(solve).collect()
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

/// The methods of an [`Observable`] that has a field `planned`, and whose rows have an `accuracy`.
macro_rules! as_planned {
    () => {
        fn parts(&self) -> Vec<$crate::refinement::observable::Part> {
            self.planned.parts()
        }

        fn refined(&self, rows: &[Self::Row], tolerance: f64) -> Option<Self> {
            let planned = self.planned.refined(rows.iter().map(|row| row.accuracy), tolerance)?;
            Some(Self { planned, ..self.clone() })
        }

        fn cost(&self) -> f64 {
            self.planned.cost()
        }
    };
}
pub(crate) use as_planned;
