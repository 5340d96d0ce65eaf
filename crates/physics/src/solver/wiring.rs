//! Which step feeds which. The library and the cached graph both follow this.

use super::decoherence::Survival;
use super::momentum::steps::{GBroadening, HSource, KernelEvolution, Propagation, RateHarmonics};
use super::position::expansion::Expansion;
use super::position::step::PositionTerm;
use crate::model::medium::Medium;
use crate::model::problem::{Problem, Solver, Term};
use crate::model::rate::Rate;
use crate::refinement::step::Solve;
use crate::resolution::grid::Grid;

/// The term that `grid` is for, as an azimuthal `harmonic` or else averaged. It gives a
/// `MomentumTerm`, or in position space `Dipoles`.
pub fn term(problem: &Problem, grid: Grid, harmonic: Option<i32>) -> Solve {
    let Problem { rate, method, medium, antenna, .. } = problem;
    let survival = (grid.term() != Term::Independent && method.decoheres())
        .then(|| survival(rate, medium, antenna.rc));
    let (medium, resummed) = (medium.clone(), method.resums());
    if problem.solver() == Solver::Position {
        return Solve::new(PositionTerm { rate: rate.clone(), medium, grid, resummed }, survival);
    }

    let harmonics = RateHarmonics {
        rate: rate.as_potential().expect("the plan has checked the rate"),
        grid,
        harmonic,
    };
    let average = harmonic.map(|_| Solve::new(RateHarmonics { harmonic: None, ..harmonics }, []));
    let operators = Solve::new(harmonics, average);
    let is_smooth = || HSource::breaks(&grid, &medium).is_empty();
    let h = (grid.term() == Term::Ab && is_smooth())
        .then(|| Solve::new(HSource(harmonics), [operators.clone()]));
    let propagation = Propagation { harmonics, medium, resummed };
    let sources = if grid.term() == Term::Ab {
        [survival, h]
    } else {
        // S_med enters the C term through its kernel.
        let inputs = [operators.clone()].into_iter().chain(survival);
        [Some(Solve::new(KernelEvolution(propagation.clone()), inputs)), None]
    };
    Solve::new(
        GBroadening(propagation),
        [operators].into_iter().chain(sources.into_iter().flatten()),
    )
}

/// A term in position space as a series, which gives an `Expanded`.
pub fn expansion(step: Expansion) -> Solve {
    // Strict first order has no S_med, but its A + B has the first term of that exponential.
    let antenna =
        step.grid.antenna().filter(|_| step.method.decoheres() || step.grid.term() == Term::Ab);
    let survival = antenna.map(|antenna| survival(&step.rate, &step.medium, antenna.rc));
    Solve::new(step, survival)
}

/// It gives a `Decoherence`.
pub fn survival(rate: &Rate, medium: &Medium, rc: f64) -> Solve {
    Solve::new(Survival { rate: rate.clone(), medium: medium.clone(), rc }, [])
}
